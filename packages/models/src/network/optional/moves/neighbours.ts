import { type Adjacency, adjacency, type Graph, hopDistances, subgraph } from "@tree-admm/core";
import { pick, positionsWhere } from "../../graph/trees.js";

/** The part of a graph that moves can use. */
export interface Neighbours {
  /** Each node's edges, the cheapest first. */
  readonly leaving: Adjacency;
  readonly entering: Adjacency;
  /** The same for the edges that lie on a cycle or between two, or between two roots. Only those can be exchanged. */
  readonly cyclic: Adjacency;
}

/** Without what no root reaches, and without the dead ends that hold no `wanted` node. */
export function usableNeighbours(
  graph: Graph,
  costs: Float64Array,
  roots: readonly number[],
  wanted: (v: number) => boolean,
): Neighbours {
  const { tail, head, edgeCount } = graph;
  const hops = hopDistances(adjacency(graph, "out"), roots);
  const reached = positionsWhere(edgeCount, (e) => hops[tail[e]] >= 0 && tail[e] !== head[e]);
  const isRoot = new Set(roots);
  const usable = withoutDeadEnds(graph, reached, (v) => isRoot.has(v) || wanted(v)).sort((a, b) => costs[a] - costs[b]);
  const lists = (edges: Int32Array, direction: "out" | "in"): Adjacency => {
    const own = adjacency(subgraph(graph, edges), direction);
    return { ...own, edge: pick(edges, own.edge) };
  };
  const leaving = lists(usable, "out");
  return {
    leaving,
    entering: graph.directed ? lists(usable, "in") : leaving,
    cyclic: lists(
      withoutDeadEnds(graph, usable, (v) => roots.length > 1 && isRoot.has(v)),
      "out",
    ),
  };
}

/** The edges that remain when leaves that are not kept are removed, over and over. */
function withoutDeadEnds(graph: Graph, edges: Int32Array, isKept: (v: number) => boolean): Int32Array {
  const { start, node } = adjacency(subgraph(graph, edges), "both");
  const degree = start.subarray(1).map((end, v) => end - start[v]);
  for (let first = 0; first < degree.length; first++) {
    for (let v = first; degree[v] === 1 && !isKept(v); ) {
      let slot = start[v];
      while (degree[node[slot]] === 0) slot++;
      degree[v] = 0;
      v = node[slot];
      degree[v]--;
    }
  }
  return edges.filter((e) => degree[graph.tail[e]] > 0 && degree[graph.head[e]] > 0);
}
