import { type Graph, InfeasibleError, type Projection } from "@tree-admm/core";
import { spanningTree, type UnionFind } from "@tree-admm/projections";
import { branchList, busList } from "../result/details.js";
import { joinBuses } from "./dead-sections.js";
import type { Feeder } from "./feeder.js";
import { loopOf } from "./loops.js";

/** What there is to decide in a feeder, once its sources are merged and its pendant trees are peeled off. */
export interface Choices {
  /** 1 for each bus that is not to be fed by a branch: the roots and the dark ones. */
  readonly isRoot: Uint8Array;
  /** Every connection that can be closed: first the free ones, then those that every configuration has closed. */
  readonly branches: Int32Array;
  readonly freeCount: number;
  /** `branches`, then those in parallel with them, then those that stay closed between dark buses. */
  readonly edges: Int32Array;
  /** For each of `edges`, the place among them of the free branch whose state it has, or −1 if it is always closed. */
  readonly follows: Int32Array;
  /** How many of them each configuration leaves open. */
  readonly loopCount: number;
  readonly isFree: Uint8Array;
  /** The buses and the branches that remain after peeling. Roots are not among them. */
  readonly coreBuses: Int32Array;
  readonly coreBranches: Int32Array;
  /** The peeled buses, leaves first, each with the bus that it hangs from and the branch between them. */
  readonly pendants: readonly (readonly [bus: number, parent: number, branch: number])[];
  /** Onto the radial configurations, as vectors over `edges`. */
  readonly projection: Projection;
}

const MOST_LOOPS_NAMED = 3;

/** The sets of buses that no switching can part: the roots, and what fixed branches join. */
function fixedSets(feeder: Feeder, isRoot: Uint8Array, always: readonly number[]): UnionFind {
  const { graph, sources } = feeder;
  const sets = joinBuses(feeder, () => false);
  for (const v of isRoot.keys()) if (isRoot[v]) sets.union(sources[0], v);
  const forest = new Uint8Array(graph.edgeCount);
  for (const e of always) forest[e] = Number(sets.union(graph.tail[e], graph.head[e]));
  const closing = always.filter((e) => !forest[e]);
  if (closing.length === 0) return sets;
  const loops = closing.slice(0, MOST_LOOPS_NAMED).map((e) => branchList(feeder, loopOf(feeder, forest, e)));
  const count =
    closing.length > 1
      ? `${closing.length} loops, or ways between sources, have`
      : "a loop, or a way between two sources, has";
  const more = closing.length > loops.length ? "; and more" : "";
  const levels = new Set(feeder.levels.kilovolts).size > 1 ? ", and --switch-levels keeps the other levels meshed" : "";
  throw new InfeasibleError(
    `${count} no switch to open: ${loops.join("; ")}${more}. \`check\` gives the power flow${levels}`,
  );
}

function requireFed(feeder: Feeder, sets: UnionFind, switches: readonly number[]): void {
  const { graph, isRoot, sources } = feeder;
  for (const e of switches) sets.union(graph.tail[e], graph.head[e]);
  const unfed = [...isRoot.keys()].filter((v) => sets.find(v) !== sets.find(sources[0]));
  if (unfed.length > 0) throw new InfeasibleError(`no switching can feed ${busList(feeder, unfed)}`);
}

function peel(graph: Graph, isRoot: Uint8Array, usable: readonly number[]): Choices["pendants"] {
  const degree = new Int32Array(graph.nodeCount);
  // The exclusive or of a bus's branches is the branch itself once only one is left.
  const last = new Int32Array(graph.nodeCount);
  const count = (v: number, e: number, change: number) => {
    degree[v] += change;
    last[v] ^= e;
  };
  for (const e of usable) {
    count(graph.tail[e], e, 1);
    count(graph.head[e], e, 1);
  }
  const pendants: [number, number, number][] = [];
  for (let leaf = 0; leaf < graph.nodeCount; leaf++) {
    for (let v = leaf; degree[v] === 1 && !isRoot[v]; ) {
      const e = last[v];
      const parent = graph.tail[e] + graph.head[e] - v;
      pendants.push([v, parent, e]);
      count(v, e, -1);
      count(parent, e, -1);
      v = parent;
    }
  }
  return pendants;
}

/** The spanning trees of the graph in which each of `sets` is one node, with the further entries of `follows`. */
function radialProjection(graph: Graph, sets: UnionFind, free: Int32Array, follows: Int32Array): Projection {
  const number = new Int32Array(graph.nodeCount);
  let nodeCount = 0;
  for (let v = 0; v < graph.nodeCount; v++) if (sets.find(v) === v) number[v] = nodeCount++;
  const tail = free.map((e) => number[sets.find(graph.tail[e])]);
  const head = free.map((e) => number[sets.find(graph.head[e])]);
  const trees = spanningTree({ nodeCount, edgeCount: free.length, tail, head, directed: false });
  const freeWeights = new Float64Array(free.length);
  const chosen = new Uint8Array(free.length);
  return {
    size: follows.length,
    exact: true,
    project(weights, out) {
      for (let i = 0; i < free.length; i++) freeWeights[i] = weights[i];
      trees.project(freeWeights, chosen);
      for (let i = 0; i < follows.length; i++) out[i] = follows[i] < 0 ? 1 : chosen[follows[i]];
      return true;
    },
    contains: (point) =>
      trees.contains(point.subarray(0, free.length)) && follows.every((lead, i) => point[i] === (point[lead] ?? 1)),
  };
}

/** The choices among the buses that are not `dark`. Throws `InfeasibleError` if no radial configuration feeds them all. */
export function findChoices(feeder: Feeder, dark: Uint8Array): Choices {
  const { graph, present } = feeder;
  const { operable, redundant, next } = feeder.banks;
  const isRoot = feeder.isRoot.map((root, v) => root | dark[v]);
  const darkEnds = (e: number) => dark[graph.tail[e]] + dark[graph.head[e]];
  const live = [...present.keys()].filter((e) => darkEnds(e) === 0);
  const fixed = live.filter((e) => present[e] && !operable[e] && !redundant[e]);
  const sets = fixedSets(feeder, isRoot, fixed);
  const switches = live.filter((e) => operable[e] && sets.find(graph.tail[e]) !== sets.find(graph.head[e]));
  requireFed(feeder, sets, switches);
  const usable = [...switches, ...fixed];
  const pendants = peel(graph, isRoot, usable);
  const outside = isRoot.slice();
  const peeled = new Uint8Array(graph.edgeCount);
  for (const [bus, , branch] of pendants) {
    outside[bus] = 1;
    peeled[branch] = 1;
  }
  const free = Int32Array.from(switches.filter((e) => !peeled[e]));
  const isFree = new Uint8Array(graph.edgeCount);
  for (const e of free) isFree[e] = 1;
  const always = usable.filter((e) => !isFree[e]);
  const leaderOf = new Int32Array(graph.edgeCount).fill(-1);
  for (const e of live) if (operable[e]) for (let member = e; member >= 0; member = next[member]) leaderOf[member] = e;
  const placeOf = new Int32Array(graph.edgeCount).fill(-1);
  const branches = Int32Array.from([...free, ...always]);
  for (const [i, e] of branches.entries()) placeOf[e] = i;
  const parallel = live.filter((e) => redundant[e] && (leaderOf[e] < 0 || placeOf[leaderOf[e]] >= 0));
  const edges = Int32Array.from([
    ...branches,
    ...parallel,
    ...[...present.keys()].filter((e) => present[e] && darkEnds(e) === 2),
  ]);
  const follows = edges.map((e) => (isFree[leaderOf[e]] ? placeOf[leaderOf[e]] : -1));
  return {
    isRoot,
    branches,
    edges,
    follows,
    freeCount: free.length,
    loopCount: usable.length - isRoot.filter((root) => !root).length,
    isFree,
    coreBuses: Int32Array.from(outside.keys()).filter((v) => !outside[v]),
    coreBranches: Int32Array.from(usable.filter((e) => !peeled[e])),
    pendants,
    projection: radialProjection(graph, fixedSets(feeder, isRoot, always), free, follows),
  };
}

/** The radial configuration of least total weight, as a 0/1 vector over all the feeder's branches. */
export function lightestConfiguration(
  feeder: Feeder,
  choices: Choices,
  weight: (branch: number) => number,
): Uint8Array {
  const chosen = new Uint8Array(choices.edges.length);
  choices.projection.project(Float64Array.from(choices.edges, weight), chosen);
  const closed = new Uint8Array(feeder.graph.edgeCount);
  for (const [i, e] of choices.edges.entries()) closed[e] = chosen[i];
  return closed;
}
