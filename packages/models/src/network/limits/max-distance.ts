import {
  adjacency,
  type EdgeRow,
  InfeasibleError,
  InputError,
  nodeLabel,
  type RootedTree,
  runToEnd,
} from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import * as z from "zod/mini";
import { primDijkstra } from "../../shared/graph/prim-dijkstra.js";
import { tolerated } from "../flows/loads.js";
import { lengthsOf } from "../graph/lengths.js";
import type { TreeProgram } from "../milp/formulate.js";
import { mustReach } from "../optional/nodes.js";
import type { Network } from "../problem.js";
import type { LimitModule } from "./contract.js";
import { rootDistanceLimit, rootDistances } from "./root-distance.js";

const keys = { maxDistance: z.optional(z.number().check(z.minimum(0))) };

/** From near the minimum tree to the shortest routes, which keep the limit if any tree does. */
const ROUTE_SHARES = [0.3, 0.6, 1];

/** No node is further from its root than this, by the edges' lengths. */
export const maxDistance: LimitModule<typeof keys> = {
  name: "maxDistance",
  keys,
  prepare(network, { edges, maxDistance: limit }) {
    if (limit === undefined) return null;
    const { graph, roots } = network;
    if (roots.length === 0) throw new InputError("needs a root", "maxDistance");
    const lengths = lengthsOf(edges);
    const most = tolerated(limit);
    const { shortest, typicalLength } = shortestRoutes(network, lengths);
    const distance = new Float64Array(graph.nodeCount);
    const reaches = (from: number, e: number): boolean => shortest[from] + lengths[e] <= most;
    const isTooFar = (e: number): boolean =>
      !reaches(graph.tail[e], e) && (graph.directed || !reaches(graph.head[e], e));
    return {
      ...rootDistanceLimit(graph, lengths, limit, typicalLength),
      reach: { lengths, limit, unit: typicalLength },
      rows: (part) => [{ edges: part.filter(isTooFar), upper: 0 }],
      separate(tree) {
        rootDistances(tree, lengths, distance);
        const firstBeyond = tree.order.filter((v) => distance[v] > most && distance[tree.parent[v]] <= most);
        return Array.from(firstBeyond, (v) => routeRow(tree, v));
      },
      formulate: (program) => addDistances(program, lengths, shortest, limit),
      *refute() {
        const far = shortest.findIndex((own, v) => own > most && mustReach(network, v));
        yield;
        if (far < 0) return;
        const route = `the shortest route to it is ${Number(shortest[far].toPrecision(12))} long`;
        throw new InfeasibleError(`node ${nodeLabel(graph, far)} is not within ${limit} of a root: ${route}`);
      },
      *construct(lookups, take) {
        for (const share of ROUTE_SHARES) take(yield* primDijkstra(lookups.leaving, lengths, roots, share));
      },
      details(tree) {
        rootDistances(tree, lengths, distance);
        return { maxDistance: distance.reduce((a, b) => Math.max(a, b), 0) };
      },
    };
  },
};

/** The distance is +∞ for a node that no root reaches. */
function shortestRoutes(
  { graph, roots }: Network,
  lengths: Float64Array,
): { shortest: Float64Array; typicalLength: number } {
  const routes = new Dijkstra(graph.nodeCount);
  runToEnd(routes.search(adjacency(graph, "out"), lengths, roots));
  const { distance: shortest, via } = routes;
  const positive = shortest
    .map((own, v) => (own < Infinity && via[v] >= 0 ? lengths[via[v]] : 0))
    .filter((own) => own > 0);
  return { shortest, typicalLength: positive.sort()[positive.length >> 2] ?? 1 };
}

/** No tree holds all of a route from a root that is too long. */
function routeRow({ parent, parentEdge }: RootedTree, end: number): EdgeRow {
  const edges: number[] = [];
  for (let v = end; parent[v] >= 0; v = parent[v]) edges.push(parentEdge[v]);
  return { edges, upper: edges.length - 1 };
}

/**
 * Each arc x of the tree has a variable d for the distance of its head, which is 0 off the tree:
 * (shortest + length)·x ≤ d ≤ limit·x. A node's distance is the sum of its entering d, and along an arc it grows by the
 * length. The unit is a power of two near the limit, which suits a solver's tolerances and keeps round numbers exact.
 */
function addDistances(tree: TreeProgram, lengths: Float64Array, shortest: Float64Array, limit: number): void {
  const { program } = tree;
  const unit = 2 ** Math.ceil(Math.log2(limit || Number.MIN_VALUE));
  const scaled = (length: number): number => Math.min(2, length / unit);
  const most = scaled(limit);
  // With upper bounds on these columns, which the rows imply, HiGHS's presolve calls feasible programs infeasible.
  const own = Array.from(shortest, (_, v) => program.column(`distance_${v + 1}`, {}));
  const sum = own.map((column, v) => program.row(`distance_sum_${v + 1}`, 0, 0, [[column, -1]]));
  for (const { from, to, edge, name, arc } of tree.oriented()) {
    const d = program.column(`d_${name}`, {});
    program.add(sum[to], d, 1);
    program.row(`distance_least_${name}`, 0, Infinity, [
      [d, 1],
      [arc, -scaled(shortest[from] + lengths[edge])],
    ]);
    program.row(`distance_most_${name}`, -Infinity, 0, [
      [d, 1],
      [arc, -most],
    ]);
    program.row(`distance_step_${name}`, -most, Infinity, [
      [d, 1],
      [own[from], -1],
      [arc, -most - scaled(lengths[edge])],
    ]);
  }
}
