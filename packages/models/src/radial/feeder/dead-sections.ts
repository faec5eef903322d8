import { UnionFind } from "@tree-admm/projections";
import type { FeederTopology, SwitchedTopology } from "./feeder.js";

/** The sets of buses that the accepted branches join, with all sources in one. */
export function joinBuses({ graph, sources }: FeederTopology, accepts: (branch: number) => unknown): UnionFind {
  const sets = new UnionFind(graph.nodeCount);
  for (const source of sources) sets.union(sources[0], source);
  for (let e = 0; e < graph.edgeCount; e++) if (accepts(e)) sets.union(graph.tail[e], graph.head[e]);
  return sets;
}

/** 1 for each bus in service that the accepted branches do not join to a source. */
export function cutOff(network: SwitchedTopology, accepts: (branch: number) => unknown): Uint8Array {
  const sets = joinBuses(network, accepts);
  return network.isRoot.map((root, v) => Number(!root && sets.find(v) !== sets.find(network.sources[0])));
}

/** 1 for each bus that no switching feeds without energising one of `avoided`. */
export function outOfReach(network: SwitchedTopology, avoided?: Uint8Array): Uint8Array {
  const { graph, present, switchable } = network;
  return cutOff(
    network,
    (e) => (present[e] || switchable[e]) && !avoided?.[graph.tail[e]] && !avoided?.[graph.head[e]],
  );
}

/**
 * 1 for each bus of a section that is switched off and has no load: it may be a spare or under repair, so it stays
 * dead. Only a section that leads to a load with no other way to a source is taken into use.
 */
export function findDeadSections(network: SwitchedTopology, loaded: Uint8Array): Uint8Array {
  const { graph, normal, present, switchable } = network;
  const { tail, head } = graph;
  const dead = cutOff(network, (e) => normal[e]);
  if (!dead.includes(1)) return dead;
  const revive = (sets: UnionFind, buses: readonly number[]) => {
    const needed = new Set(buses.map((v) => sets.find(v)));
    for (const v of dead.keys()) if (needed.has(sets.find(v))) dead[v] = 0;
  };
  const withLoad = [...loaded.keys()].filter((v) => loaded[v]);
  const islands = joinBuses(network, (e) => normal[e]);
  revive(islands, withLoad);
  const [blocked, lost] = [outOfReach(network, dead), outOfReach(network)];
  const beyond = joinBuses(network, (e) => (present[e] || switchable[e]) && blocked[tail[e]] && blocked[head[e]]);
  const stranded = withLoad.filter((v) => blocked[v] && !lost[v]);
  revive(beyond, stranded);
  return dead;
}
