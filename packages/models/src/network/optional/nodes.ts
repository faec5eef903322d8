import { InputError, type NodeIndex, type RootedTree } from "@tree-admm/core";
import type { Network } from "../problem.js";
import type { NetworkInstance } from "../schema.js";

/** Which nodes a tree must reach, where it need not span the graph. */
export interface OptionalNodes {
  /** 1 at the roots, the terminals, the loads without a prize, and the ends of commodities and forced edges. */
  readonly required: Uint8Array;
  /** What it costs to leave each node out. */
  readonly prizes: Float64Array;
  /** The node of a tree without edges or roots: the first required one, or else the one of the largest prize. */
  readonly lone: number;
}

/** The nodes that the instance lists. */
export interface ListedNodes {
  readonly terminals: readonly number[];
  readonly prizes: ReadonlyMap<number, number>;
}

/** Null if the tree has to span the graph. */
export function compileSites(
  { terminals, prizes }: Pick<NetworkInstance, keyof ListedNodes>,
  nodes: NodeIndex,
): ListedNodes | null {
  if (!terminals && !prizes) return null;
  const prized = new Map<number, number>();
  prizes?.forEach(({ node, prize }, i) => {
    const v = nodes.get(node, `prizes[${i}].node`);
    if (prized.has(v)) throw new InputError(`node ${JSON.stringify(node)} has a prize already`, `prizes[${i}].node`);
    prized.set(v, prize);
  });
  return { terminals: (terminals ?? []).map((id, i) => nodes.get(id, `terminals[${i}]`)), prizes: prized };
}

export function optionalNodes(sites: ListedNodes, network: Omit<Network, "optional">): OptionalNodes {
  const { graph, roots, listedLoads, listedCommodities, forced } = network;
  const key = sites.terminals.length === 0 && sites.prizes.size > 0 ? "prizes" : "terminals";
  if (graph.directed && roots.length === 0) throw new InputError("needs a root on a directed graph", key);
  const listed = [
    ...roots,
    ...sites.terminals,
    ...listedCommodities.flatMap(({ from, to }) => [from, to]),
    ...Array.from(forced).flatMap((e) => [graph.tail[e], graph.head[e]]),
  ];
  if (listed.length + sites.prizes.size === 0)
    throw new InputError("there is nothing to connect; give terminals, prizes or both", key);
  const required = new Uint8Array(graph.nodeCount);
  const prizes = new Float64Array(graph.nodeCount);
  for (const v of listed) required[v] = 1;
  listedLoads?.forEach((load, v) => {
    if (load > 0 && !sites.prizes.has(v)) required[v] = 1;
  });
  for (const [v, prize] of sites.prizes) prizes[v] = prize;
  const lone = listed.at(0) ?? prizes.reduce((best, prize, v) => (prize > prizes[best] ? v : best), 0);
  return { required, prizes, lone };
}

export const mustReach = ({ optional }: Network, v: number): boolean => !optional || optional.required[v] === 1;

/** The nodes that pass the test, other than the given roots, which every tree has. */
export function nodesWhere({ graph, roots }: Network, holds: (v: number) => boolean): Int32Array {
  const isRoot = new Set(roots);
  return new Int32Array(graph.nodeCount).map((_, v) => v).filter((v) => holds(v) && !isRoot.has(v));
}

/** For a node that is not among the given roots. */
export const isLeftOut = ({ parent, order }: RootedTree, v: number): boolean => parent[v] < 0 && v !== order[0];
