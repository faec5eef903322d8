import { type QpRequest, type QuadraticProgram, type SparseMatrix, transpose } from "@tree-admm/core";
import type { Deadline } from "../shared/deadline.js";
import { type Steps, WorkCounter } from "../sparse/pace.js";

const PARAMETERS = {
  /** It gives up after this many sweeps over all rows. */
  sweeps: 200,
  /** A row is long if it has this many times the mean number of entries. */
  longRow: 4,
  /** The most sweeps over the short rows for each over the long ones. */
  shortSweeps: 4,
  /** The most sweeps over the short rows that bind, for each over all of them. */
  bindingSweeps: 20,
  /**
   * Those sweeps move each multiplier this many times its exact step, which about halves their number. That can lower
   * the dual function, so it ends after a few sweeps over all rows.
   */
  overRelaxation: { factor: 1.5, sweeps: 3 },
  /** The most steps of Newton's method, or of bisection, for one multiplier. */
  lineSteps: 100,
  /** A row that misses the tolerance is brought within this share of it. */
  margin: 0.01,
};

/**
 * Hildreth's method with bounds on the variables. With a diagonal Hessian h and the rows' multipliers y, the Lagrangian
 * is least at x = clip(−(q + Aᵀy) / h). Each step maximises the dual function exactly in one multiplier, at the cost of
 * a few passes over that row. During a solve, x holds the values before they are clipped.
 */
export class DualAscent {
  readonly multipliers: Float64Array;
  private readonly program: QuadraticProgram;
  /** Its columns are the program's rows. */
  private readonly rows: SparseMatrix;
  private readonly shortRows: Int32Array;
  private readonly longRows: Int32Array;
  private readonly binding: Int32Array;
  /** 1 / h */
  private readonly inverse: Float64Array;
  private rho = Number.NaN;
  /** How fast the row that was measured last falls as its multiplier rises. */
  private slope = 0;
  private work = 0;

  constructor(program: QuadraticProgram) {
    const rows = transpose(program.constraints);
    const all = Int32Array.from(program.rowLower.keys());
    const isLong = (i: number): boolean =>
      (rows.start[i + 1] - rows.start[i]) * all.length > PARAMETERS.longRow * rows.row.length;
    this.program = program;
    this.rows = rows;
    this.shortRows = all.filter((i) => !isLong(i));
    this.longRows = all.filter(isLong);
    this.binding = new Int32Array(this.shortRows.length);
    this.multipliers = new Float64Array(all.length);
    this.inverse = new Float64Array(program.linear.length);
  }

  *steps(request: QpRequest, deadline: Deadline, x: Float64Array): Steps<"solved" | "time-limit" | "failed"> {
    const { tolerance } = request;
    if (!this.setRho(request.rho)) return "failed";
    this.start(request.linear, x);
    const pace = new WorkCounter();
    let status: "solved" | "time-limit" | "failed" = "failed";
    for (let sweep = 0; sweep < PARAMETERS.sweeps && status === "failed"; sweep++) {
      this.work = 0;
      const { factor, sweeps } = PARAMETERS.overRelaxation;
      const settled = this.settleShortRows(tolerance, sweep < sweeps ? factor : 1, x);
      if (!this.sweep(this.longRows, this.longRows.length, tolerance, 1, x) && settled) status = "solved";
      else if (deadline.passed) status = "time-limit";
      if (pace.due(this.work)) yield;
    }
    const { lower, upper } = this.program;
    for (let j = 0; j < x.length; j++) x[j] = x[j] < lower[j] ? lower[j] : x[j] > upper[j] ? upper[j] : x[j];
    return status;
  }

  /** Returns whether every variable has curvature. */
  private setRho(rho: number): boolean {
    if (rho === this.rho) return true;
    const { hessian, penalized } = this.program;
    for (let j = 0; j < penalized.length; j++) {
      let curvature = rho * penalized[j];
      for (let p = hessian.start[j]; p < hessian.start[j + 1]; p++) curvature += hessian.value[p];
      this.inverse[j] = 1 / curvature;
      if (this.inverse[j] === Infinity) return false;
    }
    this.rho = rho;
    return true;
  }

  private start(linear: Float64Array, x: Float64Array): void {
    const { inverse, multipliers } = this;
    for (let j = 0; j < x.length; j++) x[j] = -linear[j] * inverse[j];
    for (let i = 0; i < multipliers.length; i++) this.shift(i, multipliers[i], x);
  }

  /** Sweeps all short rows, and between such sweeps only those that bind. Returns whether all meet the tolerance. */
  private settleShortRows(tolerance: number, relaxation: number, x: Float64Array): boolean {
    const { shortRows, binding, multipliers } = this;
    for (let left = PARAMETERS.shortSweeps; left > 0; left--) {
      if (!this.sweep(shortRows, shortRows.length, tolerance, 1, x)) return true;
      let count = 0;
      for (let k = 0; k < shortRows.length; k++) if (multipliers[shortRows[k]] !== 0) binding[count++] = shortRows[k];
      for (let inner = 0; inner < PARAMETERS.bindingSweeps; inner++)
        if (!this.sweep(binding, count, tolerance, relaxation, x)) break;
    }
    return false;
  }

  /** Returns whether any of the first `count` rows missed the tolerance. */
  private sweep(rows: Int32Array, count: number, tolerance: number, relaxation: number, x: Float64Array): boolean {
    let moved = false;
    for (let k = 0; k < count; k++) if (this.maximise(rows[k], tolerance, relaxation, x)) moved = true;
    return moved;
  }

  /**
   * The row's value falls with its multiplier, piecewise linearly. It must meet the upper bound where the multiplier is
   * positive, and the lower where it is negative. Newton's method finds that point within a shrinking bracket.
   */
  private maximise(i: number, tolerance: number, relaxation: number, x: Float64Array): boolean {
    const least = this.program.rowLower[i];
    const most = this.program.rowUpper[i];
    const before = this.multipliers[i];
    let y = before;
    let low = -Infinity;
    let high = Infinity;
    let step = 0;
    for (; step < PARAMETERS.lineSteps; step++) {
      const value = this.measure(i, y - before, x);
      const excess = value - (y > 0 ? most : y < 0 ? least : Math.min(Math.max(value, least), most));
      if (Math.abs(excess) <= tolerance * (step > 0 ? PARAMETERS.margin : 1) * Math.max(1, Math.abs(value))) break;
      if (excess > 0) low = y;
      else high = y;
      let next = y + (this.slope > 0 ? excess / this.slope : this.pastPlateau(i, y - before, excess, x));
      // The bound that counts changes at 0.
      if (next * y < 0 && least < most) next = 0;
      if (!(next > low && next < high)) next = (low + high) / 2;
      if (!Number.isFinite(next) || next === y) {
        step++;
        break;
      }
      y = next;
    }
    const beyond = y + (relaxation - 1) * (y - before);
    if (this.slope > 0 && (least === most || beyond * y > 0)) y = beyond;
    this.shift(i, y - before, x);
    this.multipliers[i] = y;
    return step > 0;
  }

  /** The row's value if its multiplier changed by this much. It also sets `slope`. */
  private measure(i: number, change: number, x: Float64Array): number {
    const { start, row: column, value } = this.rows;
    const { lower, upper } = this.program;
    const { inverse } = this;
    let sum = 0;
    let slope = 0;
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      const j = column[p];
      const rate = value[p] * inverse[j];
      const moved = x[j] - change * rate;
      if (moved <= lower[j]) sum += value[p] * lower[j];
      else if (moved >= upper[j]) sum += value[p] * upper[j];
      else {
        sum += value[p] * moved;
        slope += value[p] * rate;
      }
    }
    this.slope = slope;
    this.work += start[i + 1] - start[i];
    return sum;
  }

  /**
   * Where all the row's variables are at bounds: the shortest move of the multiplier by which one of them alone would
   * remove the excess. It is infinite if none can leave its bound.
   */
  private pastPlateau(i: number, change: number, excess: number, x: Float64Array): number {
    const { start, row: column, value } = this.rows;
    const { lower, upper } = this.program;
    let shortest = Infinity;
    for (let p = start[i]; p < start[i + 1]; p++) {
      const j = column[p];
      const rate = value[p] * this.inverse[j];
      const moved = x[j] - change * rate;
      const distance = rate * excess > 0 ? moved - upper[j] : lower[j] - moved;
      if (distance < 0 || lower[j] === upper[j]) continue;
      const move = (distance + Math.abs(excess / value[p])) / Math.abs(rate);
      if (move < shortest) shortest = move;
    }
    return Math.sign(excess) * shortest;
  }

  private shift(i: number, change: number, x: Float64Array): void {
    if (change === 0) return;
    const { start, row: column, value } = this.rows;
    const { inverse } = this;
    for (let p = start[i], end = start[i + 1]; p < end; p++) x[column[p]] -= change * value[p] * inverse[column[p]];
  }
}
