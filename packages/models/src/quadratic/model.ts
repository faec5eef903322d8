import {
  InputError,
  type Model,
  type ModelEnvironment,
  type Projection,
  type QpBackend,
  qpStep,
  type Run,
  warnOnce,
} from "@tree-admm/core";
import { gapTolerance } from "../shared/cost-scale.js";
import { treeCandidates } from "../shared/rooted-trees.js";
import { memberCandidates } from "../shared/set-members.js";
import { hullBound } from "./bound.js";
import { convexityShift, withConvexityAdvice } from "./convexity-shift.js";
import { quadraticEvaluator } from "./evaluator.js";
import { findFirstTree } from "./first-tree.js";
import { lagrangianBound } from "./lagrangian.js";
import { guidedModel } from "./own-model.js";
import { QUADRATIC } from "./parameters.js";
import type { QuadraticProblem } from "./problem.js";
import { findStructure } from "./structure/structure.js";
import { structureTerms } from "./structure/term.js";
import { treeFamily } from "./trees.js";

/** What preparing and running a solver adds to an evaluation, in visits to a node. */
const SOLVER_COST = 10_000;

/** Puts the evaluation, the convex step, the bounds and what the presolve finds together. */
export function quadraticModel(
  problem: QuadraticProblem,
  projection: Projection,
  backend: QpBackend,
  environment: ModelEnvironment,
): Model {
  const { graph, instance, program, relaxation, rows } = problem;
  const warn = environment.warn ?? warnOnce;
  const trees = treeFamily(problem, environment);
  const structure = findStructure(problem, trees?.roots ?? []);
  const evaluator = quadraticEvaluator(structure, backend, warn);
  const terms = structureTerms(structure);
  const continuous = relaxation.linear.length - graph.edgeCount;
  const onlyCosts = continuous === 0 && rows.length === 0 && program.hessian.value.length === 0;
  const entries = relaxation.linear.length + relaxation.constraints.value.length + relaxation.hessian.value.length;
  const costs = structure.separable.linear.subarray(0, graph.edgeCount);
  const evaluationCost = 4 * entries + (terms ? 0 : SOLVER_COST);
  const listed = trees ? treeCandidates(graph, trees, evaluationCost) : memberCandidates(projection, evaluationCost);

  /** A backend may refuse a program. The search has other means. */
  const unlessRefused = <Prepared>(prepare: () => Prepared): Prepared | undefined => {
    try {
      return prepare();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`${error.message}; the search goes on without the convex step`);
      return undefined;
    }
  };
  const bounds = (run: Run) => {
    // With nothing but edge costs the first tree, the projection of those costs, is optimal.
    if (!onlyCosts) return lagrangianBound(problem, structure.separable, projection, run);
    return function* () {
      run.raiseBound(run.best.objective);
      yield;
    };
  };
  const model = guidedModel(
    {
      name: "quadratic",
      graph,
      projection,
      continuous,
      step: () =>
        unlessRefused(() =>
          withConvexityAdvice(qpStep(relaxation, backend), () => convexityShift(program, graph.edgeCount, backend)),
        ),
      evaluate: evaluator.evaluate,
      explain: evaluator.explain,
      startWeights: program.linear.subarray(0, graph.edgeCount),
      ...(projection.exact && {
        planBound: (run) =>
          hullBound(problem, projection, backend, () => unlessRefused(() => backend.prepare(relaxation)), run),
      }),
    },
    {
      trees,
      costs,
      terms,
      moreStarts: [Float64Array.from(instance.edges, ({ cost = 0 }) => cost), costs],
      candidates: listed && { ...listed, conclusive: evaluator.wasExact },
      ...(projection.exact && { planCheapBound: bounds }),
    },
  );
  const suitsSolver = trees?.areAll && entries <= QUADRATIC.mostEntriesForSolver;
  return {
    ...model,
    gapTolerance: gapTolerance(costs, graph.nodeCount),
    plan(run) {
      const strategy = model.plan(run);
      if (suitsSolver) strategy.firstTree = (solve) => findFirstTree(problem, trees, run, solve);
      return strategy;
    },
  };
}
