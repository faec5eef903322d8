import { type Adjacency, type EdgeList, hopDistances } from "@tree-admm/core";
import type { NetworkProblem } from "../problem.js";
import { KeySorter } from "./key-sorter.js";

/**
 * A depth or diameter limit as levels: every node has one from 0 to `deepest`, and hangs from a node on a shallower
 * one. Level 0 holds the roots or, for a diameter, the one centre node; for an odd diameter, level 1 holds only the
 * other end of the centre edge.
 */
export interface Arcs {
  readonly nodeCount: number;
  readonly deepest: number;
  /** 0 with roots; else how many levels hold a single node. */
  readonly centreLevels: number;
  /** The shallowest level that each node can have; 0 only for one that may be a root or the centre. */
  readonly shallowest: Int32Array;
  /** The arcs `start[v]` up to `start[v + 1]` enter node v, cheapest first. */
  readonly start: Int32Array;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly edge: Int32Array;
  readonly cost: Float64Array;
}

const SLOTS_PER_YIELD = 30_000;

/** Whether levels can express the depth or the diameter, other limits aside. */
export function hasLevels({ graph, roots, depth, diameter }: NetworkProblem): boolean {
  return roots.length > 0 ? depth < Infinity : diameter < Infinity && !graph.directed;
}

export function* levelledArcs(
  { graph, costs, roots, depth, diameter }: NetworkProblem,
  { leaving, entering }: { readonly leaving: Adjacency; readonly entering: Adjacency },
): Generator<void, Arcs, void> {
  const { nodeCount } = graph;
  const rooted = roots.length > 0;
  const shallowest = rooted ? hopDistances(leaving, roots) : new Int32Array(nodeCount);
  const start = new Int32Array(nodeCount + 1);
  const [tail, head, edge] = [0, 1, 2].map(() => new Int32Array(entering.edge.length));
  const cost = new Float64Array(entering.edge.length);
  const sorter = new KeySorter(
    shallowest.reduce((most, _, v) => Math.max(most, entering.start[v + 1] - entering.start[v]), 0),
  );
  const lastHead = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  const listArcs = (v: number, first: number, degree: number): void => {
    const { keys } = sorter;
    for (let i = 0; i < degree; i++) keys[i] = costs[entering.edge[first + i]];
    const order = sorter.sort(degree);
    for (let i = 0; i < degree; i++) {
      const from = entering.node[first + order[i]];
      if (lastHead[from] === v || shallowest[from] >= depth) continue;
      lastHead[from] = v;
      tail[count] = from;
      head[count] = v;
      cost[count] = keys[order[i]];
      edge[count++] = entering.edge[first + order[i]];
      // A root's arc serves on every level, so no dearer one is of use.
      if (rooted && shallowest[from] === 0) return;
    }
  };
  for (let v = 0, yielded = 0; v < nodeCount; v++) {
    const first = entering.start[v];
    if (!rooted || shallowest[v] !== 0) listArcs(v, first, entering.start[v + 1] - first);
    start[v + 1] = count;
    if (first - yielded < SLOTS_PER_YIELD) continue;
    yielded = first;
    yield;
  }
  return {
    nodeCount,
    deepest: Math.min(rooted ? depth : Math.ceil(diameter / 2), nodeCount - 1),
    centreLevels: rooted ? 0 : 1 + (diameter % 2),
    shallowest,
    start,
    tail: tail.subarray(0, count),
    head: head.subarray(0, count),
    edge: edge.subarray(0, count),
    cost: cost.subarray(0, count),
  };
}

/** Writes the cheapest tree with these levels. Returns false if some node has no shallower neighbour. */
export function levelTree(arcs: Arcs, level: Int32Array, tree: EdgeList): boolean {
  tree.length = 0;
  for (let v = 0; v < level.length; v++) {
    const arc = level[v] > 0 ? cheapestParent(arcs, level, v) : -1;
    if (arc >= 0) tree.push(arcs.edge[arc]);
    else if (level[v] > 0) return false;
  }
  return true;
}

/** The cheapest arc into v from a level shallower than its own, looking from arc `first` on; or −1. */
export function cheapestParent(arcs: Arcs, level: Int32Array, v: number, first: number = arcs.start[v]): number {
  const { tail } = arcs;
  for (let arc = first, end = arcs.start[v + 1]; arc < end; arc++) if (level[tail[arc]] < level[v]) return arc;
  return -1;
}
