import { InputError } from "@tree-admm/core";
import type { RadialInstance } from "../schema.js";
import { joinBuses } from "./dead-sections.js";
import type { FeederTopology } from "./feeder.js";

/** Nominal voltages within this ratio, such as 10 and 11 kV, are one level. */
const SAME_LEVEL = 1.15;
/** The highest nominal voltage, in kV, that counts as distribution. */
const HIGHEST_DISTRIBUTION = 50;

/** Whether one nominal voltage is a higher level than another. 0 stands for an unknown one. */
export const isAbove = (high: number, low: number): boolean => low > 0 && high > SAME_LEVEL * low;

const isSameLevel = (a: number, b: number): boolean => a > 0 && b > 0 && !isAbove(a, b) && !isAbove(b, a);

export interface Levels {
  /** Each bus's nominal voltage in kV, or 0. */
  readonly kilovolts: Float64Array;
  /** 1 for each branch with both ends above the distribution level. */
  readonly upstream: Uint8Array;
  /** 1 for each branch that `switchLevels` bars from being switched. */
  readonly barred: Uint8Array;
  /** 1 for each closed branch that the search leaves closed, and that may form loops with others of its kind. */
  readonly meshed: Uint8Array;
}

/** How many independent loops, or ways between sources, the accepted branches form. */
export function countLoops(topology: FeederTopology, accepts: (branch: number) => unknown): number {
  const { tail, head } = topology.graph;
  const sets = joinBuses(topology, () => false);
  return tail.filter((from, e) => accepts(e) && !sets.union(from, head[e])).length;
}

/** The highest level of distribution that has a line with a switch, or else a line; 0 if there is none. */
function distributionLevel({ branches }: RadialInstance, { graph }: FeederTopology, kilovolts: Float64Array): number {
  const levelOf = (e: number) => kilovolts[graph.tail[e]];
  const lines = [...branches.keys()].filter(
    (e) => levelOf(e) <= HIGHEST_DISTRIBUTION && isSameLevel(levelOf(e), kilovolts[graph.head[e]]),
  );
  const switched = lines.filter((e) => branches[e].switchable !== false);
  return (switched.length > 0 ? switched : lines).reduce((most, e) => Math.max(most, levelOf(e)), 0);
}

/** Without `switchLevels` every level is switched, but a grid above the distribution level that has loops keeps them. */
export function findLevels(instance: RadialInstance, topology: FeederTopology, normal: Uint8Array): Levels {
  const { tail, head } = topology.graph;
  const { buses, switchLevels } = instance;
  const kilovolts = Float64Array.from(buses, ({ baseKV = 0 }) => baseKV);
  const bothEnds = (holds: (level: number) => boolean) =>
    Uint8Array.from(tail, (from, e) => Number(holds(kilovolts[from]) && holds(kilovolts[head[e]])));
  const distribution = distributionLevel(instance, topology, kilovolts);
  const upstream = bothEnds((level) => isAbove(level, distribution));
  for (const [i, named] of switchLevels?.entries() ?? []) {
    if (kilovolts.some((level) => isSameLevel(level, named))) continue;
    const known = [...new Set(kilovolts)].filter(Boolean).sort((a, b) => a - b);
    const hint = known.length > 0 ? `the levels are ${known.join(", ")} kV` : "no bus has a nominal voltage, baseKV";
    throw new InputError(`no bus is at ${named} kV; ${hint}`, `switchLevels[${i}]`);
  }
  const barred = bothEnds((level) => switchLevels?.every((named) => !isSameLevel(level, named)) ?? false);
  const keepsMesh = !switchLevels && countLoops(topology, (e) => upstream[e] & normal[e]) > 0;
  return {
    kilovolts,
    upstream,
    barred,
    meshed: normal.map((closed, e) => closed & (keepsMesh ? upstream : barred)[e]),
  };
}
