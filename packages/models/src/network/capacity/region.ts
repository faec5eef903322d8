import type { Adjacency } from "@tree-admm/core";
import type { NetworkProblem } from "../problem.js";

/** Some of the components as a dense problem of their own. Its nodes count from 0, and `size` stands for all roots. */
export class Region {
  readonly size: number;
  /** The graph's node for each. */
  readonly nodes: Int32Array;
  readonly loads: Float64Array;
  /** At `from * size + to`: the cheapest edge, or −1, and its weight, or +∞. The roots' row is the last. */
  readonly edge: Int32Array;
  readonly weight: Float64Array;

  /** `weights` are the edges' costs, less a bonus on the forced ones. `entering` lists the edges into each node. */
  constructor(
    problem: NetworkProblem,
    loads: Float64Array,
    weights: Float64Array,
    entering: Adjacency,
    nodes: Int32Array,
  ) {
    const size = nodes.length;
    const local = new Int32Array(problem.graph.nodeCount).fill(-1);
    for (const root of problem.roots) local[root] = size;
    for (let v = 0; v < size; v++) local[nodes[v]] = v;
    this.size = size;
    this.nodes = nodes;
    this.loads = Float64Array.from(nodes, (node) => loads[node]);
    this.edge = new Int32Array((size + 1) * size).fill(-1);
    this.weight = new Float64Array((size + 1) * size).fill(Infinity);
    for (let to = 0; to < size; to++) {
      for (let slot = entering.start[nodes[to]]; slot < entering.start[nodes[to] + 1]; slot++) {
        const from = local[entering.node[slot]];
        const e = entering.edge[slot];
        if (from < 0 || weights[e] >= this.weight[from * size + to]) continue;
        this.edge[from * size + to] = e;
        this.weight[from * size + to] = weights[e];
      }
    }
  }

  /** For each node, up to `count` others from which an edge enters it, the nearest first. */
  nearest(count: number): number[][] {
    const { size, weight } = this;
    const all = Array.from({ length: size }, (_, v) => v);
    return all.map((to) =>
      all
        .filter((from) => weight[from * size + to] < Infinity)
        .sort((a, b) => weight[a * size + to] - weight[b * size + to])
        .slice(0, count),
    );
  }
}
