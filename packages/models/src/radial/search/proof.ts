import { InfeasibleError, type Run, type Work } from "@tree-admm/core";
import { assess } from "../evaluation/assessment.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { brokenFaultRules } from "../restoration/explain.js";
import { MORE_AFTER_FAULT } from "../result/details.js";
import { Enumeration } from "../zones/enumeration.js";
import type { ZoneForest } from "../zones/zone-forest.js";

const { enumeration: ENUMERATION } = PARAMETERS;

function binomial(count: number, chosen: number): number {
  let ways = 1;
  for (let i = 0; i < chosen && ways < Infinity; i++) ways *= (count - i) / (i + 1);
  return ways;
}

/** About how many configurations feed every bus with at most so many operations; seldom too few. */
export function countConfigurations({ freeCount, loopCount }: Choices, operations: number): number {
  const exchanges = Math.min(loopCount, Math.ceil(operations / 2));
  const nearby = binomial(loopCount, exchanges) * binomial(freeCount - loopCount + exchanges, exchanges);
  return Math.min(binomial(freeCount, loopCount), nearby);
}

/** How many slices the enumeration gets after a restart. `open` says that it may also find what the search has not. */
export function slicesFor(configurations: number, open: boolean, restart: number): number {
  if (!(configurations <= ENUMERATION.mostConfigurations)) return 0;
  return ENUMERATION.slices[open ? "open" : restart === 0 ? "first" : "later"];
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
