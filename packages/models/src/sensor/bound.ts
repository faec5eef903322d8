import type { Run, Work } from "@tree-admm/core";
import { childLimit, type SensorProblem } from "./problem.js";
import { CheapestRoutes } from "./routes.js";

/** Refuting a drain this share below the best tree's proves that tree optimal. */
const PROOF_MARGIN = 5e-10;
const ROUNDING = 1e-11;
const BISECTIONS = 24;
/** The prices are trained on a drain this far along from the bound to the best tree. */
const AIM = 0.3;
const STEPS_PER_ROUND = 60;
const FIRST_STEP = 0.25;
const FIRST_LEAST_PRICE = 0.02;
const LEAST_PRICE = 1e-6;

/** The largest amount of which every load is a whole multiple, or 0 if there is none to be had. */
function loadQuantum(traffic: Float64Array): number {
  const amounts = [...new Set(traffic)].filter((bits) => bits > 0);
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  return amounts.length === 1 || amounts.every(Number.isSafeInteger) ? amounts.reduce(divisor) : 0;
}

/**
 * A lower bound by node prices. In a tree that drains at most τ, an arc carries at most a capacity M(τ), so the shares
 * flow / M add up to at most 1 over a sensor's outgoing arcs, and to at most its child limit over a node's incoming
 * ones. If under some prices on those sums even the cheapest routes cost more than the limits, there is no such tree.
 */
export class PriceBound {
  private readonly problem: SensorProblem;
  private readonly routes: CheapestRoutes;
  private readonly quantum: number;
  /** 1 / M for each arc. */
  private readonly share: Float64Array;
  /** The nodes' prices for sending, followed by those for receiving; `limit` and `used` are laid out alike. */
  private readonly prices: Float64Array;
  private readonly bestPrices: Float64Array;
  private readonly limit: Float64Array;
  private readonly used: Float64Array;
  private steps = 0;

  constructor(problem: SensorProblem) {
    const { graph, isSink, fewestHops, maxDegree } = problem;
    const count = graph.nodeCount;
    this.problem = problem;
    this.routes = new CheapestRoutes(problem);
    this.quantum = loadQuantum(problem.traffic);
    this.share = new Float64Array(this.routes.price.length);
    this.limit = new Float64Array(2 * count);
    this.used = new Float64Array(2 * count);
    this.prices = new Float64Array(2 * count);
    this.bestPrices = new Float64Array(2 * count);
    for (let v = 0; v < count; v++) {
      this.limit[v] = 1 - isSink[v];
      if (maxDegree < Infinity) this.limit[count + v] = childLimit(problem, v);
      // All traffic passes the sinks' neighbours, so their prices alone make a good first bound.
      this.bestPrices[v] = fewestHops[v] === 1 ? 1 : 0;
      if (maxDegree < Infinity && isSink[v]) this.bestPrices[count + v] = 1;
    }
    this.prices.set(this.bestPrices.map((price, i) => (this.limit[i] > 0 ? price + FIRST_LEAST_PRICE : 0)));
  }

  /** Each node's cost of one more bit to a sink, under the present prices. */
  potentials(drain: number): Float64Array {
    this.setCapacities(drain);
    this.overload(this.prices);
    return this.routes.distance;
  }

  *raise(run: Run, rounds: number): Work {
    for (let round = 0; round < rounds && run.best.feasible; round++) {
      yield* this.bisect(run);
      yield* this.ascend((1 - AIM) * Math.max(run.bound, 0) + AIM * run.best.objective);
    }
    if (run.best.feasible) yield* this.bisect(run);
  }

  /** Finds the largest drain that the best prices refute. */
  private *bisect(run: Run): Work {
    let high = run.best.objective * (1 - PROOF_MARGIN);
    let low = Math.max(run.bound, 0);
    for (let i = 0; i < BISECTIONS && low < high; i++) {
      const drain = i === 0 ? high : i === 1 ? low + 1e-5 * (high - low) : (low + high) / 2;
      this.setCapacities(drain);
      if (this.overload(this.bestPrices) > 1 + ROUNDING) {
        low = drain;
        run.raiseBound(drain);
      } else if (i === 1) return;
      else high = drain;
      yield;
    }
  }

  /** Multiplicative steps: a price rises where the cheapest routes exceed the limit, and falls elsewhere. */
  private *ascend(drain: number): Work {
    const { prices, used, limit, share } = this;
    const count = this.problem.graph.nodeCount;
    const tally = (arc: number, sender: number, receiver: number, bits: number): void => {
      used[sender] += bits * share[arc];
      used[count + receiver] += bits * share[arc];
    };
    this.setCapacities(drain);
    let best = this.overload(this.bestPrices);
    for (let i = 0; i < STEPS_PER_ROUND && best < Infinity; i++) {
      const overload = this.overload(prices);
      if (overload > best) this.bestPrices.set(prices);
      best = Math.max(best, overload);
      used.fill(0);
      this.routes.send(tally);
      const step = FIRST_STEP / (10 + this.steps++) ** 0.6;
      let highest = 0;
      for (let j = 0; j < prices.length; j++) {
        if (limit[j] > 0) prices[j] *= 1 + step * (used[j] / limit[j]);
        highest = Math.max(highest, prices[j]);
      }
      for (let j = 0; j < prices.length; j++) if (limit[j] > 0) prices[j] = Math.max(prices[j] / highest, LEAST_PRICE);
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
  private overload(prices: Float64Array): number {
    const { share, routes, limit } = this;
    const { start, node } = this.problem.neighbours;
    const count = this.problem.graph.nodeCount;
    for (let u = 0; u < count; u++) {
      for (let arc = start[u]; arc < start[u + 1]; arc++) {
        routes.price[arc] = share[arc] === Infinity ? Infinity : share[arc] * (prices[node[arc]] + prices[count + u]);
      }
    }
    let allowed = 0;
    for (let j = 0; j < prices.length; j++) allowed += prices[j] * limit[j];
    return routes.compute() / allowed;
  }
}
