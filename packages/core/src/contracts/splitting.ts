import type { Penalty } from "../admm/penalty.js";
import type { EdgeList } from "../graph/edge-list.js";
import type { Projection } from "./projection.js";
import type { QuadraticProgram } from "./qp.js";

/** The loop's variables. Each vector holds the blocks one after another; `relaxed` goes on with the continuous ones. */
export interface Iterate {
  /** (w, x): the convex step's output. */
  readonly relaxed: Float64Array;
  /** z: the projections' output. */
  readonly discrete: Uint8Array;
  /** μ, in scaled form: the multiplier is ρμ. */
  readonly dual: Float64Array;
  readonly rho: number;
  readonly iteration: number;
  /** ‖z − w‖ */
  readonly primalResidual: number;
  /** ‖(w, x) − its last value‖ */
  readonly change: number;
  /** The sum of those two, on which the loop stops. */
  readonly residual: number;
}

/** What one convex step may spend and must achieve. */
export interface StepBudget {
  /** Tightens as the loop settles; an exact step can ignore it. */
  readonly tolerance: number;
  /** Seconds left. */
  remaining(): number;
}

export interface ProximalStep {
  /**
   * Writes to `relaxed` the minimiser of f(w, x) + ρ/2 ‖w − target‖² over the convex constraints; on entry it holds
   * the last one. Returns false if the time ran out first.
   */
  solve(target: Float64Array, rho: number, relaxed: Float64Array, budget: StepBudget): boolean;
  /** The same for a long solve, yielding about every millisecond. A search prefers it. */
  steps?(target: Float64Array, rho: number, relaxed: Float64Array, budget: StepBudget): Generator<void, boolean, void>;
  /** Promises that `steps` shares no state with the rest of the model, so that other work may come between its yields. */
  readonly isolated?: boolean;
  dispose?(): void;
}

/** `ones`: w₀ = 1 on the tree block. `random`: a convex combination of members. A tree: a warm start from it. */
export type Start = "ones" | "random" | EdgeList;

/**
 * Blocks at the end that need only lie inside others, as a route lies in a tree: z ≤ w in place of z = w. For their
 * entries μ stays at least 0, and the convex step's penalty is ρ/2 · max(0, target − w[owner])². What the step writes
 * to those entries of `relaxed` is not read.
 */
export interface Inequalities {
  /** For each of the blocks' last entries, the earlier entry that bounds it. */
  readonly owner: Int32Array;
  /** What each of them adds to the objective when it is 1. The projections take this into account. */
  readonly costs?: Float64Array;
}

/** One way to write a model as a convex step and projections. */
export interface Splitting {
  /** The first block is the tree. */
  readonly blocks: readonly Projection[];
  readonly inequalities?: Inequalities;
  /** How many variables follow the blocks and belong to the convex step alone. */
  readonly continuous?: number;
  /** The model's edge for each entry of the first block, when it is not simply all edges in order. */
  readonly edges?: Int32Array;
  /** The model's tree for the first block, where reductions have made that more than one edge for each entry. */
  decode?(block: Uint8Array): EdgeList;
  /** The model's own solver, or a program over the same variables for any backend. */
  readonly convex: ProximalStep | QuadraticProgram;
  /** Defaults that suit this splitting; the user's options override them. */
  readonly penalty: Penalty;
  readonly iterations: number;
  readonly start: Start;
  /** Adjusts the starting point and the scaled duals before the first iteration. */
  initialize?(relaxed: Float64Array, dual: Float64Array, rho: number): void;
  /** A cheap test that spares the exact evaluation of a projected tree that cannot be of use. */
  promising?(tree: EdgeList): boolean;
  /** Called after each iteration, to offer trees derived from the iterate. */
  repair?(iterate: Iterate): void;
}
