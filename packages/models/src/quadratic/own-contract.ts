import type {
  Candidates,
  Evaluation,
  Explanation,
  Graph,
  Projection,
  ProximalStep,
  Random,
  Run,
  Term,
  Work,
} from "@tree-admm/core";

/** Minimise a convex f(w, x) under convex constraints, with the edge variables w in a projection's set. */
export interface OwnModel {
  /** Stored in the result; "own" by default. */
  readonly name?: string;
  readonly graph: Graph;
  readonly projection: Projection;
  /** How many variables x follow the edges in the step's vectors. */
  readonly continuous?: number;
  /** The convex step of one restart. `random` is the search's seeded generator. Without a step there is only local search. */
  step?(random: Random): ProximalStep | undefined;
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

/** What the `quadratic` model's presolve can tell the search. */
export interface Guidance {
  /** The set lies among the spanning trees with these roots and fixed edges; with `areAll` it holds all of them. */
  readonly trees?: {
    readonly roots: number[];
    readonly forced: number[];
    readonly forbidden: number[];
    readonly areAll: boolean;
  };
  /** The edges' own costs, and the rest of the model as terms with a fast path. */
  readonly costs?: Float64Array;
  readonly terms?: readonly Term[] | null;
  /** Weights whose lightest members are offered too. */
  readonly moreStarts?: readonly Float64Array[];
  readonly candidates?: Candidates;
  /** A bound that needs no solver, and works for the given steps at a time. */
  planCheapBound?(run: Run): (steps: number) => Work;
}
