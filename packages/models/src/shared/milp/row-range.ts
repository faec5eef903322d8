/** Solvers misjudge a row whose coefficients differ by much more than this. */
const LEAST_COEFFICIENT = 1e-6;

/**
 * The row a·z ≤ b over 0/1 variables, with coefficients of at most 1. One that alone breaks the row is cut down to a
 * size that still does. Tiny ones are then dropped, the way that admits more.
 */
export function withinSolverRange(given: Float64Array, limit: number): { coefficients: Float64Array; upper: number } {
  const room = given.reduce((sum, value) => sum - Math.min(0, value), limit);
  const most = given.reduce((sum, value) => sum + Math.max(0, value), 0);
  if (room < 0 || most <= limit) return { coefficients: new Float64Array(0), upper: room < 0 ? -1 : 0 };
  const capped = given.map((value) => (value > room ? Math.min(value, 2 * room || value) : value));
  const largest = capped.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const scale = 2 ** -Math.ceil(Math.log2(largest));
  let upper = limit * scale;
  const coefficients = capped.map((value) => {
    if (Math.abs(value) * scale >= LEAST_COEFFICIENT) return value * scale;
    upper -= Math.min(0, value) * scale;
    return 0;
  });
  return { coefficients, upper };
}
