import type { Cycle, Graph, LinkedTree, RootedTree } from "@tree-admm/core";
import { CycleFlows } from "../../shared/graph/cycle-flows.js";
import type { BlockValues } from "./blocks.js";
import type { ConservedFlow } from "./commodities.js";
import type { Separable } from "./separable.js";

/** A limit may be passed by this share of all demand, for the rounding of the demands. */
const ROUNDING = 1e-11;
/** An edge's record, for a net flow f from its tail to its head: its limits, and its cost above and below 0. */
const [LEAST, MOST, LINEAR, CURVATURE, LINEAR_BELOW, CURVATURE_BELOW, FIELDS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * What one commodity's flow on a tree costs, and how far it passes its limits, under exchanges. `along[i]` is +1 where
 * a cycle's path runs from an edge's tail to its head, so that the edge's net flow is −along[i] · sᵢ.
 */
export class FlowCosts {
  /** The mean size of the demands that are not 0, leaving out the largest. */
  readonly unit: number;
  private readonly graph: Graph;
  private readonly tree: Pick<LinkedTree, "parentSlot">;
  private readonly flows: CycleFlows;
  private readonly edges: Float64Array;
  /** The variables that carry a flow above and below 0, or −1. One variable may do both, as itself or negated. */
  private readonly carrier: Int32Array;
  private readonly sign: Int8Array;
  /** Whether every edge's cost is one parabola. */
  private readonly smooth: boolean;

  constructor(
    graph: Graph,
    tree: FlowCosts["tree"],
    { demand, direction }: ConservedFlow,
    separable: Separable,
    opposite: Int32Array,
  ) {
    const { switchedBy, linear, curvature, lower, upper } = separable;
    const sizes = [...demand.values()]
      .map(Math.abs)
      .filter((size) => size > 0)
      .sort((a, b) => b - a);
    const slack = ROUNDING * (sizes[0] ?? 0);
    this.unit = sizes.slice(1).reduce((sum, size) => sum + size, 0) / (sizes.length - 1) || (sizes[0] ?? 1);
    this.graph = graph;
    this.tree = tree;
    this.flows = new CycleFlows(
      tree,
      new Float64Array(graph.nodeCount).map((_, v) => demand.get(v) ?? 0),
    );
    this.carrier = new Int32Array(2 * graph.edgeCount).fill(-1);
    this.sign = new Int8Array(2 * graph.edgeCount);
    const edges = new Float64Array(FIELDS * graph.edgeCount);
    for (const [j, way] of direction) {
      const e = switchedBy[j];
      for (const below of opposite[j] < 0 ? [0, 1] : [way > 0 ? 0 : 1]) {
        this.carrier[2 * e + below] = j;
        this.sign[2 * e + below] = way;
        edges[FIELDS * e + (below ? LEAST : MOST)] = way * (way > 0 === !below ? upper[j] : lower[j]);
        edges[FIELDS * e + (below ? LINEAR_BELOW : LINEAR)] = way * linear[j];
        edges[FIELDS * e + (below ? CURVATURE_BELOW : CURVATURE)] = curvature[j];
      }
    }
    this.smooth = true;
    for (let at = 0; at < edges.length; at += FIELDS) {
      edges[at + LEAST] -= slack;
      edges[at + MOST] += slack;
      this.smooth &&=
        edges[at + LINEAR] === edges[at + LINEAR_BELOW] && edges[at + CURVATURE] === edges[at + CURVATURE_BELOW];
    }
    this.edges = edges;
  }

  /** Takes a tree's flows, adds their excess by slot, shifts their variables up from 0, and returns their cost. */
  reset(tree: RootedTree, excess: Float64Array, blocks: BlockValues | null): number {
    const { parentSlot } = this.tree;
    this.flows.reset(tree);
    let cost = 0;
    for (let i = tree.order.length - 1; i >= tree.rootCount; i--) {
      const v = tree.order[i];
      const e = tree.parentEdge[v];
      const flow = (this.graph.head[e] === v ? 1 : -1) * this.flows.flow[parentSlot[v]];
      excess[parentSlot[v]] += this.excessOf(e, flow);
      cost += this.costOf(e, flow);
      if (blocks) this.shiftEdge(e, 0, flow, blocks);
    }
    return cost;
  }

  /** Adds to `change[j]` the change in cost if edge j leaves, and the new weighted excess on the whole cycle. Returns its steps. */
  price(cycle: Cycle, along: Int8Array, weights: Float64Array, change: Float64Array): number {
    const { entering, length, edges, slots } = cycle;
    const { edges: data, smooth } = this;
    const signed = this.flows.read(cycle);
    // Taking t off the path changes a smooth cost by t·(curvature·t − slope), and breaks no limit within a range.
    let slope = 0;
    let curvature = 0;
    let least = -Infinity;
    let most = Infinity;
    for (let i = 0; i < length; i++) {
      const at = FIELDS * edges[i];
      const own = -along[i] * signed[i];
      slope += along[i] * (data[at + LINEAR] + 2 * data[at + CURVATURE] * own);
      curvature += data[at + CURVATURE];
      least = Math.max(least, along[i] > 0 ? own - data[at + MOST] : data[at + LEAST] - own);
      most = Math.min(most, along[i] > 0 ? own - data[at + LEAST] : data[at + MOST] - own);
    }
    let steps = 4 * length;
    for (let j = 0; j < length; j++) {
      if (change[j] === Infinity) continue;
      const t = -signed[j];
      let total = this.costOf(entering, t) + weights[slots[j]] * this.excessOf(entering, t);
      if (smooth) total += t * (curvature * t - slope);
      else if (t !== 0) {
        for (let i = 0; i < length; i++) {
          total += this.costOf(edges[i], -along[i] * (signed[i] + t)) - this.costOf(edges[i], -along[i] * signed[i]);
        }
        steps += length;
      }
      if (t < least || t > most) {
        for (let i = 0; i < length; i++) {
          if (i !== j) total += weights[slots[i]] * this.excessOf(edges[i], -along[i] * (signed[i] + t));
        }
        steps += length;
      }
      change[j] += total;
    }
    return steps;
  }

  /** Shifts the variables as the exchange would. */
  shift(cycle: Cycle, along: Int8Array, position: number, blocks: BlockValues): void {
    const { entering, length, edges } = cycle;
    const signed = this.flows.read(cycle);
    const t = -signed[position];
    if (t === 0) return;
    this.shiftEdge(entering, 0, t, blocks);
    for (let i = 0; i < length; i++)
      this.shiftEdge(edges[i], -along[i] * signed[i], -along[i] * (signed[i] + t), blocks);
  }

  /** Makes the exchange, adds the new excess on the cycle by slot, and returns the change in cost. */
  exchange(cycle: Cycle, along: Int8Array, position: number, excess: Float64Array): number {
    const { entering, length, edges, slots } = cycle;
    const { signed } = this.flows;
    this.flows.exchange(cycle, position);
    const t = -signed[position];
    let change = 0;
    for (let i = 0; i < length; i++) {
      const e = i === position ? entering : edges[i];
      const after = i === position ? t : -along[i] * (signed[i] + t);
      change += this.costOf(e, after) - this.costOf(edges[i], -along[i] * signed[i]);
      excess[slots[i]] += this.excessOf(e, after);
    }
    return change;
  }

  private costOf(e: number, flow: number): number {
    const at = FIELDS * e + (flow < 0 ? LINEAR_BELOW : LINEAR);
    return flow * (this.edges[at] + this.edges[at + 1] * flow);
  }

  /** In units of a mean demand. */
  private excessOf(e: number, flow: number): number {
    const above = flow - this.edges[FIELDS * e + MOST];
    const below = this.edges[FIELDS * e + LEAST] - flow;
    return above > 0 ? above / this.unit : below > 0 ? below / this.unit : 0;
  }

  private shiftEdge(e: number, before: number, after: number, blocks: BlockValues): void {
    const { carrier, sign } = this;
    const old = before < 0 ? 2 * e + 1 : 2 * e;
    const fresh = after < 0 ? 2 * e + 1 : 2 * e;
    if (carrier[old] >= 0 && before !== 0) blocks.shift(carrier[old], -sign[old] * before);
    if (carrier[fresh] >= 0 && after !== 0) blocks.shift(carrier[fresh], sign[fresh] * after);
  }
}
