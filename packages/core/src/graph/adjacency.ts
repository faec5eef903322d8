import type { Graph } from "./graph.js";

/** The slots `start[v]` up to `start[v + 1]` hold node v's edges, in edge order, and their far ends. */
export interface Adjacency {
  readonly start: Int32Array;
  readonly edge: Int32Array;
  readonly node: Int32Array;
}

/** The edges that leave or enter each node; an undirected edge does both. Self-loops are left out. */
export function adjacency(graph: Graph, direction: "out" | "in" | "both" = "out"): Adjacency {
  const { nodeCount, edgeCount, tail, head } = graph;
  const atTail = !graph.directed || direction !== "in";
  const atHead = !graph.directed || direction !== "out";
  const start = new Int32Array(nodeCount + 1);
  for (let e = 0; e < edgeCount; e++) {
    if (tail[e] === head[e]) continue;
    if (atTail) start[tail[e] + 1]++;
    if (atHead) start[head[e] + 1]++;
  }
  for (let v = 0; v < nodeCount; v++) start[v + 1] += start[v];
  const free = start.slice();
  const edge = new Int32Array(start[nodeCount]);
  const node = new Int32Array(start[nodeCount]);
  for (let e = 0; e < edgeCount; e++) {
    if (tail[e] === head[e]) continue;
    if (atTail) {
      edge[free[tail[e]]] = e;
      node[free[tail[e]]++] = head[e];
    }
    if (atHead) {
      edge[free[head[e]]] = e;
      node[free[head[e]]++] = tail[e];
    }
  }
  return { start, edge, node };
}

/** Breadth-first search on buffers of its own. */
export class BreadthFirstSearch {
  /** The nodes reached, nearest first. */
  readonly order: Int32Array;
  /** −1 for a node that was not reached. */
  readonly hops: Int32Array;
  /** Defined for the nodes reached, other than the sources. */
  readonly parent: Int32Array;
  private readonly leaving: Adjacency;

  constructor(leaving: Adjacency) {
    const nodeCount = leaving.start.length - 1;
    this.leaving = leaving;
    this.order = new Int32Array(nodeCount);
    this.hops = new Int32Array(nodeCount);
    this.parent = new Int32Array(nodeCount);
  }

  /** Returns the farthest node that the sources reach. A source may be listed twice. */
  search(sources: readonly number[]): number {
    const { order, hops, parent } = this;
    const { start, node } = this.leaving;
    hops.fill(-1);
    let count = 0;
    for (let i = 0; i < sources.length; i++) {
      if (hops[sources[i]] < 0) order[count++] = sources[i];
      hops[sources[i]] = 0;
    }
    for (let i = 0; i < count && count < order.length; i++) {
      const v = order[i];
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        if (hops[node[slot]] >= 0) continue;
        hops[node[slot]] = hops[v] + 1;
        parent[node[slot]] = v;
        order[count++] = node[slot];
      }
    }
    return order[count - 1];
  }
}

/** Fewest hops from any of `sources` to each node, or −1 where there is no route. */
export function hopDistances(leaving: Adjacency, sources: Iterable<number>): Int32Array {
  const search = new BreadthFirstSearch(leaving);
  search.search([...sources]);
  return search.hops;
}
