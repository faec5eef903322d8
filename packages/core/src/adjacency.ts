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

/** Fewest hops from any of `sources` to each node, or −1 where there is no route. */
export function hopDistances({ start, node }: Adjacency, sources: Iterable<number>): Int32Array {
  const hops = new Int32Array(start.length - 1).fill(-1);
  const queue = new Int32Array(hops.length);
  let length = 0;
  for (const source of sources) {
    if (hops[source] < 0) queue[length++] = source;
    hops[source] = 0;
  }
  for (let next = 0; next < length; next++) {
    const v = queue[next];
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      if (hops[node[slot]] >= 0) continue;
      hops[node[slot]] = hops[v] + 1;
      queue[length++] = node[slot];
    }
  }
  return hops;
}
