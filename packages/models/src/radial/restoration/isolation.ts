import { InputError } from "@tree-admm/core";
import { findBranch, findBus, isBranchName } from "../feeder/branch-names.js";
import type { FeederTopology } from "../feeder/feeder.js";
import type { RadialInstance } from "../schema.js";

type Branch = RadialInstance["branches"][number];
type End = "from" | "to";
export type Switch = NonNullable<Branch["switchgear"]>[number];

const ENDS = ["from", "to"] as const;

/** What it takes to part the faults from the rest of the network. */
export interface Isolation {
  readonly faultedBranches: readonly number[];
  readonly faultedBuses: readonly number[];
  /** 1 for each bus between the nearest switches. */
  readonly section: Uint8Array;
  /** The switches to open, by branch. */
  readonly openings: ReadonlyMap<number, readonly Switch[]>;
  /** The branches that must not be closed, each with the bus from which it stays charged, or −1. */
  readonly unusable: ReadonlyMap<number, number>;
}

/** A branch that does not list its switches has one at each end, or only where it `opensAt`, or none. */
export function switchesOf({ switchgear, switchable = true, opensAt, closed = true }: Branch): readonly Switch[] {
  return switchgear ?? (switchable ? (opensAt ? [opensAt] : ENDS).map((at) => ({ at, closed })) : []);
}

/** Whether a branch is parted from the bus at this end. One that is open without a switch is parted from both. */
function isParted(branch: Branch, end: End): boolean {
  if (branch.closed !== false) return false;
  const open = branch.switchgear?.filter(({ closed }) => closed === false) ?? [];
  return open.length > 0 ? open.some(({ at = end }) => at === end) : (branch.opensAt ?? end) === end;
}

/** A fault is a branch, or else a bus: as "bus 7", or by a name that no branch has. */
function findFaults(instance: RadialInstance): Pick<Isolation, "faultedBranches" | "faultedBuses"> {
  const [branches, buses] = [new Set<number>(), new Set<number>()];
  for (const [i, given] of instance.faults?.entries() ?? []) {
    const [text, place] = [String(given).trim(), `faults[${i}]`];
    const bus = /^\d+$/.test(text) || isBranchName(instance, text) ? undefined : findBus(instance, text, place);
    if (bus !== undefined) buses.add(bus);
    else if (/^bus\b/i.test(text) && !isBranchName(instance, text))
      throw new InputError(`there is no ${text}; give a bus's id or name`, place);
    else branches.add(findBranch(instance, given, place));
  }
  return { faultedBranches: [...branches], faultedBuses: [...buses] };
}

/** Spreads from the faults along the conductors, up to the first switch that is open or can be opened. */
export function isolateFaults(
  instance: RadialInstance,
  topology: FeederTopology,
  locked: ReadonlySet<number>,
): Isolation {
  const { branches } = instance;
  const { graph, adjacent, sources } = topology;
  const faults = findFaults(instance);
  const buses = new Set(faults.faultedBuses);
  /** The branches whose conductor lies in the section. */
  const within = new Set<number>();
  const openings = new Map<number, Switch[]>();
  const busAt = (e: number, end: End) => (end === "from" ? graph.tail[e] : graph.head[e]);
  /** Opens a switch at this end if that is needed, and returns whether the fault stops there. */
  const stopsAt = (e: number, end: End, fromBus: boolean): boolean => {
    if (isParted(branches[e], end)) return true;
    // A branch that is itself a switch cannot clear its own fault.
    const own = locked.has(e) ? undefined : switchesOf(branches[e]).find(({ at }) => (at ? at === end : fromBus));
    if (own) openings.set(e, [...(openings.get(e) ?? []).filter(({ at }) => at !== own.at), own]);
    return own !== undefined;
  };
  const enter = (e: number, entry?: End) => {
    within.add(e);
    for (const end of ENDS) if (end !== entry && !stopsAt(e, end, false)) buses.add(busAt(e, end));
  };
  for (const e of faults.faultedBranches) enter(e);
  const touched = new Set(faults.faultedBranches);
  for (const v of buses) {
    for (const e of adjacent.edge.subarray(adjacent.start[v], adjacent.start[v + 1])) {
      const [near, far] = graph.tail[e] === v ? ENDS : ENDS.toReversed();
      touched.add(e);
      if (within.has(e) || isParted(branches[e], near)) continue;
      // A tie that is open at its far end needs no second switch opened.
      if (isParted(branches[e], far) || !stopsAt(e, near, true)) enter(e, near);
    }
  }

  const section = new Uint8Array(graph.nodeCount);
  for (const v of buses) section[v] = 1;
  const unusable = new Map<number, number>();
  for (const e of touched) {
    const { opensAt, closed = true } = branches[e];
    const inner = closed && !openings.has(e) && !faults.faultedBranches.includes(e);
    // A source in the section is lost, so nothing may stay joined to it.
    if (inner && !ENDS.some((end) => sources.includes(busAt(e, end)))) continue;
    const far = ENDS.find((end) => !section[busAt(e, end)] && !isParted(branches[e], end));
    unusable.set(e, far && opensAt && !within.has(e) ? busAt(e, far) : -1);
  }
  return { ...faults, section, openings, unusable };
}
