import type { Adjacency } from "@tree-admm/core";

/** Breadth-first search on buffers of its own. */
export class BreadthFirst {
  /** The nodes reached, nearest first. */
  readonly order: Int32Array;
  /** −1 for a node that was not reached. */
  readonly hops: Int32Array;
  readonly parent: Int32Array;
  private readonly leaving: Adjacency;

  constructor(leaving: Adjacency) {
    const nodeCount = leaving.start.length - 1;
    this.leaving = leaving;
    this.order = new Int32Array(nodeCount);
    this.hops = new Int32Array(nodeCount);
    this.parent = new Int32Array(nodeCount);
  }

  /** Returns the farthest node that the sources reach. A source may be listed twice. */
  search(sources: readonly number[]): number {
    const { order, hops, parent } = this;
    const { start, node } = this.leaving;
    hops.fill(-1);
    let count = 0;
    for (let i = 0; i < sources.length; i++) {
      if (hops[sources[i]] < 0) order[count++] = sources[i];
      hops[sources[i]] = 0;
    }
    for (let i = 0; i < count && count < order.length; i++) {
      const v = order[i];
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        if (hops[node[slot]] >= 0) continue;
        hops[node[slot]] = hops[v] + 1;
        parent[node[slot]] = v;
        order[count++] = node[slot];
      }
    }
    return order[count - 1];
  }
}
