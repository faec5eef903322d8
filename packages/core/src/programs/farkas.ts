import type { LinearProgram, QpBackend, QuadraticProgram } from "../contracts/qp.js";
import { solveInSteps } from "../search/steps.js";

/** Where a variable has no bound, its entry of Aᵀy must cancel to this share of its terms. */
const CANCELLATION = 1e-7;
/** By what share of its terms the inequality must hold. */
const MARGIN = 1e-9;
/** Multipliers below one of these shares of the largest may be a solver's noise, so y is tried without them too. */
const NOISE = [0, 1e-9, 1e-6, 1e-3];

/**
 * Farkas' test of the rows' multipliers y, positive at upper bounds: within the variables' bounds (Aᵀy)ᵀx is always
 * above the most that the rows' bounds allow yᵀAx. It does not depend on the units of variables or rows.
 */
export function provesInfeasible(program: LinearProgram, y: Float64Array): boolean {
  const { lower, upper, rowLower, rowUpper } = program;
  if (lower.some((bound, j) => bound > upper[j]) || rowLower.some((bound, i) => bound > rowUpper[i])) return true;
  const usable = y.map((value, i) => (Number.isFinite(value > 0 ? rowUpper[i] : rowLower[i]) ? value : 0));
  const largest = usable.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const above = (noise: number) => usable.map((value) => (Math.abs(value) > noise * largest ? value : 0));
  return NOISE.some((noise) => separates(program, above(noise)));
}

function separates({ constraints, lower, upper, rowLower, rowUpper }: LinearProgram, y: Float64Array): boolean {
  const { start, row, value } = constraints;
  let gap = 0;
  let terms = 0;
  for (let i = 0; i < y.length; i++) {
    const term = y[i] === 0 ? 0 : y[i] * (y[i] > 0 ? rowUpper[i] : rowLower[i]);
    gap -= term;
    terms += Math.abs(term);
  }
  for (let j = 0; j < lower.length; j++) {
    let slope = 0;
    let size = 0;
    for (let p = start[j]; p < start[j + 1]; p++) {
      slope += value[p] * y[row[p]];
      size += Math.abs(value[p] * y[row[p]]);
    }
    const bound = slope > 0 ? lower[j] : upper[j];
    if (Number.isFinite(bound) && slope !== 0) {
      gap += slope * bound;
      terms += size * Math.abs(bound);
    } else if (Math.abs(slope) > CANCELLATION * size) return false;
  }
  return gap > MARGIN * terms;
}

/**
 * Whether a backend's verdict of infeasibility holds. If `y` is no certificate, the backend minimises the rows' total
 * violation; that program's multipliers are one, and are written to `y`.
 */
export function* certifyInfeasible(
  backend: QpBackend,
  program: LinearProgram,
  y: Float64Array,
  timeLimit: number,
): Generator<void, boolean, void> {
  if (provesInfeasible(program, y)) return true;
  const elastic = elasticProgram(program);
  const request = { linear: elastic.linear, rho: 0, tolerance: backend.capabilities.finestTolerance, timeLimit };
  const solver = backend.prepare(elastic);
  try {
    yield* solveInSteps(solver, request, new Float64Array(elastic.linear.length), y);
  } finally {
    solver.dispose();
  }
  return provesInfeasible(program, y);
}

/** Each row gets two slack variables at a cost of 1, one for each direction. */
function elasticProgram({ constraints, lower, upper, rowLower, rowUpper }: LinearProgram): QuadraticProgram {
  const { rows, columns, start, row, value } = constraints;
  const size = columns + 2 * rows;
  const extend = <T extends Int32Array | Float64Array>(old: T, out: T, slack: (k: number) => number): T => {
    out.set(old);
    for (let k = 0; k < 2 * rows; k++) out[old.length + k] = slack(k);
    return out;
  };
  const entries = row.length + 2 * rows;
  const empty = { start: new Int32Array(size + 1), row: new Int32Array(0), value: new Float64Array(0) };
  return {
    linear: new Float64Array(size).fill(1, columns),
    lower: extend(lower, new Float64Array(size), () => 0),
    upper: extend(upper, new Float64Array(size), () => Infinity),
    rowLower,
    rowUpper,
    constraints: {
      rows,
      columns: size,
      start: extend(start, new Int32Array(size + 1), (k) => row.length + k + 1),
      row: extend(row, new Int32Array(entries), (k) => k >> 1),
      value: extend(value, new Float64Array(entries), (k) => (k & 1 ? -1 : 1)),
    },
    hessian: { rows: size, columns: size, ...empty },
    penalized: new Float64Array(size),
  };
}
