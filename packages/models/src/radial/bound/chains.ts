import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";

/** A fixed tree that hangs from the bus in entry 0. Each later entry has its bus, its parent's entry and its branch. */
export interface Lateral {
  readonly bus: Int32Array;
  readonly parent: Int32Array;
  readonly branch: Int32Array;
  /** Entries 1 to `pathLength` run along a chain; the rest are the pendant trees. */
  readonly pathLength: number;
  /** 1 for each entry whose bus's own load and shunt belong to this lateral; a junction's belong to its own. */
  readonly owned: Uint8Array;
  /** The open branch at the end of the path, or −1. */
  readonly open: number;
}

/** A path between two junctions. Its states run from `first` to `last`, in the order of how much its end 0 feeds. */
export interface Chain {
  readonly ends: readonly [number, number];
  readonly branches: readonly number[];
  /** In state `first` end 1 feeds end 0 through it, and in `last` end 0 feeds end 1. Those between open one branch. */
  readonly first: number;
  readonly last: number;
}

/**
 * The feeder as chains between junctions: the sources, and the buses at which three or more ways to them meet. Arc 2c + k
 * runs through chain c from its end k, which is also the name of that end.
 */
export interface Chains {
  /** Each junction's bus. The sources come first, in their order. */
  readonly junctions: readonly number[];
  readonly sourceCount: number;
  readonly chains: readonly Chain[];
  /** The chain ends at each junction, which are the arcs that leave it. */
  readonly leaving: readonly (readonly number[])[];
  /** Each arc's junctions, and the state of its chain. */
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly stateOfArc: Int32Array;
  /** The branch that each state opens, or −1. */
  readonly opens: Int32Array;
  /** Each junction with its pendant trees. */
  readonly own: readonly Lateral[];
  /** At 2s + k: what hangs from the chain's end k in state s. The end that a chain feeds has none. */
  readonly laterals: readonly (Lateral | undefined)[];
}

const ENTRIES_PER_YIELD = 4000;

interface Path {
  readonly buses: readonly number[];
  readonly branches: readonly number[];
}

function findPaths({ graph, sources }: Feeder, { coreBranches, coreBuses }: Choices) {
  const at = new Map<number, number[]>([...sources, ...coreBuses].map((v) => [v, []]));
  for (const e of coreBranches) for (const v of [graph.tail[e], graph.head[e]]) at.get(v)?.push(e);
  const junctions = [...sources, ...coreBuses.filter((v) => at.get(v)?.length !== 2)];
  const isJunction = new Set(junctions);
  const walked = new Set<number>();
  const paths: Path[] = [];
  for (const start of junctions) {
    for (const first of at.get(start) ?? []) {
      if (walked.has(first)) continue;
      const [buses, branches] = [[start], [] as number[]];
      for (let e: number | undefined = first; e !== undefined; ) {
        const v: number = graph.tail[e] + graph.head[e] - buses[branches.length];
        walked.add(e);
        branches.push(e);
        buses.push(v);
        e = isJunction.has(v) ? undefined : at.get(v)?.find((next) => !walked.has(next));
      }
      paths.push({ buses, branches });
    }
  }
  return { junctions, paths };
}

/** Undefined if the laterals would have more than `mostEntries` in all. */
export function* findChains(
  feeder: Feeder,
  choices: Choices,
  mostEntries: number,
): Generator<void, Chains | undefined, void> {
  const { junctions, paths } = findPaths(feeder, choices);
  const children = Array.from(feeder.isRoot, (): [bus: number, branch: number][] => []);
  for (const [bus, parent, branch] of choices.pendants) children[parent].push([bus, branch]);
  let entries = 0;
  const hang = (buses: readonly number[], branches: readonly number[], owns: (entry: number) => boolean, open = -1) => {
    const [bus, parent, branch] = [[...buses], buses.map((_, i) => i - 1), [-1, ...branches]];
    const isOwned = (entry: number) => entry >= buses.length || owns(entry);
    for (let entry = 0; entry < bus.length; entry++) {
      for (const [child, feed] of isOwned(entry) ? children[bus[entry]] : []) {
        bus.push(child);
        parent.push(entry);
        branch.push(feed);
      }
    }
    entries += bus.length;
    return {
      ...{ bus: Int32Array.from(bus), parent: Int32Array.from(parent), branch: Int32Array.from(branch) },
      ...{ pathLength: branches.length, owned: Uint8Array.from(bus, (_, entry) => Number(isOwned(entry))), open },
    };
  };
  const through = ({ buses, branches }: Path) => hang(buses, branches, (entry) => entry > 0 && entry < branches.length);
  const upTo = ({ buses, branches }: Path, place: number) =>
    hang(buses.slice(0, place + 1), branches.slice(0, place), (entry) => entry > 0, branches[place]);

  const number = new Map(junctions.map((v, j) => [v, j]));
  const chains: Chain[] = [];
  const opens: number[] = [];
  const laterals: (Lateral | undefined)[] = [];
  let lastYield = 0;
  for (const path of paths) {
    const { buses, branches } = path;
    const reversed = { buses: buses.toReversed(), branches: branches.toReversed() };
    const first = opens.push(-1) - 1;
    laterals.push(undefined, through(reversed));
    for (const [place, e] of branches.entries()) {
      if (!choices.isFree[e]) continue;
      opens.push(e);
      laterals.push(upTo(path, place), upTo(reversed, branches.length - 1 - place));
      if (entries > mostEntries) return undefined;
      if (entries - lastYield < ENTRIES_PER_YIELD) continue;
      lastYield = entries;
      yield;
    }
    laterals.push(through(path), undefined);
    const ends = [number.get(buses[0]) ?? -1, number.get(reversed.buses[0]) ?? -1] as const;
    chains.push({ ends, branches, first, last: opens.push(-1) - 1 });
  }
  const tail = Int32Array.from(chains.flatMap(({ ends }) => ends));
  const leaving = junctions.map((): number[] => []);
  for (const [arc, junction] of tail.entries()) leaving[junction].push(arc);
  return {
    ...{ junctions, sourceCount: feeder.sources.length, chains, leaving, tail, laterals },
    head: tail.map((_, arc) => tail[arc ^ 1]),
    stateOfArc: Int32Array.from(chains.flatMap(({ first, last }) => [last, first])),
    opens: Int32Array.from(opens),
    own: junctions.map((v) => hang([v], [], () => true)),
  };
}
