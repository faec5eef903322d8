import {
  type EdgeList,
  type Evaluation,
  type Explanation,
  type Graph,
  InputError,
  type Model,
  type Projection,
  type ProximalStep,
  type Random,
  type Run,
  type Work,
} from "@tree-admm/core";
import { planOwnModel } from "./own-strategy.js";

/** Minimise a convex f(w, x) under convex constraints, with the edge variables w in a projection's set. */
export interface OwnModel {
  /** Stored in the result; "own" by default. */
  readonly name?: string;
  readonly graph: Graph;
  readonly projection: Projection;
  /** How many variables x follow the edges in the step's vectors. */
  readonly continuous?: number;
  /** The convex step of one restart. `random` is the search's seeded generator. */
  step(random: Random): ProximalStep;
  /**
   * The least objective with the edges fixed to a member of the set; a plain number means that it is feasible.
   * The same edges must give the same answer. The projection's node costs are added to it.
   */
  evaluate(chosen: Uint8Array): number | Evaluation;
  explain?(chosen: Uint8Array): Partial<Explanation>;
  /** The first tree is the lightest member under these, such as the edges' costs. */
  readonly startWeights?: ArrayLike<number>;
  /** How many moves each restart's local search tries. */
  readonly polishMoves?: number;
  /** Gives the work that raises the bound after each restart; `scale` is the objective's typical change in a swap. */
  planBound?(run: Run): (scale: number) => Work;
}

/** Evaluations are remembered until their trees have this many edges in all. */
const REMEMBERED_EDGES = 2_000_000;
const OUTSIDE: Evaluation = { objective: Infinity, violation: Infinity };

/** A model for `solveModel` from a convex step and an exact evaluation. Restarts, ρ and local search come with it. */
export function defineModel(own: OwnModel): Model {
  const { graph, projection } = own;
  if (projection.size !== graph.edgeCount) {
    throw new InputError(`has ${projection.size} entries for ${graph.edgeCount} edges`, "projection");
  }
  const remembered = new Map<string, Evaluation>();

  const judge = (chosen: Uint8Array): Evaluation => {
    if (!projection.contains(chosen)) return OUTSIDE;
    const nodeCost = projection.nodeCost?.(chosen) ?? 0;
    const answer = own.evaluate(chosen);
    const { objective, violation } = typeof answer === "object" ? answer : { objective: answer, violation: 0 };
    if (!(objective > -Infinity && violation >= 0)) {
      throw new InputError(`gave the objective ${objective} and the violation ${violation}`, "evaluate");
    }
    return { objective: objective + nodeCost, violation };
  };

  const evaluate = (tree: EdgeList): Evaluation => {
    const key = tree.sorted().join();
    const evaluation = remembered.get(key) ?? judge(tree.toMask(graph.edgeCount));
    if (remembered.size * (tree.length + 10) > REMEMBERED_EDGES) remembered.clear();
    remembered.set(key, evaluation);
    return evaluation;
  };

  return {
    name: own.name ?? "own",
    graph,
    evaluate,
    explain(tree) {
      const chosen = tree.toMask(graph.edgeCount);
      if (!projection.contains(chosen))
        return { details: {}, violations: ["the edges are not in the projection's set"] };
      return { details: {}, violations: [], ...own.explain?.(chosen) };
    },
    plan: (run) => planOwnModel(own, evaluate, run),
  };
}
