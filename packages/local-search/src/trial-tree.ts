import { RootedTree } from "@tree-admm/core";
import type { DynamicTree } from "./dynamic-tree.js";

const [DEGREE, PARENTS, EDGES, ORDER, DEPTH] = [1, 2, 4, 8, 16];
/** What an evaluation costs, in steps: at all, and for each node where the terms read plain copies or need an order. */
const STEPS = { fixed: 100, copied: 2, ordered: 8 };
const SOURCE = Symbol("trial");

/**
 * A dynamic tree, with or without one more exchange, as the `RootedTree` that a term evaluates. Each array is worked
 * out when the term first reads it, so a term that only counts degrees does not pay for an order of the nodes.
 */
export class TrialTree {
  private readonly tree: DynamicTree;
  private readonly buffers: RootedTree;
  private readonly view: RootedTree;
  /** The nodes, each after its parent in the tree that was ordered last. The next tree differs little from it. */
  private sorted: Int32Array;
  private spare: Int32Array;
  private readonly isPlaced: Uint8Array;
  private position = -1;
  /** A bit for each array that is up to date. */
  private fresh = 0;

  constructor(tree: DynamicTree, buffers: RootedTree) {
    const { graph, rootCount } = buffers;
    this.tree = tree;
    this.buffers = buffers;
    this.sorted = new Int32Array(graph.nodeCount);
    this.spare = new Int32Array(graph.nodeCount);
    this.isPlaced = new Uint8Array(graph.nodeCount);
    this.view = Object.assign(Object.create(RootedTree.prototype, ON_DEMAND), { graph, rootCount, [SOURCE]: this });
  }

  /** The dynamic tree has just been set to the one in the buffers. */
  reset(): void {
    this.sorted.set(this.buffers.order);
  }

  /** The tree once the edge at this position of its cycle has left, or with −1 as it is. Valid until either changes. */
  after(position: number): RootedTree {
    this.position = position;
    this.fresh = 0;
    return this.view;
  }

  /** Roughly what the last tree has cost, with its evaluation by so many terms. */
  steps(terms: number): number {
    return STEPS.fixed + terms * this.sorted.length * (this.fresh & EDGES ? STEPS.ordered : STEPS.copied);
  }

  /** The buffers, with the arrays of this bit up to date. */
  with(bit: number): RootedTree {
    if ((this.fresh & bit) === 0) this.compute(bit);
    return this.buffers;
  }

  private compute(bit: number): void {
    this.fresh |= bit;
    if (bit === DEGREE) this.countDegrees();
    else if (bit === PARENTS) this.setParents();
    else if (bit === EDGES) this.reorder();
    else if (bit === ORDER) this.with(EDGES).order.set(this.sorted);
    else this.setDepths();
  }

  private countDegrees(): void {
    const { tree, position } = this;
    const { degree } = this.buffers;
    const { entering, child, parent } = tree.cycle;
    degree.set(tree.degree);
    if (position < 0) return;
    degree[tree.graph.tail[entering]]++;
    degree[tree.graph.head[entering]]++;
    degree[child[position]]--;
    degree[parent[position]]--;
  }

  /** As `DynamicTree.exchange` would leave them. */
  private setParents(): void {
    const { tree, position } = this;
    const { parent, parentEdge } = this.buffers;
    const { entering, length, apex, edges, child, parent: above } = tree.cycle;
    parent.set(tree.parent);
    parentEdge.set(tree.parentEdge);
    if (position < 0) return;
    const { tail, head, directed } = tree.graph;
    parent[child[position]] = parentEdge[child[position]] = -1;
    const atTail = !directed && position < apex;
    const hung = atTail ? tail[entering] : head[entering];
    parent[hung] = atTail ? head[entering] : tail[entering];
    parentEdge[hung] = entering;
    if (directed) return;
    for (let j = atTail ? 0 : length - 1; j !== position; j += atTail ? 1 : -1) {
      parent[above[j]] = child[j];
      parentEdge[above[j]] = edges[j];
    }
  }

  /** Keeps the last order, but for ancestors that have to move up before a node. */
  private reorder(): void {
    const { parent, parentEdge, edges, rootCount } = this.with(PARENTS);
    const { sorted: before, spare: after, isPlaced } = this;
    const { length } = before;
    isPlaced.fill(0);
    for (let i = 0, placed = 0; placed < length; i++) {
      const v = before[i];
      if (isPlaced[v]) continue;
      const first = placed;
      for (let u = v; u >= 0 && !isPlaced[u]; u = parent[u]) {
        isPlaced[u] = 1;
        after[placed++] = u;
      }
      for (let a = first, b = placed - 1; a < b; a++, b--) {
        const u = after[a];
        after[a] = after[b];
        after[b] = u;
      }
    }
    for (let i = rootCount; i < length; i++) edges[i - rootCount] = parentEdge[after[i]];
    this.sorted = after;
    this.spare = before;
  }

  private setDepths(): void {
    const { parent, depth, rootCount } = this.with(EDGES);
    const { sorted } = this;
    for (let i = 0; i < sorted.length; i++) depth[sorted[i]] = i < rootCount ? 0 : depth[parent[sorted[i]]] + 1;
  }
}

type TrialView = { readonly [SOURCE]: TrialTree };

const accessor = (get: (this: TrialView) => unknown): PropertyDescriptor => ({ get, enumerable: true });

/** Own properties, as a `RootedTree` has, so that a term may spread them. All views share them, and so one shape. */
const ON_DEMAND: PropertyDescriptorMap = {
  degree: accessor(function () {
    return this[SOURCE].with(DEGREE).degree;
  }),
  parent: accessor(function () {
    return this[SOURCE].with(PARENTS).parent;
  }),
  parentEdge: accessor(function () {
    return this[SOURCE].with(PARENTS).parentEdge;
  }),
  edges: accessor(function () {
    return this[SOURCE].with(EDGES).edges;
  }),
  order: accessor(function () {
    return this[SOURCE].with(ORDER).order;
  }),
  depth: accessor(function () {
    return this[SOURCE].with(DEPTH).depth;
  }),
};
