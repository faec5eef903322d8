import { Admittances } from "../ac/admittances.js";
import { LIMIT_TOLERANCE } from "../evaluation/objective.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";

/** The branches of `choices`, each with those that run in parallel with it as one π model. Shunts are complex. */
export interface EquivalentBranches {
  readonly r: Float64Array;
  readonly x: Float64Array;
  /** tap², by which the `from` bus's squared voltage exceeds that at the series element. */
  readonly turns: Float64Array;
  /** The shunt on the `from` and the `to` bus, at 4e and 4e + 2: while it is closed, and while it is open. */
  readonly closedShunt: Float64Array;
  readonly openShunt: Float64Array;
  /** What the branches that are always open put on each bus. */
  readonly stubShunt: Float64Array;
  /** The most |I|² and |S|² in the series element, where the ratings tell. */
  readonly mostCurrent: Float64Array;
  readonly mostPower: Float64Array;
}

/** `opened` marks the members of banks that are open even while their bank is closed. */
export function equivalentBranches(feeder: Feeder, choices: Choices, opened: Uint8Array): EquivalentBranches {
  const { graph, banks, instance, liveEnd, ignoreLimits } = feeder;
  const { edgeCount, nodeCount, tail } = graph;
  const { series, half, stub, leastImpedance } = new Admittances(feeder);
  const turns = Float64Array.from(instance.branches, ({ tap = 1 }) => tap * tap);
  const admittance = new Float64Array(2 * edgeCount);
  const members = new Int32Array(edgeCount);
  const [closedShunt, openShunt] = [new Float64Array(4 * edgeCount), new Float64Array(4 * edgeCount)];
  const stubShunt = new Float64Array(2 * nodeCount);
  const add = (sums: Float64Array, at: number, numbers: Float64Array, e: number, factor = 1) => {
    sums[at] += factor * numbers[2 * e];
    sums[at + 1] += factor * numbers[2 * e + 1];
  };
  const usable = new Set(choices.edges);
  for (let e = 0; e < edgeCount; e++) {
    const lead = banks.redundant[e] ? banks.parallelTo[e] : e;
    if (!usable.has(e) || opened[e]) {
      if (liveEnd[e] >= 0) add(stubShunt, 2 * liveEnd[e], stub, e);
    } else if (lead < 0) {
      // A coupler on a ring of couplers carries no series loss, and is always closed.
      add(stubShunt, 2 * tail[e], half, e, 2);
    } else {
      members[lead]++;
      add(admittance, 2 * lead, series, e);
      add(closedShunt, 4 * lead, half, e, 1 / turns[e]);
      add(closedShunt, 4 * lead + 2, half, e);
      if (liveEnd[e] >= 0) add(openShunt, 4 * lead + (liveEnd[e] === tail[lead] ? 0 : 2), stub, e);
    }
  }
  /** |y|²; +∞ gives a switch, and a branch that is never closed, no impedance at all. */
  const squared = (e: number) => {
    const size = Math.hypot(admittance[2 * e], admittance[2 * e + 1]);
    return size > 0 && size * leastImpedance < 0.999 ? size * size : Infinity;
  };
  // A coupler's flow is not its own where parallel branches are moved past it.
  const isPlain = (e: number) =>
    !ignoreLimits &&
    members[e] === 1 &&
    !opened[e] &&
    !feeder.isCoupler[e] &&
    turns[e] === 1 &&
    !half[2 * e] &&
    !half[2 * e + 1];
  const most = (rating: (e: number) => number) =>
    turns.map((_, e) => (isPlain(e) ? (rating(e) * (1 + 1e3 * LIMIT_TOLERANCE)) ** 2 : Infinity));
  return {
    r: turns.map((_, e) => admittance[2 * e] / squared(e)),
    x: turns.map((_, e) => Math.abs(admittance[2 * e + 1]) / squared(e)),
    ...{ turns, closedShunt, openShunt, stubShunt },
    mostCurrent: most((e) => Math.min(feeder.iMax[e], feeder.iMaxFrom[e])),
    mostPower: most((e) => feeder.sMax[e]),
  };
}

/** Each way to open members of banks that leaves every bank a branch, first the one that opens none; none if too many. */
export function partialOpenings({ banks, switchable, levels }: Feeder, most: number): Uint8Array[] {
  let ways = [new Uint8Array(switchable.length)];
  for (const [lead, size] of banks.size.entries()) {
    if (size === 1) continue;
    const members: number[] = [];
    for (let e = lead; e >= 0; e = banks.next[e]) members.push(e);
    for (const member of members.filter((e) => switchable[e] && !levels.meshed[e])) {
      const more = ways.map((way) => way.with(member, 1));
      ways = [...ways, ...more.filter((way) => members.some((e) => !way[e]))];
      if (ways.length > most) return [];
    }
  }
  return ways;
}
