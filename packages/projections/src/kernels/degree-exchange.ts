import type { Graph, RootedTree, Work } from "@tree-admm/core";
import { DynamicTree } from "@tree-admm/local-search";

const CYCLES_PER_YIELD = 500;

/** Descent by edge exchanges on weight + penalty × (degrees above their limits). */
export class DegreeExchange {
  readonly tree: DynamicTree;
  /** The sum of the degrees' excesses over their limits. */
  excess = 0;
  private readonly limit: Float64Array;
  private readonly isForced: Uint8Array;
  private exchanges = 0;

  constructor(graph: Graph, roots: readonly number[], limit: Float64Array, isForced: Uint8Array) {
    this.tree = new DynamicTree(graph, roots);
    this.limit = limit;
    this.isForced = isForced;
  }

  load(forest: RootedTree): void {
    this.tree.assign(forest);
    this.excess = 0;
    for (let v = 0; v < this.limit.length; v++) this.excess += Math.max(0, forest.degree[v] - this.limit[v]);
  }

  /** Tries to bring each edge in, and returns whether any came. */
  *sweep(weights: Float64Array, penalty: number): Work<boolean> {
    const { edges, length } = this.tree.edges;
    let heaviest = -Infinity;
    for (let i = 0; i < length; i++) heaviest = Math.max(heaviest, weights[edges[i]]);
    const before = this.exchanges;
    for (let e = 0; e < weights.length; ) {
      e = this.tryEdges(e, weights, penalty, heaviest);
      yield;
    }
    return this.exchanges > before;
  }

  /** Goes on from edge `first` until it has walked enough cycles for a yield, and returns the next edge. */
  private tryEdges(first: number, weights: Float64Array, penalty: number, heaviest: number): number {
    let e = first;
    for (let cycles = 0; e < weights.length && cycles < CYCLES_PER_YIELD; e++) {
      if (weights[e] > (this.excess > 0 ? heaviest + 2 * penalty : heaviest)) continue;
      cycles++;
      if (this.tree.findCycle(e)) this.exchangeBest(weights, penalty);
    }
    return e;
  }

  /** Swaps the entering edge for the one on its cycle whose loss gains most, if any does. */
  private exchangeBest(weights: Float64Array, penalty: number): void {
    const { tree, isForced } = this;
    const { entering, length, edges, child, parent } = tree.cycle;
    const tail = tree.graph.tail[entering];
    const head = tree.graph.head[entering];
    const added = this.over(tail, tail, head) + this.over(head, tail, head);
    let bestGain = 0;
    let best = -1;
    let bestRelief = 0;
    for (let j = tree.firstLeaving; j < length; j++) {
      const relief = this.over(child[j], tail, head) + this.over(parent[j], tail, head) - added;
      const gain = weights[edges[j]] - weights[entering] + penalty * relief;
      if (gain <= bestGain || isForced[edges[j]]) continue;
      bestGain = gain;
      best = j;
      bestRelief = relief;
    }
    if (best < 0) return;
    tree.exchange(best);
    this.excess -= bestRelief;
    this.exchanges++;
  }

  /** 1 if the node is above its limit once an edge joins `tail` and `head`. */
  private over(v: number, tail: number, head: number): number {
    return this.tree.degree[v] + (v === tail || v === head ? 1 : 0) > this.limit[v] ? 1 : 0;
  }
}
