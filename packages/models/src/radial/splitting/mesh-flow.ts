import { Laplacian } from "../ac/laplacian.js";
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
  private readonly laplacian: Laplacian;
  private readonly dimensions: number;
  /** What each bus draws, with all that hangs from it. */
  private readonly demand: Float64Array;

  constructor(feeder: Feeder, choices: Choices) {
    const { nodeCount, edgeCount } = feeder.graph;
    this.feeder = feeder;
    this.choices = choices;
    this.laplacian = new Laplacian(feeder.graph, choices.coreBuses, choices.coreBranches);
    this.dimensions = 2 * feeder.scenarios.length;
    this.conductance = new Float64Array(edgeCount);
    this.square = new Float64Array(edgeCount);
    this.demand = new Float64Array(this.dimensions * nodeCount);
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
    const { square, conductance, laplacian } = this;
    const { potential } = laplacian;
    const { tail, head } = this.feeder.graph;
    const { coreBranches } = this.choices;
    laplacian.factor(conductance);
    for (let d = 0; d < this.dimensions; d++) {
      laplacian.solve(this.demand, d, this.dimensions);
      for (let i = 0; i < coreBranches.length; i++) {
        const e = coreBranches[i];
        const current = conductance[e] * (potential[tail[e]] - potential[head[e]]);
        square[e] = (d === 0 ? 0 : square[e]) + current * current;
      }
    }
  }
}
