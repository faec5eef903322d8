import { InfeasibleError, type Run, type Work } from "@tree-admm/core";
import { assess } from "../evaluation/assessment.js";
import type { Feeder } from "../feeder/feeder.js";
import { brokenFaultRules } from "../restoration/explain.js";
import { MORE_AFTER_FAULT } from "../result/details.js";
import { Enumeration } from "../zones/enumeration.js";
import { ZoneForest } from "../zones/zone-forest.js";
import type { Reconfiguration } from "./reconfiguration.js";

/** The switches that may part a bus from the sources. */
export function findOperable({ graph, banks, dead }: Feeder): Int32Array {
  const all = Int32Array.from(banks.operable.keys());
  return all.filter((e) => banks.operable[e] && !dead[graph.tail[e]] && !dead[graph.head[e]]);
}

/** The zones between all switches if buses may be left dark; else only the switches on loops matter. */
export function createForest(feeder: Feeder, { choices, nearest }: Reconfiguration, partial: boolean): ZoneForest {
  if (partial) return new ZoneForest(feeder, findOperable(feeder), feeder.present);
  return new ZoneForest(feeder, choices.branches.slice(0, choices.freeCount), nearest);
}

function whyInfeasible(feeder: Feeder, nearest: Uint8Array): string {
  const { faults, violations } = assess(feeder, nearest);
  const broken = feeder.ignoreLimits ? [] : violations;
  const worst = [...broken, ...faults, ...brokenFaultRules(feeder, nearest)].slice(0, 3).join("; ");
  return [
    "no radial configuration",
    feeder.isolation ? " that keeps the healthy load fed" : "",
    feeder.maxSwitching < Infinity ? " within the cap on switching" : "",
    feeder.dead.includes(1) ? " that leaves the dead sections dead" : "",
    feeder.ignoreLimits ? " has a power flow" : " meets the limits",
    worst && `. In the nearest found, ${worst}`,
    broken.length > 0
      ? `. ${feeder.isolation ? MORE_AFTER_FAULT : "To minimise the loss regardless, use --ignore-limits"}`
      : "",
  ].join("");
}

/** Enumerates the forest's configurations, then raises the bound or throws `InfeasibleError`. */
export function* prove(feeder: Feeder, forest: ZoneForest, run: Run): Work {
  const enumeration = new Enumeration(feeder, forest, run);
  yield* enumeration.search();
  // Opening those switches is allowed, and was not tried.
  if (feeder.banks.holdsSwitches) return;
  if (!run.best.feasible)
    throw new InfeasibleError(whyInfeasible(feeder, run.best.tree.toMask(feeder.graph.edgeCount)));
  run.raiseBound(enumeration.bound);
}
