import type { EdgeCosts } from "../edge-costs.js";
import type { Way } from "./chains.js";
import type { Core } from "./core.js";
import type { LoadGroups } from "./load-groups.js";

/**
 * The flow W that goes on beyond a chain that a tree runs through. Each group pays a price for each unit of its load,
 * and the cables cost more in steps of W, so the best W is a continuous knapsack problem for each step.
 */
export class Passage {
  /** After `solve`: the best W, and what it adds to the chain's cost. */
  flow = 0.5;
  addedCost = 0.5;
  /** The groups from `firstGroup` on: how much of each can pass, and what a unit of it earns. */
  readonly firstGroup: number;
  readonly amounts: Float64Array;
  readonly prices: Float64Array;
  /** Those groups, by falling price as of the last `solve`. Prices move little, so sorting starts from there. */
  readonly order: Int32Array;
  /** The steps: each ends at a flow, and has a cost above the first's. Resistances add `square`·W² + 2·`linear`·W. */
  private readonly ends: Float64Array;
  private readonly rises: Float64Array;
  private readonly square: number;
  private readonly linear: number;

  constructor({ loads, place, first, end }: Core, costs: EdgeCosts, groups: LoadGroups, { nodes, arcs }: Way) {
    const last = nodes[arcs.length];
    const [firstGroup, endGroup] = groups.fedBy(last);
    this.firstGroup = firstGroup;
    this.amounts = new Float64Array(endGroup - firstGroup).map((_, i) => groups.loadFedBy(last, firstGroup + i));
    for (const v of nodes)
      if (loads[v] > 0 && place[v] >= first[last] && place[v] < end[last])
        this.amounts[groups.groupOf(v) - firstGroup] -= loads[v];
    this.prices = new Float64Array(this.amounts.length);
    this.order = Int32Array.from(this.amounts.keys()).filter((i) => this.amounts[i] > 0);

    const steps: { from: number; rise: number }[] = [];
    let [most, square, linear] = [this.amounts.reduce((sum, amount) => sum + amount, 0), 0, 0];
    for (let i = arcs.length - 1, own = 0; i >= 0; i--) {
      const e = arcs[i] >> 1;
      own += loads[nodes[i + 1]];
      most = Math.min(most, costs.capacity[e] - own);
      square += costs.resistance[e];
      linear += costs.resistance[e] * own;
      // Losses that the steps leave out are part of the chain's cost at W = 0, and cover as much of the steps.
      let paid = costs.lossy ? costs.lossy.factorAt(own) - 1 : costs.extras[costs.typeAt(own)];
      for (let type = costs.typeAt(own); costs.limits[type] - own < most; type++) {
        steps.push({
          from: costs.limits[type] - own,
          rise: costs.cable[e] * Math.max(0, costs.extras[type + 1] - paid),
        });
        paid = Math.max(paid, costs.extras[type + 1]);
      }
    }
    const [ends, rises] = [[] as number[], [0]];
    for (const { from, rise } of steps.filter((step) => step.from < most).sort((a, b) => a.from - b.from)) {
      if (from !== ends.at(-1)) rises.push(rises[ends.push(from) - 1]);
      rises[ends.length] += rise;
    }
    this.ends = Float64Array.from([...ends, Math.max(0, most)]);
    this.rises = Float64Array.from(rises);
    this.square = square;
    this.linear = linear;
  }

  /** The least of `weight` × the added cost − what the groups pay, at the present prices, of which none is negative. */
  solve(weight: number): number {
    const { order, prices, amounts, ends, rises, square, linear } = this;
    for (let i = 1; i < order.length; i++) {
      const group = order[i];
      const price = prices[group];
      let at = i;
      for (; at > 0 && prices[order[at - 1]] < price; at--) order[at] = order[at - 1];
      order[at] = group;
    }
    let least = 0;
    let flow = 0;
    let earned = 0;
    this.flow = 0;
    this.addedCost = 0;
    for (let i = 0, step = 0; i < order.length && prices[order[i]] > 0; i++) {
      const price = prices[order[i]];
      const worthwhile = square > 0 ? (price / (2 * weight) - linear) / square : Infinity;
      const goal = Math.min(flow + amounts[order[i]], worthwhile);
      while (flow < goal) {
        const next = Math.min(goal, ends[step]);
        earned += price * (next - flow);
        flow = next;
        const added = rises[step] + flow * (square * flow + 2 * linear);
        if (weight * added - earned < least) {
          least = weight * added - earned;
          this.addedCost = added;
          this.flow = flow;
        }
        if (flow === ends[step] && ++step === ends.length) return least;
      }
      if (flow >= worthwhile) break;
    }
    return least;
  }
}
