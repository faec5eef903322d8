import type { Feeder } from "../feeder/feeder.js";
import type { Switch } from "../restoration/isolation.js";
import { type BranchRef, branchRef, type SwitchingStep } from "./details.js";

function withSwitches(ref: BranchRef, switches: readonly Switch[]): BranchRef {
  const operates = switches.map(({ name, at }) => ({
    ...(name !== undefined && { name }),
    ...(at && { bus: ref[at] }),
  }));
  return operates.length > 0 ? { ...ref, operates } : ref;
}

/** A branch in a step. It closes at all its open switches, and opens at one. */
export function operatedBranch(feeder: Feeder, branch: number, closes: boolean): BranchRef {
  const { switchgear = [], opensAt } = feeder.instance.branches[branch];
  const opener = switchgear.find(({ at }) => at === opensAt) ?? switchgear[0];
  const switches = switchgear.filter((one) => (closes ? one.closed === false : one === opener));
  return withSwitches(branchRef(feeder, branch), switches);
}

/** Opens the nearest switches around the faults, and every switch of an outage. */
export function isolationSteps(feeder: Feeder): SwitchingStep[] {
  const { outages, isolation, normal, instance } = feeder;
  return outages.flatMap((e) => {
    const { switchgear = [] } = instance.branches[e];
    const byFault = isolation?.unusable.has(e);
    const switches = byFault ? (isolation?.openings.get(e) ?? []) : switchgear;
    if (byFault ? switches.length === 0 : !normal[e]) return [];
    // The branch's name may end in the switch that opens it in other steps.
    const { name: whole, ...ref } = branchRef(feeder, e);
    const name = switchgear.reduce((text, one) => (one.name ? text?.replace(`, ${one.name}`, "") : text), whole);
    return { close: null, open: withSwitches({ ...ref, ...(name && { name }) }, switches), isolates: true };
  });
}
