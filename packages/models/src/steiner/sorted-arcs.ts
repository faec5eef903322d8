import { type Adjacency, adjacency, type Work } from "@tree-admm/core";
import { Pace } from "./pace.js";
import type { SteinerProblem } from "./problem.js";

/** Up to this degree insertion sort is the faster one. */
const SHORT_LIST = 24;

/** Each node's arcs by rising net cost, so that a bounded search can leave a dense node early. */
export interface SortedArcs extends Adjacency {
  /** The edge's cost less the prize at its far end, and at least 0. */
  readonly netCost: Float64Array;
}

export function* sortArcs({ graph, costs, prizes }: SteinerProblem): Work<SortedArcs> {
  const { start, edge, node } = adjacency(graph);
  const netCost = new Float64Array(edge.length);
  const net = (e: number, v: number): number => Math.max(0, costs[e] - prizes[graph.tail[e] + graph.head[e] - v]);
  const pace = new Pace();
  yield;
  for (let v = 0; v < graph.nodeCount; v++) {
    const from = start[v];
    const to = start[v + 1];
    if (to - from > SHORT_LIST) edge.subarray(from, to).sort((a, b) => net(a, v) - net(b, v));
    for (let slot = from; slot < to; slot++) {
      const e = edge[slot];
      const cost = net(e, v);
      let at = slot;
      for (; at > from && netCost[at - 1] > cost; at--) {
        netCost[at] = netCost[at - 1];
        edge[at] = edge[at - 1];
      }
      netCost[at] = cost;
      edge[at] = e;
    }
    for (let slot = from; slot < to; slot++) node[slot] = graph.tail[edge[slot]] + graph.head[edge[slot]] - v;
    if (pace.due(8 * (to - from) + 1)) yield;
  }
  return { start, edge, node, netCost };
}
