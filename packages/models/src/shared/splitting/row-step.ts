import type { ProgramBuilder, ProximalStep, StepBudget } from "@tree-admm/core";
import type { RowMatrix } from "@tree-admm/local-search";

/** The rows' part of the convex step, on a shortlist of edges. */
export interface PricedRows {
  readonly matrix: RowMatrix;
  /** π ≥ 0, which the step changes in place. */
  readonly multipliers: Float64Array;
  /** What a unit of excess costs, and so the most that a multiplier can be. */
  readonly excessCost: number;
}

/**
 * Another convex step, within the rows A w ≤ b. At multipliers π it is that step with the costs c + Aᵀπ, which is the
 * same as moving the first block's target by −Aᵀπ/ρ. One sweep of coordinate ascent on π (Hildreth's method) goes
 * between two such solves. So it is inexact, and repeated calls converge.
 */
export class RowStep implements ProximalStep {
  /** Aᵀπ, and the targets before they were moved. */
  private readonly prices: Float64Array;
  private readonly given: Float64Array;

  /** `copies` is the number of tree blocks, each of which pulls on w with the strength ρ. */
  constructor(
    private readonly inner: ProximalStep,
    private readonly rows: PricedRows,
    edgeCount: number,
    private readonly copies: number,
  ) {
    this.prices = new Float64Array(edgeCount);
    this.given = new Float64Array(edgeCount);
    rows.matrix.addPrices(rows.multipliers, this.prices);
  }

  solve(target: Float64Array, rho: number, relaxed: Float64Array, budget: StepBudget): boolean {
    this.solvePriced(target, rho, relaxed, budget);
    this.sweep(relaxed, rho * this.copies);
    return this.solvePriced(target, rho, relaxed, budget);
  }

  private solvePriced(target: Float64Array, rho: number, relaxed: Float64Array, budget: StepBudget): boolean {
    const { prices, given } = this;
    for (let e = 0; e < prices.length; e++) {
      given[e] = target[e];
      target[e] -= prices[e] / rho;
    }
    const solved = this.inner.solve(target, rho, relaxed, budget);
    target.set(given);
    return solved;
  }

  /** Each row in turn gets the multiplier that would make it tight, if w moved freely. */
  private sweep(w: Float64Array, stiffness: number): void {
    const { prices } = this;
    const { matrix, multipliers, excessCost } = this.rows;
    const { start, index, value } = matrix.byRow;
    for (let r = 0; r < matrix.count; r++) {
      let surplus = -matrix.limit[r];
      // ‖a‖² over the entries that a higher multiplier can move.
      let norm = 0;
      for (let k = start[r]; k < start[r + 1]; k++) {
        surplus += value[k] * w[index[k]];
        if (value[k] > 0 ? w[index[k]] > 0 : w[index[k]] < 1) norm += value[k] * value[k];
      }
      const next = Math.max(0, Math.min(excessCost, multipliers[r] + (stiffness * surplus) / Math.max(1, norm)));
      const change = next - multipliers[r];
      if (change === 0) continue;
      multipliers[r] = next;
      for (let k = start[r]; k < start[r + 1]; k++) {
        const e = index[k];
        prices[e] += change * value[k];
        if (change > 0 || (w[e] > 0 && w[e] < 1))
          w[e] = Math.max(0, Math.min(1, w[e] - (change * value[k]) / stiffness));
      }
    }
  }
}

/** Adds the rows to a program whose first columns are w. */
export function addPricedRows(builder: ProgramBuilder, { matrix, excessCost }: PricedRows): void {
  const { start, index, value } = matrix.byRow;
  for (let r = 0; r < matrix.count; r++) {
    const row = builder.row(-Infinity, matrix.limit[r]);
    builder.entry(row, builder.column({ cost: excessCost }), -1);
    for (let k = start[r]; k < start[r + 1]; k++) builder.entry(row, index[k], value[k]);
  }
}
