import type { EdgeList, Explanation } from "@tree-admm/core";
import { assess } from "../evaluation/assessment.js";
import { countOperations } from "../evaluation/evaluator.js";
import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { branchLabel, branchRef, type RadialDetails } from "./details.js";
import { orderSwitching } from "./switching-order.js";
import { warnOfChanges, warnOfFixedLoads, warnOfSteps } from "./warnings.js";

function restorationOf(feeder: Feeder, closed: Uint8Array): Partial<RadialDetails> {
  const { demand, kilowatts, outages, present } = feeder;
  const darkKw = (state: Uint8Array) =>
    kilowatts * cutOff(feeder, (e) => state[e]).reduce((sum, dark, v) => sum + dark * demand[v], 0);
  const refs = outages.map((e) => branchRef(feeder, e));
  return { outages: refs, interruptedKw: darkKw(present), unservedKw: darkKw(closed) };
}

export function explainFeeder(feeder: Feeder, tree: EdgeList): Explanation {
  const { graph, normal, present, switchable, maxSwitching, ignoreLimits, restoring } = feeder;
  const closed = tree.toMask(graph.edgeCount);
  const operations = countOperations(feeder, closed);
  const { state, faults, violations, warnings } = assess(feeder, closed);
  const forced = [...closed.keys()].filter((e) => !switchable[e] && closed[e] !== present[e]);
  for (const e of forced) {
    const rule = feeder.outages.includes(e) ? "is out of service" : "cannot be switched";
    faults.push(`${branchLabel(branchRef(feeder, e))} ${rule}, but is ${closed[e] ? "closed" : "open"}`);
  }
  const changed = closed.some((now, e) => now !== normal[e]);
  const reachable = changed && state.radial && (restoring || state.unfed.length === 0) && forced.length === 0;
  if (operations > maxSwitching)
    faults.push(`${operations} switching operations are more than the ${maxSwitching} allowed`);
  const switching = reachable ? orderSwitching(feeder, closed) : [];
  warnings.push(...warnOfFixedLoads(feeder), ...warnOfChanges(feeder, closed), ...warnOfSteps(switching));
  const details: RadialDetails = {
    ...state,
    ...(restoring && restorationOf(feeder, closed)),
    buses: feeder.instance.buses.map(({ id }) => id),
    before: changed ? assess({ ...feeder, outages: [] }, normal).state : state,
    operations,
    switching,
    limits: ignoreLimits ? "ignored" : violations.length > 0 ? "broken" : state.lossKw === null ? "unknown" : "met",
    weights: feeder.weights,
    ...(warnings.length > 0 && { warnings }),
  };
  return {
    details: { ...details },
    violations: ignoreLimits ? faults : [...faults, ...violations],
  };
}
