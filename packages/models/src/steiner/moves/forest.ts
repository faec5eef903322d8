import type { EdgeList } from "@tree-admm/core";
import type { SteinerProblem } from "../problem.js";

const [LINK, CUT, ADD, REMOVE] = [0, 1, 2, 3];

/**
 * A forest on some of the graph's nodes, with an undo log. A move makes its own node the root first, so that the
 * walks along `parent` are as short as the move is local.
 */
export class UndoableForest {
  readonly member: Uint8Array;
  /** −1 at a root. */
  readonly parent: Int32Array;
  readonly parentEdge: Int32Array;
  readonly degree: Int32Array;
  /** A linked list of each node's half-edges, ending in −1. Half-edge 2e lies at e's tail, and 2e + 1 at its head. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** The node at the other end of each half-edge. */
  readonly far: Int32Array;
  /** 1 at the terminals and the nodes with a prize. */
  readonly wanted: Uint8Array;
  /** Of the objective, since the last `commit`. It starts as NaN so that the engine stores a double. */
  change = Number.NaN;
  /** The work done so far, in nodes and arcs looked at. */
  steps = 0;
  /** The length of the undo log. */
  logged = 0;
  private readonly problem: SteinerProblem;
  private readonly previous: Int32Array;
  private log = new Int32Array(256);

  constructor(problem: SteinerProblem) {
    const { nodeCount, edgeCount, tail, head } = problem.graph;
    this.problem = problem;
    this.member = new Uint8Array(nodeCount);
    this.parent = new Int32Array(nodeCount).fill(-1);
    this.parentEdge = new Int32Array(nodeCount).fill(-1);
    this.degree = new Int32Array(nodeCount);
    this.first = new Int32Array(nodeCount).fill(-1);
    this.next = new Int32Array(2 * edgeCount);
    this.previous = new Int32Array(2 * edgeCount);
    this.far = new Int32Array(2 * edgeCount);
    for (let e = 0; e < edgeCount; e++) {
      this.far[2 * e] = head[e];
      this.far[2 * e + 1] = tail[e];
    }
    this.wanted = problem.required.map((required, v) => (required || problem.prizes[v] > 0 ? 1 : 0));
  }

  /** Becomes the tree of these edges, which are listed from `top` outwards. */
  assign(tree: EdgeList, top: number): void {
    const { member, far } = this;
    for (const cleared of [member, this.degree]) cleared.fill(0);
    for (const cleared of [this.parent, this.parentEdge, this.first]) cleared.fill(-1);
    member[top] = 1;
    for (let i = 0; i < tree.length; i++) {
      const e = tree.edges[i];
      const child = member[far[2 * e]] ? far[2 * e + 1] : far[2 * e];
      member[child] = 1;
      this.attach(e, child);
    }
    this.commit();
  }

  /** Key nodes are those where a key path ends: branchings, terminals and prizes. */
  isKey(v: number): boolean {
    return this.degree[v] !== 2 || this.wanted[v] === 1;
  }

  add(v: number): void {
    this.member[v] = 1;
    this.change -= this.problem.prizes[v];
    this.record(ADD, v);
  }

  /** The node must have no edges left. */
  remove(v: number): void {
    this.member[v] = 0;
    this.change += this.problem.prizes[v];
    this.record(REMOVE, v);
  }

  /** Hangs the tree of `child`, one of the edge's ends, under the other end. */
  link(e: number, child: number): void {
    this.attach(e, child);
    this.change += this.problem.costs[e];
    this.record(LINK, e);
  }

  cut(e: number): void {
    this.change -= this.problem.costs[e];
    this.record(CUT, 2 * e + (this.detach(e) === this.far[2 * e] ? 0 : 1));
  }

  /** Makes the node the root of its tree. */
  reroot(v: number): void {
    const { parent, parentEdge } = this;
    let steps = 0;
    for (let at = v, below = -1, via = -1; at >= 0; steps++) {
      const up = parent[at];
      const upEdge = parentEdge[at];
      parent[at] = below;
      parentEdge[at] = via;
      below = at;
      via = upEdge;
      at = up;
    }
    this.steps += steps;
  }

  /** Removes leaves that do not pay for their edge, from v inwards. Returns the node where that stops. */
  prune(from: number): number {
    const { costs, prizes, required } = this.problem;
    let v = from;
    while (this.degree[v] === 1 && !required[v] && prizes[v] <= costs[this.first[v] >> 1]) {
      const half = this.first[v];
      this.cut(half >> 1);
      this.remove(v);
      v = this.far[half];
    }
    return v;
  }

  /** Roots the tree at one of its nodes, writes its nodes in depth-first order, and returns their number. */
  list(root: number, order: Int32Array): number {
    const { first, next, far, parent } = this;
    this.reroot(root);
    // The stack grows down from the end of `order`; together they never hold a node twice.
    let count = 0;
    let top = order.length - 1;
    order[top] = root;
    while (top < order.length) {
      const v = order[top++];
      order[count++] = v;
      for (let half = first[v]; half >= 0; half = next[half]) if (far[half] !== parent[v]) order[--top] = far[half];
    }
    this.steps += 3 * count;
    return count;
  }

  commit(): void {
    this.logged = 0;
    this.change = 0;
  }

  /** Goes back to the moment at which `logged` and `change` had these values. The roots may differ. */
  undo(logged: number, change: number): void {
    while (this.logged > logged) {
      const entry = this.log[--this.logged];
      const kind = entry & 3;
      const item = entry >> 2;
      if (kind === LINK) this.detach(item);
      else if (kind === CUT) this.attach(item >> 1, this.far[item]);
      else this.member[item] = kind === ADD ? 0 : 1;
    }
    this.change = change;
  }

  private record(kind: number, item: number): void {
    if (this.logged === this.log.length) {
      const longer = new Int32Array(2 * this.logged);
      longer.set(this.log);
      this.log = longer;
    }
    this.log[this.logged++] = 4 * item + kind;
  }

  private attach(e: number, child: number): void {
    const { first, next, previous, far } = this;
    this.reroot(child);
    this.parent[child] = far[2 * e] + far[2 * e + 1] - child;
    this.parentEdge[child] = e;
    for (let half = 2 * e; half < 2 * e + 2; half++) {
      const v = far[half ^ 1];
      next[half] = first[v];
      previous[half] = -1;
      if (first[v] >= 0) previous[first[v]] = half;
      first[v] = half;
      this.degree[v]++;
    }
    this.steps += 4;
  }

  /** Returns the end that was the child, and is now a root. */
  private detach(e: number): number {
    const { first, next, previous, far } = this;
    for (let half = 2 * e; half < 2 * e + 2; half++) {
      const v = far[half ^ 1];
      if (previous[half] >= 0) next[previous[half]] = next[half];
      else first[v] = next[half];
      if (next[half] >= 0) previous[next[half]] = previous[half];
      this.degree[v]--;
    }
    const child = this.parentEdge[far[2 * e]] === e ? far[2 * e] : far[2 * e + 1];
    this.parent[child] = -1;
    this.parentEdge[child] = -1;
    this.steps += 4;
    return child;
  }
}
