import type { Work } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";
import { Bottlenecks } from "../../shared/graph/bottlenecks.js";
import { Pace } from "../pace.js";
import { STEINER } from "../parameters.js";
import type { SteinerProblem } from "../problem.js";
import type { SortedArcs } from "../sorted-arcs.js";
import type { Voronoi } from "../voronoi.js";
import type { Decisions } from "./subproblem.js";

// The bottleneck Steiner distance test. Split a path between an edge's ends at its terminals. If no part is dearer
// than the edge, a tree does as well without the edge: one of those parts joins the two halves again.

/** Tries the path from each end to its nearest terminal, and on through the terminals' minimum tree. */
export function* deleteByTerminalTree(problem: SteinerProblem, voronoi: Voronoi, { deleted }: Decisions): Work {
  const { graph, costs } = problem;
  const { base, distance } = voronoi;
  const bottlenecks = new Bottlenecks(graph.nodeCount);
  for (const e of yield* voronoi.minimumForest(costs)) {
    bottlenecks.join(base[graph.tail[e]], base[graph.head[e]], voronoi.pathLength(costs, e));
  }
  const pace = new Pace();
  for (let e = 0; e < graph.edgeCount; e++) {
    if (pace.due(4)) yield;
    if (Math.max(distance[graph.tail[e]], distance[graph.head[e]]) >= costs[e]) continue;
    if (bottlenecks.between(base[graph.tail[e]], base[graph.head[e]]) < costs[e]) deleted[e] = 1;
  }
}

/**
 * Searches a short way from each node. A prize on the way is taken off the part that passes it. Edges go one at a time
 * here, so a detour of equal cost is enough.
 */
export function* deleteByDetours(problem: SteinerProblem, arcs: SortedArcs, { deleted }: Decisions): Work {
  const { graph, costs, prizes, required } = problem;
  const { start, edge, node, netCost } = arcs;
  const { detourSteps, detourStepsPerEdge, freeSteps, stepsPerDeletion } = STEINER.reductions;
  const heap = new MinHeap(graph.nodeCount);
  // The dearest part of the path to each node, and the cost of its last part.
  const bottleneck = new Float64Array(graph.nodeCount);
  const lastPart = new Float64Array(graph.nodeCount);
  const seenFrom = new Int32Array(graph.nodeCount).fill(-1);
  const doneFrom = seenFrom.slice();
  const via = new Int32Array(graph.nodeCount);

  let allowance = freeSteps;

  /** Returns the steps taken. */
  const searchFrom = (source: number): number => {
    let radius = 0;
    for (let slot = start[source]; slot < start[source + 1]; slot++) {
      if (!deleted[edge[slot]]) radius = Math.max(radius, costs[edge[slot]]);
    }
    const most = detourSteps + detourStepsPerEdge * (start[source + 1] - start[source]);
    let steps = 0;
    heap.clear();
    heap.push(source, 0);
    bottleneck[source] = 0;
    lastPart[source] = 0;
    while (heap.size > 0 && steps < most) {
      const v = heap.pop();
      doneFrom[v] = source;
      const carried = required[v] ? 0 : Math.max(0, lastPart[v] - prizes[v]);
      const stop = Math.min(start[v + 1], start[v] + most);
      for (let slot = start[v]; slot < stop && carried + netCost[slot] <= radius; slot++, steps++) {
        const to = node[slot];
        const part = carried + costs[edge[slot]];
        const dearest = Math.max(bottleneck[v], part);
        if (deleted[edge[slot]] || doneFrom[to] === source || part > radius) continue;
        if (seenFrom[to] === source && dearest > bottleneck[to]) continue;
        seenFrom[to] = source;
        bottleneck[to] = dearest;
        lastPart[to] = part;
        via[to] = edge[slot];
        heap.push(to, dearest);
      }
    }
    for (let slot = start[source]; slot < start[source + 1]; slot++) {
      if (deleted[edge[slot]] || seenFrom[node[slot]] !== source || via[node[slot]] === edge[slot]) continue;
      deleted[edge[slot]] = 1;
      allowance += stepsPerDeletion;
    }
    allowance -= steps;
    return steps;
  };

  const pace = new Pace();
  for (let source = 0; source < graph.nodeCount && allowance > 0; source++) {
    if (pace.due(1 + 4 * searchFrom(source))) yield;
  }
}
