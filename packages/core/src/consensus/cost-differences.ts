/**
 * What the sums for two trees that differ by one exchange tell of the edges' costs. Edges whose costs are known
 * relative to each other form a group; an edge that was in no exchange has the group −1.
 */
export interface CostDifferences {
  readonly group: Int32Array;
  readonly cost: Float64Array;
}

export const unknownCosts = (edgeCount: number): CostDifferences => ({
  group: new Int32Array(edgeCount).fill(-1),
  cost: new Float64Array(edgeCount),
});

/** The cost of a less that of b, or NaN while it is unknown. */
export const differenceOf = ({ group, cost }: CostDifferences, a: number, b: number): number =>
  group[a] >= 0 && group[a] === group[b] ? cost[a] - cost[b] : Number.NaN;

export function recordDifference(known: CostDifferences, a: number, b: number, difference: number): void {
  const { group, cost } = known;
  if (group[a] >= 0 && group[b] < 0) {
    recordDifference(known, b, a, -difference);
    return;
  }
  if (group[b] < 0) group[b] = b;
  const absorbed = group[a];
  if (absorbed === group[b]) return;
  const shift = cost[b] + difference - cost[a];
  for (let e = absorbed < 0 ? a : 0, end = absorbed < 0 ? a + 1 : group.length; e < end; e++) {
    if (group[e] !== absorbed) continue;
    group[e] = group[b];
    cost[e] += shift;
  }
}
