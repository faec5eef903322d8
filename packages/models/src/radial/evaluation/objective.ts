import type { Feeder } from "../feeder/feeder.js";

/** A limit may be passed by this much, in per unit or as a share of the rating: it is rounding error. */
export const LIMIT_TOLERANCE = 1e-9;

/** A bus's term of the objective at the voltage magnitude |V|. */
export function busCost({ weights }: Feeder, magnitude: number): number {
  return weights.voltageDeviation * (magnitude - 1) * (magnitude - 1);
}

/** A branch's term of the objective; `loss` is per unit. */
export function branchCost({ weights, kilowatts }: Feeder, loss: number, loading: number): number {
  return weights.loss * kilowatts * loss + weights.loadBalance * loading * loading;
}

/** The share of its rating that a branch carries, from |I|² at each end and the larger |S|². */
export function loadingOf(feeder: Feeder, e: number, from2: number, to2: number, power2: number): number {
  const byCurrent = Math.max(Math.sqrt(from2) / feeder.iMaxFrom[e], Math.sqrt(to2) / feeder.iMax[e]);
  return feeder.sMax[e] < Infinity ? Math.max(byCurrent, Math.sqrt(power2) / feeder.sMax[e]) : byCurrent;
}

/** How far a voltage lies outside its limits, in per unit. */
export function voltageExcess({ vMin, vMax, ignoreLimits }: Feeder, v: number, magnitude: number): number {
  const beyond = magnitude < vMin[v] ? vMin[v] - magnitude : magnitude - vMax[v];
  return beyond > LIMIT_TOLERANCE && !ignoreLimits ? beyond : 0;
}

/** How far a loading lies above what the branch may carry. */
export function overload({ ignoreLimits, mostLoading }: Feeder, e: number, loading: number): number {
  const beyond = loading - mostLoading[e];
  return beyond > LIMIT_TOLERANCE && !ignoreLimits ? beyond : 0;
}

/** An operation above the cap counts as far more than any limit is passed by. */
export function capViolation({ maxSwitching }: Feeder, operations: number): number {
  return 1e4 * Math.max(0, operations - maxSwitching);
}

/** What ranks above the objective: the `worth` that is not served and then, on request, the operations. */
export function shortfallOf(feeder: Feeder, served: number, operations: number): number {
  const unserved = feeder.totalWorth - served;
  return feeder.fewestOperations ? unserved * (feeder.graph.edgeCount + 1) + operations : unserved;
}
