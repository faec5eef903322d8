import { EdgeList, InfeasibleError, type MilpSolver, type MixedIntegerProgram } from "@tree-admm/core";
import { costGranularity } from "../../shared/cost-scale.js";
import { solverError } from "../../shared/cutoff.js";
import { subtreeLoads } from "../../shared/graph/cycle-flows.js";
import { roundingError } from "../../shared/rounding.js";
import { type NetworkContext, shapeDecides } from "../context.js";
import { positionsWhere } from "../graph/trees.js";
import { rootedTreeOf } from "../optional/partial-tree.js";
import { hasSeveralBands } from "./bands.js";
import { formulateNetwork, type Scope } from "./formulate.js";
import { Tangents } from "./tangents.js";

/** The costs are scaled so that what the limits add is about this much, far above a solver's absolute tolerances. */
const SCALED_GAP = 1e4;

/** A proof adds tangents where its trees need them, so it starts with few. */
const FIRST_TANGENTS = 16;

/**
 * Where sums of loads can differ by less than this share of their total, capacities are widened by it. A solver may
 * misjudge a flow at the very limit, and then does so only for trees that are not feasible anyway.
 */
const SLACK = 1e-5;

/** After so many optima that held only within the solver's tolerances, the gap is left open. */
const MOST_EXCLUDED = 30;

/**
 * Closes the gap by a mixed-integer program over the scope, which must hold a tree as good as any that beats the best.
 * A quadratic flow cost enters by tangents, which underrate it, so each program gives a lower bound. Tangents are added
 * at the flows of its optimum until that tree is priced exactly, which proves it optimal (outer approximation).
 * The solver's tolerances can still admit a tree that breaks a limit, or underrate one. That tree has been evaluated
 * exactly by then, so the next program leaves it out.
 */
export async function proveByMilp(context: NetworkContext, scope: Scope, solve: MilpSolver): Promise<void> {
  const { problem, run, cutoff } = context;
  const { graph, loads, resistances } = problem;
  const tangents = new Tangents(loads, FIRST_TANGENTS);
  const rooted = rootedTreeOf(problem);
  const flow = new Float64Array(graph.nodeCount);
  const refine = (tree: EdgeList | null): boolean => {
    if (!loads || !resistances || !tree || !rooted.assign(tree)) return false;
    subtreeLoads(rooted, loads, flow);
    return rooted.parentEdge.filter((e, v) => e >= 0 && resistances[e] > 0 && tangents.add(e, flow[v])).length > 0;
  };
  const isOpen = (): boolean =>
    !run.best.feasible ||
    (run.bound < cutoff.goal && run.best.objective - run.bound > run.settings.gap * Math.abs(run.best.objective));
  const excluded: EdgeList[] = [];
  const slack = loads && costGranularity(loads) < SLACK * problem.totalLoad ? SLACK : 0;
  refine(run.best.tree);
  const covered = {
    ...((scope.flowLevels || shapeDecides(problem)) && scope),
    separated: context.rows.separated,
    excluded,
    slack,
  };
  while (excluded.length <= MOST_EXCLUDED) {
    const tree = await solveProgram(context, covered, tangents, solve);
    if (!tree || !isOpen()) return;
    const isCutOff = context.rows.separate(tree, Infinity);
    if (!refine(tree) && !isCutOff) excluded.push(tree);
  }
}

/** Offers the program's tree and raises the bound. Returns that tree if it is the program's optimum. */
async function solveProgram(
  context: NetworkContext,
  scope: Scope,
  tangents: Tangents,
  solve: MilpSolver,
): Promise<EdgeList | null> {
  const { problem, commodities, run, cutoff, floor, minimumTree } = context;
  const { gap, signal } = run.settings;
  const edges = scope.edges ?? positionsWhere(problem.graph.edgeCount, () => true);
  const whole = formulateNetwork(problem, commodities, scope, tangents);
  // Every spanning tree has the same number of edges, so a common offset changes nothing. The median ignores huge costs.
  const treeCosts = Float64Array.from(minimumTree.sorted(), (edge) => problem.costs[edge]).sort();
  const offset = treeCosts[treeCosts.length >> 1] ?? 0;
  const spread = edges.reduce((most, edge) => Math.max(most, Math.abs(problem.costs[edge] - offset)), 0);
  const dearestTerm = whole.linear.subarray(edges.length).reduce((most, cost) => Math.max(most, cost), 0);
  const added = run.best.feasible ? run.best.objective - floor : Math.max(spread, dearestTerm);
  const scale = SCALED_GAP / (added || 1);
  // Lowering a cost keeps the bound valid, and spares the solver sizes that no better tree pays.
  const most = problem.optional ? 2 * added : treeCosts[treeCosts.length - 1] + treeCosts.length * added;
  const linear = whole.linear.map((cost, column) =>
    column < edges.length ? (Math.min(cost, most) - offset) * scale : cost * scale,
  );
  const program = { ...whole, linear };
  const delicate = hasSeveralBands(problem.loads);
  const ask = (asked: MixedIntegerProgram, start?: Float64Array) =>
    solve(asked, { start, proofOnly: start !== undefined, delicate, gap, signal, timeLimit: run.remaining() });
  // With the tree fixed, the solver fills in the other variables of the starting point.
  const holdsBest = run.best.feasible && !scope.excluded?.some((tree) => isSame(tree, run.best.tree));
  const start = holdsBest ? (await ask(fixTree(program, edges, run.best.tree))).x : null;
  if (signal?.aborted || run.remaining() === 0) return null;
  const { status, x, bound, error } = await ask(program, start ?? undefined);
  if (status === "infeasible" && !run.best.feasible) throw new InfeasibleError("no tree meets all the limits at once");
  const tree = x && EdgeList.of(edges.filter((_, column) => x[column] > 0.5));
  const found = tree && run.offer(tree);
  if (status === "infeasible") {
    // A program that holds the best tree refutes the verdict.
    if (!holdsBest) cutoff.raise(Infinity);
    return null;
  }
  if (bound === -Infinity) return null;
  const unscaled = bound / scale + offset * treeCosts.length;
  const rounding = roundingError(Math.abs(bound / scale) + Math.abs(offset) * treeCosts.length, treeCosts.length);
  const uncertain = solverError(bound, error) / scale + rounding;
  // The solver's own objective is that of a point that is whole only within its tolerance. Tangents can leave more.
  const shortfall = status === "optimal" && gap === 0 && found?.violation === 0 ? found.objective - unscaled : NaN;
  // The cutoff adds the limits' least cost to every bound, and the program has counted it already.
  const counted = problem.leastExtraCost;
  if (delicate || (problem.resistances && shortfall > uncertain)) cutoff.raise(unscaled - uncertain - counted);
  else if (found && shortfall >= 0) cutoff.raiseBySolver(found.objective - counted, uncertain + shortfall);
  else cutoff.raiseBySolver(unscaled - counted, uncertain);
  return status === "optimal" ? tree : null;
}

const isSame = (a: EdgeList, b: EdgeList): boolean => a.sorted().join() === b.sorted().join();

function fixTree(program: MixedIntegerProgram, edges: Int32Array, tree: EdgeList): MixedIntegerProgram {
  const chosen = new Set(tree.sorted());
  const fix = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, column) => (column < edges.length ? Number(chosen.has(edges[column])) : bound));
  return { ...program, lower: fix(program.lower), upper: fix(program.upper) };
}
