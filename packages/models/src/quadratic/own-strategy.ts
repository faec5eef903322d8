import {
  EdgeList,
  growingPenalty,
  InputError,
  type Model,
  type Projection,
  type ProximalStep,
  projectInSteps,
  type Run,
  type Shares,
  type Splitting,
  type Strategy,
  type Work,
} from "@tree-admm/core";
import { AttemptSizes } from "../shared/attempt-sizes.js";
import { type LocalSearch, prepareLocalSearch } from "./moves/local-search.js";
import type { Guidance, OwnModel } from "./own-contract.js";
import { QUADRATIC } from "./parameters.js";

/**
 * The loop's weights are the augmented Lagrangian's divided by ρ. Node costs inside a projection are in the objective's
 * unit, so the weights get their ρ back.
 */
function inObjectiveUnits(projection: Projection, step: ProximalStep): Pick<Splitting, "blocks" | "convex"> {
  const scaled = new Float64Array(projection.size);
  let lastRho = 1;
  const scale = (weights: Float64Array): Float64Array => {
    for (let e = 0; e < scaled.length; e++) scaled[e] = lastRho * weights[e];
    return scaled;
  };
  const block: Projection = {
    size: projection.size,
    exact: projection.exact,
    contains: (point) => projection.contains(point),
    project: (weights, out) => projection.project(scale(weights), out),
    steps: (weights, out) => projectInSteps(projection, scale(weights), out),
  };
  const checked = (finished: boolean, rho: number, relaxed: Float64Array): boolean => {
    lastRho = rho;
    // A step that returns nothing has finished.
    if (finished === false) return false;
    const faulty = relaxed.findIndex((value) => !Number.isFinite(value));
    if (faulty >= 0) throw new InputError(`wrote ${relaxed[faulty]} to entry ${faulty}`, "step");
    return true;
  };
  const convex: ProximalStep = {
    solve: (target, rho, relaxed, budget) => checked(step.solve(target, rho, relaxed, budget), rho, relaxed),
    *steps(target, rho, relaxed, budget) {
      const finished = step.steps
        ? yield* step.steps(target, rho, relaxed, budget)
        : step.solve(target, rho, relaxed, budget);
      return checked(finished, rho, relaxed);
    },
    isolated: step.isolated,
    dispose: () => step.dispose?.(),
  };
  return { blocks: [block], convex };
}

/** First trees, an early bound and a short local search; then restarts of the ADMM, the local search and the bounds. */
export function planOwnModel(own: OwnModel, guidance: Guidance, evaluate: Model["evaluate"], run: Run): Strategy {
  const { graph, projection, continuous } = own;
  const { admm, effort, lagrangian } = QUADRATIC;
  const { maxIterations, polish } = run.settings;
  const cheapBound = guidance.planCheapBound?.(run);
  const bound = own.planBound?.(run);
  const startWeights = Float64Array.from(own.startWeights ?? new Float64Array(graph.edgeCount));
  const sizes = new AttemptSizes(run, { ...effort, first: effort.firstPerNode * graph.nodeCount });
  const enough = effort.mostPerPair * graph.nodeCount * graph.edgeCount;
  const shares: Shares = {};
  let search: LocalSearch;

  function* offerLightest(weights: Float64Array): Generator<void, EdgeList, void> {
    const chosen = new Uint8Array(graph.edgeCount);
    const tree = new EdgeList(graph.edgeCount);
    yield* projectInSteps(projection, weights, chosen);
    tree.assignMask(chosen);
    run.offer(tree);
    return tree;
  }

  const improve = (tree: EdgeList, share: number): Work =>
    search.isFast
      ? sizes.spend(Math.min(enough, sizes.next()), (steps) => search.improve(tree, steps, share))
      : search.improve(tree, 0, share);

  return {
    restarts: QUADRATIC.restarts,
    candidates: guidance.candidates,
    shares,
    *presolve() {
      const start = yield* offerLightest(startWeights);
      for (const weights of guidance.moreStarts ?? []) {
        if (weights.some((weight, e) => weight !== startWeights[e])) yield* offerLightest(weights);
      }
      if (cheapBound) yield* cheapBound(0);
      yield;
      search = yield* prepareLocalSearch(own, guidance, evaluate, start, run);
      // A search that evaluates the model for each move is no match for the loop, so there the parts just take turns.
      if (search.isFast) Object.assign(shares, QUADRATIC.shares);
      if (polish && run.best.violation < Infinity) yield* improve(run.best.tree, QUADRATIC.firstShare);
      if (cheapBound) yield* cheapBound(lagrangian.firstSteps);
    },
    split(restart) {
      const step = own.step?.(run.random) ?? null;
      const scale = search.typicalChange;
      return (
        step && {
          ...inObjectiveUnits(projection, step),
          continuous,
          penalty: growingPenalty(
            scale * admm.firstRho[restart % admm.firstRho.length],
            scale * admm.lastRho,
            admm.iterations,
          ),
          iterations: admm.iterations,
          start: "random",
        }
      );
    },
    polish: (tree) => improve(tree, 1),
    *bound(last) {
      // Without a loop, nothing else asks the projection for other members.
      if (!own.step)
        yield* offerLightest(startWeights.map((weight) => weight + search.typicalChange * run.random.next()));
      if (cheapBound) yield* cheapBound(lagrangian.steps);
      // A bound that takes as many convex steps as the loop is put off with it.
      if (bound && (last || !search.isFast || maxIterations === 0)) yield* bound(search.typicalChange);
    },
  };
}
