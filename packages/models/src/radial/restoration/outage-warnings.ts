import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { branchList, busList } from "../result/details.js";
import { emergencyLimits } from "./emergency-limits.js";
import { switchesOf } from "./isolation.js";
import { fedUpwards, findUpperEnds } from "./upward-feeding.js";

/** The outages that have no switch at an end that is fed. */
function liveOutages({ instance, outages, graph, normal }: Feeder, dark: Uint8Array): number[] {
  return outages.filter((e) => {
    const switches = switchesOf(instance.branches[e]);
    const isLive = (end: "from" | "to", bus: number) => !dark[bus] && !switches.some(({ at = end }) => at === end);
    return normal[e] && (isLive("from", graph.tail[e]) || isLive("to", graph.head[e]));
  });
}

function hasEmergencyLimits(feeder: Feeder): boolean {
  const { buses, branches, emergency } = feeder.instance;
  if (feeder.ignoreLimits || !(emergency || [...buses, ...branches].some((part) => part.emergency))) return false;
  const limits = emergencyLimits(feeder);
  const keys = Object.keys(limits) as (keyof typeof limits)[];
  return keys.some((key) => limits[key].some((limit, i) => limit !== feeder[key][i]));
}

/** Where a plan for outages departs from the rules that one for faults follows. */
export function warnOfOutageRules(feeder: Feeder, closed: Uint8Array): string[] {
  const { present, demand, kilowatts } = feeder;
  const [isolated, dark] = [present, closed].map((state) => cutOff(feeder, (e) => state[e]));
  const shed = [...dark.keys()].filter((v) => dark[v] > isolated[v] && demand[v] > 0);
  const shedKw = kilowatts * shed.reduce((sum, v) => sum + demand[v], 0);
  const [live, upwards] = [liveOutages(feeder, dark), fedUpwards(feeder, findUpperEnds(feeder), closed)];
  return [
    shed.length > 0 &&
      `this sheds ${shedKw.toFixed(2)} kW that the outage leaves fed, at ${busList(feeder, shed)}; --fault keeps healthy load fed`,
    live.length > 0 &&
      `this leaves ${branchList(feeder, live)} live from an end that has no switch; --fault isolates at the nearest switches`,
    hasEmergencyLimits(feeder) &&
      "--outage keeps to the normal limits; --fault applies the emergency ratings and limits",
    upwards.length > 0 && `this feeds ${busList(feeder, upwards)} from a lower voltage level; --fault does not`,
  ].filter((warning) => warning !== false);
}
