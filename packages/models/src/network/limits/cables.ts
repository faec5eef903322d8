import type { Cycle, RootedTree, Term, TermTracker } from "@tree-admm/core";
import { CycleFlows, subtreeLoads } from "../../shared/graph/cycle-flows.js";
import type { CablePrices } from "../flows/cable-prices.js";
import type { LimitModule } from "./contract.js";

export const cables: LimitModule = {
  name: "cables",
  prepare({ loads, cableCosts: costs, cables: steps, prices, hasUnstatedLosses }) {
    if (!loads || (steps.length < 2 && !hasUnstatedLosses)) return null;
    const term = cableCost(loads, costs, prices);
    return hasUnstatedLosses ? term : { ...term, formulate: (program) => program.flows() };
  },
};

/**
 * Adds what the edges' cable types cost beyond the cheapest: Σ cost × (factor − 1), where the first factor is 1.
 * A flow beyond all types pays for the largest; forbidding it is the capacity limit's part.
 */
export function cableCost(loads: Float64Array, costs: Float64Array, prices: CablePrices): Term {
  const flow = new Float64Array(loads.length);
  const evaluation = { objective: Infinity, violation: 0 };
  const term: Term = {
    evaluate(tree) {
      subtreeLoads(tree, loads, flow);
      let sum = 0;
      for (let v = 0; v < flow.length; v++) {
        if (tree.parent[v] >= 0) sum += costs[tree.parentEdge[v]] * (prices.factorAt(flow[v]) - 1);
      }
      evaluation.objective = sum;
      return evaluation;
    },
    track: (tree) => new CableTracker(term, new CycleFlows(tree, loads), costs, prices),
  };
  return term;
}

class CableTracker implements TermTracker {
  objective = Infinity;
  readonly violation = 0;
  readonly excess = new Float64Array(0);
  private readonly term: Term;
  private readonly flows: CycleFlows;
  private readonly costs: Float64Array;
  private readonly prices: CablePrices;

  constructor(term: Term, flows: CycleFlows, costs: Float64Array, prices: CablePrices) {
    this.term = term;
    this.flows = flows;
    this.costs = costs;
    this.prices = prices;
  }

  reset(rooted: RootedTree): void {
    this.flows.reset(rooted);
    this.objective = this.term.evaluate(rooted).objective;
  }

  price(cycle: Cycle, _weights: Float64Array, change: Float64Array): number {
    this.flows.read(cycle);
    const before = this.costAround(cycle, -1);
    let priced = 1;
    for (let j = 0; j < cycle.length; j++) {
      if (change[j] === Infinity) continue;
      change[j] += this.costAround(cycle, j) - before;
      priced++;
    }
    return 2 * priced * cycle.length;
  }

  exchange(cycle: Cycle, position: number): void {
    this.flows.read(cycle);
    this.objective += this.costAround(cycle, position) - this.costAround(cycle, -1);
    this.flows.exchange(cycle, position);
  }

  /** The term's cost on the cycle once the edge at `position` has left; at −1, as it stands. */
  private costAround({ entering, length, edges }: Cycle, position: number): number {
    const { costs, prices } = this;
    const { signed } = this.flows;
    const moved = position < 0 ? 0 : signed[position];
    let sum = 0;
    for (let i = 0; i < length; i++) {
      const flow = Math.abs(i === position ? moved : signed[i] - moved);
      sum += costs[i === position ? entering : edges[i]] * (prices.factorAt(flow) - 1);
    }
    return sum;
  }
}
