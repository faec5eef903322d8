import { EdgeList, type FeasibilitySolver, InfeasibleError, InputError } from "@tree-admm/core";
import type { NetworkContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import type { Commodity, NetworkProblem } from "../problem.js";
import { formulateNetwork, requireRows } from "./formulate.js";

/** Whether a program can state all the limits, and is small enough to be worth a few seconds. */
export function suitsSolver(problem: NetworkProblem, commodities: readonly Commodity[]): boolean {
  try {
    requireRows(problem, "exact");
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
  const { graph, depth, diameter, demands, cables } = problem;
  const levels = [depth, diameter / 2, ...commodities.map(({ hops }) => hops)].filter(Number.isFinite);
  const perArc = levels.reduce(
    (sum, count) => sum + Math.min(count, graph.nodeCount),
    3 + demands.length + cables.length,
  );
  return 2 * graph.edgeCount * perArc <= PARAMETERS.firstTree.mostColumns;
}

/** Asks the solver for any tree within the limits, and again while its trees break rows that were not yet separated. */
export async function findFirstTree(context: NetworkContext, solve: FeasibilitySolver): Promise<void> {
  const { problem, commodities, run, rows } = context;
  for (let isCutOff = true; isCutOff && !run.best.feasible; ) {
    const { status, x } = await solve(formulateNetwork(problem, commodities, { separated: rows.separated }));
    // Only an exact solve widens the capacities enough to trust that verdict beside loads.
    if (status === "infeasible" && !problem.loads) throw new InfeasibleError("no tree meets all the limits at once");
    if (!x) return;
    const tree = EdgeList.of([...problem.costs.keys()].filter((e) => x[e] > 0.5));
    run.offer(tree);
    isCutOff = rows.separate(tree, Infinity);
  }
}
