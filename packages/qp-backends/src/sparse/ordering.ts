import type { SparseMatrix } from "@tree-admm/core";
import { type Steps, WorkCounter } from "./pace.js";

/** A node with more than this many times √size neighbours is ordered last, unexamined. */
const DENSE = 4;
/** A visit to an entry of a list costs as much as this many multiplications. */
const VISIT_COST = 16;

/**
 * A fill-reducing order for a symmetric matrix, given with both triangles and no diagonal: approximate minimum degree
 * (Amestoy, Davis and Duff). Null as soon as the factor is seen to need more than `mostEntries`.
 */
export function minimumDegreeOrder(pattern: SparseMatrix, mostEntries: number): Steps<Int32Array | null> {
  return new QuotientGraph(pattern).eliminateAll(mostEntries);
}

/** An eliminated node becomes a clique (an element) of its neighbours. Twins, indistinguishable nodes, are merged. */
class QuotientGraph {
  private readonly size: number;
  /** Node v's list begins at `start[v]`: `cliques[v]` cliques, then plain neighbours, `length[v]` in all. */
  private readonly start: Int32Array;
  private readonly list: Int32Array;
  private readonly cliques: Int32Array;
  private readonly length: Int32Array;
  /** How many nodes v stands for; 0 once it is eliminated, merged or set aside. */
  private readonly weight: Int32Array;
  /** Of a node, a bound on its neighbours' weight; of a clique, its members' weight, or −1 once absorbed. */
  private readonly degree: Int32Array;
  /** Clique c's members are `members[from[c]]` up to `members[to[c]]`. */
  private members: Int32Array;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private used = 0;
  /** The pivot that last saw this node or clique; for a clique, `outside` is its weight beyond that pivot's. */
  private readonly seenBy: Int32Array;
  private readonly outside: Int32Array;
  private readonly nextTwin: Int32Array;
  private readonly lastTwin: Int32Array;
  private readonly hash: Int32Array;
  private readonly hashed: Buckets;
  private readonly comparedWith: Float64Array;
  private comparisons = 0;
  private readonly byDegree: Buckets;
  private lowest = 0;
  private left = 0;

  constructor({ columns: size, start, row }: SparseMatrix) {
    const integers = (): Int32Array => new Int32Array(size);
    this.size = size;
    this.start = start;
    this.list = row.slice();
    this.cliques = integers();
    this.length = integers();
    this.weight = integers();
    this.degree = integers();
    this.members = new Int32Array(row.length + size);
    this.from = integers();
    this.to = integers();
    this.seenBy = integers().fill(-1);
    this.outside = integers();
    this.nextTwin = integers().fill(-1);
    this.lastTwin = integers();
    this.hash = integers();
    this.hashed = new Buckets(size);
    this.comparedWith = new Float64Array(size);
    this.byDegree = new Buckets(size);
  }

  private *setDegrees(pace: WorkCounter): Steps {
    const { size, start, list } = this;
    const dense = Math.max(16, DENSE * Math.sqrt(size));
    for (let v = 0; v < size; v++) {
      this.length[v] = start[v + 1] - start[v];
      this.weight[v] = this.length[v] > dense ? 0 : 1;
      this.lastTwin[v] = v;
    }
    for (let v = size - 1; v >= 0; v--) {
      if (this.weight[v] === 0) continue;
      for (let p = start[v]; p < start[v + 1]; p++) this.degree[v] += this.weight[list[p]];
      this.byDegree.add(v, this.degree[v]);
      this.left++;
      if (pace.due(VISIT_COST * (this.length[v] + 1))) yield;
    }
  }

  *eliminateAll(mostEntries: number): Steps<Int32Array | null> {
    const pace = new WorkCounter();
    yield* this.setDegrees(pace);
    const order = new Int32Array(this.size);
    let placed = this.left;
    for (let v = 0; v < this.size; v++) if (this.weight[v] === 0) order[placed++] = v;
    placed = 0;
    let entries = 0;
    while (this.left > 0) {
      while (this.byDegree.first[this.lowest] < 0) this.lowest++;
      const pivot = this.byDegree.first[this.lowest];
      const twins = this.weight[pivot];
      for (let v = pivot; v >= 0; v = this.nextTwin[v]) order[placed++] = v;
      this.formClique(pivot);
      entries += twins * (this.degree[pivot] + (twins - 1) / 2);
      if (entries > mostEntries) return null;
      this.measureOverlaps(pivot);
      const visited = this.pruneMembers(pivot);
      this.mergeTwins(pivot);
      this.requeue(pivot);
      if (pace.due(VISIT_COST * (visited + 1))) yield;
    }
    return order;
  }

  /** Gathers all that the pivot reaches, and absorbs the cliques that it lay in. */
  private formClique(pivot: number): void {
    const { list, degree } = this;
    this.byDegree.remove(pivot, degree[pivot]);
    this.left -= this.weight[pivot];
    this.weight[pivot] = 0;
    if (this.used + this.left > this.members.length) {
      const larger = new Int32Array(2 * this.members.length);
      larger.set(this.members);
      this.members = larger;
    }
    degree[pivot] = 0;
    this.from[pivot] = this.used;
    const begin = this.start[pivot];
    const plain = begin + this.cliques[pivot];
    for (let p = begin; p < plain; p++) {
      const clique = list[p];
      if (degree[clique] < 0) continue;
      for (let k = this.from[clique]; k < this.to[clique]; k++) this.addMember(this.members[k], pivot);
      degree[clique] = -1;
    }
    for (let p = plain; p < begin + this.length[pivot]; p++) this.addMember(list[p], pivot);
    this.to[pivot] = this.used;
  }

  private addMember(v: number, pivot: number): void {
    if (this.weight[v] === 0 || this.seenBy[v] === pivot) return;
    this.seenBy[v] = pivot;
    this.members[this.used++] = v;
    this.degree[pivot] += this.weight[v];
    this.byDegree.remove(v, this.degree[v]);
  }

  private measureOverlaps(pivot: number): void {
    const { list, seenBy, outside, degree } = this;
    for (let k = this.from[pivot]; k < this.to[pivot]; k++) {
      const v = this.members[k];
      const weight = this.weight[v];
      for (let p = this.start[v], end = p + this.cliques[v]; p < end; p++) {
        const clique = list[p];
        outside[clique] = (seenBy[clique] === pivot ? outside[clique] : degree[clique]) - weight;
        seenBy[clique] = pivot;
      }
    }
  }

  /** Returns the total length of their lists. */
  private pruneMembers(pivot: number): number {
    let visited = 0;
    for (let k = this.from[pivot]; k < this.to[pivot]; k++) {
      visited += this.length[this.members[k]];
      this.prune(this.members[k], pivot);
    }
    return visited;
  }

  /** Drops from v's list what the new clique covers, adds that clique, and bounds v's degree beyond it. */
  private prune(v: number, pivot: number): void {
    const { list, seenBy, outside, degree, weight } = this;
    const begin = this.start[v];
    const plain = begin + this.cliques[v];
    let kept = begin;
    let beyond = 0;
    let sum = 0;
    for (let p = begin; p < plain; p++) {
      const clique = list[p];
      if (outside[clique] <= 0) {
        degree[clique] = -1;
        continue;
      }
      beyond += outside[clique];
      sum = (sum + clique) | 0;
      list[kept++] = clique;
    }
    const slot = kept;
    for (let p = plain, end = begin + this.length[v]; p < end; p++) {
      const u = list[p];
      if (weight[u] === 0 || seenBy[u] === pivot) continue;
      beyond += weight[u];
      sum = (sum + u) | 0;
      list[kept++] = u;
    }
    // There is room: v has lost the pivot as a neighbour, or a clique that the pivot absorbed.
    list[kept] = list[slot];
    list[slot] = pivot;
    this.cliques[v] = slot + 1 - begin;
    this.length[v] = kept + 1 - begin;
    degree[v] = Math.min(degree[v], beyond);
    this.hash[v] = (sum & 0x7fffffff) % this.size;
    this.hashed.add(v, this.hash[v]);
  }

  /** Nodes with the same list can be eliminated together. */
  private mergeTwins(pivot: number): void {
    const { hashed, weight } = this;
    for (let k = this.from[pivot]; k < this.to[pivot]; k++) {
      const key = this.hash[this.members[k]];
      for (let v = hashed.first[key]; v >= 0; v = hashed.next[v]) {
        for (let u = hashed.next[v]; u >= 0; u = hashed.next[u]) {
          if (!this.sameList(v, u)) continue;
          hashed.remove(u, key);
          weight[v] += weight[u];
          weight[u] = 0;
          this.nextTwin[this.lastTwin[v]] = u;
          this.lastTwin[v] = this.lastTwin[u];
        }
      }
      hashed.first[key] = -1;
    }
  }

  private sameList(v: number, u: number): boolean {
    const { list, start, comparedWith } = this;
    const length = this.length[v];
    if (length !== this.length[u]) return false;
    const mark = ++this.comparisons;
    for (let p = 0; p < length; p++) comparedWith[list[start[v] + p]] = mark;
    for (let p = 0; p < length; p++) if (comparedWith[list[start[u] + p]] !== mark) return false;
    return true;
  }

  private requeue(pivot: number): void {
    const { degree, weight, members } = this;
    let kept = this.from[pivot];
    for (let k = kept; k < this.to[pivot]; k++) {
      const v = members[k];
      if (weight[v] === 0) continue;
      members[kept++] = v;
      degree[v] = Math.min(degree[v] + degree[pivot], this.left) - weight[v];
      this.byDegree.add(v, degree[v]);
      this.lowest = Math.min(this.lowest, degree[v]);
    }
    this.to[pivot] = this.used = kept;
  }
}

/** Doubly linked lists of nodes, one for each key. A removed node still points to its successor. */
class Buckets {
  readonly first: Int32Array;
  readonly next: Int32Array;
  private readonly previous: Int32Array;

  constructor(size: number) {
    this.first = new Int32Array(size).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  add(v: number, key: number): void {
    const head = this.first[key];
    this.next[v] = head;
    this.previous[v] = -1;
    if (head >= 0) this.previous[head] = v;
    this.first[key] = v;
  }

  remove(v: number, key: number): void {
    const before = this.previous[v];
    const after = this.next[v];
    if (before >= 0) this.next[before] = after;
    else this.first[key] = after;
    if (after >= 0) this.previous[after] = before;
  }
}
