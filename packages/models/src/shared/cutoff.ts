import { InfeasibleError, optimalityTolerance, type Run } from "@tree-admm/core";
import { costGranularity, gapTolerance } from "./cost-scale.js";
import { roundingError } from "./rounding.js";

/** A bound is taken to pass through this many roundings. */
const ROUNDINGS = { perEdge: 4, fixed: 16 };
/** Further margin, which costs no proof: shares of the costs' last digit and of the tolerance behind `optimal`. */
const SPARE = { granularity: 1e-4, tolerance: 1e-2 };
/** A MILP solver that does not state its error is trusted to this share of the bound. */
const SOLVER_ACCURACY = 1e-9;
/** On real-valued costs, a MILP solver's own tolerance is accepted up to this many times the one behind `optimal`. */
const SOLVER_ALLOWANCE = 100;

/** A MILP solver's error, in the unit of its own bound, whether it states one or not. */
export function solverError(bound: number, stated?: number): number {
  return stated ?? (Number.isFinite(bound) ? SOLVER_ACCURACY * Math.abs(bound) : 0);
}

/**
 * Reports bounds to the run and tells what they rule out, with a margin for rounding. Each method takes the bound's
 * `magnitude`: the sum of the absolute values of all that was added or subtracted to get it, such as multipliers and
 * big-M terms. It is |bound| by default, which holds only where nothing cancels.
 *
 * Where every objective is a multiple of the costs' last digit, a bound is rounded up to it, and a tree that beats the
 * best one does so by at least that much.
 */
export class Cutoff {
  private readonly run: Run;
  private readonly granularity: number;
  private readonly gapTolerance: number;
  private readonly roundings: number;
  private readonly offset: number;
  /** By how much a tree's magnitude can exceed its cost, through negative costs. */
  private readonly cancelled: number;
  /** A bound above this is clear of every tree's cost. */
  private readonly unreachable: number;

  /**
   * With `linear` false the objective is more than a sum of at most `treeEdges` of the costs, as with flow costs.
   * `offset` is added to every bound: the least of a part of the objective that the bounds leave out, possibly −∞.
   */
  constructor(run: Run, costs: Float64Array, treeEdges: number, { linear = true, offset = 0 } = {}) {
    this.offset = offset;
    let most = 0;
    let least = 0;
    for (let e = 0; e < costs.length; e++) {
      most = Math.max(most, costs[e]);
      least = Math.min(least, costs[e]);
    }
    this.run = run;
    this.granularity = linear ? costGranularity(costs) : 0;
    this.gapTolerance = gapTolerance(costs, treeEdges);
    this.roundings = ROUNDINGS.perEdge * treeEdges + ROUNDINGS.fixed;
    this.cancelled = -2 * least * treeEdges + (offset > -Infinity ? Math.abs(offset) : 0);
    this.unreachable = linear ? most * treeEdges + (most - least || 1) / 2 : Number.MAX_VALUE;
  }

  /** A tree that costs more than this cannot beat the best one. +∞ until there is one. */
  get value(): number {
    const { feasible, objective } = this.run.best;
    return feasible ? objective - this.granularity + this.margin(Math.abs(objective)) : Infinity;
  }

  /** Ruling out all trees up to this cost proves the best one optimal. On real-valued costs it is below `value`. */
  get goal(): number {
    const { feasible, objective } = this.run.best;
    if (!feasible) return Infinity;
    return Math.min(this.value, objective - optimalityTolerance(objective, this.gapTolerance) / 2);
  }

  /** The most by which rounding can have raised a bound of this magnitude. */
  margin(magnitude: number): number {
    if (magnitude === Infinity) return 0;
    const spare =
      SPARE.granularity * this.granularity + SPARE.tolerance * optimalityTolerance(magnitude, this.gapTolerance);
    return roundingError(magnitude + this.cancelled, this.roundings) + spare;
  }

  /** No better tree has a reduced cost above this, over the bound. If it is negative, there is no better tree. */
  room(bound: number, magnitude = Math.abs(bound)): number {
    return bound === Infinity ? -Infinity : this.value - bound - this.offset + this.margin(magnitude);
  }

  /**
   * Takes a bound on the trees that were not ruled out against the best one: +∞ if there are none.
   * A magnitude of 0 says that the margin has been taken off already.
   */
  raise(partial: number, magnitude = Math.abs(partial)): void {
    const { run } = this;
    const bound = partial === Infinity ? partial : partial + this.offset;
    const safe = magnitude > 0 ? bound - this.margin(magnitude) : bound;
    if (!run.best.feasible && safe > this.unreachable) {
      throw new InfeasibleError("no tree meets all the limits at once: the lower bound exceeds the cost of every tree");
    }
    const proven = safe > this.value ? Infinity : Math.max(safe, this.roundUp(bound, magnitude));
    run.raiseBound(Math.min(proven, run.best.feasible ? run.best.objective : Infinity));
  }

  /** The same for a MILP solver's bound and `MilpOutcome.error`, both in the objective's unit. */
  raiseBySolver(bound: number, error = solverError(bound)): void {
    const allowed = SOLVER_ALLOWANCE * optimalityTolerance(Math.abs(bound) + this.cancelled);
    const negligible =
      this.granularity <= optimalityTolerance(bound, this.gapTolerance) &&
      error <= Math.min(allowed, SOLVER_ALLOWANCE * this.gapTolerance);
    this.raise(negligible ? bound : bound - error);
  }

  private roundUp(bound: number, magnitude: number): number {
    const { granularity } = this;
    if (granularity === 0) return -Infinity;
    const multiple = Math.ceil((bound - this.margin(Math.max(magnitude, Math.abs(bound)))) / granularity) + 0;
    // 41 / 100 is the double nearest to 0.41, and 41 × 0.01 is not.
    return granularity < 1 ? multiple / Math.round(1 / granularity) : multiple * granularity;
  }
}
