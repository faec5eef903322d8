import type { ProximalStep } from "@tree-admm/core";
import type { Choices } from "./choices.js";
import { childLimit, drainOf, type SensorProblem } from "./problem.js";

/** The largest drain is smoothed to the drains' p-norm, with p = 2 to this power. */
const SQUARINGS = 4;
const EXPONENT = 2 ** SQUARINGS;
/** An unused arc that would drain this many times the norm is as bad as any worse one. */
const HOPELESS = 2;
const MOST_BACKTRACKS = 20;
/** The weight of a node's squared number of children too many. */
const CROWDING = { sensor: 0.02, sink: 0.6 };

function power(ratio: number): number {
  let result = ratio;
  for (let k = 0; k < SQUARINGS; k++) result *= result;
  return result;
}

/** Replaces the entries `from` up to `to` by the nearest ones that are at least 0 and add up to 1 (Michelot). */
function projectOntoSimplex(values: Float64Array, from: number, to: number): void {
  let shift = -Infinity;
  for (let kept = to - from + 1; ; ) {
    let sum = 0;
    let count = 0;
    for (let i = from; i < to; i++) {
      if (values[i] <= shift) continue;
      sum += values[i];
      count++;
    }
    if (count >= kept || count === 0) break;
    kept = count;
    shift = (sum - 1) / count;
  }
  for (let i = from; i < to; i++) values[i] = Math.max(0, values[i] - shift);
}

/**
 * The continuous step: each sensor splits what it sends among its choices in the shares w, so as to lower
 * 1/p · log Σ w·drainᵖ + ρ/2 Σ weight·‖w − target‖², by one projected-gradient step from the last shares.
 * A sensor's weight is its load squared: as ρ rises the trunks settle first, and the twigs even out what is left.
 */
export class RoutingStep implements ProximalStep {
  private readonly problem: SensorProblem;
  private readonly choices: Choices;
  private readonly load: Float64Array;
  private norm = 0.5;
  /** The objective's slope in a node's number of children. */
  private readonly crowding: Float64Array;
  /** The objective's slope in the bits that reach a node. */
  private readonly potential: Float64Array;
  /** By place in the order: the sensor's part of all traffic, and its weight in the penalty. */
  private readonly part: Float64Array;
  private readonly weight: Float64Array;
  private readonly gradient: Float64Array;
  private readonly trial: Float64Array;
  /** The reciprocal of the step length, adapted by backtracking. */
  private damping = 1;

  constructor(problem: SensorProblem, choices: Choices) {
    const { nodeCount } = problem.graph;
    this.problem = problem;
    this.choices = choices;
    this.load = new Float64Array(nodeCount);
    this.crowding = new Float64Array(nodeCount);
    this.potential = new Float64Array(nodeCount);
    this.part = new Float64Array(choices.order.length);
    this.weight = new Float64Array(choices.order.length);
    this.gradient = new Float64Array(choices.parent.length);
    this.trial = new Float64Array(choices.parent.length);
  }

  solve(target: Float64Array, rho: number, shares: Float64Array): boolean {
    const { trial, part, weight, load } = this;
    const { order } = this.choices;
    const smooth = this.route(shares);
    for (let i = 0; i < order.length; i++) {
      part[i] = Math.max(load[order[i]] / this.problem.totalTraffic, 0.1 / order.length);
      weight[i] = rho * order.length * part[i] ** 2;
    }
    const value = smooth + this.penalty(shares, target);
    this.differentiate(shares);
    for (let attempt = 0; attempt < MOST_BACKTRACKS; attempt++) {
      this.damping = Math.min(1e9, Math.max(1e-6, this.damping * (attempt === 0 ? 0.85 : 2)));
      this.descend(shares, target);
      if (this.route(trial) + this.penalty(trial, target) <= value + 1e-12) break;
    }
    shares.set(trial);
    return true;
  }

  /** Sends all traffic in the given shares, and returns the smooth objective. */
  private route(shares: Float64Array): number {
    const { problem, load, crowding } = this;
    const { order, start, parent, link } = this.choices;
    load.set(problem.traffic);
    crowding.fill(0);
    let worst = Number.MIN_VALUE;
    let sum = 0;
    for (let i = order.length - 1; i >= 0; i--) {
      const v = order[i];
      for (let arc = start[i]; arc < start[i + 1]; arc++) {
        const share = shares[arc];
        if (share === 0) continue;
        load[parent[arc]] += share * load[v];
        crowding[parent[arc]] += share;
        const drain = drainOf(problem, v, link[arc], load[v]);
        if (drain > worst) {
          sum *= power(worst / drain);
          worst = drain;
        }
        sum += share * power(drain / worst);
      }
    }
    this.norm = worst * sum ** (1 / EXPONENT);
    let value = Math.log(this.norm);
    for (let v = 0; v < load.length; v++) {
      const excess = Math.max(0, crowding[v] - childLimit(problem, v));
      const stiffness = problem.isSink[v] ? CROWDING.sink : CROWDING.sensor;
      crowding[v] = stiffness * excess;
      value += (stiffness * excess * excess) / 2;
    }
    return value;
  }

  /** The gradient at the shares that were routed last, in one pass outward from the sinks. */
  private differentiate(shares: Float64Array): void {
    const { problem, load, crowding, potential, gradient, norm } = this;
    const { order, start, parent, link } = this.choices;
    for (let i = 0; i < order.length; i++) {
      const v = order[i];
      let perBit = 0;
      for (let arc = start[i]; arc < start[i + 1]; arc++) {
        const drain = drainOf(problem, v, link[arc], load[v]);
        const weight = power(Math.min(drain / norm, HOPELESS));
        gradient[arc] = weight / EXPONENT + load[v] * potential[parent[arc]] + crowding[parent[arc]];
        if (shares[arc] === 0) continue;
        const own = weight > 0 ? (weight * problem.relayCost[link[arc]]) / (drain * problem.battery[v]) : 0;
        perBit += shares[arc] * (own + potential[parent[arc]]);
      }
      potential[v] = perBit;
    }
  }

  /** trial = argmin gradientᵀw + weight/2 ‖w − target‖² + damping·part/2 ‖w − shares‖² over the simplices. */
  private descend(shares: Float64Array, target: Float64Array): void {
    const { trial, gradient, weight } = this;
    const { start } = this.choices;
    for (let i = 0; i < weight.length; i++) {
      const inertia = this.damping * this.part[i];
      const scale = 1 / (weight[i] + inertia);
      for (let arc = start[i]; arc < start[i + 1]; arc++) {
        trial[arc] = (weight[i] * target[arc] + inertia * shares[arc] - gradient[arc]) * scale;
      }
      projectOntoSimplex(trial, start[i], start[i + 1]);
    }
  }

  private penalty(shares: Float64Array, target: Float64Array): number {
    const { weight } = this;
    const { start } = this.choices;
    let sum = 0;
    for (let i = 0; i < weight.length; i++) {
      let squares = 0;
      for (let arc = start[i]; arc < start[i + 1]; arc++) squares += (shares[arc] - target[arc]) ** 2;
      sum += weight[i] * squares;
    }
    return sum / 2;
  }
}
