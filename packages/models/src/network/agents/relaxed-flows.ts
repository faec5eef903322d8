import { type Adjacency, adjacency, type Graph, type ProximalStep, subgraph } from "@tree-admm/core";
import type { Exchange } from "@tree-admm/core/consensus";
import { linearisedCost, perspectiveOpening } from "../../shared/agent-flows.js";
import type { FlowKind } from "./flow-kinds.js";
import type { LocalData } from "./local-data.js";

/** Gauss–Seidel sweeps over an agent's own nodes in each round, for a single flow and for several. */
const SWEEPS = { single: 10, several: 3 };
/** An arc has this share of its conductance backwards. */
const LEAK = 1e-3;

interface Flows extends FlowKind {
  /** Laid out like the loads. */
  readonly potential: Float64Array;
  /** For each working edge; 0 for other agents'. */
  readonly resistance: Float64Array;
  /** The agent's nodes but for the sources. */
  readonly fed: readonly number[];
}

/** The working edges to one neighbour, and their ends on either side. */
interface Border {
  readonly edges: number[];
  readonly near: Set<number>;
  readonly far: Set<number>;
}

/**
 * The flows of the convex step: Σ r·f²/w is least, under conservation, for f = (w/r)·Δπ. Each agent balances its own nodes
 * by their potentials π. Neighbours exchange the w of the edges between them, and the π at their ends.
 */
export class RelaxedFlows implements Exchange {
  readonly state: Float64Array;
  readonly kinds: readonly Flows[];
  /** Each working edge's w here, and at the other end of a border edge. */
  private readonly opening: Float64Array;
  private readonly farOpening: Float64Array;
  private readonly working: Graph;
  private readonly around: Adjacency;
  private readonly borders = new Map<number, Border>();
  /** The part of each edge that is this agent's: a half for each end. */
  private readonly part: Float64Array;
  private readonly inflow: Float64Array;

  constructor({ graph, data, nodes, owner, agent }: LocalData, edges: Int32Array, kinds: readonly FlowKind[]) {
    const m = edges.length;
    this.working = subgraph(graph, edges);
    this.around = adjacency(this.working, "both");
    this.state = new Float64Array(kinds.reduce((sum, { loads }) => sum + loads.length, 2 * m)).fill(1, 0, 2 * m);
    this.opening = this.state.subarray(0, m);
    this.farOpening = this.state.subarray(m, 2 * m);
    this.inflow = new Float64Array(Math.max(...kinds.map(({ count }) => count)));
    const own = new Map(data.edges.map((held) => [held.edge, held]));
    let offset = 2 * m;
    this.kinds = kinds.map((kind) => {
      const potential = this.state.subarray(offset, offset + kind.loads.length);
      offset += potential.length;
      const resistance = Float64Array.from(edges, (e) => {
        const held = own.get(e);
        return held ? kind.resistanceOf(held) : 0;
      });
      return { ...kind, potential, resistance, fed: nodes.filter((v) => !kind.sources.includes(v)) };
    });
    this.part = new Float64Array(m);
    for (let e = 0; e < m; e++) {
      const [tail, head] = [this.working.tail[e], this.working.head[e]];
      this.part[e] = (Number(owner[tail] === agent) + Number(owner[head] === agent)) / 2;
      if (this.part[e] !== 0.5) continue;
      const [near, far] = owner[tail] === agent ? [tail, head] : [head, tail];
      const border = this.borders.get(owner[far]) ?? { edges: [], near: new Set(), far: new Set() };
      this.borders.set(owner[far], border);
      border.edges.push(e);
      border.near.add(near);
      border.far.add(far);
    }
  }

  advance(): void {
    for (const flows of this.kinds) {
      const sweeps = flows.count === 1 ? SWEEPS.single : SWEEPS.several;
      for (let sweep = 0; sweep < sweeps; sweep++) for (const v of flows.fed) this.balance(flows, v);
    }
  }

  tell(neighbour: number): Float64Array {
    const border = this.borders.get(neighbour);
    if (!border) return new Float64Array(0);
    const values = new Float64Array(this.sizeOf(border.edges, border.near));
    let at = 0;
    for (const e of border.edges) values[at++] = this.opening[e];
    for (const { potential, count } of this.kinds) {
      for (const v of border.near) for (let k = 0; k < count; k++) values[at++] = potential[v * count + k];
    }
    return values;
  }

  hear(neighbour: number, values: Float64Array): void {
    const border = this.borders.get(neighbour);
    if (!border || values.length !== this.sizeOf(border.edges, border.far)) return;
    let at = 0;
    for (const e of border.edges) this.farOpening[e] = values[at++];
    for (const { potential, count } of this.kinds) {
      for (const v of border.far) for (let k = 0; k < count; k++) potential[v * count + k] = values[at++];
    }
  }

  /** Wraps a step that reads `costs`, and adds to them the slope of this agent's part of Σ r·f²/w. */
  step(inner: ProximalStep, costs: Float64Array, weight: number): ProximalStep {
    const plain = costs.slice();
    return {
      solve: (target, rho, relaxed, budget) => {
        for (let e = 0; e < costs.length; e++) {
          if (this.part[e] === 0) continue;
          let loss = 0;
          for (const flows of this.kinds) loss += this.part[e] * flows.resistance[e] * this.squaredFlow(flows, e);
          this.opening[e] = perspectiveOpening(plain[e], loss, rho * weight, target[e]);
          costs[e] = linearisedCost(plain[e], loss, rho * weight, target[e], this.opening[e]);
        }
        return inner.solve(target, rho, relaxed, budget);
      },
    };
  }

  /** Adds its part of each edge's flow, one kind after another. */
  addFlows(sum: Float64Array): void {
    const { part } = this;
    for (const [i, flows] of this.kinds.entries()) {
      for (let e = 0; e < part.length; e++) {
        if (part[e] > 0) sum[i * part.length + e] += part[e] * Math.sqrt(this.squaredFlow(flows, e));
      }
    }
  }

  private sizeOf(edges: readonly number[], ends: ReadonlySet<number>): number {
    return this.kinds.reduce((sum, { count }) => sum + count * ends.size, edges.length);
  }

  /** Sets the node's potentials so that it draws its loads. */
  private balance(flows: Flows, v: number): void {
    const { around, inflow } = this;
    const { potential, loads, count } = flows;
    let total = 0;
    for (let k = 0; k < count; k++) inflow[k] = loads[v * count + k];
    for (let slot = around.start[v]; slot < around.start[v + 1]; slot++) {
      const conductance = this.conductance(flows, around.edge[slot]);
      const other = around.node[slot] * count;
      for (let k = 0; k < count; k++) inflow[k] += conductance * potential[other + k];
      total += conductance;
    }
    if (total > 0) for (let k = 0; k < count; k++) potential[v * count + k] = inflow[k] / total;
  }

  /** π rises along a flow. */
  private conductance({ potential, resistance, oneWay }: Flows, e: number): number {
    const w = this.part[e] === 1 ? this.opening[e] : (this.opening[e] + this.farOpening[e]) / 2;
    const backwards = oneWay && potential[this.working.head[e]] < potential[this.working.tail[e]];
    return ((backwards ? LEAK : 1) * w) / resistance[e];
  }

  /** Summed over the kind's flows. */
  private squaredFlow(flows: Flows, e: number): number {
    const { potential, count } = flows;
    const tail = this.working.tail[e] * count;
    const head = this.working.head[e] * count;
    let sum = 0;
    for (let k = 0; k < count; k++) sum += (potential[head + k] - potential[tail + k]) ** 2;
    return this.conductance(flows, e) ** 2 * sum;
  }
}
