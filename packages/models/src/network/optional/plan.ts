import { EdgeList, InputError, type MilpSolver, type Run, type Strategy, type Work } from "@tree-admm/core";
import { Cutoff } from "../../shared/cutoff.js";
import { treeCandidates } from "../../shared/rooted-trees.js";
import type { NetworkContext } from "../context.js";
import { Lookups } from "../graph/lookups.js";
import { findFirstTree, suitsSolver } from "../milp/first-tree.js";
import { proveByMilp } from "../milp/prove.js";
import { type NetworkProblem, routedCommodities } from "../problem.js";
import { RowPool } from "../rows/row-pool.js";
import { ChainBound } from "./bound/chain-bound.js";
import { FirstTrees } from "./first-trees.js";
import { SubtreePolish } from "./moves/polish.js";
import type { OptionalNodes } from "./nodes.js";
import { OPTIONAL } from "./parameters.js";
import { subtreeSplitting } from "./splitting.js";
import { asSteiner, planAsSteiner, SteinerRelaxation } from "./steiner-relaxation.js";

const SLICES_PER_PAUSE = 100;

/** The search for a tree that need not span the graph. */
export function planOptional(problem: NetworkProblem, optional: OptionalNodes, run: Run): Strategy {
  const { settings } = run;
  const { formulation = "path" } = settings;
  if (formulation !== "path")
    throw new InputError(`must be path beside terminals or prizes, not ${JSON.stringify(formulation)}`, "formulation");
  const milp = settings.milp ?? settings.backend?.solveMilp;
  if (settings.exact && !milp)
    throw new InputError("needs a mixed-integer solver: pass highs's or glpk's solveMilp as milp", "exact");
  const handedOver = planAsSteiner(problem, optional, run);
  if (handedOver) return handedOver;

  const { graph, roots, forced } = problem;
  const { required, lone } = optional;
  const anchors = roots.length > 0 ? roots : required[lone] ? [lone] : null;
  const context = contextOf(problem, optional, run);
  let firstTrees: FirstTrees;
  let relaxation: SteinerRelaxation | null = null;
  let polish: SubtreePolish | null = null;
  const chainBound = anchors && ChainBound.applies(context) ? new ChainBound(context, optional, anchors) : null;
  return {
    restarts: OPTIONAL.restarts,
    shares: OPTIONAL.shares,
    candidates: treeCandidates(graph, { roots, required, forced }),
    *presolve(): Work {
      firstTrees = new FirstTrees(problem, optional, context.lookups, run);
      for (const { refute } of problem.limits) if (refute) yield* refute(problem, context.lookups);
      run.raiseBound(context.floor + problem.leastExtraCost);
      yield* firstTrees.offerAll();
      // A caller may have taken the polish out of this strategy.
      if (settings.polish && this.polish && run.best.violation < Infinity)
        yield* this.polish(EdgeList.of(run.best.tree.sorted()), 0);
      const steiner = asSteiner(problem, optional);
      relaxation = steiner && new SteinerRelaxation(steiner, run, problem.leastExtraCost);
      if (relaxation) yield* relaxation.advance(OPTIONAL.steiner.firstSlices);
    },
    split: (restart) => subtreeSplitting(problem, optional, context.rows, run, restart),
    *polish(tree): Work {
      context.rows.separate(tree);
      polish ??= new SubtreePolish(problem, optional, anchors, firstTrees, run);
      yield* polish.improve(tree, chainBound?.usage() ?? null);
    },
    *bound(): Work {
      // Further workers would repeat the first one's steps.
      if (run.nodes?.helping) return;
      const goesOn = chainBound && (yield* chainBound.improve(OPTIONAL.bound.stepsPerTurn));
      if (relaxation && !(goesOn && problem.loads)) yield* relaxation.advance(OPTIONAL.steiner.slices);
    },
    firstTree: suitsSolver(problem, context.commodities) ? (solve) => findFirstTree(context, solve) : undefined,
    prove: milp && (() => prove(context, chainBound, milp)),
  };
}

/** Branching goes on for a while, and then a solver gets the whole problem. */
async function prove(context: NetworkContext, chainBound: ChainBound | null, milp: MilpSolver): Promise<void> {
  const { run, cutoff } = context;
  const { proofSteps, proofShare } = OPTIONAL.branching;
  const kept = run.remaining() < Infinity ? (1 - proofShare) * run.remaining() : 0;
  const isOver = (): boolean =>
    run.settings.signal?.aborted === true ||
    (run.best.feasible &&
      (run.bound >= cutoff.goal || run.best.objective - run.bound <= run.settings.gap * Math.abs(run.best.objective)));
  let slices = 0;
  for (const _ of chainBound?.improve(proofSteps) ?? []) {
    if (isOver() || run.remaining() <= kept) break;
    // Lets signals through.
    if (++slices % SLICES_PER_PAUSE === 0) await new Promise((resume) => setTimeout(resume));
  }
  if (!isOver()) await proveByMilp(context, {}, milp);
}

function contextOf(problem: NetworkProblem, { prizes }: OptionalNodes, run: Run): NetworkContext {
  const { graph, costs, limits, leastExtraCost } = problem;
  const amounts = new Float64Array(costs.length + prizes.length);
  amounts.set(costs);
  amounts.set(prizes, costs.length);
  return {
    problem,
    commodities: routedCommodities(problem, false),
    run,
    lookups: new Lookups(problem),
    rows: new RowPool(problem),
    cutoff: new Cutoff(run, amounts, 2 * graph.nodeCount, {
      linear: limits.every(({ kind, onlyLimits }) => onlyLimits || kind === "prizes"),
      offset: leastExtraCost,
    }),
    minimumTree: new EdgeList(0),
    floor: costs.reduce((sum, cost) => sum + Math.min(0, cost), 0),
  };
}
