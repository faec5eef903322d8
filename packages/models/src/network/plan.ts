import { InputError, type Run, type Settings, type Shares, type Strategy, type Work } from "@tree-admm/core";
import { Cutoff } from "../shared/cutoff.js";
import { treeCandidates } from "../shared/rooted-trees.js";
import { sumOver } from "../shared/rounding.js";
import { LevelBound } from "./bound/level-bound.js";
import { LoadIndexedBound } from "./bound/load-indexed/load-indexed-bound.js";
import { SetBound } from "./bound/set-bound.js";
import { type Formulation, levelsDecide, type NetworkContext, routesDecide, unseenTerms } from "./context.js";
import { hasLevels, Lookups } from "./graph/lookups.js";
import { minimumTree, treeProjection } from "./graph/trees.js";
import { hasOnly } from "./limits/contract.js";
import { findFirstTree, suitsSolver } from "./milp/first-tree.js";
import { proveByMilp } from "./milp/prove.js";
import { offerFirstTrees } from "./moves/first-tree.js";
import { Polish } from "./moves/polish.js";
import { PARAMETERS } from "./parameters.js";
import { type NetworkProblem, routedCommodities } from "./problem.js";
import { RowPool } from "./rows/row-pool.js";
import { flowSplitting } from "./splitting/arc-flow.js";
import { layeredFormulation } from "./splitting/layered-formulation.js";
import { pathFormulation } from "./splitting/path-formulation.js";

type Kind = "path" | "layered" | "flow";

const RESTARTS = { least: 3, most: 8, nodesForEach: 3 };

function chooseFormulation(problem: NetworkProblem, wanted: string | undefined): Kind {
  const onlyLevels = levelsDecide(problem);
  if (wanted === undefined) return onlyLevels ? "layered" : "path";
  if (wanted === "path" || (wanted === "layered" && onlyLevels)) return wanted;
  const onlyRoutes = hasOnly(problem, ["hops"]) || hasOnly(problem, ["depth"]);
  if (wanted === "flow" && onlyRoutes && problem.roots.length < 2) return wanted;
  const causes = new Map([
    ["layered", "layered needs a depth below roots, or a diameter, as the only limit"],
    ["flow", "flow cannot take several roots, a degree limit, a diameter or the keys that network adds to hop"],
  ]);
  throw new InputError(
    causes.get(wanted) ?? `must be path, layered or flow, not ${JSON.stringify(wanted)}`,
    "formulation",
  );
}

/** A tiny graph's optimum comes within the first restarts, unless limits of several kinds meet. */
function restartsFor(problem: NetworkProblem, kind: Kind): number {
  if (kind === "flow") return 1;
  const { least, most, nodesForEach } = RESTARTS;
  if (kind === "path" && !routesDecide(problem)) return most;
  return Math.min(most, Math.max(least, Math.round(problem.graph.nodeCount / nodesForEach)));
}

function sharesFor(problem: NetworkProblem, { backend, restarts }: Settings): Shares {
  const { admm, bound, boundWithFlows } = PARAMETERS.shares;
  const isBlind = unseenTerms(problem).length > 0;
  const hasFlows = problem.loads !== null || problem.demands.length > 0;
  return {
    // A user who sets the loop's restarts or its backend gets the loop in every restart.
    admm: backend || restarts !== undefined ? undefined : isBlind ? 0 : admm,
    bound: isBlind ? 0 : hasFlows ? boundWithFlows : bound,
  };
}

/** Whether this helper has worker 0's tree as it comes, on a graph that is branched on at once. It needs no first search. */
function joinsBranching({ problem, commodities, run }: NetworkContext): boolean {
  const small = (commodities.length + 1) * problem.graph.edgeCount <= PARAMETERS.branching.mostEntries;
  const follows = run.nodes?.helping === true && run.settings.timeLimit < Infinity && run.best.feasible;
  return small && follows && routesDecide(problem);
}

/** Joins the presolve that all formulations share to the one that suits the problem. */
export function planNetwork(problem: NetworkProblem, run: Run): Strategy {
  const { settings } = run;
  const kind = chooseFormulation(problem, settings.formulation);
  const commodities = routedCommodities(problem, kind !== "layered" && settings.formulation !== undefined);
  const milp = settings.milp ?? settings.backend?.solveMilp;
  if (settings.exact && !milp)
    throw new InputError("needs a mixed-integer solver: pass highs's or glpk's solveMilp as milp", "exact");
  const published = settings.preset === "paper" && kind === "flow";
  const restarts = restartsFor(problem, kind);
  let context: NetworkContext;
  let formulation: Formulation | null = null;
  let polish: Polish | null = null;
  let levelBound: LevelBound | null = null;
  let loadBound: LoadIndexedBound | null = null;
  let setBound: SetBound | null = null;
  return {
    restarts,
    deterministic: kind === "flow",
    shares: kind === "flow" ? {} : sharesFor(problem, settings),
    candidates: treeCandidates(
      problem.graph,
      { roots: problem.roots, forced: Array.from(problem.forced) },
      problem.graph.nodeCount + commodities.length,
    ),
    *presolve(): Work {
      const tree = minimumTree(problem);
      const floor = sumOver(problem.costs, tree);
      // The published method is run as it stands, even where the minimum tree would do.
      if (!published) run.offer(tree);
      run.raiseBound(floor + problem.leastExtraCost);
      yield;
      const lookups = new Lookups(problem);
      for (const { refute } of problem.limits) if (refute) yield* refute(problem, lookups);
      context = {
        problem,
        commodities,
        run,
        lookups,
        rows: new RowPool(problem),
        cutoff: new Cutoff(run, problem.costs, tree.length, {
          linear: problem.limits.every(({ onlyLimits }) => onlyLimits),
          offset: problem.leastExtraCost,
        }),
        minimumTree: tree,
        floor,
      };
      if (published) return;
      setBound = SetBound.of(context);
      if (setBound) yield* setBound.improve(1);
      if (settings.repair || kind === "layered") yield* offerFirstTrees(context);
      // A caller may have taken the polish out of this strategy.
      if (settings.polish && this.polish) {
        polish = new Polish(context);
        if (!joinsBranching(context)) yield* polish.open();
      }
      formulation = yield* (kind === "layered" ? layeredFormulation : pathFormulation)(context);
      loadBound = LoadIndexedBound.for(context);
      if (kind !== "layered" && hasLevels(problem)) levelBound = new LevelBound(context, yield* lookups.arcs());
    },
    *prepareSplit(): Work {
      if (kind !== "flow" && formulation?.prepareSplit) yield* formulation.prepareSplit();
    },
    split: (restart) =>
      formulation && kind !== "flow"
        ? formulation.split(restart)
        : flowSplitting(problem, commodities, treeProjection(problem), run),
    *polish(tree): Work {
      if (polish) yield* polish.improve(tree, formulation?.guide);
    },
    *bound(_last, restart): Work {
      if (formulation) yield* formulation.bound();
      if (levelBound) yield* levelBound.improve();
      if (setBound) yield* setBound.improve();
      const isLast = restart + 1 >= (settings.restarts ?? restarts);
      if (loadBound) yield* loadBound.improve(settings.exact && isLast);
      if (settings.exact && isLast && formulation?.prove) yield* formulation.prove();
    },
    prove: milp && (() => proveByMilp(context, (loadBound ?? formulation)?.scope() ?? {}, milp)),
    firstTree: suitsSolver(problem, commodities) ? (solve) => findFirstTree(context, solve) : undefined,
  };
}
