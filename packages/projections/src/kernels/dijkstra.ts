import type { Adjacency, Work } from "@tree-admm/core";
import { MinHeap } from "./min-heap.js";

/** An arc looked at is a step, and settling a node takes about a dozen. */
const STEPS = { perNode: 12, perYield: 50_000 };

/**
 * Dijkstra's algorithm on buffers of its own. `search` finds the shortest paths from some sources. A search with its
 * own rule for extending or ending paths calls `reset`, and then `relax` for each arc out of `heap.pop()`.
 */
export class Dijkstra {
  readonly heap: MinHeap;
  /** +∞ for a node that has not been reached. */
  readonly distance: Float64Array;
  /** For the nodes reached: the last node and edge of the path, or −1 at a source. */
  readonly before: Int32Array;
  readonly via: Int32Array;
  /** After `search`: each node's nearest source, or −1. */
  readonly source: Int32Array;
  private readonly reached: Int32Array;
  private reachedCount = 0;

  constructor(nodeCount: number) {
    this.heap = new MinHeap(nodeCount);
    this.distance = new Float64Array(nodeCount).fill(Infinity);
    this.before = new Int32Array(nodeCount);
    this.via = new Int32Array(nodeCount);
    this.source = new Int32Array(nodeCount);
    this.reached = new Int32Array(nodeCount);
  }

  /** No weight may be negative. */
  *search({ start, edge, node }: Adjacency, weights: Float64Array, sources: Iterable<number>): Work {
    const { heap, distance, before, source } = this;
    this.reset();
    source.fill(-1);
    for (const v of sources) this.relax(v, 0, -1, -1);
    for (let steps = 0; heap.size > 0; ) {
      const v = heap.pop();
      source[v] = before[v] < 0 ? v : source[before[v]];
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        this.relax(node[slot], distance[v] + weights[edge[slot]], v, edge[slot]);
      }
      steps += STEPS.perNode + start[v + 1] - start[v];
      if (steps < STEPS.perYield) continue;
      steps = 0;
      yield;
    }
  }

  /** Takes time only for the nodes that the last search reached. */
  reset(): void {
    this.heap.clear();
    while (this.reachedCount > 0) this.distance[this.reached[--this.reachedCount]] = Infinity;
  }

  /** Takes the path to v if it is the shortest so far. */
  relax(v: number, distance: number, before: number, via: number): void {
    if (distance >= this.distance[v]) return;
    if (this.distance[v] === Infinity) this.reached[this.reachedCount++] = v;
    this.distance[v] = distance;
    this.before[v] = before;
    this.via[v] = via;
    this.heap.push(v, distance);
  }

  /** Lets no further path enter the node, by giving it the distance −∞. */
  close(v: number): void {
    if (this.distance[v] === Infinity) this.reached[this.reachedCount++] = v;
    this.distance[v] = -Infinity;
  }
}
