import type { EdgeList, Work } from "@tree-admm/core";
import { primDijkstra } from "../../shared/graph/prim-dijkstra.js";
import { esauWilliams } from "../capacity/esau-williams.js";
import type { NetworkContext } from "../context.js";

/** From near the minimum tree to the shortest routes. Which is cheapest depends on how much the flows cost. */
const ROUTE_SHARES = [0.3, 0.6, 1];

/** The node at which the most demand begins or ends, and among equals the one whose edges are the shortest. */
function busiestNode({ problem: { graph, demands, lengths }, lookups }: NetworkContext): number {
  const { start, edge } = lookups.leaving;
  const total = new Float64Array(graph.nodeCount);
  for (const { from, to, demand } of demands) {
    total[from] += demand;
    if (!graph.directed) total[to] += demand;
  }
  const meanLength = (v: number): number =>
    edge.subarray(start[v], start[v + 1]).reduce((sum, e) => sum + lengths[e], 0) / (start[v + 1] - start[v]);
  return total.reduce(
    (best, sum, v) => (sum > total[best] || (sum === total[best] && meanLength(v) < meanLength(best)) ? v : best),
    0,
  );
}

/** Builds forests for the loads and the demands, and hands each to `take`. */
export function* buildForests(context: NetworkContext, take: (forest: EdgeList) => void): Work {
  const { problem, lookups } = context;
  const { loads, capacities, cables, resistances, demands, roots } = problem;
  if (loads && capacities) take(yield* esauWilliams(context, loads));
  if (resistances || cables.length > 1 || demands.length > 0) {
    const sources = roots.length > 0 ? roots : [busiestNode(context)];
    for (const share of ROUTE_SHARES) take(yield* primDijkstra(lookups.leaving, lookups.weights, sources, share));
  }
}
