import type { LevelArcs } from "@tree-admm/projections";
import { gather, pick } from "../graph/trees.js";

/**
 * The graph of (node, level) states, in which the problem is a Steiner arborescence: an arc leads one level down, a free
 * one lets a node stay where it is, and each node's deepest state must be reached from the source.
 * A state's number is node · (deepest + 1) + level.
 */
export interface LayeredGraph {
  readonly source: number;
  readonly terminals: Int32Array;
  /** The links `start[v]` up to `start[v + 1]` enter state v. */
  readonly start: Int32Array;
  readonly from: Int32Array;
  /** At least 0. */
  readonly cost: Float64Array;
  /** The arc that a link is a copy of, or −1. */
  readonly arc: Int32Array;
  /** A tree costs this much more than its links; at most 0. */
  readonly offset: number;
}

/**
 * `centreCost` is charged for each node on level 0 and refunded once, which makes a second centre a loss. An odd
 * diameter's limit of one node on level 1 is left out, so there this is a relaxation.
 */
export function layeredGraph(arcs: LevelArcs, centreCost: number): LayeredGraph {
  const { nodeCount, deepest, shallowest, centreLevels, tail } = arcs;
  const levels = deepest + 1;
  const source = nodeCount * levels;
  const capacity = arcs.count * deepest + source;
  const start = new Int32Array(source + 2);
  const from = new Int32Array(capacity);
  const arc = new Int32Array(capacity);
  const cost = new Float64Array(capacity);
  const lowest = arcs.cost.subarray(0, arcs.count).reduce((a, b) => Math.min(a, b), 0);
  const charge = centreLevels > 0 ? centreCost : 0;
  const isRoot = (v: number): boolean => centreLevels === 0 && shallowest[v] === 0;
  let count = 0;
  const link = (state: number, copied: number, weight: number): void => {
    from[count] = state;
    arc[count] = copied;
    cost[count++] = weight;
  };
  for (let state = 0; state < source; state++) {
    const v = Math.floor(state / levels);
    const level = state % levels;
    if (level === 0 && shallowest[v] === 0) link(source, -1, charge);
    if (level > shallowest[v]) link(state - 1, -1, 0);
    for (let a = arcs.start[v]; level > 0 && a < arcs.start[v + 1]; a++) {
      const fits = isRoot(tail[a]) ? level === 1 : shallowest[tail[a]] < level;
      if (fits) link(tail[a] * levels + level - 1, a, arcs.cost[a] - lowest);
    }
    start[state + 1] = count;
  }
  start[source + 1] = count;
  const nodes = Int32Array.from(shallowest.keys()).filter((v) => !isRoot(v));
  return {
    source,
    terminals: nodes.map((v) => v * levels + deepest),
    start,
    from: from.slice(0, count),
    arc: arc.slice(0, count),
    cost: cost.slice(0, count),
    offset: lowest * (centreLevels > 0 ? nodeCount - 1 : nodes.length) - charge,
  };
}

/** Each state's distance from the source. Links lead to the next level, so a sweep per level settles them. */
export function distances({ source, start, from }: LayeredGraph, weights: Float64Array): Float64Array {
  const distance = new Float64Array(start.length - 1).fill(Infinity);
  distance[source] = 0;
  for (let changed = true; changed; ) {
    changed = false;
    for (let v = 0; v < distance.length; v++) {
      for (let link = start[v]; link < start[v + 1]; link++) {
        if (distance[from[link]] + weights[link] >= distance[v]) continue;
        distance[v] = distance[from[link]] + weights[link];
        changed = true;
      }
    }
  }
  return distance;
}

/** The same graph with only the listed links, which are in rising order. */
export function keepLinks(graph: LayeredGraph, kept: Int32Array): LayeredGraph {
  let next = 0;
  const start = graph.start.map((first) => {
    while (next < kept.length && kept[next] < first) next++;
    return next;
  });
  return {
    ...graph,
    start,
    from: pick(graph.from, kept),
    arc: pick(graph.arc, kept),
    cost: gather(graph.cost, kept),
  };
}
