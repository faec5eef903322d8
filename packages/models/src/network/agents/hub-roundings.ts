import { adjacency, type Graph, type Random, runToEnd } from "@tree-admm/core";
import { primDijkstra } from "../../shared/graph/prim-dijkstra.js";

/** How many trees a reduction gives, and the least weight of the distance from the hub beside an edge's own length. */
const ROUNDING = { draws: 8, leastShare: 0.3 };

/**
 * Projection weights for trees around a busy node. The tree that carries the most of a spread-out flow has long routes,
 * whereas traffic wants short ones. An edge carries more the shorter it is, so 1 / flow stands for the unknown length.
 */
export function* hubRoundings(working: Graph, flows: Float64Array, random: Random): Generator<Float64Array> {
  const around = adjacency(working, "both");
  const busy = new Float64Array(working.nodeCount);
  for (let e = 0; e < flows.length; e++) {
    busy[working.tail[e]] += flows[e];
    busy[working.head[e]] += flows[e];
  }
  const hubs = Int32Array.from(busy.keys()).sort((a, b) => busy[b] - busy[a]);
  for (let draw = 0; draw < ROUNDING.draws; draw++) {
    const hub = hubs[Math.floor(hubs.length * random.next() ** 3)];
    const power = random.next();
    const lengths = flows.map((flow) => (flow > 0 ? flow ** -power : Infinity));
    const share = ROUNDING.leastShare + (1 - ROUNDING.leastShare) * random.next();
    const weights = new Float64Array(flows.length);
    for (const e of runToEnd(primDijkstra(around, lengths, [hub], share)).sorted()) weights[e] = -1;
    yield weights;
  }
}
