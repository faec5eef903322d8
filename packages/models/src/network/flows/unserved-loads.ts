import { type Adjacency, InfeasibleError, nodeLabel, type Work } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import type { Lookups } from "../graph/lookups.js";
import type { NetworkProblem } from "../problem.js";
import { fits, requiredLoad, tolerated } from "./loads.js";

const SLOTS_PER_YIELD = 100_000;

const shown = (load: number): number => Number(load.toPrecision(12));

/** For each node, the most that any route from a root can bring it after serving the nodes on the way. */
function* widestRoutes(
  { graph, roots }: NetworkProblem,
  { start, node, edge }: Adjacency,
  loads: Float64Array,
  capacities: Float64Array,
): Generator<void, Float64Array, void> {
  // A route's length is minus its width.
  const paths = new Dijkstra(graph.nodeCount);
  const { heap, distance } = paths;
  for (const root of roots) paths.relax(root, -Infinity, -1, -1);
  for (let slots = 0; heap.size > 0; ) {
    const v = heap.pop();
    slots += start[v + 1] - start[v];
    if (slots > SLOTS_PER_YIELD) {
      slots = 0;
      yield;
    }
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      paths.relax(node[slot], Math.max(distance[v] + loads[v], -tolerated(capacities[edge[slot]])), v, edge[slot]);
    }
  }
  return distance.map((length) => -length);
}

/** The most that the roots' edges carry together, with one edge for each neighbour and within the degree limit. */
function capacityAtRoots(
  { roots, mostEdges }: NetworkProblem,
  { start, node, edge }: Adjacency,
  capacities: Float64Array,
): number {
  return roots.reduce((total, root) => {
    const widest = new Map<number, number>();
    for (let slot = start[root]; slot < start[root + 1]; slot++) {
      widest.set(node[slot], Math.max(widest.get(node[slot]) ?? 0, capacities[edge[slot]]));
    }
    for (const other of roots) widest.delete(other);
    const used = [...widest.values()].sort((a, b) => b - a).slice(0, mostEdges?.[root]);
    return used.reduce((sum, capacity) => sum + capacity, total);
  }, 0);
}

/** Throws `InfeasibleError`, naming the node, for a load that cannot be carried. */
export function* checkLoads(problem: NetworkProblem, lookups: Lookups): Work {
  const { graph, roots, optional, capacities } = problem;
  if (!problem.loads || !capacities) return;
  const loads = problem.loads.map((load, v) => load * (optional?.required[v] ?? 1));
  const totalLoad = requiredLoad(problem);
  const width = yield* widestRoutes(problem, lookups.leaving, loads, capacities);
  // A load that cannot be carried starves those behind it, so the one with the widest route is the cause.
  let starved = -1;
  for (let v = 0; v < loads.length; v++)
    if (loads[v] > Math.max(0, width[v]) && (starved < 0 || width[v] > width[starved])) starved = v;
  if (starved >= 0) {
    const most = Number(Math.max(0, width[starved]).toPrecision(10));
    throw new InfeasibleError(
      `node ${nodeLabel(graph, starved)} draws ${loads[starved]}, but no route from a root can bring it more than ${most}`,
    );
  }
  const most = capacityAtRoots(problem, lookups.leaving, capacities);
  if (fits(totalLoad, tolerated(most))) return;
  const at = roots.length > 1 ? "the roots" : `the root ${nodeLabel(graph, roots[0])}`;
  throw new InfeasibleError(
    `the loads sum to ${shown(totalLoad)}, but the edges at ${at} carry at most ${shown(most)}`,
  );
}
