import type { Run } from "@tree-admm/core";
import type { NetworkProblem } from "../problem.js";
import { PARAMETERS } from "./parameters.js";

/** The mean by which the nodes' near edges cost more than their cheapest, without those priced to be avoided. */
export function typicalSpread(nearCosts: readonly number[][]): number {
  const spreads = nearCosts.map((own) => own.map((cost) => cost - Math.min(...own)));
  const median = (values: number[]): number => Float64Array.from(values).sort()[values.length >> 1] ?? 0;
  const firstStep = median(spreads.flatMap((own) => own.find((spread) => spread > 0) ?? []));
  // On a grid the first step is only the error of the survey.
  const cheapest = median(nearCosts.flatMap((own) => (own.length > 0 ? Math.abs(Math.min(...own)) : [])));
  const { steps, costs } = PARAMETERS.annealing.outlier;
  const usual = spreads.flat().filter((spread) => spread <= Math.max(steps * firstStep, costs * cheapest));
  return usual.reduce((sum, spread) => sum + spread, 0) / usual.length || 1;
}

/** The costs, less a bonus that keeps each forced edge in the tree. */
export function withForcedBonus({ costs, forced }: NetworkProblem, run: Run): Float64Array {
  const weights = forced.length > 0 ? costs.slice() : costs;
  const dearest = run.best.tree.sorted().reduce((most, e) => Math.max(most, Math.abs(costs[e])), 0);
  for (const e of forced) weights[e] -= PARAMETERS.forcedBonus * (dearest || 1);
  return weights;
}
