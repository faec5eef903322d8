import { UnionFind } from "@tree-admm/projections";
import { joinBuses } from "./dead-sections.js";
import type { SwitchedTopology } from "./feeder.js";
import { pathThrough } from "./loops.js";

/**
 * Branches that are closed in parallel today are one connection. Those between the same two buses form a bank, which
 * is switched as a whole. Those that are parallel only through closed couplers stay closed, with these couplers.
 */
export interface Banks {
  /** 1 for each branch that runs in parallel with one that stands for it. */
  readonly redundant: Uint8Array;
  /** For such a branch, the one that is not redundant itself; −1 on a ring of couplers or in a mesh. */
  readonly parallelTo: Int32Array;
  /** For each bus, one that stands for all those that closed couplers join it to. */
  readonly busbarOf: Int32Array;
  /** The next branch of the same bank, or −1. The first stands for them all. */
  readonly next: Int32Array;
  /** At a bank's first branch: how many it has. */
  readonly size: Int32Array;
  /** 1 for each branch that the search may switch, and its bank with it. */
  readonly operable: Uint8Array;
  /** The resistance of a branch in parallel with those that it stands for; at least 0. */
  readonly resistance: Float64Array;
  /** Whether a switch stays closed only because it lies on a loop through couplers. */
  readonly holdsSwitches: boolean;
  /** Whether a level that is not switched has loops. One branch of each counts as `redundant`. */
  readonly hasMesh: boolean;
}

/** With a `target`, only the branches that it keeps closed, or opens, together are one connection. */
export function findBanks(network: SwitchedTopology, target = network.present): Banks {
  const { graph, present, switchable, isCoupler } = network;
  const { nodeCount, edgeCount, tail, head } = graph;
  const redundant = new Uint8Array(edgeCount);
  const parallelTo = new Int32Array(edgeCount).fill(-1);
  const next = new Int32Array(edgeCount).fill(-1);
  const size = new Int32Array(edgeCount).fill(1);
  const inMesh = network.levels.meshed.map((meshed, e) => meshed & present[e] & target[e]);
  const operable = switchable.map((free, e) => free & ~inMesh[e]);
  const resistance = network.r.map((r) => Math.max(r, 0));
  const firstBetween = new Map<number, number>();
  /** Returns the earlier branch between the two buses, which then stands for this one too, or −1. */
  const join = (e: number, a: number, b: number): number => {
    const key = 2 * (Math.min(a, b) * nodeCount + Math.max(a, b)) + target[e];
    const first = firstBetween.get(key) ?? -1;
    if (first < 0) firstBetween.set(key, e);
    else {
      redundant[e] = 1;
      parallelTo[e] = first;
      resistance[first] = 1 / (1 / resistance[first] + 1 / resistance[e]);
    }
    return first;
  };
  const closed = [...present.keys()].filter((e) => present[e]);
  const couplersFirst = [...closed.filter((e) => isCoupler[e]), ...closed.filter((e) => !isCoupler[e])];
  for (const e of couplersFirst) {
    const first = join(e, tail[e], head[e]);
    if (first < 0) continue;
    [next[e], next[first]] = [next[first], e];
    size[first]++;
    operable[first] &= operable[e];
    operable[e] = 0;
  }

  let holdsSwitches = false;
  const busbars = new UnionFind(nodeCount);
  const forest = new Uint8Array(edgeCount);
  firstBetween.clear();
  for (const e of couplersFirst.filter((branch) => target[branch] && !redundant[branch])) {
    const [a, b] = [busbars.find(tail[e]), busbars.find(head[e])];
    if (isCoupler[e] && busbars.union(a, b)) forest[e] = 1;
    else if (a === b) redundant[e] = 1;
    const first = forest[e] || a === b ? -1 : join(e, a, b);
    if (!redundant[e]) continue;
    if (first >= 0) forest[first] = 1;
    for (const branch of [e, ...pathThrough(network, forest, [tail[e]], head[e])]) {
      holdsSwitches ||= switchable[branch] > inMesh[branch];
      operable[branch] = 0;
    }
    if (first >= 0) forest[first] = 0;
  }

  const joined = joinBuses(network, () => false);
  const closing = couplersFirst.filter((e) => inMesh[e] && !redundant[e] && !joined.union(tail[e], head[e]));
  for (const e of closing) redundant[e] = 1;
  for (const [e, first] of parallelTo.entries()) if (first >= 0 && redundant[first]) parallelTo[e] = parallelTo[first];
  const busbarOf = Int32Array.from(network.isRoot.keys(), (v) => busbars.find(v));
  return {
    redundant,
    parallelTo,
    busbarOf,
    next,
    size,
    operable,
    resistance,
    holdsSwitches,
    hasMesh: closing.length > 0,
  };
}
