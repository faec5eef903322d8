import type { Graph } from "@tree-admm/core";
import type { HopLimitedPair } from "./through-weights.js";

/** Keeps a product of a few factors above 0. */
const LARGEST_EXPONENT = 600;

/**
 * How often each edge lies on a walk from origin to destination that is drawn with probability
 * ∝ exp(−weight / temperature): the forward–backward algorithm, on an undirected graph.
 */
export class RouteMarginals {
  /** After `compute`: each edge's share of the walks, times the returned total. */
  readonly mass: Float64Array;
  private readonly mostHops: number;
  /** By hop and node: the walks from the origin with exactly that many hops, and those from the destination. */
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;
  /** By node and hop: the same forward, and the backward ones that fit in the hops that are left. */
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(nodeCount: number, edgeCount: number, mostHops: number) {
    this.mass = new Float64Array(edgeCount);
    this.mostHops = mostHops;
    this.forward = new Float64Array(mostHops * nodeCount);
    this.backward = new Float64Array(mostHops * nodeCount);
    this.before = new Float64Array(mostHops * nodeCount);
    this.after = new Float64Array(mostHops * nodeCount);
  }

  /** Returns 0 if no walk has at most `mostHops` hops and a weight within range. */
  compute(
    { graph, commodity }: { graph: Graph; commodity: HopLimitedPair },
    weights: Float64Array,
    temperature: number,
  ): number {
    const { mass, forward, backward, before, after } = this;
    const { nodeCount, edgeCount, tail, head } = graph;
    const { from, to } = commodity;
    const hops = Math.min(commodity.hops, this.mostHops);
    for (let e = 0; e < edgeCount; e++) mass[e] = Math.exp(-Math.min(weights[e] / temperature, LARGEST_EXPONENT));
    forward.fill(0, 0, hops * nodeCount);
    backward.fill(0, 0, hops * nodeCount);
    forward[from] = 1;
    backward[to] = 1;
    for (let last = 0, next = nodeCount; next < hops * nodeCount; last = next, next += nodeCount) {
      for (let e = 0; e < edgeCount; e++) {
        const a = tail[e];
        const b = head[e];
        const factor = mass[e];
        forward[next + a] += factor * forward[last + b];
        forward[next + b] += factor * forward[last + a];
        backward[next + a] += factor * backward[last + b];
        backward[next + b] += factor * backward[last + a];
      }
      // No walk passes through either end.
      forward[next + from] = forward[next + to] = backward[next + from] = backward[next + to] = 0;
    }
    for (let v = 0; v < nodeCount; v++) {
      for (let h = 0, within = 0; h < hops; h++) {
        within += backward[h * nodeCount + v];
        before[v * hops + h] = forward[h * nodeCount + v];
        after[v * hops + hops - 1 - h] = within;
      }
    }
    let total = 0;
    for (let e = 0; e < edgeCount; e++) {
      const a = tail[e] * hops;
      const b = head[e] * hops;
      let walks = 0;
      for (let h = 0; h < hops; h++) walks += before[a + h] * after[b + h] + before[b + h] * after[a + h];
      mass[e] *= walks;
      if (tail[e] === from || head[e] === from) total += mass[e];
    }
    return total;
  }
}
