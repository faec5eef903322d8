import { HopRouteFinder } from "@tree-admm/projections";
import { treeProjection } from "../graph/trees.js";
import { hasOnly } from "../limits/contract.js";
import { incomingEdges } from "./cost-unit.js";
import { lengthOf } from "./flow-kinds.js";
import type { LocalData } from "./local-data.js";

/** Each node contributes this many of its cheapest edges at first, and more at each restart. */
const CHEAPEST = { first: 8, more: 3 };
/** With demands the working set is the whole graph, up to this size. */
const MOST_EDGES_FOR_TRAFFIC = 5000;

/**
 * Marks the edges that this agent wants in the working set: its cheapest ones, and a route for each commodity. The
 * owner of node 0 adds a tree, so that the set always contains one.
 */
export function markWorkingSet(local: LocalData, restart: number, marks: Float64Array): void {
  const { graph, commodities, known, data } = local;
  const hasDemands = data.commodities.some(({ demand = 0 }) => demand > 0);
  // Traffic takes long edges to its hubs.
  if (hasDemands && graph.edgeCount <= MOST_EDGES_FOR_TRAFFIC) marks.fill(1);
  for (const incoming of [...incomingEdges(local), ...(data.hasTraffic ? incomingEdges(local, lengthOf) : [])])
    for (const { edge } of incoming.slice(0, CHEAPEST.first + restart * CHEAPEST.more)) marks[edge] = 1;
  if (commodities.length === 0 && !local.keepsShape) return;
  const steps = new Float64Array(graph.edgeCount).fill(1);
  for (const { from, to, hops } of commodities) {
    const route = new HopRouteFinder(graph, from, to, hops);
    route.find(steps);
    for (const edge of route.edges.subarray(0, route.length)) marks[edge] = 1;
  }
  if (!local.keepsShape) return;
  const tree = new Uint8Array(graph.edgeCount);
  treeProjection(known).project(steps, tree);
  for (let e = 0; e < tree.length; e++) marks[e] ||= tree[e];
  // Shallow trees need long edges, other limits may need any, and heavy flows need many ways out of a root.
  if (!hasOnly(known, ["degree", "forced", "terms", ...(local.routesDepth ? ["depth"] : [])])) marks.fill(1);
  const roots = new Set(data.hasFlows ? known.roots : []);
  for (let e = 0; e < tree.length; e++) if (roots.has(graph.tail[e]) || roots.has(graph.head[e])) marks[e] = 1;
}
