import {
  type Cycle,
  type Graph,
  type LinkedTree,
  nodeLabel,
  type RootedTree,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import { SubtreeHeights } from "./subtree-heights.js";

/** Every node lies within `hops` edges of its root. The roots must be given. */
export function depthLimit(graph: Graph, hops: number): Term {
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate({ depth }) {
      evaluation.violation = 0;
      for (let v = 0; v < depth.length; v++) evaluation.violation += Math.max(0, depth[v] - hops);
      return evaluation;
    },
    explain({ order, parent, depth }) {
      const rootOf = new Int32Array(graph.nodeCount);
      for (const v of order) rootOf[v] = parent[v] < 0 ? v : rootOf[parent[v]];
      return Array.from(rootOf).flatMap((root, v) =>
        depth[v] > hops
          ? `${nodeLabel(graph, root)} to ${nodeLabel(graph, v)} takes ${depth[v]} hops; the limit is ${hops}`
          : [],
      );
    },
    track: (tree) => new DepthTracker(graph, hops, tree),
  };
}

/**
 * An exchange moves the nodes below the leaving edge. Those that join the cycle at one node all shift by the same
 * number of levels, whichever edge above them leaves, so the changes are running sums from either end of the cycle.
 */
class DepthTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess: Float64Array;
  private readonly graph: Graph;
  private readonly hops: number;
  private readonly tree: LinkedTree;
  private readonly depth: Int32Array;
  private readonly heights: SubtreeHeights;
  private readonly stack: Int32Array;
  private steps = 0;

  constructor(graph: Graph, hops: number, tree: LinkedTree) {
    this.graph = graph;
    this.hops = Math.min(hops, graph.nodeCount);
    this.tree = tree;
    this.excess = new Float64Array(graph.nodeCount);
    this.depth = new Int32Array(graph.nodeCount);
    this.heights = new SubtreeHeights(tree);
    this.stack = new Int32Array(graph.nodeCount);
  }

  reset(tree: RootedTree): void {
    this.heights.reset(tree);
    for (let v = 0; v < tree.depth.length; v++) this.setDepth(v, tree.depth[v]);
  }

  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number {
    const { entering, length, apex, child } = cycle;
    const { depth } = this;
    for (let side = 0; side < 2; side++) {
      const first = side === 0 ? 0 : length - 1;
      const step = side === 0 ? 1 : -1;
      const newParent = side === 0 ? this.graph.head[entering] : this.graph.tail[entering];
      let count = side === 0 ? apex : length - apex;
      while (count > 0 && change[first + step * (count - 1)] === Infinity) count--;
      for (let i = 0, sum = 0; i < count; i++) {
        const j = first + step * i;
        const shift = depth[newParent] + 1 + i - depth[child[j]];
        if (shift !== 0) sum += this.shifted(child[j], i > 0 ? child[j - step] : -1, shift, weights);
        change[j] += sum;
      }
    }
    const steps = this.steps + length;
    this.steps = 0;
    return steps;
  }

  exchange(cycle: Cycle, position: number): void {
    const { stack, depth } = this;
    const { parent, firstChild, nextSibling } = this.tree;
    this.heights.exchange(cycle, position);
    stack[0] = cycle.child[position < cycle.apex ? 0 : cycle.length - 1];
    for (let size = 1; size > 0; this.steps += 2) {
      const v = stack[--size];
      this.setDepth(v, depth[parent[v]] + 1);
      for (let child = firstChild[v]; child >= 0; child = nextSibling[child]) stack[size++] = child;
    }
  }

  /** The change in penalty if a subtree, without one child's, shifts. It visits only what reaches below the limit. */
  private shifted(top: number, without: number, shift: number, weights: Float64Array): number {
    const { stack, depth, excess, hops } = this;
    const { firstChild, nextSibling } = this.tree;
    const { height } = this.heights;
    const safe = hops - Math.max(0, shift);
    let change = 0;
    stack[0] = top;
    for (let size = depth[top] + height[top] > safe ? 1 : 0; size > 0; ) {
      const v = stack[--size];
      change += weights[v] * (Math.max(0, depth[v] + shift - hops) - excess[v]);
      for (let child = firstChild[v]; child >= 0; child = nextSibling[child]) {
        if (child !== without && depth[child] + height[child] > safe) stack[size++] = child;
        this.steps++;
      }
    }
    return change;
  }

  private setDepth(v: number, depth: number): void {
    const excess = Math.max(0, depth - this.hops);
    this.depth[v] = depth;
    this.violation += excess - this.excess[v];
    this.excess[v] = excess;
  }
}
