import type { Evaluation } from "../contracts/model.js";

/**
 * Orders evaluations by violation, shortfall and objective: negative if `a` is the better one, 0 for a tie. Objectives
 * that differ by at most `tolerance`, relative to `b`'s, count as tied.
 */
export function compareEvaluations(a: Evaluation, b: Evaluation, tolerance = 0): number {
  if (a.violation !== b.violation) return a.violation < b.violation ? -1 : 1;
  const shortfall = (a.shortfall ?? 0) - (b.shortfall ?? 0);
  if (shortfall !== 0) return Math.sign(shortfall);
  const slack = Number.isFinite(b.objective) ? tolerance * Math.abs(b.objective) : 0;
  if (a.objective < b.objective - slack) return -1;
  return a.objective <= b.objective + slack ? 0 : 1;
}
