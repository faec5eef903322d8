import { adjacency } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import type { Demand, NetworkProblem } from "../problem.js";

/** What the demands pay if each takes its shortest route in the graph: one run of Dijkstra's method for each origin. */
export function* shortestRouteCost(
  { graph, lengths }: NetworkProblem,
  demands: readonly Demand[],
): Generator<void, number, void> {
  if (demands.length === 0) return 0;
  const leaving = adjacency(graph, "out");
  const paths = new Dijkstra(graph.nodeCount);
  let origin = -1;
  let cost = 0;
  for (const { from, to, demand } of demands.toSorted((a, b) => a.from - b.from)) {
    if (from !== origin) {
      origin = from;
      yield* paths.search(leaving, lengths, [from]);
      yield;
    }
    cost += demand * paths.distance[to];
  }
  return cost;
}
