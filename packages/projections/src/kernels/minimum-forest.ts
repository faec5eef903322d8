import type { Graph } from "@tree-admm/core";
import { UnionFind } from "./union-find.js";

/** The first stage takes about this many edges per node, judged from a sample of the weights. */
const LIGHT_EDGES_PER_NODE = 1.5;
const SAMPLES = 64;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * The minimum spanning forest by Borůvka's rounds, with ties going to the lower edge number; direction is ignored.
 * The lightest edges go first, and of the others only those that still join two components are looked at again.
 */
export class MinimumForest {
  /** The first `length` entries are the last forest's edges, in no particular order. */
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
  /** The lightest of the sampled weights, in rising order. Empty where the graph is too sparse for two stages. */
  private readonly sample: Float64Array;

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
    const share = (LIGHT_EDGES_PER_NODE * nodeCount) / edgeCount;
    this.sample = new Float64Array(share < 0.5 ? Math.ceil(share * SAMPLES) + 1 : 0);
  }

  /** An edge of weight +∞ is never taken. */
  compute(weights: Float64Array): void {
    const threshold = this.threshold(weights);
    this.length = 0;
    this.sets.reset();
    this.contract(weights, this.collectLight(weights, threshold));
    if (this.length < this.edges.length && threshold < Infinity) this.contract(weights, this.collectJoining());
  }

  private threshold(weights: Float64Array): number {
    const { sample } = this;
    const last = sample.length - 1;
    if (last < 0) return Infinity;
    sample.fill(Infinity);
    for (let i = 0; i < SAMPLES; i++) {
      // Steps of the golden ratio do not fall in with any period of the edges' order.
      const weight = weights[Math.floor((i * GOLDEN_RATIO - Math.floor(i * GOLDEN_RATIO)) * this.graph.edgeCount)];
      if (weight >= sample[last]) continue;
      let at = last;
      for (; at > 0 && sample[at - 1] > weight; at--) sample[at] = sample[at - 1];
      sample[at] = weight;
    }
    return sample[last];
  }

  /** Here and below the count moves on without a branch, which the processor could not predict. */
  private collectLight(weights: Float64Array, threshold: number): number {
    const { live, liveTail, liveHead } = this;
    const { tail, head, edgeCount } = this.graph;
    let count = 0;
    for (let e = 0; e < edgeCount; e++) {
      live[count] = e;
      count += +(weights[e] < threshold);
    }
    for (let i = 0; i < count; i++) {
      liveTail[i] = tail[live[i]];
      liveHead[i] = head[live[i]];
    }
    return count;
  }

  private collectJoining(): number {
    const { live, liveTail, liveHead, label, sets } = this;
    const { tail, head, edgeCount } = this.graph;
    for (let v = 0; v < label.length; v++) label[v] = sets.find(v);
    let count = 0;
    for (let e = 0; e < edgeCount; e++) {
      const a = label[tail[e]];
      const b = label[head[e]];
      live[count] = e;
      liveTail[count] = a;
      liveHead[count] = b;
      count += +(a !== b);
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
