import type { StackedProgram } from "../shared/stacked-program.js";
import type { LinearSystem } from "./linear-system.js";

const RELAXATION = 1.7;
/** The weight of a variable or row without bounds, relative to the others. */
const FREE = 1e-5;

/**
 * Douglas–Rachford splitting between the objective on the subspace (x, Ax) and the bounds. One stacked vector v holds
 * the whole state: the point is z = clip(v), and the multipliers are y = weight·(v − z).
 */
export class OperatorSplitting {
  readonly weight: Float64Array;
  /** What the last iteration added to v. */
  readonly move: Float64Array;
  private readonly state: Float64Array;
  private readonly program: StackedProgram;
  private readonly system: LinearSystem;
  private readonly relativeWeight: Float64Array;

  /** `equality` is the weight of a fixed variable or row, relative to the others. */
  constructor(program: StackedProgram, system: LinearSystem, metric: Float64Array, equality: number) {
    const { size, lower, upper } = program;
    this.program = program;
    this.system = system;
    this.relativeWeight = metric.map((weight, i) => {
      if (lower[i] === upper[i]) return weight * equality;
      return lower[i] === -Infinity && upper[i] === Infinity ? weight * FREE : weight;
    });
    this.weight = new Float64Array(size);
    this.move = new Float64Array(size);
    this.state = new Float64Array(size);
  }

  /** Goes on from the point z and the multipliers y at this step size. False if the system cannot be solved. */
  restart(z: Float64Array, y: Float64Array, stepSize: number): boolean {
    const { state, weight, relativeWeight } = this;
    for (let i = 0; i < state.length; i++) {
      weight[i] = stepSize * relativeWeight[i];
      state[i] = z[i] + y[i] / weight[i];
    }
    return this.system.update(weight);
  }

  /** ξ = argmin f(x) + ½ ‖(x, Ax) − (2z − v)‖², then v += α(ξ − z). Returns the largest |ξ − z|. */
  iterate(): number {
    const { state, move, weight } = this;
    const { variables, size, lower, upper, linear } = this.program;
    for (let j = 0; j < variables; j++) {
      const v = state[j];
      move[j] = weight[j] * (2 * clip(v, lower[j], upper[j]) - v) - linear[j];
    }
    for (let i = variables; i < size; i++) move[i] = 2 * clip(state[i], lower[i], upper[i]) - state[i];
    this.system.solve(move);
    let largest = 0;
    for (let i = 0; i < size; i++) {
      const v = state[i];
      const z = clip(v, lower[i], upper[i]);
      const apart = i < variables ? move[i] - z : z - v + move[i] / weight[i];
      if (Math.abs(apart) > largest) largest = Math.abs(apart);
      move[i] = RELAXATION * apart;
      state[i] = v + RELAXATION * apart;
    }
    return largest;
  }

  read(z: Float64Array, y: Float64Array): void {
    const { state, weight } = this;
    const { lower, upper } = this.program;
    for (let i = 0; i < state.length; i++) {
      z[i] = clip(state[i], lower[i], upper[i]);
      y[i] = weight[i] * (state[i] - z[i]);
    }
  }
}

export function clip(value: number, lower: number, upper: number): number {
  if (value < lower) return lower;
  if (value > upper) return upper;
  return value;
}
