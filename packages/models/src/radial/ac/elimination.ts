import type { Graph } from "@tree-admm/core";

/** The pattern of Gaussian elimination on a matrix with one row for each node of a graph that is not grounded. */
export interface Elimination {
  /** The first `count` are the nodes, in the order of their pivots. */
  readonly order: Int32Array;
  count: number;
  /** Pivot k holds the entries `start[k]` up to `start[k + 1]`, which join it to `later` nodes, in pivot order. */
  readonly start: Int32Array;
  readonly later: Int32Array;
  /** Pivot after pivot, for each pair i < j of its entries: the entry that joins `later[i]` and `later[j]`. */
  fill: Int32Array;
  /** Each edge's entry, or −1 for an edge with a grounded end. */
  readonly entryOf: Int32Array;
}

/** Eliminates nodes in order of least degree, leaving in `neighbours` those that each had at its turn. */
function leastDegreeOrder(nodes: Iterable<number>, neighbours: readonly Set<number>[]): number[] {
  const waiting: number[][] = [];
  const order: number[] = [];
  const done = new Uint8Array(neighbours.length);
  let degree = 0;
  const enqueue = (v: number) => {
    const { size } = neighbours[v];
    waiting[size] ??= [];
    waiting[size].push(v);
    degree = Math.min(degree, size);
  };
  for (const v of nodes) enqueue(v);
  while (degree < waiting.length) {
    const v = waiting[degree]?.pop();
    if (v === undefined) degree++;
    if (v === undefined || done[v] || neighbours[v].size !== degree) continue;
    done[v] = 1;
    order.push(v);
    for (const a of neighbours[v]) {
      neighbours[a].delete(v);
      for (const b of neighbours[v]) if (a !== b) neighbours[a].add(b);
      enqueue(a);
    }
  }
  return order;
}

/** A pattern with little fill for the given nodes and edges. An edge's end that is not among the nodes is grounded. */
export function planElimination(graph: Graph, nodes: Int32Array, edges: Int32Array): Elimination {
  const { nodeCount, edgeCount, tail, head } = graph;
  const neighbours = new Array<Set<number>>(nodeCount);
  for (const v of nodes) neighbours[v] = new Set();
  const inner = edges.filter((e) => neighbours[tail[e]] && neighbours[head[e]]);
  for (const e of inner) {
    neighbours[tail[e]].add(head[e]);
    neighbours[head[e]].add(tail[e]);
  }
  const order = Int32Array.from(leastDegreeOrder(nodes, neighbours));
  const rank = new Int32Array(nodeCount);
  const start = new Int32Array(order.length + 1);
  order.forEach((v, k) => {
    rank[v] = k;
    start[k + 1] = start[k] + neighbours[v].size;
  });
  const later = new Int32Array(start[order.length]);
  order.forEach((v, k) => {
    const column = [...neighbours[v]].sort((a, b) => rank[a] - rank[b]);
    later.set(column, start[k]);
  });
  const entry = (a: number, b: number) =>
    rank[a] < rank[b] ? later.indexOf(b, start[rank[a]]) : later.indexOf(a, start[rank[b]]);
  const fill: number[] = [];
  for (let k = 0; k < order.length; k++) {
    for (let i = start[k]; i < start[k + 1]; i++) {
      // Both lists are in pivot order, so one pass finds them all.
      for (let j = i + 1, at = start[rank[later[i]]]; j < start[k + 1]; j++) {
        while (later[at] !== later[j]) at++;
        fill.push(at);
      }
    }
  }
  const entryOf = new Int32Array(edgeCount).fill(-1);
  for (const e of inner) entryOf[e] = entry(tail[e], head[e]);
  return { order, count: order.length, start, later, fill: Int32Array.from(fill), entryOf };
}
