import {
  adjacency,
  type Graph,
  hopDistances,
  type Projection,
  type Run,
  type Splitting,
  subgraph,
} from "@tree-admm/core";
import { hopPath } from "@tree-admm/projections";
import { positionsWhere } from "../graph/trees.js";
import type { Commodity, NetworkProblem } from "../problem.js";
import { matrixOn, type RowPool } from "../rows/row-pool.js";
import { type Block, containmentSplitting } from "../splitting/blocks.js";
import { type LoadFlow, loadFlow } from "../splitting/load-flow.js";
import { subtreeProjection } from "./first-trees.js";
import { nodesWhere, type OptionalNodes } from "./nodes.js";
import { OPTIONAL } from "./parameters.js";

const { admm: tuning } = OPTIONAL;

/**
 * The path formulation with the Steiner trees as its first block. The convex step carries the loads and keeps the rows,
 * and each route within a number of hops is a block. Null on a graph that is too large, or has no edges.
 */
export function subtreeSplitting(
  problem: NetworkProblem,
  optional: OptionalNodes,
  pool: RowPool,
  run: Run,
  restart: number,
): Splitting | null {
  const { graph, costs } = problem;
  if (graph.edgeCount === 0 || graph.edgeCount > tuning.mostEdges) return null;
  const edges = positionsWhere(graph.edgeCount, () => true);
  const { tree: best, objective } = run.best;
  const sizes = costs.reduce((sum, cost) => sum + Math.abs(cost), 0);
  const unit =
    (best.length > 0 && objective < Infinity && Math.abs(objective) / best.length) || sizes / edges.length || 1;
  let rho = tuning.firstRho[restart % tuning.firstRho.length] * unit;
  const matrix = matrixOn(problem, edges, pool.all(edges));
  const splitting = containmentSplitting(
    [inUnitsOf(() => rho, subtreeProjection(problem, optional, optional.prizes))],
    costs,
    routeBlocks(problem, optional, edges, run),
    { ...tuning, firstRho: rho },
    run.settings,
    servedFlow(problem, optional, edges, unit, run),
    matrix.count > 0
      ? { matrix, multipliers: new Float64Array(matrix.count), excessCost: tuning.excessCost * unit }
      : null,
  );
  return {
    ...splitting,
    repair(iterate) {
      rho = iterate.rho;
    },
  };
}

/** The loop's weights count in ρ, and the projection weighs them against the prizes. */
function inUnitsOf(rho: () => number, projection: Projection): Projection {
  const scaled = new Float64Array(projection.size);
  return {
    ...projection,
    project(weights, out) {
      const factor = rho();
      for (let e = 0; e < scaled.length; e++) scaled[e] = factor * weights[e];
      return projection.project(scaled, out);
    },
  };
}

/** A block for each commodity and demand, and under a depth below one root for each required node; at random if too many. */
function routeBlocks(problem: NetworkProblem, { required }: OptionalNodes, edges: Int32Array, run: Run): Block[] {
  const { graph, commodities, demands, lengths, roots, depth } = problem;
  const deep = depth < Infinity && roots.length === 1 ? nodesWhere(problem, (v) => required[v] === 1) : [];
  const routes: (Commodity & { demand?: number })[] = [
    ...commodities,
    ...demands.map((demand) => ({ ...demand, hops: graph.nodeCount - 1 })),
    ...Array.from(deep, (to) => ({ from: roots[0], to, hops: depth })),
  ].filter(({ from, to }) => from !== to);
  run.random.shuffle(routes);
  return routes.slice(0, Math.ceil(tuning.mostRouteEntries / edges.length)).map(({ demand, ...route }) => ({
    projection: hopPath(graph, route),
    positions: edges,
    multipliers: new Float64Array(edges.length),
    routeCosts: demand ? lengths.map((length) => demand * length) : undefined,
  }));
}

/** The loads of the required nodes and of the best tree's. Nodes that no root reaches count as further roots. */
function servedFlow(
  problem: NetworkProblem,
  { required }: OptionalNodes,
  edges: Int32Array,
  unit: number,
  { best }: Run,
): LoadFlow | null {
  const { graph, loads, roots } = problem;
  if (!loads) return null;
  const served = required.slice();
  const { tail, head }: Graph = subgraph(graph, best.tree.sorted());
  for (const ends of [tail, head]) for (const v of ends) served[v] = 1;
  const hops = hopDistances(adjacency(graph, "both"), roots);
  const sources = [...roots, ...nodesWhere(problem, (v) => hops[v] < 0)];
  return loadFlow({ ...problem, roots: sources, loads: loads.map((load, v) => load * served[v]) }, edges, unit);
}
