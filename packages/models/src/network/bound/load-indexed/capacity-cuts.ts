import { adjacency, type EdgeRow, type Graph, subgraph } from "@tree-admm/core";
import { positionsWhere } from "../../graph/trees.js";
import type { LoadedArcs } from "./loaded-arcs.js";

/** An edge that is used less than this is left out of the search for cuts. */
const LEAST_USE = 0.01;
const STEPS_PER_YIELD = 500_000;

/** At least `entering` arcs of a tree enter these nodes, none of which is a root: their load over the most flow, rounded up. */
export interface CapacityCut {
  /** In rising order. */
  readonly nodes: Int32Array;
  readonly entering: number;
}

/** The same on these edges: no more lie among the nodes than there are nodes, less the arcs that enter them. */
export function cutRows({ tail, head, nodeCount }: Graph, edges: Int32Array, cuts: readonly CapacityCut[]): EdgeRow[] {
  const isIn = new Uint8Array(nodeCount);
  const inside = new Int32Array(edges.length);
  return cuts.map(({ nodes, entering }) => {
    isIn.fill(0);
    for (const v of nodes) isIn[v] = 1;
    let count = 0;
    for (let i = 0; i < edges.length; i++) if (isIn[tail[edges[i]]] & isIn[head[edges[i]]]) inside[count++] = edges[i];
    return { edges: inside.slice(0, count), upper: nodes.length - entering };
  });
}

/**
 * Cuts that a fractional tree breaks by more than `least`, the most broken first. From each node a set grows by the
 * neighbour that is joined to it the most, and the most broken set on the way is kept.
 */
export function* separateCapacityCuts(
  graph: Graph,
  { loads, mostFlow }: LoadedArcs,
  use: Float64Array,
  least: number,
): Generator<void, CapacityCut[], void> {
  const n = loads.length;
  const support = positionsWhere(
    use.length,
    (e) => use[e] > LEAST_USE && loads[graph.tail[e]] * loads[graph.head[e]] > 0,
  );
  const { start, node, edge } = adjacency(subgraph(graph, support), "both");
  // By how much each node is joined to the set; −∞ inside it.
  const joined = new Float64Array(n);
  const order = new Int32Array(n);
  const found = new Map<string, CapacityCut & { excess: number }>();
  for (let seed = 0; seed < n; seed++) {
    const best = { excess: least, size: 0, entering: 0 };
    joined.fill(0);
    for (let next = loads[seed] > 0 ? seed : -1, size = 0, inside = 0, load = 0; next >= 0; ) {
      inside += joined[next];
      load += loads[next];
      order[size++] = next;
      joined[next] = -Infinity;
      for (let slot = start[next]; slot < start[next + 1]; slot++) joined[node[slot]] += use[support[edge[slot]]];
      const entering = Math.ceil(load / mostFlow);
      const excess = inside - size + entering;
      if (excess > best.excess) Object.assign(best, { excess, size, entering });
      next = -1;
      for (let v = 0; v < n; v++) if (joined[v] > (next < 0 ? 0 : joined[next])) next = v;
    }
    if (seed % Math.ceil(STEPS_PER_YIELD / (n * n)) === 0) yield;
    const nodes = order.slice(0, best.size).sort();
    if (best.size > 0) found.set(nodes.join(), { nodes, ...best });
  }
  return [...found.values()].sort((a, b) => b.excess - a.excess);
}
