import type { LagrangianDual, SubgradientAscent } from "@tree-admm/projections";
import type { EdgeCosts } from "../edge-costs.js";
import { OPTIONAL } from "../parameters.js";
import type { ArcRows } from "./arc-rows.js";
import { type Chain, stateCount, throughState, type Way } from "./chains.js";
import type { Core } from "./core.js";
import { LoadGroups } from "./load-groups.js";
import { Passage } from "./passage.js";

const { bound: tuning } = OPTIONAL;

/** A chain's way with the multipliers that price it. */
interface PricedWay {
  readonly arcs: Int32Array;
  readonly taken: Int32Array;
  /** For the node after each step: its group's potential at the way's start, and its share of that group's load. */
  readonly slots: Int32Array;
  readonly shares: Float64Array;
  readonly through: number;
  readonly passage: Passage | null;
  /** Where the potentials of the passage's groups begin, at the way's start and at its end. */
  readonly from: number;
  readonly to: number;
  /** A source has no conservation to keep, so its potentials stay 0. */
  readonly isSourced: boolean;
  /** The price of its first steps, by their number. */
  readonly sums: Float64Array;
}

/**
 * The Lagrangian relaxation in which each chain picks its state alone. It relaxes the arcs' rows, the budget, and the
 * conservation of each group's flow at each junction, whose multiplier is the group's potential there. With one flow
 * for all loads, a sliver of the largest cable would carry any load at the lowest price per unit; a group's flow is at
 * most its own load on each arc, so small flows pay for small cables.
 */
export class ChainRelaxation implements LagrangianDual {
  /** The rows' multipliers, the budget's, and the potentials. */
  readonly multipliers: Float64Array;
  readonly sign: Int8Array;
  /** 1 for the states that the chains may take. */
  readonly allowed: Uint8Array;
  /** After `evaluate`: the least that each state adds to the value, each chain's choice, and the size of the value's terms. */
  readonly excess: Float64Array;
  readonly chosen: Int32Array;
  magnitude = 0.5;
  /** The steps of one evaluation, roughly. */
  readonly steps: number;
  private readonly ways: PricedWay[];
  private readonly perLoad: Float64Array;
  private readonly prices: Float64Array;
  private readonly prizes: Float64Array;
  private readonly isTaken: Uint8Array;
  private readonly rowStart: Int32Array;
  private readonly rowArc: Int32Array;
  private readonly rowValue: Float64Array;
  private readonly rowLeast: Float64Array;
  private readonly slope: Float64Array;
  /** The budget's multiplier counts in this much cost, which makes its subgradient about as large as a row's. */
  private readonly budgetUnit: number;
  private spent = 0.5;

  constructor(
    private readonly core: Core,
    private readonly chains: readonly Chain[],
    costs: EdgeCosts,
    rows: ArcRows,
    private readonly budget: number,
  ) {
    const { arcs, isSource, prizes } = core;
    const cyclic = chains.filter(
      ({ ways: [{ nodes }] }) => core.first[nodes[0]] === core.first[nodes[nodes.length - 1]],
    );
    const groups = new LoadGroups(
      core,
      Math.max(tuning.leastGroups, Math.min(tuning.mostGroups, tuning.groupWork / cyclic.length)),
    );
    const rowCount = rows.least.length;
    // Group g's potential at junction v is the multiplier base[v] + g.
    const base = new Map<number, number>();
    let length = rowCount + 1;
    for (const v of new Set(chains.flatMap(({ ways }) => ways.map(({ nodes }) => nodes[0])))) {
      const [first, end] = groups.fedBy(v);
      base.set(v, length - first);
      length += end - first;
    }
    const price = (chain: Chain, { nodes, arcs: steps }: Way, way: number): PricedWay => {
      const [from, to] = [nodes[0], nodes[steps.length]].map((v) => base.get(v) as number);
      const through = throughState(chain, way);
      const most = chain.taken[way].reduce((a, b, s) => (chain.costs[s] < Infinity ? Math.max(a, b) : a), 0);
      const fed = nodes.subarray(1, most + 1);
      const passage = chain.costs[through] < Infinity ? new Passage(core, costs, groups, chain.ways[way]) : null;
      return {
        arcs: steps.slice(0, most),
        taken: chain.taken[way],
        slots: fed.map((v) => (core.loads[v] > 0 ? from + groups.groupOf(v) : rowCount)),
        shares: Float64Array.from(fed, (v) => core.loads[v] && core.loads[v] / groups.sizes[groups.groupOf(v)]),
        through,
        passage,
        from: from + (passage?.firstGroup ?? 0),
        to: to + (passage?.firstGroup ?? 0),
        isSourced: isSource[nodes[0]] === 1,
        sums: new Float64Array(steps.length + 1),
      };
    };
    this.ways = chains.flatMap((chain) => chain.ways.map((own, way) => price(chain, own, way)));
    this.multipliers = new Float64Array(length);
    this.multipliers.set(rows.multipliers);
    this.sign = new Int8Array(length).map((_, i) => Number(i <= rowCount && !rows.isEquation[i]));
    this.allowed = Uint8Array.from(
      chains.flatMap((chain) => Array.from(chain.costs, (cost) => Number(cost < Infinity))),
    );
    this.excess = new Float64Array(stateCount(chains));
    this.chosen = new Int32Array(chains.length);
    this.perLoad = Float64Array.from(groups.sizes, (size) => 1 / size);
    this.prizes = Float64Array.from(arcs.head, (v) => -prizes[v]);
    this.prices = new Float64Array(arcs.edgeCount);
    this.isTaken = new Uint8Array(arcs.edgeCount);
    this.rowStart = Int32Array.from(rows.start);
    this.rowArc = Int32Array.from(rows.arc);
    this.rowValue = Float64Array.from(rows.value);
    this.rowLeast = Float64Array.from(rows.least);
    this.slope = new Float64Array(length);
    this.budgetUnit = budget < Infinity ? Math.abs(budget) / Math.sqrt(chains.length + 1) || 1 : 1;
    this.steps = this.ways.reduce(
      (sum, { arcs: own, passage }) => sum + 20 + 3 * own.length + 2 * (passage?.order.length ?? 0),
      rows.arc.length + 3 * length + arcs.edgeCount / 8,
    );
  }

  evaluate(): number {
    const { multipliers, prices, rowStart, rowArc, rowValue, rowLeast, core, chains } = this;
    const overrun = multipliers[rowLeast.length] / this.budgetUnit;
    const weight = 1 + overrun;
    let value = weight * core.spent + core.atStake;
    let magnitude = value + core.atStake;
    if (overrun > 0) {
      value -= overrun * this.budget;
      magnitude += overrun * Math.abs(this.budget);
    }
    prices.set(this.prizes);
    for (let r = 0; r < rowLeast.length; r++) {
      const multiplier = multipliers[r];
      if (multiplier === 0) continue;
      value += multiplier * rowLeast[r];
      magnitude += Math.abs(multiplier) * (Math.abs(rowLeast[r]) + rowStart[r + 1] - rowStart[r]);
      for (let k = rowStart[r]; k < rowStart[r + 1]; k++) prices[rowArc[k]] -= multiplier * rowValue[k];
    }
    for (let i = rowLeast.length + 1; i < multipliers.length; i++) magnitude += Math.abs(multipliers[i]);
    this.spent = core.spent;
    this.magnitude = magnitude;
    for (let c = 0; c < chains.length; c++) value += this.choose(c, weight);
    return value;
  }

  addSubgradient(ascent: SubgradientAscent): void {
    const { chains, chosen, isTaken, rowStart, rowArc, rowValue, rowLeast, slope } = this;
    isTaken.fill(0);
    for (let c = 0; c < chains.length; c++) {
      this.follow(this.ways[2 * c], chosen[c]);
      this.follow(this.ways[2 * c + 1], chosen[c]);
    }
    for (let r = 0; r < rowLeast.length; r++) {
      let lack = rowLeast[r];
      for (let k = rowStart[r]; k < rowStart[r + 1]; k++) lack -= rowValue[k] * isTaken[rowArc[k]];
      slope[r] = lack;
    }
    slope[rowLeast.length] = this.budget < Infinity ? (this.spent - this.budget) / this.budgetUnit : 0;
    for (let i = 0; i < slope.length; i++) if (slope[i] !== 0) ascent.add(i, slope[i]);
    slope.fill(0);
  }

  /** Picks the chain's best state, and returns its value. */
  private choose(c: number, weight: number): number {
    const { allowed, excess } = this;
    const { costs, firstState } = this.chains[c];
    const forwards = this.ways[2 * c];
    const backwards = this.ways[2 * c + 1];
    this.sumSteps(forwards);
    this.sumSteps(backwards);
    let least = Infinity;
    let choice = 0;
    let added = 0;
    // The states that run through come last, so that the others can spare them their knapsacks.
    for (let i = 1; i <= costs.length; i++) {
      const s = i < costs.length ? i : 0;
      excess[firstState + s] = Infinity;
      if (!allowed[firstState + s]) continue;
      let value = weight * costs[s] + forwards.sums[forwards.taken[s]] + backwards.sums[backwards.taken[s]];
      const way = s === 0 ? backwards : s === forwards.through ? forwards : null;
      if (way?.passage) value += this.pass(way, way.passage, weight, least - value);
      excess[firstState + s] = value;
      if (value >= least) continue;
      least = value;
      choice = s;
      added = way?.passage ? way.passage.addedCost : 0;
    }
    for (let s = 0; s < costs.length; s++) excess[firstState + s] -= least;
    this.chosen[c] = choice;
    this.spent += costs[choice] + added;
    this.magnitude += weight * (costs[choice] + added);
    return least;
  }

  private sumSteps({ arcs, slots, shares, sums }: PricedWay): void {
    const { prices, multipliers } = this;
    for (let i = 0; i < arcs.length; i++) sums[i + 1] = sums[i] + prices[arcs[i]] + shares[i] * multipliers[slots[i]];
  }

  /** The passage's value; or, if that is no less than `enough`, a lower bound that is not either. */
  private pass({ from, to }: PricedWay, passage: Passage, weight: number, enough: number): number {
    const { multipliers, perLoad } = this;
    const { prices, amounts, firstGroup } = passage;
    let most = 0;
    for (let i = 0; i < prices.length; i++) {
      const gain = multipliers[to + i] - multipliers[from + i];
      prices[i] = gain > 0 ? gain * perLoad[firstGroup + i] : 0;
      most += prices[i] * amounts[i];
    }
    return -most >= enough ? -most : passage.solve(weight);
  }

  /** Marks the way's arcs, and adds what it takes from its start and brings to its end. */
  private follow(way: PricedWay, state: number): void {
    const { slope, isTaken, perLoad } = this;
    const { arcs, slots, shares, passage, from, to, isSourced } = way;
    for (let i = 0; i < way.taken[state]; i++) {
      isTaken[arcs[i]] = 1;
      if (!isSourced) slope[slots[i]] += shares[i];
    }
    if (state !== way.through || !passage) return;
    const { order, amounts, firstGroup } = passage;
    for (let i = 0, left = passage.flow; left > 0 && i < order.length; i++) {
      const share = Math.min(left, amounts[order[i]]) * perLoad[firstGroup + order[i]];
      left -= amounts[order[i]];
      slope[to + order[i]] -= share;
      if (!isSourced) slope[from + order[i]] += share;
    }
  }
}
