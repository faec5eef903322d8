import type { Work } from "@tree-admm/core";
import { Pace } from "../pace.js";
import { STEINER } from "../parameters.js";

/** Running along a row is faster than following arcs. */
const ENTRIES_PER_STEP = 3;

/** Every solution costs at least the bound plus the reduced costs of its arcs, none of which is negative. */
export interface Certificate {
  readonly bound: number;
  /** The sum of the absolute values that make up the bound. */
  readonly magnitude: number;
  readonly reduced: Float64Array;
}

/**
 * Rows Σ x ≥ 1 over sets of arcs, with their multipliers π. `project` finds the point of this polyhedron that minimises
 * cᵀx + ρ/2 ‖x − target‖² by Hildreth's method: x = max(0, target − (c − Aᵀπ)/ρ), maximising the dual one row at a time.
 */
export class CutPool {
  /** c − Aᵀπ */
  private readonly reduced: Float64Array;
  private readonly costs: Float64Array;
  private arcs: Int32Array;
  private readonly end: number[] = [];
  private readonly price: number[] = [];
  private readonly idle: number[] = [];
  private readonly pace = new Pace();

  constructor(costs: Float64Array) {
    this.costs = costs;
    this.reduced = costs.slice();
    this.arcs = new Int32Array(4 * costs.length);
  }

  /** The number of entries in all rows. */
  get size(): number {
    return this.end.at(-1) ?? 0;
  }

  /** An empty row, which no point satisfies, is left out. */
  add(arcs: Int32Array, count: number, price: number): void {
    if (count === 0) return;
    const { size } = this;
    if (size + count > this.arcs.length) {
      const larger = new Int32Array(2 * (size + count));
      larger.set(this.arcs);
      this.arcs = larger;
    }
    for (let i = 0; i < count; i++) {
      this.arcs[size + i] = arcs[i];
      this.reduced[arcs[i]] -= price;
    }
    this.end.push(size + count);
    this.price.push(price);
    this.idle.push(0);
  }

  /** Goes on from the last multipliers. */
  *project(target: Float64Array, rho: number, sweeps: number, x: Float64Array): Work {
    const { reduced, end, pace } = this;
    const count = target.length;
    for (let arc = 0; arc < count; arc++) x[arc] = target[arc] - reduced[arc] / rho;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let row = 0; row < end.length; ) {
        const from = end[row - 1] ?? 0;
        row = this.sweep(x, rho, row);
        if (pace.due((end[row - 1] - from) / ENTRIES_PER_STEP)) yield;
      }
    }
    for (let arc = 0; arc < count; arc++) {
      reduced[arc] = (target[arc] - x[arc]) * rho;
      if (x[arc] < 0) x[arc] = 0;
    }
    if (pace.due(count)) yield;
  }

  /** The Lagrangian bound. It is computed afresh from the multipliers, so it holds however inexact they are. */
  *certify(): Work<Certificate> {
    const { arcs, end, price, costs, pace } = this;
    const charged = new Float64Array(costs.length);
    let bound = 0;
    for (let row = 0, from = 0; row < end.length; from = end[row++]) {
      bound += price[row];
      for (let i = from; i < end[row]; i++) charged[arcs[i]] += price[row];
      if (pace.due(end[row] - from)) yield;
    }
    let magnitude = bound;
    for (let arc = 0; arc < costs.length; arc++) {
      if (charged[arc] <= costs[arc]) continue;
      bound -= charged[arc] - costs[arc];
      magnitude += charged[arc];
    }
    return { bound, magnitude, reduced: costs.map((cost, arc) => Math.max(0, cost - charged[arc])) };
  }

  /** The arcs of each row that has a multiplier. */
  binding(): Int32Array[] {
    return this.end.flatMap((end, row) => (this.price[row] > 0 ? [this.arcs.slice(this.end[row - 1] ?? 0, end)] : []));
  }

  /** Drops the rows that have long been slack. */
  clean(): void {
    const { arcs, end, price, idle } = this;
    let rows = 0;
    let size = 0;
    for (let row = 0, from = 0; row < end.length; row++) {
      const to = end[row];
      const age = price[row] > 0 ? 0 : idle[row] + 1;
      if (age <= STEINER.relaxation.mostIdle) {
        arcs.copyWithin(size, from, to);
        size += to - from;
        end[rows] = size;
        price[rows] = price[row];
        idle[rows++] = age;
      }
      from = to;
    }
    end.length = price.length = idle.length = rows;
  }

  /** Maximises the dual over each of some rows from `first` on, and returns the next row. */
  private sweep(x: Float64Array, rho: number, first: number): number {
    const { arcs, end, price } = this;
    let row = first;
    let from = row > 0 ? end[row - 1] : 0;
    for (const pause = from + STEINER.stepsPerYield; row < end.length && from < pause; from = end[row++]) {
      const shift = this.balance(x, from, end[row], -price[row] / rho);
      if (shift === 0) continue;
      price[row] = shift <= -price[row] / rho ? 0 : Math.max(0, price[row] + shift * rho);
      for (let i = from, to = end[row]; i < to; i++) x[arcs[i]] += shift;
    }
    return row;
  }

  /** The shift, at least `lowest`, at which the row's positive entries add up to 1, by Newton's method. */
  private balance(free: Float64Array, from: number, to: number, lowest: number): number {
    const { arcs } = this;
    // Where costs dwarf ρ, rounding can keep the sum from ever reaching 1.
    for (let shift = 0, tries = 0; ; tries++) {
      let sum = 0;
      let positive = 0;
      let largest = -Infinity;
      for (let i = from; i < to; i++) {
        const value = free[arcs[i]] + shift;
        if (value > largest) largest = value;
        if (value <= 0) continue;
        sum += value;
        positive++;
      }
      if (Math.abs(sum - 1) < STEINER.relaxation.tolerance || tries === STEINER.relaxation.mostNewtonSteps)
        return shift;
      shift += positive > 0 ? (1 - sum) / positive : 1 - largest;
      // From above Newton's method cannot overshoot, so one step down is safe.
      if (sum > 1) return Math.max(shift, lowest);
    }
  }
}
