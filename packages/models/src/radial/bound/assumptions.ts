import { FlowEvaluator } from "../ac/flow-evaluator.js";
import { LIMIT_TOLERANCE } from "../evaluation/objective.js";
import type { Feeder } from "../feeder/feeder.js";
import { highestSource, onlyConsumes } from "./monotonicity.js";

/** The voltages, in per unit, that are assumed where power may flow backwards and a bus has no limit of its own. */
export const ASSUMED_VOLTAGE = { least: 0.7, most: 1.3 };

/** The squared voltages that each bus can have in a feasible configuration. */
export interface VoltageRanges {
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** Whether `ASSUMED_VOLTAGE` stands in for some limit. */
  readonly assumed: boolean;
}

export function voltageRanges(feeder: Feeder): VoltageRanges {
  const { vMin, vMax, isRoot, dead, ignoreLimits } = feeder;
  const falling = onlyConsumes(feeder);
  const { least, most } = falling ? { least: 0, most: highestSource(feeder) } : ASSUMED_VOLTAGE;
  const hasLow = (v: number) => !ignoreLimits && vMin[v] > 0;
  const hasHigh = (v: number) => !ignoreLimits && vMax[v] < Infinity;
  return {
    low: vMin.map((limit, v) => (hasLow(v) ? Math.max(0, limit - LIMIT_TOLERANCE) : least) ** 2),
    high: vMax.map((limit, v) => (hasHigh(v) && !(falling && limit > most) ? limit + LIMIT_TOLERANCE : most) ** 2),
    assumed: !falling && isRoot.some((root, v) => !root && !dead[v] && !(hasLow(v) && hasHigh(v))),
  };
}

/** Whether a configuration's voltages lie within `voltageRanges`. If the best one's do not, the assumption is unfit. */
export function meetsAssumedVoltages(feeder: Feeder, closed: Uint8Array): boolean {
  const { low, high, assumed } = voltageRanges(feeder);
  if (!assumed) return true;
  const ac = new FlowEvaluator(feeder);
  let meets = true;
  ac.supply.traceAll(closed);
  ac.measure(closed, () => {
    for (const v of ac.supply.buses.subarray(0, ac.supply.busCount))
      meets &&= ac.magnitude[v] ** 2 >= low[v] && ac.magnitude[v] ** 2 <= high[v];
  });
  return meets;
}

/** Why the loss of this feeder has no DistFlow relaxation; undefined if it has one. */
export function whyNoRelaxation(feeder: Feeder): string | undefined {
  const { instance, graph, vSet, isRoot, banks } = feeder;
  const { branches } = instance;
  const sameRatio = (e: number, lead: number) => {
    const [a, b] = [branches[e], branches[lead]].map(({ tap = 1, shift = 0 }) => `${tap} ${shift}`);
    return a === b && (a === "1 0" || banks.busbarOf[graph.tail[e]] === banks.busbarOf[graph.tail[lead]]);
  };
  if (feeder.restoring) return "a restoration";
  if (feeder.fewestOperations || feeder.weights.loss === 0) return "an objective other than the loss";
  if (vSet.some((held, v) => held > 0 && !isRoot[v])) return "a PV bus";
  if (branches.some(({ r, x, g = 0 }) => Math.min(r, x, g) < 0)) return "a branch with r, x or g below 0";
  if (banks.hasMesh) return "a mesh that stays closed";
  const odd = (lead: number, e: number) =>
    banks.redundant[e] && (lead < 0 ? !feeder.isCoupler[e] : !sameRatio(e, lead));
  return banks.parallelTo.some(odd) ? "parallel branches with unequal ratios" : undefined;
}

/** What a bound on this feeder takes for granted, each as a clause. */
export function boundAssumptions(feeder: Feeder): string[] {
  const { dead, banks, levels, switchable } = feeder;
  const relaxed = whyNoRelaxation(feeder) === undefined;
  return [
    relaxed &&
      voltageRanges(feeder).assumed &&
      `voltages without a limit lie between ${ASSUMED_VOLTAGE.least} and ${ASSUMED_VOLTAGE.most} per unit`,
    dead.includes(1) && "sections that are switched off and have no load stay so",
    levels.meshed.some((meshed, e) => meshed & switchable[e]) && "the grid above the distribution level stays closed",
    banks.holdsSwitches && "branches in parallel through couplers stay closed, with those couplers",
  ].filter((clause) => clause !== false);
}
