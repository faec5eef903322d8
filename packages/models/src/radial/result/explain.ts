import type { EdgeList, Explanation } from "@tree-admm/core";
import { boundAssumptions } from "../bound/assumptions.js";
import { assess } from "../evaluation/assessment.js";
import { countOperations } from "../evaluation/evaluator.js";
import type { Feeder } from "../feeder/feeder.js";
import { brokenFaultRules, restorationDetails, warnOfRestoration } from "../restoration/explain.js";
import { branchLabel, branchRef, type RadialDetails } from "./details.js";
import { orderSwitching } from "./switching-order.js";
import { warnOfChanges, warnOfFixedLoads, warnOfMesh, warnOfSteps } from "./warnings.js";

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
  faults.push(...brokenFaultRules(feeder, closed));
  const changed = feeder.isolation !== undefined || closed.some((now, e) => now !== normal[e]);
  const reachable = changed && state.radial && (restoring || state.unfed.length === 0) && forced.length === 0;
  if (operations > maxSwitching)
    faults.push(`${operations} switching operations are more than the ${maxSwitching} allowed`);
  const switching = reachable ? orderSwitching(feeder, closed) : [];
  warnings.push(...warnOfFixedLoads(feeder), ...warnOfChanges(feeder, closed), ...warnOfSteps(switching));
  warnings.push(...warnOfMesh(feeder, closed), ...warnOfRestoration(feeder, closed));
  const boundAssumes = boundAssumptions(feeder);
  const details: RadialDetails = {
    ...state,
    ...(restoring && restorationDetails(feeder, closed)),
    buses: feeder.instance.buses.map(({ id }) => id),
    before: changed ? assess(feeder.intact ?? feeder, normal).state : state,
    operations,
    switching,
    limits: ignoreLimits ? "ignored" : violations.length > 0 ? "broken" : state.lossKw === null ? "unknown" : "met",
    weights: feeder.weights,
    ...(boundAssumes.length > 0 && { boundAssumes }),
    ...(warnings.length > 0 && { warnings }),
  };
  return {
    details: { ...details },
    violations: ignoreLimits ? faults : [...faults, ...violations],
  };
}
