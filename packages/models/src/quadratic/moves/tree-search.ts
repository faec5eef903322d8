import {
  EdgeList,
  type Graph,
  type Model,
  type Projection,
  projectInSteps,
  RootedTree,
  type Run,
  type Term,
} from "@tree-admm/core";
import { CalibratedAnnealing, CandidateEdges, EdgeFinder, type SearchProblem } from "@tree-admm/local-search";
import { QUADRATIC } from "../parameters.js";

/** About what the exchange search counts for a move that evaluates the tree: at all, and for each node. */
const EVALUATION_STEPS = { fixed: 150, perNode: 8 };

/** The exchange search on a set of spanning trees, or of forests with given roots. */
export interface TreeSearch {
  /** What a move costs that takes a whole evaluation. */
  readonly stepsPerEvaluation: number;
  /** Whether the edges are a tree of the kind that it exchanges in. */
  fits(tree: EdgeList): boolean;
  /** Returns the temperature at which the best tree loses its shape. */
  anneal(from: EdgeList, steps: number): Generator<void, number, void>;
}

/** Whether the projection answers with spanning trees whether edges cost or pay. */
export function* spansAlways(
  graph: Graph,
  projection: Projection,
  roots: readonly number[],
): Generator<void, boolean, void> {
  const chosen = new Uint8Array(graph.edgeCount);
  const tree = new EdgeList(graph.edgeCount);
  for (const weight of [1e100, -1e100]) {
    yield* projectInSteps(projection, new Float64Array(graph.edgeCount).fill(weight), chosen);
    tree.assignMask(chosen);
    if (!new RootedTree(graph, roots).assign(tree)) return false;
  }
  return true;
}

/** The whole model less the edges' costs, by its exact evaluation. */
export function evaluationTerm(evaluate: Model["evaluate"], costs: Float64Array): Term {
  return {
    evaluate({ edges }) {
      const { objective, violation } = evaluate(EdgeList.of(edges));
      return { objective: edges.reduce((rest, e) => rest - costs[e], objective), violation };
    },
  };
}

/** Keeps a search inside the projection's set, and adds its node costs. */
export function membershipTerm(projection: Projection): Term {
  const chosen = new Uint8Array(projection.size);
  return {
    onlyLimits: !projection.nodeCost,
    evaluate({ edges }) {
      chosen.fill(0);
      for (const e of edges) chosen[e] = 1;
      if (!projection.contains(chosen)) return { objective: 0, violation: Infinity };
      return { objective: projection.nodeCost?.(chosen) ?? 0, violation: 0 };
    },
  };
}

export function* treeSearch(problem: SearchProblem, run: Run): Generator<void, TreeSearch, void> {
  const { graph, costs, terms = [] } = problem;
  const candidates = yield* CandidateEdges.build(graph, costs);
  const annealing = new CalibratedAnnealing(candidates, yield* EdgeFinder.build(graph, costs), run.random);
  const stepsPerEvaluation = EVALUATION_STEPS.fixed + EVALUATION_STEPS.perNode * graph.nodeCount;
  const tracked = terms.length === 0 || terms.some(({ track }) => track);
  const stepsPerYield = tracked ? QUADRATIC.stepsPerYield : QUADRATIC.evaluations.perYield * stepsPerEvaluation;
  const fits = (tree: EdgeList): boolean => new RootedTree(graph, problem.roots).assign(tree);
  return {
    stepsPerEvaluation,
    fits,
    anneal(start, steps) {
      const best = fits(run.best.tree) ? run.best.tree : start;
      return annealing.run(problem, { start, best, steps, stepsPerYield, offer: (tree) => run.offer(tree) });
    },
  };
}
