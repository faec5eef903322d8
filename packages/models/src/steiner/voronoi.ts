import type { Adjacency, Graph, Work } from "@tree-admm/core";
import { Dijkstra, MinHeap, UnionFind } from "@tree-admm/projections";
import { Pace } from "./pace.js";

/** Each node's nearest base, and the shortest paths between the bases that follow from it (Mehlhorn). */
export class Voronoi {
  /** −1 where no base can be reached. */
  readonly base: Int32Array;
  readonly distance: Float64Array;
  /** The last edge of the path from the base; −1 at a base. */
  readonly via: Int32Array;
  private readonly graph: Graph;
  private readonly arcs: Adjacency;
  private readonly paths: Dijkstra;
  private readonly pace = new Pace();

  constructor(graph: Graph, arcs: Adjacency) {
    this.graph = graph;
    this.arcs = arcs;
    this.paths = new Dijkstra(graph.nodeCount);
    this.base = this.paths.source;
    this.distance = this.paths.distance;
    this.via = this.paths.via;
  }

  assign(weights: Float64Array, isBase: Uint8Array): Work {
    const bases: number[] = [];
    for (let v = 0; v < isBase.length; v++) if (isBase[v]) bases.push(v);
    return this.paths.search(this.arcs, weights, bases);
  }

  /** The length of the path between two bases over an edge whose ends lie in their regions. */
  pathLength(weights: Float64Array, e: number): number {
    return this.distance[this.graph.tail[e]] + weights[e] + this.distance[this.graph.head[e]];
  }

  /** The edges between regions whose paths form a minimum forest of the bases, shortest first. */
  *minimumForest(weights: Float64Array): Work<number[]> {
    const { base, pace } = this;
    const { edgeCount, tail, head } = this.graph;
    const heap = new MinHeap(edgeCount);
    for (let e = 0; e < edgeCount; e++) {
      if (base[tail[e]] !== base[head[e]]) heap.push(e, this.pathLength(weights, e));
      if (pace.due(2)) yield;
    }
    const sets = new UnionFind(base.length);
    const bases = base.reduce((count, own, v) => count + Number(own === v), 0);
    const chosen: number[] = [];
    while (heap.size > 0 && chosen.length < bases - 1) {
      const e = heap.pop();
      if (sets.union(base[tail[e]], base[head[e]])) chosen.push(e);
      if (pace.due(16)) yield;
    }
    return chosen;
  }

  /** Marks the nodes of an edge's path. */
  markPath(e: number, member: Uint8Array): void {
    const { tail, head } = this.graph;
    for (let v of [tail[e], head[e]]) {
      while (!member[v]) {
        member[v] = 1;
        if (this.via[v] >= 0) v = tail[this.via[v]] + head[this.via[v]] - v;
      }
    }
  }
}
