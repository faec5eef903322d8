import type { CablePrices } from "../flows/cable-prices.js";
import { tolerated } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";

/** The kinds of limits and costs that `EdgeCosts` covers. */
export const FLOW_KINDS = ["capacity", "cables", "flowCost", "supplies"];

/**
 * What an edge costs and may carry, as a function of its flow. The graph's edges are followed by one for each root,
 * which stands for its supply: it carries all that the root feeds.
 */
export class EdgeCosts {
  readonly base: Float64Array;
  readonly cable: Float64Array;
  readonly resistance: Float64Array;
  /** With the allowance for rounding. */
  readonly capacity: Float64Array;
  /** By cable type: the most flow, which for the last is +∞, and factor − 1. */
  readonly limits: Float64Array;
  readonly extras: Float64Array;
  /** Where the types have losses that those steps leave out: the exact factors. */
  readonly lossy: CablePrices | null;

  constructor(problem: NetworkProblem) {
    const { graph, costs, cableCosts, resistances, capacities, cables, supplies } = problem;
    this.lossy = problem.hasUnstatedLosses ? problem.prices : null;
    const extended = (values: Float64Array | null, missing: number): Float64Array => {
      const all = new Float64Array(graph.edgeCount + Math.max(1, supplies.length)).fill(missing);
      all.set(values ?? []);
      return all;
    };
    this.base = extended(costs, 0);
    this.cable = extended(cables.length > 1 || this.lossy ? cableCosts : null, 0);
    this.resistance = extended(resistances, 0);
    this.capacity = extended(capacities?.map(tolerated) ?? null, Infinity);
    for (const [i, { cost, capacity }] of supplies.entries()) {
      this.base[graph.edgeCount + i] = cost;
      this.capacity[graph.edgeCount + i] = tolerated(capacity);
    }
    const types = cables.length > 0 ? cables : [{ capacity: Infinity, factor: 1 }];
    this.limits = Float64Array.from(types, ({ capacity }) => tolerated(capacity)).fill(Infinity, -1);
    this.extras = Float64Array.from(types, ({ factor }) => factor - 1);
  }

  at(e: number, flow: number): number {
    const extra = this.lossy ? this.lossy.factorAt(flow) - 1 : this.extras[this.typeAt(flow)];
    return this.base[e] + this.cable[e] * extra + this.resistance[e] * flow * flow;
  }

  typeAt(flow: number): number {
    let type = 0;
    while (flow > this.limits[type]) type++;
    return type;
  }
}

/** The kinds that a tree never keeps less well, and that never cost more, once it loses a leaf that it need not reach. */
const MONOTONE_KINDS = [
  ...FLOW_KINDS,
  ...["terminals", "prizes", "budget", "forced", "hops", "routingCost"],
  ...["depth", "maxDistance", "diameter", "degree", "conflicts", "noCrossings"],
];

/** Whether a branch that leads to no required node and no prize is never of use. */
export const isMonotone = ({ limits, costs }: NetworkProblem): boolean =>
  limits.every(({ kind }) => MONOTONE_KINDS.includes(kind)) && costs.every((cost) => cost >= 0);
