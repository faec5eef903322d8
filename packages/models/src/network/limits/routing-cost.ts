import type { Cycle, LinkedTree, RootedTree, Term, TermTracker } from "@tree-admm/core";
import { CycleRoutes } from "../../shared/graph/cycle-routes.js";
import { addDemands } from "../milp/demands.js";
import type { Demand } from "../problem.js";
import type { LimitModule } from "./contract.js";

export const routingCost: LimitModule = {
  name: "routingCost",
  prepare: ({ graph, demands, lengths }) =>
    demands.length > 0
      ? {
          ...routingTerm(graph.nodeCount, demands, lengths),
          formulate: ({ program, problem, arcs }) => addDemands(program, problem, arcs),
        }
      : null,
};

/** Writes the demand that runs over the edge above each node. Several roots count as one node. */
export function edgeTraffic({ parent, depth }: RootedTree, demands: readonly Demand[], out: Float64Array): void {
  out.fill(0);
  for (let f = 0; f < demands.length; f++) {
    const { from, to, demand } = demands[f];
    for (let a = from, b = to; a !== b && depth[a] + depth[b] > 0; ) {
      const lower = depth[a] >= depth[b] ? a : b;
      out[lower] += demand;
      if (lower === a) a = parent[a];
      else b = parent[b];
    }
  }
}

/** Adds Σ demand × the length of its route. That each demand has a route at all is the hop limit's part. */
export function routingTerm(nodeCount: number, demands: readonly Demand[], lengths: Float64Array): Term {
  const traffic = new Float64Array(nodeCount);
  const evaluation = { objective: Infinity, violation: 0 };
  const term: Term = {
    evaluate(tree) {
      edgeTraffic(tree, demands, traffic);
      let sum = 0;
      for (let v = 0; v < nodeCount; v++) if (traffic[v] > 0) sum += traffic[v] * lengths[tree.parentEdge[v]];
      evaluation.objective = sum;
      return evaluation;
    },
    track: (tree) => new RoutingTracker(term, tree, demands, lengths),
  };
  return term;
}

/** A rerouted demand gives up its stretch of the cycle for the rest, so one difference array prices all removals. */
class RoutingTracker implements TermTracker {
  objective = Infinity;
  readonly violation = 0;
  readonly excess = new Float64Array(0);
  private readonly term: Term;
  private readonly tree: LinkedTree;
  private readonly lengths: Float64Array;
  private readonly demand: Float64Array;
  private readonly cycleRoutes: CycleRoutes;
  /** The length of the cycle's path before each position. */
  private readonly before: Float64Array;
  private readonly difference: Float64Array;

  constructor(term: Term, tree: LinkedTree, demands: readonly Demand[], lengths: Float64Array) {
    const nodeCount = tree.parent.length;
    this.term = term;
    this.tree = tree;
    this.lengths = lengths;
    this.demand = Float64Array.from(demands, ({ demand }) => demand);
    this.cycleRoutes = new CycleRoutes(nodeCount, demands);
    this.before = new Float64Array(nodeCount + 1);
    this.difference = new Float64Array(nodeCount + 1);
  }

  reset(rooted: RootedTree): void {
    this.cycleRoutes.reset(rooted, this.tree.parentSlot);
    this.objective = this.term.evaluate(rooted).objective;
  }

  price(cycle: Cycle, _weights: Float64Array, change: Float64Array): number {
    const { cycleRoutes, difference, demand, before } = this;
    const { pair, first, end } = cycleRoutes;
    const count = cycleRoutes.collect(cycle, change);
    const around = this.measure(cycle);
    for (let j = 0; j <= cycle.length; j++) difference[j] = 0;
    for (let k = 0; k < count; k++) {
      const added = demand[pair[k]] * (around - 2 * (before[end[k]] - before[first[k]]));
      difference[first[k]] += added;
      difference[end[k]] -= added;
    }
    for (let j = 0, sum = 0; j < cycle.length; j++) {
      sum += difference[j];
      change[j] += sum;
    }
    return cycle.length * (3 + cycleRoutes.words) + 2 * count;
  }

  exchange(cycle: Cycle, position: number): void {
    const { cycleRoutes, demand, before } = this;
    const { pair, first, end } = cycleRoutes;
    const around = this.measure(cycle);
    let change = 0;
    for (let k = cycleRoutes.exchange(cycle, position) - 1; k >= 0; k--) {
      change += demand[pair[k]] * (around - 2 * (before[end[k]] - before[first[k]]));
    }
    this.objective += change;
  }

  /** Fills `before`, and returns the length of the whole cycle. */
  private measure({ entering, length, edges }: Cycle): number {
    const { before, lengths } = this;
    for (let j = 0; j < length; j++) before[j + 1] = before[j] + lengths[edges[j]];
    return before[length] + lengths[entering];
  }
}
