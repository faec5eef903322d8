import { InputError } from "../errors.js";
import { adjacency, hopDistances } from "../graph/adjacency.js";
import type { Graph } from "../graph/graph.js";
import { Random } from "../random.js";
import { type Share, type Topology, topologyGraph } from "./share.js";

/** The links that agents use, a subgraph of their neighbourhoods. Each agent derives it from the topology. */
export interface Overlay {
  /** Each agent's linked neighbours, with the links' weights: 1, or on a directed graph ½ for each arc. */
  readonly links: readonly ReadonlyMap<number, number>[];
  readonly meanLinks: number;
  /** A shallow spanning tree of the links, for broadcast and convergecast; −1 at its root. */
  readonly parent: Int32Array;
  readonly height: number;
}

/** On a dense graph an agent takes about this many links. A random graph of that degree mixes well. */
const FEW_LINKS = 6;

function graphOfPairs(nodeCount: number, tail: readonly number[], head: readonly number[]): Graph {
  const ends = { tail: Int32Array.from(tail), head: Int32Array.from(head) };
  return { nodeCount, edgeCount: tail.length, ...ends, directed: false };
}

/** The topology without direction, and with an edge from the first joined node to each of the others. */
export function contactGraph({ nodes, tail, head, joined }: Omit<Topology, "owner">): Graph {
  return graphOfPairs(nodes.length, [...tail, ...joined.map(() => joined[0])], [...head, ...joined]);
}

/** Each agent's neighbours in rising order, with the number of edges that lead to them. */
export function neighbourhoods(topology: Topology, agents: number): Map<number, number>[] {
  const { edgeCount, tail, head } = contactGraph(topology);
  const counts = Array.from({ length: agents }, () => new Map<number, number>());
  for (let e = 0; e < edgeCount; e++) {
    const a = topology.owner[tail[e]];
    const b = topology.owner[head[e]];
    if (a === b) continue;
    counts[a].set(b, (counts[a].get(b) ?? 0) + 1);
    counts[b].set(a, (counts[b].get(a) ?? 0) + 1);
  }
  return counts.map((count) => new Map([...count].sort(([a], [b]) => a - b)));
}

type AgentPair = readonly [number, number];

/** Some of the pairs, at random, that still connect all agents. */
function sparsify(pairs: AgentPair[], agents: number): AgentPair[] {
  new Random(agents).shuffle(pairs);
  const degree = new Int32Array(agents);
  const group = Int32Array.from(degree.keys());
  const kept = new Set<AgentPair>();
  const keepIf = (wanted: (a: number, b: number) => boolean): void => {
    for (const pair of pairs) {
      const [a, b] = pair;
      if (kept.has(pair) || !wanted(a, b)) continue;
      kept.add(pair);
      degree[a]++;
      degree[b]++;
      const absorbed = group[b];
      if (absorbed !== group[a]) for (let i = 0; i < agents; i++) if (group[i] === absorbed) group[i] = group[a];
    }
  };
  keepIf((a, b) => Math.max(degree[a], degree[b]) < FEW_LINKS);
  keepIf((a, b) => Math.min(degree[a], degree[b]) < FEW_LINKS / 2 || group[a] !== group[b]);
  return [...kept].sort(([a, b], [c, d]) => a - c || b - d);
}

/** The first node with the most hops. */
export const farthest = (hops: Int32Array): number => hops.indexOf(hops.reduce((a, b) => Math.max(a, b)));

function planOverlay(topology: Topology, agents: number, everyLink: boolean): Overlay {
  const around = neighbourhoods(topology, agents);
  const all = around.flatMap((next, a) => [...next.keys()].filter((b) => a < b).map((b): AgentPair => [a, b]));
  const pairs = everyLink ? all : sparsify(all, agents);
  const links = around.map(() => new Map<number, number>());
  for (const [a, b] of pairs) {
    const weight = topology.directed && everyLink ? (around[a].get(b) ?? 0) / 2 : 1;
    links[a].set(b, weight);
    links[b].set(a, weight);
  }
  const [tail, head] = [0, 1].map((end) => pairs.map((pair) => pair[end]));
  const ways = adjacency(graphOfPairs(agents, tail, head));
  // The root lies midway between two agents that are far apart.
  const first = hopDistances(ways, [0]);
  if (first.includes(-1)) throw new InputError("the agents cannot all reach each other", "topology");
  const fromOne = hopDistances(ways, [farthest(first)]);
  const fromOther = hopDistances(ways, [farthest(fromOne)]);
  const depth = hopDistances(ways, [farthest(fromOne.map((hops, a) => -Math.max(hops, fromOther[a])))]);
  const parent = depth.map((own, a) => [...links[a].keys()].find((b) => depth[b] < own) ?? -1);
  return { links, meanLinks: (2 * pairs.length) / agents, parent, height: depth[farthest(depth)] };
}

interface CachedTopology {
  readonly graph: Graph;
  overlay(everyLink: boolean): Overlay;
}

/** The agents of one host mostly have equal topologies, so the last one's graph and overlays are kept. */
let last: (CachedTopology & { readonly topology: Topology }) | undefined;

export function cachedTopology({ topology, agents }: Share): CachedTopology {
  if (last && (last.topology === topology || JSON.stringify(last.topology) === JSON.stringify(topology))) return last;
  const overlays: Overlay[] = [];
  const overlay = (everyLink: boolean): Overlay => {
    overlays[Number(everyLink)] ??= planOverlay(topology, agents, everyLink);
    return overlays[Number(everyLink)];
  };
  last = { topology, graph: topologyGraph(topology), overlay };
  return last;
}
