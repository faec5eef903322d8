import {
  type Cycle,
  edgeLabel,
  type Graph,
  type LinkedTree,
  type RootedTree,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import { CycleFlows, subtreeLoads } from "../../shared/graph/cycle-flows.js";
import { fits, meanLoad, tolerated } from "../flows/loads.js";
import { checkLoads } from "../flows/unserved-loads.js";
import type { LimitModule } from "./contract.js";

export const capacity: LimitModule = {
  name: "capacity",
  prepare: ({ graph, loads, capacities }) =>
    loads &&
    capacities && {
      ...capacityLimit(graph, loads, capacities),
      formulate: (program) => program.flows(),
      refute: checkLoads,
    },
};

/** No edge carries more than its capacity. The violation is the sum of the overloads, in mean loads. */
export function capacityLimit(graph: Graph, loads: Float64Array, capacities: Float64Array): Term {
  const flow = new Float64Array(graph.nodeCount);
  const perLoad = 1 / meanLoad(loads);
  const evaluation = { objective: 0, violation: Infinity };
  return {
    onlyLimits: true,
    evaluate(tree) {
      subtreeLoads(tree, loads, flow);
      let overload = 0;
      for (let v = 0; v < flow.length; v++) {
        if (tree.parent[v] >= 0) overload += Math.max(0, flow[v] - tolerated(capacities[tree.parentEdge[v]]));
      }
      evaluation.violation = overload * perLoad;
      return evaluation;
    },
    explain(tree) {
      subtreeLoads(tree, loads, flow);
      return Array.from(tree.parentEdge).flatMap((e, v) =>
        e < 0 || fits(flow[v], capacities[e])
          ? []
          : `${edgeLabel(graph, e)} carries ${Number(flow[v].toPrecision(12))}; its capacity is ${capacities[e]}`,
      );
    },
    track: (tree) => new CapacityTracker(tree, loads, capacities),
  };
}

/** All edges share one penalty weight, since an overload passes from edge to edge as branches are rearranged. */
class CapacityTracker implements TermTracker {
  readonly objective = 0;
  violation = Infinity;
  readonly excess = new Float64Array(1);
  private readonly tree: LinkedTree;
  private readonly flows: CycleFlows;
  private readonly capacities: Float64Array;
  private readonly perLoad: number;
  /** By slot, and by position on the cycle. */
  private readonly overload: Float64Array;
  private readonly limit: Float64Array;
  private overloaded = 0;

  constructor(tree: LinkedTree, loads: Float64Array, capacities: Float64Array) {
    this.tree = tree;
    this.flows = new CycleFlows(tree, loads);
    this.capacities = capacities;
    this.perLoad = 1 / meanLoad(loads);
    this.overload = new Float64Array(loads.length);
    this.limit = new Float64Array(loads.length);
  }

  reset(rooted: RootedTree): void {
    const { parentSlot, parentEdge } = this.tree;
    this.flows.reset(rooted);
    this.overload.fill(0);
    this.overloaded = 0;
    this.violation = 0;
    this.excess[0] = 0;
    for (let v = 0; v < parentSlot.length; v++) if (parentSlot[v] >= 0) this.update(parentSlot[v], parentEdge[v]);
  }

  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number {
    const { length, edges, slots } = cycle;
    const { capacities, limit } = this;
    const signed = this.flows.read(cycle);
    const weight = weights[0] * this.perLoad;
    const entering = tolerated(capacities[cycle.entering]);
    // No edge is overloaded afterwards while sⱼ lies between these.
    let low = -entering;
    let high = entering;
    let before = 0;
    for (let i = 0; i < length; i++) {
      limit[i] = tolerated(capacities[edges[i]]);
      low = Math.max(low, signed[i] - limit[i]);
      high = Math.min(high, signed[i] + limit[i]);
      before += this.overload[slots[i]];
    }
    let steps = 4 * length;
    for (let j = 0; j < length; j++) {
      if (change[j] === Infinity) continue;
      let after = 0;
      if (signed[j] < low || signed[j] > high) {
        after = Math.max(0, Math.abs(signed[j]) - entering);
        for (let i = 0; i < length; i++) after += Math.max(0, Math.abs(signed[i] - signed[j]) - limit[i]);
        steps += length;
      }
      change[j] += weight * (after - before);
    }
    return steps;
  }

  exchange(cycle: Cycle, position: number): void {
    this.flows.exchange(cycle, position);
    for (let i = 0; i < cycle.length; i++)
      this.update(cycle.slots[i], i === position ? cycle.entering : cycle.edges[i]);
  }

  private update(slot: number, edge: number): void {
    const before = this.overload[slot];
    const after = Math.max(0, this.flows.flow[slot] - tolerated(this.capacities[edge]));
    if (after === before) return;
    this.overload[slot] = after;
    this.overloaded += Number(after > 0) - Number(before > 0);
    // The count, not the rounded sum, says whether the limit holds.
    this.violation =
      this.overloaded > 0 ? Math.max(Number.MIN_VALUE, this.violation + (after - before) * this.perLoad) : 0;
    this.excess[0] = this.violation;
  }
}
