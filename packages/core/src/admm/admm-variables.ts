import type { Projection } from "../contracts/projection.js";
import type { Inequalities } from "../contracts/splitting.js";
import { projectInSteps } from "../search/steps.js";

/** About a millisecond of closed-form steps and exact projections. */
export const ENTRIES_PER_YIELD = 30_000;
const NO_INEQUALITIES: Inequalities = { owner: new Int32Array(0) };

/** The variables of an ADMM loop, with the steps that the centralized and the consensus loop have in common. */
export class AdmmVariables {
  /** x: the blocks one after another, then the variables of the convex step alone. */
  readonly relaxed: Float64Array;
  /** x before the last convex step. */
  readonly previous: Float64Array;
  /** z, and μ in scaled form: the multiplier is ρμ. */
  readonly discrete: Uint8Array;
  readonly dual: Float64Array;
  /** Holds the convex step's target, and then the projections' weights. */
  readonly work: Float64Array;
  /** Views of `work` and `discrete`. */
  readonly blocks: { projection: Projection; offset: number; work: Float64Array; discrete: Uint8Array }[] = [];
  /** ‖z − x‖ and ‖Δx‖ */
  primalResidual = Infinity;
  change = Infinity;
  private readonly inequalities: Inequalities;

  constructor(projections: readonly Projection[], length: number, inequalities: Inequalities = NO_INEQUALITIES) {
    this.inequalities = inequalities;
    this.relaxed = new Float64Array(length);
    this.previous = new Float64Array(length);
    this.work = new Float64Array(length);
    this.dual = new Float64Array(projections.reduce((sum, { size }) => sum + size, 0));
    this.discrete = new Uint8Array(this.dual.length);
    let offset = 0;
    for (const projection of projections) {
      const end = offset + projection.size;
      const [work, discrete] = [this.work.subarray(offset, end), this.discrete.subarray(offset, end)];
      this.blocks.push({ projection, offset, work, discrete });
      offset = end;
    }
  }

  /** z = the member of each block's set that minimises workᵀz. */
  project(): void {
    for (const { projection, work, discrete } of this.blocks) projection.project(work, discrete);
  }

  /** The same, yielding within and between large blocks. */
  *projectInSteps(): Generator<void, void, void> {
    let entries = 0;
    for (const { projection, work, discrete } of this.blocks) {
      yield* projectInSteps(projection, work, discrete);
      entries += work.length;
      if (entries < ENTRIES_PER_YIELD) continue;
      entries = 0;
      yield;
    }
  }

  /** After a convex step: z = the projection of x − μ, then μ += z − x. Only the inequalities' costs need ρ. */
  update(rho = 1): void {
    this.setWeights(rho);
    this.project();
    this.updateDuals();
  }

  setWeights(rho: number): void {
    const { work, dual, relaxed } = this;
    const { owner, costs } = this.inequalities;
    const equalities = dual.length - owner.length;
    // For 0/1 points, ‖z − (x − μ)‖² = 2 Σ (½ + μ − x)·z + constant.
    for (let i = 0; i < equalities; i++) work[i] = 0.5 + dual[i] - relaxed[i];
    // Under z ≤ x it is ½ max(0, z + μ − x)² at z = 1, less the same at z = 0. So what x already holds is free.
    for (let k = 0, i = equalities; k < owner.length; k++, i++) {
      const excess = dual[i] - relaxed[owner[k]];
      work[i] = excess > 0 ? 0.5 + excess : excess > -1 ? 0.5 * (1 + excess) * (1 + excess) : 0;
    }
    for (let k = 0; costs && k < costs.length; k++) work[equalities + k] += costs[k] / rho;
  }

  updateDuals(): void {
    const { dual, discrete, relaxed, previous } = this;
    const { owner } = this.inequalities;
    const equalities = dual.length - owner.length;
    let apart = 0;
    let moved = 0;
    for (let i = 0; i < equalities; i++) {
      const difference = discrete[i] - relaxed[i];
      dual[i] += difference;
      apart += difference * difference;
      moved += (relaxed[i] - previous[i]) * (relaxed[i] - previous[i]);
      previous[i] = relaxed[i];
    }
    for (let k = 0, i = equalities; k < owner.length; k++, i++) {
      const slack = discrete[i] - relaxed[owner[k]];
      const difference = slack > -dual[i] ? slack : -dual[i];
      dual[i] += difference;
      apart += difference * difference;
    }
    for (let i = dual.length; i < relaxed.length; i++) {
      moved += (relaxed[i] - previous[i]) * (relaxed[i] - previous[i]);
      previous[i] = relaxed[i];
    }
    this.primalResidual = Math.sqrt(apart);
    this.change = Math.sqrt(moved);
  }
}
