import type { Graph } from "@tree-admm/core";
import { UnionFind } from "./union-find.js";

/**
 * The minimum spanning forest by Borůvka's rounds, with ties going to the lower edge number; direction is ignored.
 * Edges heavier than all of the last forest wait until the lighter ones are used up, which in a loop with slowly
 * changing weights is most of them. That changes the time only, never the answer.
 */
export class MinimumForest {
  /** The first `length` entries are the last forest's edges. */
  readonly edges: Int32Array;
  length = 0;
  private readonly graph: Graph;
  private readonly sets: UnionFind;
  /** The edges still between two components, with the components at their ends. */
  private readonly live: Int32Array;
  private readonly liveTail: Int32Array;
  private readonly liveHead: Int32Array;
  private readonly components: Int32Array;
  private readonly label: Int32Array;
  private readonly lightest: Int32Array;
  private readonly lightestWeight: Float64Array;
  private heaviest = Infinity;

  constructor(graph: Graph) {
    const { nodeCount, edgeCount } = graph;
    this.graph = graph;
    this.edges = new Int32Array(Math.max(0, nodeCount - 1));
    this.sets = new UnionFind(nodeCount);
    this.live = new Int32Array(edgeCount);
    this.liveTail = new Int32Array(edgeCount);
    this.liveHead = new Int32Array(edgeCount);
    this.components = new Int32Array(nodeCount);
    this.label = new Int32Array(nodeCount);
    this.lightest = new Int32Array(nodeCount);
    this.lightestWeight = new Float64Array(nodeCount);
  }

  /** An edge of weight +∞ is never taken. */
  compute(weights: Float64Array): void {
    const { edges } = this;
    this.length = 0;
    this.sets.reset();
    this.contract(weights, this.collect(weights, true));
    if (this.length < edges.length && this.heaviest < Infinity) this.contract(weights, this.collect(weights, false));
    let heaviest = -Infinity;
    for (let i = 0; i < this.length; i++) heaviest = Math.max(heaviest, weights[edges[i]]);
    this.heaviest = heaviest;
  }

  private collect(weights: Float64Array, light: boolean): number {
    const { live, liveTail, liveHead, heaviest } = this;
    const { tail, head, edgeCount } = this.graph;
    let count = 0;
    for (let e = 0; e < edgeCount; e++) {
      if (weights[e] <= heaviest !== light) continue;
      live[count] = e;
      liveTail[count] = tail[e];
      liveHead[count++] = head[e];
    }
    return count;
  }

  private contract(weights: Float64Array, liveCount: number): void {
    const { components, label, lightest, lightestWeight, sets, edges } = this;
    const { tail, head } = this.graph;
    let componentCount = components.length;
    for (let v = 0; v < componentCount; v++) components[v] = v;
    for (let count = liveCount; count > 0 && this.length < edges.length; ) {
      let kept = 0;
      for (let i = 0; i < componentCount; i++) {
        const component = components[i];
        label[component] = sets.find(component);
        if (label[component] !== component) continue;
        components[kept++] = component;
        lightestWeight[component] = Infinity;
      }
      componentCount = kept;
      count = this.findLightest(weights, count);
      const before = this.length;
      for (let i = 0; i < componentCount; i++) {
        if (lightestWeight[components[i]] === Infinity) continue;
        const e = lightest[components[i]];
        if (sets.union(tail[e], head[e])) edges[this.length++] = e;
      }
      if (this.length === before) return;
    }
  }

  /** Drops the edges inside a component and finds each component's lightest way out. */
  private findLightest(weights: Float64Array, count: number): number {
    const { live, liveTail, liveHead, label, lightest, lightestWeight } = this;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const a = label[liveTail[i]];
      const b = label[liveHead[i]];
      if (a === b) continue;
      const e = live[i];
      const weight = weights[e];
      live[kept] = e;
      liveTail[kept] = a;
      liveHead[kept++] = b;
      if (weight < lightestWeight[a]) {
        lightestWeight[a] = weight;
        lightest[a] = e;
      }
      if (weight < lightestWeight[b]) {
        lightestWeight[b] = weight;
        lightest[b] = e;
      }
    }
    return kept;
  }
}
