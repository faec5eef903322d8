const RELATIVE_TOLERANCE = 1e-9;

/** Two to four units in the last place: what an objective is itself uncertain by. */
export function lastPlaces(objective: number): number {
  return 2 * Number.EPSILON * Math.abs(objective);
}

/** The largest objective − bound that counts as optimal: 1e-9 of the objective, and at most `Model.gapTolerance`. */
export function optimalityTolerance(objective: number, gapTolerance = Infinity): number {
  return Math.max(lastPlaces(objective), Math.min(RELATIVE_TOLERANCE * Math.abs(objective), gapTolerance));
}

export function relativeGap(objective: number, bound: number): number {
  return bound >= objective ? 0 : (objective - bound) / Math.abs(objective);
}
