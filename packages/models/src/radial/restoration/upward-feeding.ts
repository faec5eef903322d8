import { Supply } from "../ac/supply.js";
import { joinBuses, outOfReach } from "../feeder/dead-sections.js";
import type { Feeder, SwitchedTopology } from "../feeder/feeder.js";
import { isAbove } from "../feeder/levels.js";

/** For each bus, the fewest transformers that power passes upwards on a way from a source; +∞ without a way. */
function countRises(network: SwitchedTopology, passes: (branch: number, towards: number) => unknown): Float64Array {
  const { start, edge, node } = network.adjacent;
  const { kilovolts } = network.levels;
  const rises = new Float64Array(network.graph.nodeCount).fill(Infinity);
  const queue = [...network.sources];
  for (const v of queue) rises[v] = 0;
  for (const v of queue) {
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      const count = rises[v] + Number(isAbove(kilovolts[node[slot]], kilovolts[v]));
      if (count >= rises[node[slot]] || !passes(edge[slot], node[slot])) continue;
      rises[node[slot]] = count;
      queue.push(node[slot]);
    }
  }
  return rises;
}

/** For each branch the end that it must not feed, or −1: a transformer's upper side, unless it feeds that normally. */
export function findUpperEnds(network: SwitchedTopology): Int32Array {
  const { graph, normal, levels } = network;
  const rises = countRises(network, (e) => normal[e]);
  return graph.tail.map((from, e) => {
    const to = graph.head[e];
    const [low, high] = levels.kilovolts[from] < levels.kilovolts[to] ? [from, to] : [to, from];
    const fedUpwards = normal[e] && rises[high] > rises[low];
    return isAbove(levels.kilovolts[high], levels.kilovolts[low]) && !fedUpwards ? high : -1;
  });
}

/** 1 for each bus that no allowed switching feeds. */
export function beyondReach(feeder: Feeder): Uint8Array {
  const { graph, present, switchable, isRoot, dead, upperEnd } = feeder;
  if (!upperEnd) return outOfReach(feeder, dead);
  const { tail, head } = graph;
  const dark = dead.slice();
  // A bus that cannot be fed takes along those that no switch parts from it.
  const zones = joinBuses(feeder, (e) => present[e] && !feeder.banks.operable[e] && !feeder.banks.redundant[e]);
  for (let grown = true; grown; ) {
    const usable = (e: number) => (present[e] || switchable[e]) && !dark[tail[e]] && !dark[head[e]];
    const rises = countRises(feeder, (e, towards) => usable(e) && upperEnd[e] !== towards);
    const lost = new Set([...dark.keys()].filter((v) => !isRoot[v] && rises[v] === Infinity).map((v) => zones.find(v)));
    const more = [...dark.keys()].filter((v) => !dark[v] && !isRoot[v] && lost.has(zones.find(v)));
    for (const v of more) dark[v] = 1;
    grown = more.length > 0;
  }
  return dark;
}

/** Finds the traced buses that have no way to a source but up through a transformer. */
export class UpwardFeeding {
  /** After `find`: 1 for each such bus among the traced ones. */
  readonly found: Uint8Array;
  private readonly network: SwitchedTopology;
  private readonly upperEnd: Int32Array;

  constructor(network: SwitchedTopology, upperEnd: Int32Array) {
    this.network = network;
    this.upperEnd = upperEnd;
    this.found = new Uint8Array(network.graph.nodeCount);
  }

  find({ buses, busCount, parent, feed, branches, branchCount, meshed }: Supply): void {
    const { found, upperEnd } = this;
    const { tail, head } = this.network.graph;
    let any = 0;
    for (let i = 0; i < busCount; i++) {
      const v = buses[i];
      found[v] = found[parent[v]] | Number(upperEnd[feed[v]] === v);
      any |= found[v];
    }
    // In a mesh a bus may have another way than the one by which it was traced.
    for (let cleared = meshed && any === 1; cleared; ) {
      cleared = false;
      for (let i = 0; i < branchCount; i++) {
        const e = branches[i];
        const far = found[tail[e]] ? tail[e] : head[e];
        if (found[tail[e]] === found[head[e]] || upperEnd[e] === far) continue;
        found[far] = 0;
        cleared = true;
      }
    }
  }
}

/** The buses that a configuration feeds only through the `upperEnd` of a transformer. */
export function fedUpwards(feeder: Feeder, upperEnd: Int32Array, closed: Uint8Array): number[] {
  const supply = new Supply(feeder);
  const upward = new UpwardFeeding(feeder, upperEnd);
  supply.traceAll(closed);
  upward.find(supply);
  return [...upward.found.keys()].filter((v) => upward.found[v]);
}
