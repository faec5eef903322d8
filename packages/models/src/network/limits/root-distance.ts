import {
  type Cycle,
  type Graph,
  type LinkedTree,
  nodeLabel,
  type RootedTree,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import { tolerated } from "../flows/loads.js";

/** Writes each node's distance from its root. Without lengths it counts hops. */
export function rootDistances(tree: RootedTree, lengths: Float64Array | null, out: Float64Array): void {
  const { order, parent, parentEdge } = tree;
  if (order.length < out.length) out.fill(0);
  for (let i = 0; i < order.length; i++) {
    const v = order[i];
    out[v] = parent[v] < 0 ? 0 : out[parent[v]] + (lengths ? lengths[parentEdge[v]] : 1);
  }
}

/** Every node lies within `limit` of its root. The violation is the sum of the excesses, in `unit`s. The roots must be given. */
export function rootDistanceLimit(graph: Graph, lengths: Float64Array | null, limit: number, unit = 1): Term {
  const most = lengths ? tolerated(limit) : limit;
  const distance = new Float64Array(graph.nodeCount);
  const evaluation = { objective: 0, violation: Infinity };
  return {
    onlyLimits: true,
    evaluate(tree) {
      rootDistances(tree, lengths, distance);
      let excess = 0;
      for (let v = 0; v < distance.length; v++) if (distance[v] > most) excess += distance[v] - most;
      evaluation.violation = excess / unit;
      return evaluation;
    },
    explain(tree) {
      rootDistances(tree, lengths, distance);
      const rootOf = new Int32Array(graph.nodeCount);
      for (const v of tree.order) rootOf[v] = tree.parent[v] < 0 ? v : rootOf[tree.parent[v]];
      return Array.from(rootOf).flatMap((root, v) => {
        if (distance[v] <= most) return [];
        const taken = lengths ? `is ${Number(distance[v].toPrecision(12))} long` : `takes ${distance[v]} hops`;
        return `${nodeLabel(graph, root)} to ${nodeLabel(graph, v)} ${taken}; the limit is ${limit}`;
      });
    },
    track: (tree) => new DistanceTracker(graph, tree, lengths, most, 1 / unit),
  };
}

/**
 * An exchange moves the nodes below the leaving edge. Those that join the cycle at one node all shift by the same
 * distance, whichever edge above them leaves, so the changes are running sums from either end of the cycle.
 */
class DistanceTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess: Float64Array;
  private readonly distance: Float64Array;
  /** How far each node's subtree reaches below it. */
  private readonly height: Float64Array;
  private readonly stack: Int32Array;
  private broken = 0;
  private steps = 0;

  constructor(
    private readonly graph: Graph,
    private readonly tree: LinkedTree,
    private readonly lengths: Float64Array | null,
    private readonly most: number,
    private readonly perUnit: number,
  ) {
    this.excess = new Float64Array(graph.nodeCount);
    this.distance = new Float64Array(graph.nodeCount);
    this.height = new Float64Array(graph.nodeCount);
    this.stack = new Int32Array(graph.nodeCount);
  }

  reset({ order }: RootedTree): void {
    for (let i = order.length - 1; i >= 0; i--) this.updateHeight(order[i]);
    for (let i = 0; i < order.length; i++) this.updateDistance(order[i]);
  }

  price({ entering, length, apex, child, edges }: Cycle, weights: Float64Array, change: Float64Array): number {
    const { distance } = this;
    for (let side = 0; side < 2; side++) {
      const first = side === 0 ? 0 : length - 1;
      const step = side === 0 ? 1 : -1;
      let count = side === 0 ? apex : length - apex;
      while (count > 0 && change[first + step * (count - 1)] === Infinity) count--;
      let reached = distance[side === 0 ? this.graph.head[entering] : this.graph.tail[entering]];
      for (let i = 0, sum = 0; i < count; i++) {
        const j = first + step * i;
        reached += this.lengthOf(i > 0 ? edges[j - step] : entering);
        const shift = reached - distance[child[j]];
        if (shift !== 0) sum += this.shifted(child[j], i > 0 ? child[j - step] : -1, shift, weights);
        change[j] += sum;
      }
    }
    const steps = this.steps + length;
    this.steps = 0;
    return steps;
  }

  exchange(cycle: Cycle, position: number): void {
    const { stack } = this;
    const { parent, firstChild, nextSibling } = this.tree;
    for (let v = cycle.parent[position]; v >= 0; v = parent[v]) this.updateHeight(v);
    for (let v = cycle.child[position]; v >= 0; v = parent[v]) this.updateHeight(v);
    stack[0] = cycle.child[position < cycle.apex ? 0 : cycle.length - 1];
    for (let size = 1; size > 0; this.steps += 2) {
      const v = stack[--size];
      this.updateDistance(v);
      for (let child = firstChild[v]; child >= 0; child = nextSibling[child]) stack[size++] = child;
    }
  }

  private lengthOf(edge: number): number {
    return this.lengths ? this.lengths[edge] : 1;
  }

  /** The change in penalty if a subtree, without one child's, shifts. It visits only what reaches beyond the limit. */
  private shifted(top: number, without: number, shift: number, weights: Float64Array): number {
    const { stack, distance, height, excess, most, perUnit } = this;
    const { firstChild, nextSibling } = this.tree;
    const safe = most - Math.max(0, shift);
    let change = 0;
    stack[0] = top;
    for (let size = distance[top] + height[top] > safe ? 1 : 0; size > 0; ) {
      const v = stack[--size];
      change += weights[v] * (Math.max(0, distance[v] + shift - most) * perUnit - excess[v]);
      for (let child = firstChild[v]; child >= 0; child = nextSibling[child]) {
        if (child !== without && distance[child] + height[child] > safe) stack[size++] = child;
        this.steps++;
      }
    }
    return change;
  }

  private updateHeight(v: number): void {
    const { firstChild, nextSibling, parentEdge } = this.tree;
    let height = 0;
    for (let child = firstChild[v]; child >= 0; child = nextSibling[child])
      height = Math.max(height, this.height[child] + this.lengthOf(parentEdge[child]));
    this.height[v] = height;
  }

  private updateDistance(v: number): void {
    const { parent, parentEdge } = this.tree;
    this.distance[v] = parent[v] < 0 ? 0 : this.distance[parent[v]] + this.lengthOf(parentEdge[v]);
    const before = this.excess[v];
    const after = Math.max(0, this.distance[v] - this.most) * this.perUnit;
    if (after === before) return;
    this.excess[v] = after;
    this.broken += Number(after > 0) - Number(before > 0);
    // The count, not the rounded sum, says whether the limit holds.
    this.violation = this.broken > 0 ? Math.max(Number.MIN_VALUE, this.violation + after - before) : 0;
  }
}
