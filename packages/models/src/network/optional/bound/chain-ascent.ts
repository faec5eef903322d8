import type { Work } from "@tree-admm/core";
import { SubgradientAscent } from "@tree-admm/projections";
import { OPTIONAL } from "../parameters.js";
import type { ChainRelaxation } from "./chain-relaxation.js";
import type { Chain } from "./chains.js";

const { bound: tuning } = OPTIONAL;

/** What a value of the relaxation means for the search. */
export interface Yardstick {
  /** What rounding can have added to a value whose terms have this size. */
  margin(magnitude: number): number;
  /** No tree that is still of interest has a value above this; possibly +∞. */
  ceiling(): number;
}

/** Raises the relaxation's value, and draws conclusions from it. */
export class ChainAscent {
  /** The highest value since the restart, without its margin for rounding. */
  bound = -Infinity;
  /** How often each state has been chosen of late. */
  readonly usage: Float64Array;
  /** Evaluations so far. */
  evaluations = 0;
  private ascent!: SubgradientAscent;

  constructor(
    readonly relaxation: ChainRelaxation,
    private readonly chains: readonly Chain[],
    private readonly yardstick: Yardstick,
  ) {
    this.usage = new Float64Array(relaxation.allowed.length);
    this.restart(tuning.rule.firstShare);
  }

  /** After a change of the allowed states or of the multipliers. */
  restart(firstShare: number): void {
    const { relaxation, usage, chains } = this;
    this.bound = -Infinity;
    usage.fill(0);
    let weight = 0;
    const dual = {
      multipliers: relaxation.multipliers,
      sign: relaxation.sign,
      evaluate: () => {
        const value = relaxation.evaluate();
        this.evaluations++;
        weight++;
        for (let c = 0; c < chains.length; c++) usage[chains[c].firstState + relaxation.chosen[c]] += weight;
        return value;
      },
      addSubgradient: (ascent: SubgradientAscent) => relaxation.addSubgradient(ascent),
      improved: (value: number) => {
        this.bound = Math.max(this.bound, value - this.yardstick.margin(relaxation.magnitude));
      },
    };
    this.ascent = new SubgradientAscent(dual, { ...tuning.rule, firstShare });
  }

  edgeUsage(edgeCount: number): Float64Array {
    const shares = new Float64Array(edgeCount);
    for (const { ways, taken, firstState, costs } of this.chains) {
      const own = this.usage.subarray(firstState, firstState + costs.length);
      const total = own.reduce((sum, count) => sum + count, 0);
      for (const [way, { arcs }] of ways.entries()) {
        for (const [s, count] of own.entries())
          for (let i = 0; count > 0 && i < taken[way][s]; i++)
            if (arcs[i] >> 1 < edgeCount) shares[arcs[i] >> 1] += count / total;
      }
    }
    return shares;
  }

  rulesOut(bound: number): boolean {
    return bound === Infinity || bound > this.yardstick.ceiling();
  }

  /** It ends early once the bound rules out all trees. */
  run(evaluations: number): Work {
    const { ascent } = this;
    const target = (): number => {
      if (this.rulesOut(this.bound)) return -Infinity;
      const size = Math.abs(ascent.value) || 1;
      const gap = Math.min(this.yardstick.ceiling() - ascent.value, tuning.widestGap * size);
      return ascent.value + tuning.overshoot * Math.max(gap, tuning.narrowestGap * size);
    };
    return ascent.run(evaluations, target, Math.ceil(OPTIONAL.stepsPerYield / this.relaxation.steps));
  }

  /** Returns to the best multipliers, and rules out the states that would lift the bound too high. False if it is. */
  eliminate(): boolean {
    const { relaxation } = this;
    const { allowed, excess } = relaxation;
    if (this.rulesOut(this.bound)) return false;
    this.ascent.returnToBest();
    const value = relaxation.evaluate();
    for (let s = 0; s < allowed.length; s++) {
      const margin = this.yardstick.margin(relaxation.magnitude + excess[s]);
      if (allowed[s] && this.rulesOut(value + excess[s] - margin)) allowed[s] = 0;
    }
    return true;
  }
}
