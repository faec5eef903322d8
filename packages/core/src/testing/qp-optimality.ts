import type { QpRequest, QuadraticProgram } from "../contracts/qp.js";
import { forEachEntry } from "../programs/sparse.js";

/**
 * How far x and the rows' multipliers are from the Karush–Kuhn–Tucker conditions, in absolute terms. These hold exactly
 * when each variable and row stays where it is after a projected gradient step on the Lagrangian.
 */
export function kktResidual(
  program: QuadraticProgram,
  { linear, rho }: Pick<QpRequest, "linear" | "rho">,
  x: Float64Array,
  rowDuals: Float64Array,
): number {
  const descent = linear.map((cost, j) => -cost - rho * program.penalized[j] * x[j]);
  const activity = new Float64Array(rowDuals.length);
  forEachEntry(program.hessian, (i, j, value) => {
    descent[i] -= value * x[j];
    if (i !== j) descent[j] -= value * x[i];
  });
  forEachEntry(program.constraints, (i, j, value) => {
    descent[j] -= value * rowDuals[i];
    activity[i] += value * x[j];
  });
  const largestMove = (at: Float64Array, step: Float64Array, lower: Float64Array, upper: Float64Array): number =>
    at.reduce((most, value, i) => {
      const moved = Math.min(Math.max(value + step[i], lower[i]), upper[i]);
      return Math.max(most, Math.abs(moved - value));
    }, 0);
  return Math.max(
    largestMove(x, descent, program.lower, program.upper),
    largestMove(activity, rowDuals, program.rowLower, program.rowUpper),
  );
}
