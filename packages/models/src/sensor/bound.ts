import type { Run, Work } from "@tree-admm/core";
import { PARAMETERS } from "./parameters.js";
import { childLimit, type SensorProblem } from "./problem.js";
import { CheapestRoutes } from "./routes.js";

/** Refuting a drain this share below the best tree's proves that tree optimal. */
const PROOF_MARGIN = 5e-10;
/** Sums are trusted to this share of their size. */
const ROUNDING = 1e-11;
const TUNING = PARAMETERS.bound;

/** The largest amount of which every load is a whole multiple, or 0 if there is none to be had. */
function loadQuantum(traffic: Float64Array): number {
  const amounts = [...new Set(traffic)].filter((bits) => bits > 0);
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  return amounts.length === 1 || amounts.every(Number.isSafeInteger) ? amounts.reduce(divisor) : 0;
}

/**
 * A Lagrangian bound. In a tree that drains at most τ, an arc carries at most a capacity M(τ), so the shares
 * flow / M add up to at most 1 over a sensor's outgoing arcs, and to at most its child limit over a node's incoming
 * ones. If under some multipliers on those sums even the cheapest routes cost more than the limits, there is no such tree.
 */
export class DrainBound {
  private readonly routes: CheapestRoutes;
  private readonly quantum: number;
  /** 1 / M for each arc. */
  private readonly share: Float64Array;
  /** The nodes' multipliers for sending, followed by those for receiving; `limit` and `used` are laid out alike. */
  private readonly multipliers: Float64Array;
  private readonly bestMultipliers: Float64Array;
  private readonly limit: Float64Array;
  private readonly used: Float64Array;
  private steps = 0;

  constructor(private readonly problem: SensorProblem) {
    const { graph, isSink, fewestHops, maxDegree } = problem;
    const count = graph.nodeCount;
    this.routes = new CheapestRoutes(problem);
    this.quantum = loadQuantum(problem.traffic);
    this.share = new Float64Array(this.routes.weight.length);
    this.limit = new Float64Array(2 * count);
    this.used = new Float64Array(2 * count);
    this.multipliers = new Float64Array(2 * count);
    this.bestMultipliers = new Float64Array(2 * count);
    for (let v = 0; v < count; v++) {
      this.limit[v] = 1 - isSink[v];
      if (maxDegree < Infinity) this.limit[count + v] = childLimit(problem, v);
      // All traffic passes the sinks' neighbours, so their multipliers alone make a good first bound.
      this.bestMultipliers[v] = fewestHops[v] === 1 ? 1 : 0;
      if (maxDegree < Infinity && isSink[v]) this.bestMultipliers[count + v] = 1;
    }
    this.multipliers.set(
      this.bestMultipliers.map((multiplier, i) => (this.limit[i] > 0 ? multiplier + TUNING.multiplier.firstLeast : 0)),
    );
  }

  /** Each node's cost of one more bit to a sink, under the present multipliers. */
  potentials(drain: number): Float64Array {
    this.setCapacities(drain);
    this.overload(this.multipliers);
    return this.routes.distance;
  }

  *raise(run: Run, rounds: number): Work {
    for (let round = 0; round < rounds && run.best.feasible; round++) {
      yield* this.bisect(run);
      yield* this.ascend((1 - TUNING.targetShare) * Math.max(run.bound, 0) + TUNING.targetShare * run.best.objective);
    }
    if (run.best.feasible) yield* this.bisect(run);
  }

  /** Finds the largest drain that the best multipliers refute. */
  private *bisect(run: Run): Work {
    let high = run.best.objective * (1 - PROOF_MARGIN);
    let low = Math.max(run.bound, 0);
    for (let i = 0; i < TUNING.bisections && low < high; i++) {
      const drain = i === 0 ? high : i === 1 ? low + TUNING.leastGain * (high - low) : (low + high) / 2;
      this.setCapacities(drain);
      if (this.overload(this.bestMultipliers) > 1 + ROUNDING) {
        low = drain;
        run.raiseBound(drain);
      } else if (i === 1) return;
      else high = drain;
      yield;
    }
  }

  /** Multiplicative steps: a multiplier rises where the cheapest routes exceed the limit, and falls elsewhere. */
  private *ascend(drain: number): Work {
    const { multipliers, used, limit, share } = this;
    const count = this.problem.graph.nodeCount;
    const tally = (arc: number, sender: number, receiver: number, bits: number): void => {
      used[sender] += bits * share[arc];
      used[count + receiver] += bits * share[arc];
    };
    this.setCapacities(drain);
    let best = this.overload(this.bestMultipliers);
    for (let i = 0; i < TUNING.stepsPerRound && best < Infinity; i++) {
      const overload = this.overload(multipliers);
      if (overload > best) this.bestMultipliers.set(multipliers);
      best = Math.max(best, overload);
      used.fill(0);
      this.routes.send(tally);
      const step = TUNING.step.scale / (TUNING.step.offset + this.steps++) ** TUNING.step.decay;
      let highest = 0;
      for (let j = 0; j < multipliers.length; j++) {
        if (limit[j] > 0) multipliers[j] *= 1 + step * (used[j] / limit[j]);
        highest = Math.max(highest, multipliers[j]);
      }
      for (let j = 0; j < multipliers.length; j++)
        if (limit[j] > 0) multipliers[j] = Math.max(multipliers[j] / highest, TUNING.multiplier.least);
      yield;
    }
  }

  private setCapacities(drain: number): void {
    const { neighbours, battery, traffic, electronics, relayCost, totalTraffic } = this.problem;
    const { share, quantum } = this;
    for (let arc = 0; arc < share.length; arc++) {
      const v = neighbours.node[arc];
      const affordable = (drain * battery[v] + traffic[v] * electronics) / relayCost[neighbours.edge[arc]];
      const bits = Math.min(affordable, totalTraffic) * (1 + ROUNDING);
      const capacity = quantum > 0 ? Math.floor(bits / quantum) * quantum : bits;
      share[arc] = capacity < traffic[v] ? Infinity : 1 / capacity;
    }
  }

  /** What the cheapest routes cost, over what the limits allow. */
  private overload(multipliers: Float64Array): number {
    const { share, routes, limit } = this;
    const { start, node } = this.problem.neighbours;
    const count = this.problem.graph.nodeCount;
    for (let u = 0; u < count; u++) {
      for (let arc = start[u]; arc < start[u + 1]; arc++) {
        routes.weight[arc] =
          share[arc] === Infinity ? Infinity : share[arc] * (multipliers[node[arc]] + multipliers[count + u]);
      }
    }
    let allowed = 0;
    for (let j = 0; j < multipliers.length; j++) allowed += multipliers[j] * limit[j];
    return routes.compute() / allowed;
  }
}
