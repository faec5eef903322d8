import type { Graph } from "@tree-admm/core";
import { type Elimination, planElimination } from "./elimination.js";

/** The Laplacian system of some nodes and edges of a graph. Every other node is grounded. */
export class Laplacian {
  /** After `solve`; 0 at a grounded node. */
  readonly potential: Float64Array;
  private readonly graph: Graph;
  private readonly edges: Int32Array;
  private readonly isInner: Uint8Array;
  private readonly pattern: Elimination;
  /** Each node's conductance to the ground; after factoring, the inverse of its pivot. */
  private readonly own: Float64Array;
  private readonly link: Float64Array;

  constructor(graph: Graph, nodes: Int32Array, edges: Int32Array) {
    this.graph = graph;
    this.edges = edges;
    this.isInner = new Uint8Array(graph.nodeCount);
    for (const v of nodes) this.isInner[v] = 1;
    this.pattern = planElimination(graph, nodes, edges);
    this.potential = new Float64Array(graph.nodeCount);
    this.own = new Float64Array(graph.nodeCount);
    this.link = new Float64Array(this.pattern.later.length);
  }

  private assemble(conductance: Float64Array): void {
    const { own, link, graph, edges, isInner } = this;
    const { entryOf } = this.pattern;
    own.fill(0);
    link.fill(0);
    for (let i = 0; i < edges.length; i++) {
      const e = edges[i];
      if (entryOf[e] >= 0) link[entryOf[e]] += conductance[e];
      else own[isInner[graph.tail[e]] ? graph.tail[e] : graph.head[e]] += conductance[e];
    }
  }

  /** Star-mesh transforms. They only add positive numbers, so conductances of any spread lose no digits. */
  factor(conductance: Float64Array): void {
    this.assemble(conductance);
    const { own, link } = this;
    const { order, count, start, later, fill } = this.pattern;
    let pair = 0;
    for (let k = 0; k < count; k++) {
      const grounded = own[order[k]];
      let pivot = grounded;
      for (let i = start[k]; i < start[k + 1]; i++) pivot += link[i];
      own[order[k]] = 1 / pivot;
      for (let i = start[k]; i < start[k + 1]; i++) {
        link[i] /= pivot;
        own[later[i]] += link[i] * grounded;
        for (let j = i + 1; j < start[k + 1]; j++) link[fill[pair++]] += link[i] * link[j];
      }
    }
  }

  /** Node v draws `demand[first + stride·v]`. */
  solve(demand: Float64Array, first: number, stride: number): void {
    const { own, link, potential } = this;
    const { order, count, start, later } = this.pattern;
    for (let k = 0; k < count; k++) potential[order[k]] = demand[first + stride * order[k]];
    for (let k = 0; k < count; k++) {
      for (let i = start[k]; i < start[k + 1]; i++) potential[later[i]] += link[i] * potential[order[k]];
    }
    for (let k = count - 1; k >= 0; k--) {
      let value = potential[order[k]] * own[order[k]];
      for (let i = start[k]; i < start[k + 1]; i++) value += link[i] * potential[later[i]];
      potential[order[k]] = value;
    }
  }
}
