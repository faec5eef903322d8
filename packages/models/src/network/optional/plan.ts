import { EdgeList, InputError, type Run, type Strategy, type Work } from "@tree-admm/core";
import { Cutoff } from "../../shared/cutoff.js";
import { treeCandidates } from "../../shared/rooted-trees.js";
import type { NetworkContext } from "../context.js";
import { Lookups } from "../graph/lookups.js";
import { findFirstTree, suitsSolver } from "../milp/first-tree.js";
import { proveByMilp } from "../milp/prove.js";
import { type NetworkProblem, routedCommodities } from "../problem.js";
import { RowPool } from "../rows/row-pool.js";
import { FirstTrees } from "./first-trees.js";
import { RegionalAnnealing } from "./moves/regional-annealing.js";
import type { OptionalNodes } from "./nodes.js";
import { OPTIONAL } from "./parameters.js";
import { subtreeSplitting } from "./splitting.js";
import { asSteiner, planAsSteiner, SteinerRelaxation } from "./steiner-relaxation.js";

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
  let annealing: RegionalAnnealing | null = null;
  return {
    restarts: OPTIONAL.restarts,
    shares: OPTIONAL.shares,
    candidates: treeCandidates(graph, { roots, required, forced }),
    *presolve(): Work {
      firstTrees = new FirstTrees(problem, optional, run);
      for (const { refute } of problem.limits) if (refute) yield* refute(problem, context.lookups);
      run.raiseBound(context.floor + problem.leastExtraCost);
      yield* firstTrees.offerAll(context.lookups);
      const steiner = asSteiner(problem, optional);
      relaxation = steiner && new SteinerRelaxation(steiner, run, problem.leastExtraCost);
      if (relaxation) yield* relaxation.advance(OPTIONAL.steiner.firstSlices);
    },
    split: (restart) => subtreeSplitting(problem, optional, context.rows, run, restart),
    *polish(tree, restart): Work {
      context.rows.separate(tree);
      if (anchors) {
        annealing ??= new RegionalAnnealing(problem, optional, anchors, run);
        yield* annealing.improve(yield* firstTrees.completed(tree));
        return;
      }
      // No node is sure to be in the tree, so the restarts hang it from a node of this one and from any node in turn.
      const isFresh = restart % 2 === 1 || tree.length === 0;
      const anchor = isFresh ? drawAnchor(optional, run) : graph.tail[tree.edges[run.random.below(tree.length)]];
      yield* new RegionalAnnealing(problem, optional, [anchor], run).improve(isFresh ? new EdgeList(0) : tree);
    },
    *bound(): Work {
      if (relaxation) yield* relaxation.advance(OPTIONAL.steiner.slices);
    },
    firstTree: suitsSolver(problem, context.commodities) ? (solve) => findFirstTree(context, solve) : undefined,
    prove: milp && (() => proveByMilp(context, {}, milp)),
  };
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

/** A node, with a chance in proportion to its prize. */
function drawAnchor({ prizes, lone }: OptionalNodes, { random }: Run): number {
  let anchor = lone;
  for (let v = 0, total = 0; v < prizes.length; v++) {
    total += prizes[v];
    if (random.next() * total < prizes[v]) anchor = v;
  }
  return anchor;
}
