import type { EdgeRow } from "@tree-admm/core";
import { RowMatrix } from "@tree-admm/local-search";
import type { LagrangianDual, SubgradientAscent } from "@tree-admm/projections";
import { tolerated } from "../../flows/loads.js";
import { PARAMETERS } from "../../parameters.js";
import type { NetworkProblem } from "../../problem.js";
import { type CapacityCut, cutRows } from "./capacity-cuts.js";
import type { QArborescences } from "./q-arborescences.js";

/**
 * The Lagrangian over q-arborescences. Its multipliers are one for each node, on its appearing once or, at a root, on
 * its supply's capacity; then one for each of the limits' rows; then one for each cut. A cut's rewards all visits to its nodes and charges for the edges among
 * them, which leaves a reward for entering them.
 */
export class QRelaxation implements LagrangianDual {
  readonly multipliers: Float64Array;
  readonly sign: Int8Array;
  readonly firstCut: number;
  /** After `evaluate`: the sum of the sizes of the value's terms, each edge's price and each node's reward. */
  magnitude = 0;
  readonly price: Float64Array;
  readonly reward: Float64Array;
  /** The roots that have a capacity, with that in levels. */
  private readonly supplies: readonly { readonly root: number; readonly most: number }[];
  private readonly matrix: RowMatrix;
  private readonly surplus: Float64Array;

  /** `edges` are those that the oracle's arcs stand for. `use` is each edge's mean use, which every step updates. */
  constructor(
    { graph, supplies, levels }: NetworkProblem,
    private readonly oracle: QArborescences,
    private readonly edges: Int32Array,
    rows: readonly EdgeRow[],
    readonly cuts: readonly CapacityCut[],
    private readonly use: Float64Array,
  ) {
    this.matrix = new RowMatrix(graph.edgeCount, [...rows, ...cutRows(graph, edges, cuts)]);
    this.surplus = new Float64Array(this.matrix.count);
    this.multipliers = new Float64Array(graph.nodeCount + this.matrix.count);
    this.sign = new Int8Array(this.multipliers.length).fill(1, graph.nodeCount);
    this.supplies = supplies
      .map(({ root, capacity }) => ({ root, most: Math.floor(tolerated(capacity) / (levels?.unit ?? 1)) }))
      .filter(({ most }) => most < Infinity);
    for (const { root } of this.supplies) this.sign[root] = 1;
    this.firstCut = this.multipliers.length - cuts.length;
    this.price = new Float64Array(graph.edgeCount);
    this.reward = new Float64Array(graph.nodeCount);
  }

  evaluate(): number {
    const { multipliers, price, reward, matrix, cuts, firstCut, oracle } = this;
    const rowMultipliers = multipliers.subarray(reward.length);
    price.fill(0);
    matrix.addPrices(rowMultipliers, price);
    for (let v = 0; v < reward.length; v++) reward[v] = multipliers[v];
    for (let c = 0; c < cuts.length; c++) {
      const { nodes } = cuts[c];
      for (let i = 0; i < nodes.length; i++) reward[nodes[i]] += multipliers[firstCut + c];
    }
    // A root's multiplier is for each full edge, which puts its steps on the scale of the others.
    for (const { root } of this.supplies) {
      oracle.toll[root] = reward[root] / oracle.arcs.mostFlow;
      reward[root] = 0;
    }
    let value = oracle.solve(price, reward);
    let magnitude = oracle.magnitude;
    for (const { root, most } of this.supplies) {
      value -= oracle.toll[root] * most;
      magnitude += oracle.toll[root] * (most + oracle.fed[root]);
    }
    for (let v = 0; v < reward.length; v++) {
      value += reward[v];
      magnitude += Math.abs(reward[v]);
    }
    for (let r = 0; r < matrix.count; r++) {
      value -= matrix.limit[r] * rowMultipliers[r];
      magnitude += Math.abs(matrix.limit[r]) * rowMultipliers[r];
    }
    this.magnitude = magnitude;
    return value;
  }

  addSubgradient(ascent: SubgradientAscent): void {
    const { edges, use, matrix, surplus, cuts } = this;
    const { used, visits, arcs } = this.oracle;
    const { averaging } = PARAMETERS.loadIndexed;
    for (let i = 0; i < edges.length; i++) use[edges[i]] *= 1 - averaging;
    for (let i = 0; i < used.length; i++) use[used.edges[i]] += averaging;
    for (let v = 0; v < visits.length; v++) if (arcs.loads[v] > 0) ascent.add(v, 1 - visits[v]);
    for (const { root, most } of this.supplies) ascent.add(root, (this.oracle.fed[root] - most) / arcs.mostFlow);
    matrix.measure(used.edges, used.length, surplus);
    for (let c = 0, r = matrix.count - cuts.length; c < cuts.length; c++, r++) {
      const { nodes } = cuts[c];
      for (let i = 0; i < nodes.length; i++) surplus[r] += 1 - visits[nodes[i]];
    }
    for (let r = 0; r < matrix.count; r++) ascent.add(visits.length + r, surplus[r]);
  }
}
