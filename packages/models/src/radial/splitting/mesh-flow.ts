import { type Elimination, planElimination } from "../ac/elimination.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";

/** As a share of the largest resistance: what stands in for a resistance of 0. */
export const LEAST_RESISTANCE = 1e-9;

/** The flow of least Σ |current|² / conductance over all the core's branches at once: a Laplacian system. */
export class MeshFlow {
  /** By branch, and to be set before `solve`. */
  readonly conductance: Float64Array;
  /** Each core branch's |current|² after `solve`. */
  readonly square: Float64Array;
  readonly feeder: Feeder;
  readonly choices: Choices;
  private readonly pattern: Elimination;
  private readonly dimensions: number;
  /** What each bus draws, with all that hangs from it. */
  private readonly demand: Float64Array;
  private readonly potential: Float64Array;
  /** Each bus's conductance to the roots; after factoring, the inverse of its pivot. */
  private readonly own: Float64Array;
  private readonly link: Float64Array;

  constructor(feeder: Feeder, choices: Choices) {
    const { nodeCount, edgeCount } = feeder.graph;
    this.feeder = feeder;
    this.choices = choices;
    this.pattern = planElimination(feeder.graph, choices.coreBuses, choices.coreBranches);
    this.dimensions = 2 * feeder.scenarios.length;
    this.conductance = new Float64Array(edgeCount);
    this.square = new Float64Array(edgeCount);
    this.demand = new Float64Array(this.dimensions * nodeCount);
    this.potential = new Float64Array(nodeCount);
    this.own = new Float64Array(nodeCount);
    this.link = new Float64Array(this.pattern.later.length);
  }

  /** Sets the currents that the buses draw, and with them the `square` of every peeled branch. */
  draw(drawn: Float64Array): void {
    const { demand, dimensions, square } = this;
    demand.set(drawn);
    for (const [bus, parent, branch] of this.choices.pendants) {
      square[branch] = 0;
      for (let d = 0; d < dimensions; d++) {
        demand[dimensions * parent + d] += demand[dimensions * bus + d];
        square[branch] += demand[dimensions * bus + d] ** 2;
      }
    }
  }

  solve(): void {
    const { square, conductance, potential } = this;
    const { tail, head } = this.feeder.graph;
    const { coreBranches } = this.choices;
    this.assemble();
    this.factor();
    for (let d = 0; d < this.dimensions; d++) {
      this.substitute(d);
      for (let i = 0; i < coreBranches.length; i++) {
        const e = coreBranches[i];
        const current = conductance[e] * (potential[tail[e]] - potential[head[e]]);
        square[e] = (d === 0 ? 0 : square[e]) + current * current;
      }
    }
  }

  private assemble(): void {
    const { own, link, conductance } = this;
    const { graph, isRoot } = this.feeder;
    const { coreBranches } = this.choices;
    const { entryOf } = this.pattern;
    own.fill(0);
    link.fill(0);
    for (let i = 0; i < coreBranches.length; i++) {
      const e = coreBranches[i];
      if (entryOf[e] >= 0) link[entryOf[e]] += conductance[e];
      else own[isRoot[graph.tail[e]] ? graph.head[e] : graph.tail[e]] += conductance[e];
    }
  }

  /** Star-mesh transforms. They only add positive numbers, so conductances of any spread lose no digits. */
  private factor(): void {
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

  private substitute(dimension: number): void {
    const { own, link, potential, demand, dimensions } = this;
    const { order, count, start, later } = this.pattern;
    for (let k = 0; k < count; k++) potential[order[k]] = demand[dimensions * order[k] + dimension];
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
