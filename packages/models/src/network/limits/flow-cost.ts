import type { Cycle, LinkedTree, RootedTree, Term, TermTracker } from "@tree-admm/core";
import { CycleFlows, subtreeLoads } from "../../shared/graph/cycle-flows.js";
import type { LimitModule } from "./contract.js";

export const flowCost: LimitModule = {
  name: "flowCost",
  prepare: ({ loads, resistances }) =>
    loads && resistances && { ...flowCostTerm(loads, resistances), formulate: (program) => program.flows() },
};

/** Adds Σ resistance × flow², such as the loss in a line or the pumping in a pipe. */
export function flowCostTerm(loads: Float64Array, resistances: Float64Array): Term {
  const flow = new Float64Array(loads.length);
  const evaluation = { objective: Infinity, violation: 0 };
  const term: Term = {
    evaluate(tree) {
      subtreeLoads(tree, loads, flow);
      let sum = 0;
      for (let v = 0; v < flow.length; v++)
        if (tree.parent[v] >= 0) sum += resistances[tree.parentEdge[v]] * flow[v] ** 2;
      evaluation.objective = sum;
      return evaluation;
    },
    track: (tree) => new FlowCostTracker(term, tree, loads, resistances),
  };
  return term;
}

/** With R the resistance around the whole cycle, removing edge j changes the cost by sⱼ²·R − 2sⱼ·Σ rᵢsᵢ. */
class FlowCostTracker implements TermTracker {
  objective = Infinity;
  readonly violation = 0;
  readonly excess = new Float64Array(0);
  private readonly term: Term;
  private readonly flows: CycleFlows;
  private readonly resistances: Float64Array;
  /** R and Σ rᵢsᵢ of the cycle that was read last. */
  private around = Number.NaN;
  private drop = Number.NaN;

  constructor(term: Term, tree: LinkedTree, loads: Float64Array, resistances: Float64Array) {
    this.term = term;
    this.flows = new CycleFlows(tree, loads);
    this.resistances = resistances;
  }

  reset(rooted: RootedTree): void {
    this.flows.reset(rooted);
    this.objective = this.term.evaluate(rooted).objective;
  }

  price(cycle: Cycle, _weights: Float64Array, change: Float64Array): number {
    const signed = this.read(cycle);
    const { around, drop } = this;
    for (let j = 0; j < cycle.length; j++) change[j] += signed[j] * (signed[j] * around - 2 * drop);
    return 3 * cycle.length;
  }

  exchange(cycle: Cycle, position: number): void {
    const moved = this.read(cycle)[position];
    this.objective += moved * (moved * this.around - 2 * this.drop);
    this.flows.exchange(cycle, position);
  }

  private read(cycle: Cycle): Float64Array {
    const { resistances } = this;
    const signed = this.flows.read(cycle);
    let around = resistances[cycle.entering];
    let drop = 0;
    for (let i = 0; i < cycle.length; i++) {
      around += resistances[cycle.edges[i]];
      drop += resistances[cycle.edges[i]] * signed[i];
    }
    this.around = around;
    this.drop = drop;
    return signed;
  }
}
