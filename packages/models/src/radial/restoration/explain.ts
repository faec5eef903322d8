import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { branchRef, busList, busRef, type RadialDetails } from "../result/details.js";
import { warnOfOutageRules } from "./outage-warnings.js";
import { beyondReach, fedUpwards } from "./upward-feeding.js";

/** The sources that lie in a faulted section. */
function lostSources({ sources, isolation }: Feeder): number[] {
  return [...sources].filter((v) => isolation?.section[v]);
}

export function restorationDetails(feeder: Feeder, closed: Uint8Array): Partial<RadialDetails> {
  const { demand, kilowatts, outages, present, isolation } = feeder;
  const atSources = lostSources(feeder).reduce((sum, v) => sum + demand[v], 0);
  const loadKw = (dark: Uint8Array) => kilowatts * dark.reduce((sum, one, v) => sum + one * demand[v], atSources);
  const darkKw = (state: Uint8Array) => loadKw(cutOff(feeder, (e) => state[e]));
  const section = [...demand.keys()].filter((v) => isolation?.section[v]);
  return {
    ...(isolation && {
      faults: {
        branches: isolation.faultedBranches.map((e) => branchRef(feeder, e)),
        buses: isolation.faultedBuses.map((v) => busRef(feeder, v)),
        section: section.map((v) => busRef(feeder, v).bus),
        sectionKw: kilowatts * section.reduce((sum, v) => sum + demand[v], 0),
      },
    }),
    outages: outages.map((e) => branchRef(feeder, e)),
    interruptedKw: darkKw(present),
    unservedKw: darkKw(closed),
    unreachableKw: loadKw(beyondReach(feeder)),
  };
}

/** Sentences on the rules for faults that a configuration breaks, apart from the limits. */
export function brokenFaultRules(feeder: Feeder, closed: Uint8Array): string[] {
  const { staysFed, upperEnd } = feeder;
  if (!staysFed || !upperEnd) return [];
  const dark = cutOff(feeder, (e) => closed[e]);
  const shed = [...dark.keys()].filter((v) => dark[v] & staysFed[v]);
  const upwards = fedUpwards(feeder, upperEnd, closed);
  return [
    shed.length > 0 && `the isolation leaves ${busList(feeder, shed)} fed, but this does not`,
    upwards.length > 0 && `a lower voltage level feeds ${busList(feeder, upwards)}`,
  ].filter((sentence) => sentence !== false);
}

export function warnOfRestoration(feeder: Feeder, closed: Uint8Array): string[] {
  if (!feeder.isolation) return feeder.restoring ? warnOfOutageRules(feeder, closed) : [];
  const lost = lostSources(feeder);
  return lost.length > 0
    ? [`no switch parts the fault from the source at ${busList(feeder, lost)}, so that source is lost`]
    : [];
}
