import type { Random } from "@tree-admm/core";
import type { Dijkstra } from "@tree-admm/projections";
import type { SteinerProblem } from "../problem.js";
import type { SortedArcs } from "../sorted-arcs.js";
import type { UndoableForest } from "./forest.js";

/**
 * The moves that take something out of the tree and join the pieces again, smallest first, by shortest paths.
 * Each returns a node of the new tree if the forest's `change` is at most `limit`, or else −1; the caller undoes it.
 */
export class VertexElimination {
  /** How many nodes of a piece, the nearest to the gap, a new path may start from. */
  reach = 16;
  private readonly problem: SteinerProblem;
  private readonly arcs: SortedArcs;
  private readonly forest: UndoableForest;
  private readonly search: Dijkstra;
  private readonly random: Random;
  private readonly cheapestEdge: number;
  /** The pieces, by their roots. */
  private readonly pieces: Int32Array;
  private pieceCount = 0;
  private readonly rank: Float64Array;
  /** A piece's nodes, from its root outwards. */
  private readonly nodes: Int32Array;
  /** Whether `nodes` holds the whole piece. */
  private whole = false;
  /** What the new paths must avoid, or −1. */
  private tabuNode = -1;
  private tabuEdge = -1;

  constructor(problem: SteinerProblem, arcs: SortedArcs, forest: UndoableForest, search: Dijkstra, random: Random) {
    const { nodeCount } = problem.graph;
    this.problem = problem;
    this.arcs = arcs;
    this.forest = forest;
    this.search = search;
    this.random = random;
    this.cheapestEdge = problem.costs.reduce((least, cost) => Math.min(least, cost), Infinity);
    this.pieces = new Int32Array(nodeCount);
    this.rank = new Float64Array(nodeCount);
    this.nodes = new Int32Array(nodeCount);
  }

  /** Replaces the key path that begins with this half-edge. */
  exchangeKeyPath(half: number, limit: number): number {
    const { forest } = this;
    const v = forest.far[half ^ 1];
    forest.reroot(v);
    this.pieceCount = 0;
    this.tabuNode = -1;
    this.tabuEdge = half >> 1;
    this.cutKeyPath(half);
    this.pieces[this.pieceCount++] = this.retreat(v);
    return this.rejoin(limit, true);
  }

  /** Takes out the node's key paths, and the node itself unless it is a terminal. Without `paths`, edges must do. */
  eliminate(v: number, limit: number, paths: boolean): number {
    const { forest } = this;
    if (forest.degree[v] === 0 || (!paths && this.isNeeded(v, limit))) return -1;
    forest.reroot(v);
    this.pieceCount = 0;
    const stays = this.problem.required[v] === 1;
    this.tabuNode = stays ? -1 : v;
    this.tabuEdge = stays ? forest.first[v] >> 1 : -1;
    while (forest.degree[v] > 0) this.cutKeyPath(forest.first[v]);
    if (stays) this.pieces[this.pieceCount++] = v;
    else forest.remove(v);
    return this.rejoin(limit, paths);
  }

  /** A quick test that changes nothing: whether the node's leaves alone make its elimination too dear. */
  private isNeeded(v: number, limit: number): boolean {
    const { forest, cheapestEdge } = this;
    const { first, next, far, degree, member, wanted } = forest;
    const { costs, prizes, required } = this.problem;
    const { start, edge, node, netCost } = this.arcs;
    if (required[v]) return true;
    if (degree[v] < 3) return false;
    let slack = limit - forest.change - prizes[v] + cheapestEdge;
    for (let half = first[v]; half >= 0; half = next[half]) {
      if (!forest.isKey(far[half])) return false;
      slack += costs[half >> 1] - cheapestEdge;
    }
    forest.steps += degree[v];
    for (let half = first[v]; half >= 0 && slack >= 0; half = next[half]) {
      const leaf = far[half];
      if (degree[leaf] > 1 || !wanted[leaf]) continue;
      let least = required[leaf] ? Infinity : prizes[leaf];
      let slot = start[leaf];
      for (const stop = start[leaf + 1]; slot < stop && netCost[slot] < least; slot++) {
        if (member[node[slot]] && node[slot] !== v) least = Math.min(least, costs[edge[slot]]);
      }
      forest.steps += slot - start[leaf];
      slack -= least - cheapestEdge;
    }
    return slack < 0;
  }

  private cutKeyPath(half: number): void {
    this.forest.cut(half >> 1);
    this.pieces[this.pieceCount++] = this.retreat(this.forest.far[half]);
  }

  /** Removes the path that now ends at a root for no reason, and returns the root of what is left. */
  private retreat(from: number): number {
    const { forest } = this;
    let v = from;
    while (forest.degree[v] === 1 && !forest.wanted[v]) {
      const half = forest.first[v];
      forest.cut(half >> 1);
      forest.remove(v);
      v = forest.far[half];
    }
    return v;
  }

  private rejoin(limit: number, paths: boolean): number {
    const { forest, pieces, rank, cheapestEdge } = this;
    const last = this.pieceCount - 1;
    for (let i = 0; i <= last; i++) {
      const piece = pieces[i];
      const size = (forest.degree[piece] === 0 ? 1 : this.list(piece)) + this.random.next();
      let at = i;
      for (; at > 0 && rank[at - 1] > size; at--) {
        rank[at] = rank[at - 1];
        pieces[at] = pieces[at - 1];
      }
      rank[at] = size;
      pieces[at] = piece;
    }
    for (let i = 0; i < last; i++) {
      if (!this.join(pieces[i], limit - forest.change - (last - 1 - i) * cheapestEdge, paths)) return -1;
    }
    let inTree = pieces[last];
    for (let i = 0; i <= last; i++) if (forest.member[pieces[i]]) inTree = forest.prune(pieces[i]);
    return forest.change <= limit ? inTree : -1;
  }

  /** Lists up to `reach` nodes of a piece, breadth first, and returns their number. */
  private list(root: number): number {
    const { nodes, reach } = this;
    const { first, next, far, parent } = this.forest;
    nodes[0] = root;
    let count = 1;
    let i = 0;
    for (; i < count && count < reach; i++) {
      const v = nodes[i];
      for (let half = first[v]; half >= 0; half = next[half]) if (far[half] !== parent[v]) nodes[count++] = far[half];
    }
    this.whole = i === count;
    this.forest.steps += 2 * count;
    return count;
  }

  /** Joins a piece to the nearest other one, or gives up its prizes, for at most the budget. */
  private join(root: number, budget: number, paths: boolean): boolean {
    if (budget < 0) return false;
    const { forest, search, nodes, tabuEdge } = this;
    const { member } = forest;
    const { heap, distance } = search;
    const { start, edge, node, netCost } = this.arcs;
    const { costs } = this.problem;
    const count = this.list(root);
    const worth = this.whole ? this.worth(count) : Infinity;
    search.reset();
    for (let i = 0; i < count; i++) search.close(nodes[i]);
    if (this.tabuNode >= 0) search.close(this.tabuNode);
    let bound = Math.min(budget, worth);
    let end = -1;
    let lastEdge = -1;
    let ties = 0;
    for (let i = 0; i < count || (heap.size > 0 && heap.least < bound); i++) {
      const v = i < count ? nodes[i] : heap.pop();
      const base = i < count ? 0 : distance[v];
      let slot = start[v];
      for (const stop = start[v + 1]; slot < stop && base + netCost[slot] <= bound; slot++) {
        const to = node[slot];
        const e = edge[slot];
        if (e === tabuEdge) continue;
        if (!member[to]) {
          const total = base + netCost[slot];
          if (paths && total + this.cheapestEdge <= bound) search.relax(to, total, v, e);
          continue;
        }
        const total = base + costs[e];
        if (total > bound || distance[to] < Infinity || (!this.whole && this.isOwn(to))) continue;
        ties = total < bound ? 1 : ties + 1;
        if (ties > 1 && this.random.below(ties) > 0) continue;
        bound = total;
        end = v;
        lastEdge = e;
      }
      forest.steps += slot - start[v] + (i < count ? 1 : 8);
    }
    if (end >= 0) this.lay(end, lastEdge);
    else if (worth <= budget) this.drop(count);
    return end >= 0 || worth <= budget;
  }

  /** Whether a node of the forest lies in the piece in hand, whose root is closed. If so, closes its way there. */
  private isOwn(v: number): boolean {
    const { search, forest } = this;
    const { parent } = forest;
    let at = v;
    for (; at >= 0 && search.distance[at] === Infinity; at = parent[at]) forest.steps++;
    if (at < 0) return false;
    for (let u = v; u !== at; u = parent[u]) search.close(u);
    return true;
  }

  /** What it would cost to drop the listed piece. */
  private worth(count: number): number {
    const { costs, prizes, required } = this.problem;
    let worth = 0;
    for (let i = 0; i < count; i++) {
      const v = this.nodes[i];
      if (required[v]) return Infinity;
      worth += prizes[v] - (i > 0 ? costs[this.forest.parentEdge[v]] : 0);
    }
    return worth;
  }

  private drop(count: number): void {
    const { forest, nodes } = this;
    for (let i = count - 1; i >= 0; i--) {
      if (i > 0) forest.cut(forest.parentEdge[nodes[i]]);
      forest.remove(nodes[i]);
    }
  }

  /** Lays the path back from its last edge, so that the piece comes to hang under the other one. */
  private lay(end: number, lastEdge: number): void {
    const { forest, search } = this;
    let v = end;
    let e = lastEdge;
    for (; !forest.member[v]; e = search.via[v], v = search.before[v]) {
      forest.add(v);
      forest.link(e, v);
    }
    forest.link(e, v);
  }
}
