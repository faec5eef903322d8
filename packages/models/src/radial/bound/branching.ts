import { SubgradientAscent } from "@tree-admm/projections";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { voltageRanges } from "./assumptions.js";
import type { Chains } from "./chains.js";
import { chooseCut } from "./cuts.js";
import { equivalentBranches } from "./equivalent-branches.js";
import { IntervalFlow } from "./interval-flow.js";
import { RangePropagation } from "./range-propagation.js";
import { Relaxation, type WeightedRanges } from "./relaxation.js";

const { bound: BOUND } = PARAMETERS;

/** Covers the error of the power flow and the rounding of the relaxation, both far smaller. */
const SOLVER_ERROR = 1e-6;

/** A set of configurations: those in which every chain has an allowed state. */
export interface SwitchingNode {
  readonly brancher: SwitchBrancher;
  readonly bound: number;
  readonly allowed: Uint8Array;
  /** Its parent's multipliers and each scenario's ranges; none at the root. */
  readonly inherited?: { readonly multipliers: Float64Array; readonly ranges: readonly Float64Array[] };
}

/** What the search lends to a brancher. */
export interface BranchingContext {
  /** Configurations that cost this or more are of no interest. It only falls. */
  cutoff(): number;
  /** Takes a configuration that no bound has ruled out. */
  visit(closed: Uint8Array, whole: boolean): void;
}

/** Bounds and splits the nodes of a branch and bound, for one choice of the parallel branches that are opened singly. */
export class SwitchBrancher {
  /** About how many numbers a node keeps. */
  readonly nodeSize: number;
  private readonly feeder: Feeder;
  private readonly choices: Choices;
  private readonly chains: Chains;
  private readonly opened: Uint8Array;
  private readonly incumbent: BranchingContext;
  private readonly allowed: Uint8Array;
  private readonly scenarios: readonly WeightedRanges[];
  private readonly relaxation: Relaxation;
  private readonly resistance: Float64Array;
  /** The work of bounding every lateral once, and that done since the last yield, in visits of a bus. */
  private readonly sweepWork: number;
  private work = 0;

  constructor(feeder: Feeder, choices: Choices, chains: Chains, opened: Uint8Array, incumbent: BranchingContext) {
    const branches = equivalentBranches(feeder, choices, opened);
    const voltages = voltageRanges(feeder);
    this.feeder = feeder;
    this.choices = choices;
    this.chains = chains;
    this.opened = opened;
    this.incumbent = incumbent;
    this.allowed = new Uint8Array(chains.opens.length);
    this.scenarios = feeder.scenarios
      .filter(({ weight }) => weight > 0)
      .map((scenario) => {
        const weight = scenario.weight * feeder.weights.loss * feeder.kilowatts;
        const mostLoss = incumbent.cutoff() / weight;
        const flow = new IntervalFlow(feeder, branches, voltages, scenario, mostLoss);
        const box = flow.anyFlow(choices.branches, mostLoss);
        const widest = (arc: number) => [
          ...box,
          ...[voltages.low, voltages.high].map((u) => u[chains.junctions[chains.head[arc]]]),
        ];
        const sources = scenario.vSource.map((held) => held * held);
        return { weight, ranges: new RangePropagation(chains, flow, this.allowed, sources, widest) };
      });
    this.relaxation = new Relaxation(chains, branches, this.scenarios, this.allowed, 1e3 * incumbent.cutoff());
    this.resistance = Float64Array.from(chains.chains, (chain) =>
      chain.branches.reduce((sum, e) => sum + branches.r[e], 0),
    );
    const entries = [...chains.own, ...chains.laterals].reduce((sum, lateral) => sum + (lateral?.bus.length ?? 0), 0);
    this.sweepWork = 10 * entries;
    this.nodeSize =
      this.allowed.length / 8 + this.scenarios.length * (chains.junctions.length + 3 * chains.tail.length);
  }

  root(): SwitchingNode {
    const { tail, head, stateOfArc, sourceCount } = this.chains;
    const allowed = new Uint8Array(this.allowed.length).fill(1);
    for (const [arc, state] of stateOfArc.entries())
      allowed[state] = Number(head[arc] >= sourceCount && head[arc] !== tail[arc]);
    return { brancher: this, bound: 0, allowed };
  }

  /** Returns the node's children, which hold each of its configurations that is below the cutoff and has not been visited. */
  *expand(node: SwitchingNode): Generator<void, SwitchingNode[], void> {
    const { allowed, relaxation, scenarios, incumbent } = this;
    const { inherited } = node;
    const effort = inherited ? BOUND.node : BOUND.root;
    let { bound } = node;
    allowed.set(node.allowed);
    if (inherited) {
      relaxation.multipliers.set(inherited.multipliers);
      for (const [s, { ranges }] of scenarios.entries()) ranges.ranges.set(inherited.ranges[s]);
    }
    for (let round = 0; round < effort.rounds; round++) {
      if (!(yield* this.propagate(effort.narrowings))) return [];
      if (this.isLeaf()) return this.visitLeaf();
      const value = yield* this.ascend(effort.steps);
      bound = Math.max(bound, (1 - SOLVER_ERROR) * value);
      if (bound >= incumbent.cutoff()) return [];
      if (this.disallowDear(value) < BOUND.leastDisallowed) break;
    }
    if (!this.deduce()) return [];
    return this.isLeaf() ? this.visitLeaf() : this.split(bound);
  }

  private *propagate(narrowings: number): Generator<void, boolean, void> {
    for (let round = 0; round <= narrowings; round++) {
      if (!this.deduce()) return false;
      for (const { ranges } of this.scenarios) {
        if (!(round < narrowings ? ranges.narrow() : ranges.boundLaterals())) return false;
        if (this.isDue(this.sweepWork)) yield;
      }
    }
    return this.deduce();
  }

  /** Every junction is fed by exactly one arc. Returns false if that, or a state for every chain, is impossible. */
  private deduce(): boolean {
    const { allowed } = this;
    const { leaving, stateOfArc, sourceCount, chains } = this.chains;
    for (let changed = true; changed; ) {
      changed = false;
      for (let j = sourceCount; j < leaving.length; j++) {
        let count = 0;
        let feeding = -1;
        let isSure = false;
        for (const end of leaving[j]) {
          if (!allowed[stateOfArc[end ^ 1]]) continue;
          count++;
          if (isSure) continue;
          feeding = end;
          isSure = this.countStates(end >> 1) === 1;
        }
        if (count === 0) return false;
        if (isSure === (count === 1)) continue;
        changed = true;
        if (isSure) for (const end of leaving[j]) allowed[stateOfArc[end ^ 1]] = 0;
        else allowed.fill(0, chains[feeding >> 1].first, chains[feeding >> 1].last + 1);
        allowed[stateOfArc[feeding ^ 1]] = 1;
      }
    }
    return chains.every((_, c) => this.countStates(c) > 0);
  }

  private countStates(chain: number): number {
    const { first, last } = this.chains.chains[chain];
    let count = 0;
    for (let state = first; state <= last; state++) count += this.allowed[state];
    return count;
  }

  private isLeaf(): boolean {
    return this.chains.chains.every((_, c) => this.countStates(c) === 1);
  }

  private visitLeaf(): SwitchingNode[] {
    const { opened, feeder } = this;
    const closed = new Uint8Array(opened.length);
    for (const e of this.choices.edges) closed[e] = 1 - opened[e];
    for (const [state, open] of this.chains.opens.entries())
      if (this.allowed[state]) for (let e = open; e >= 0; e = feeder.banks.next[e]) closed[e] = 0;
    this.incumbent.visit(closed, !opened.includes(1));
    this.work += PARAMETERS.work.powerFlow * feeder.graph.nodeCount * feeder.scenarios.length;
    return [];
  }

  /** Returns the highest value of the dual, and leaves the relaxation evaluated there. */
  private *ascend(steps: number): Generator<void, number, void> {
    const { relaxation, incumbent } = this;
    const ascent = new SubgradientAscent(relaxation, BOUND.stepRule);
    const target = () => (1 + BOUND.overshoot) * incumbent.cutoff();
    relaxation.forgetVisits();
    for (const _ of ascent.run(steps, target)) {
      if ((1 - SOLVER_ERROR) * ascent.value >= incumbent.cutoff()) return ascent.value;
      if (this.isDue(12 * this.allowed.length * this.scenarios.length)) yield;
    }
    ascent.returnToBest();
    return relaxation.evaluate();
  }

  /**
   * Disallows the states that would raise the value to the cutoff, and returns their share of those in doubt. Without
   * the ban on cycles each junction just takes its cheapest arc, which prices a change of arc.
   */
  private disallowDear(value: number): number {
    const { allowed } = this;
    const { values, weights, chosen, cheapestOpen } = this.relaxation;
    const { leaving, stateOfArc, sourceCount, chains } = this.chains;
    const room = this.incumbent.cutoff() / (1 - SOLVER_ERROR) - value;
    const extra = new Float64Array(allowed.length);
    let cycles = 0;
    const changes: number[] = [];
    for (let j = sourceCount; j < leaving.length; j++) {
      let least = Infinity;
      let second = Infinity;
      for (const end of leaving[j]) {
        second = Math.min(second, Math.max(least, weights[end ^ 1]));
        least = Math.min(least, weights[end ^ 1]);
      }
      for (const end of leaving[j]) {
        const state = stateOfArc[end ^ 1];
        extra[state] = weights[end ^ 1] - least;
        if (chosen[end >> 1] === state) cycles += extra[state];
        if (weights[end ^ 1] === least) changes[end >> 1] = (changes[end >> 1] ?? 0) + second - least;
      }
    }
    let [doubtful, dropped] = [0, 0];
    for (const [c, { first, last }] of chains.entries()) {
      for (let state = first; state <= last; state++) {
        if (!allowed[state] || state === chosen[c]) continue;
        const isOpen = state > first && state < last;
        const rise = isOpen
          ? values[state] - values[cheapestOpen[c]] + Math.max(0, (changes[c] ?? 0) - cycles)
          : extra[state] - cycles;
        allowed[state] = Number(rise < room);
        doubtful++;
        dropped += 1 - allowed[state];
      }
    }
    return dropped / (doubtful || 1);
  }

  private split(bound: number): SwitchingNode[] {
    const { allowed, relaxation, scenarios } = this;
    const cut = chooseCut(this.chains, allowed, relaxation, scenarios, this.resistance);
    const { first, last } = this.chains.chains[cut.chain];
    const inherited = {
      multipliers: relaxation.multipliers.slice(),
      ranges: scenarios.map(({ ranges }) => ranges.ranges.slice()),
    };
    const children = [allowed.slice().fill(0, cut.state, last + 1), allowed.slice().fill(0, first, cut.state)];
    return children.map((own) => ({ brancher: this, bound, allowed: own, inherited }));
  }

  private isDue(work: number): boolean {
    this.work += work;
    if (this.work < PARAMETERS.work.perYield) return false;
    this.work = 0;
    return true;
  }
}
