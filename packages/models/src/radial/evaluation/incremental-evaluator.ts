import { compareEvaluations, type Evaluation, Random } from "@tree-admm/core";
import { FlowEvaluator } from "../ac/flow-evaluator.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { capViolation, shortfallOf } from "./objective.js";
import type { SwitchState } from "./switch-state.js";

const CACHED_CIRCUITS = 1 << 15;
/** Excesses are whole multiples of this, so that their running sum is exact and comes back to 0. */
const EXCESS_UNIT = 2 ** -30;
/** The excess of each bus of a circuit that has no power flow. */
const DIVERGED_PER_BUS = 100;

/**
 * The exact evaluation of radial switch states, kept up to date. A circuit, all that one branch or bank feeds from a
 * source, has a power flow of its own; so only the circuits that changed are solved, and those seen before are looked up.
 */
export class IncrementalEvaluator implements Evaluation {
  objective = 0;
  violation = 0;
  shortfall = 0;
  /** The part of the violation that comes from voltages and ratings. */
  excess = 0;
  /** The `worth` of the buses that are fed. */
  served = 0;
  private readonly feeder: Feeder;
  private readonly state: SwitchState;
  private readonly ac: FlowEvaluator;
  /** Cost, excess and worth of each circuit, at its branch from the source; then those of each source's open branches. */
  private readonly totals: Float64Array;
  /** A bus is fed if it was traced in the same round as its circuit. */
  private readonly circuitOf: Int32Array;
  private readonly busRound: Float64Array;
  private readonly circuitRound: Float64Array;
  private readonly changed: Int32Array;
  private round = 0;
  /** Two random whole numbers for each branch. Their sums over a circuit give its place in the cache, and its key. */
  private readonly hashes: Float64Array;
  /** Key, cost and excess. */
  private readonly cache = new Float64Array(3 * CACHED_CIRCUITS);

  /** Nothing must have been closed yet. */
  constructor(feeder: Feeder, state: SwitchState) {
    const { nodeCount, edgeCount } = feeder.graph;
    const random = new Random(0);
    const half = () => random.below(2 ** 20);
    this.feeder = feeder;
    this.state = state;
    this.ac = new FlowEvaluator(feeder);
    this.totals = new Float64Array(3 * (edgeCount + nodeCount));
    this.circuitOf = new Int32Array(nodeCount);
    this.busRound = new Float64Array(nodeCount).fill(-1);
    this.circuitRound = new Float64Array(edgeCount);
    this.changed = new Int32Array(2 * edgeCount);
    this.hashes = new Float64Array(2 * edgeCount).map(() => 1 + half() * 2 ** 20 + half());
    for (const source of feeder.sources) this.updateSource(source);
  }

  update(): void {
    const { feeder, changed, circuitRound } = this;
    const { unmeasured, closed, operations } = this.state;
    const { tail, head } = feeder.graph;
    let count = 0;
    for (let i = 2 * unmeasured.list() - 1; i >= 0; i--) {
      const e = unmeasured.listed[i >> 1];
      const v = i & 1 ? tail[e] : head[e];
      if (feeder.isRoot[v]) this.updateSource(v);
      if (feeder.isRoot[v] || this.isFed(v)) changed[count++] = feeder.isRoot[v] ? e : this.circuitOf[v];
    }
    unmeasured.clear();
    this.round++;
    for (let i = 0; i < count; i++) {
      circuitRound[changed[i]] = this.round;
      this.store(changed[i], 0, 0, 0);
    }
    for (let i = 0; i < count; i++) {
      const e = changed[i];
      const first = feeder.isRoot[tail[e]] ? head[e] : tail[e];
      if (closed[e] && this.busRound[first] !== this.round) this.updateCircuit(e);
    }
    this.violation = this.excess + capViolation(feeder, operations);
    this.shortfall = shortfallOf(feeder, this.served, operations);
  }

  /** Below 0 if this state is better than the other by more than rounding error, above 0 if it is worse. */
  compareTo(other: Evaluation): number {
    return compareEvaluations(this, other, 1e-10);
  }

  snapshot(): Evaluation {
    return { objective: this.objective, violation: this.violation, shortfall: this.shortfall };
  }

  /** Whether the circuit that holds a bus broke a limit at the last update. */
  isViolated(bus: number): boolean {
    const circuit = this.feeder.isRoot[bus] ? this.circuitRound.length + bus : this.circuitOf[bus];
    return (this.feeder.isRoot[bus] === 1 || this.isFed(bus)) && this.totals[3 * circuit + 1] > 0;
  }

  /** The largest differences in phase and voltage, over the scenarios, across an open branch between fed buses. */
  across(branch: number): { angle: number; voltage: number } {
    const { ac, circuitOf } = this;
    const { graph, isRoot } = this.feeder;
    const largest = { angle: 0, voltage: 0 };
    ac.supply.clear();
    for (const v of [graph.tail[branch], graph.head[branch]]) {
      if (!isRoot[v] && !ac.supply.has(v)) ac.supply.traceCircuit(circuitOf[v], this.state.closed);
    }
    ac.measure(this.state.closed, () => {
      const { angle, voltage } = ac.flow.across(branch);
      largest.angle = Math.max(largest.angle, angle);
      largest.voltage = Math.max(largest.voltage, voltage);
    });
    return largest;
  }

  private isFed(bus: number): boolean {
    return this.busRound[bus] === this.circuitRound[this.circuitOf[bus]];
  }

  private updateSource(source: number): void {
    this.ac.measureSource(source, this.state.closed);
    this.store(this.circuitRound.length + source, this.ac.cost[source], this.ac.excess[source], 0);
  }

  private updateCircuit(circuit: number): void {
    const { state, cache, hashes } = this;
    const { supply } = this.ac;
    supply.clear();
    supply.traceCircuit(circuit, state.closed);
    state.work += supply.busCount;
    let worth = 0;
    for (let i = 0; i < supply.busCount; i++) {
      const v = supply.buses[i];
      this.circuitOf[v] = circuit;
      this.busRound[v] = this.round;
      worth += this.feeder.worth[v];
    }
    let place = 0;
    let key = 0;
    for (let i = 0; i < supply.branchCount; i++) {
      place += hashes[2 * supply.branches[i]];
      key += hashes[2 * supply.branches[i] + 1];
    }
    const at = 3 * (place & (CACHED_CIRCUITS - 1));
    if (cache[at] !== key) this.solveCircuit(at, key);
    this.store(circuit, cache[at + 1], cache[at + 2], worth);
  }

  private solveCircuit(at: number, key: number): void {
    const { ac, cache, state } = this;
    const { buses, busCount } = ac.supply;
    const converged = ac.measure(state.closed);
    let cost = 0;
    let excess = converged ? 0 : DIVERGED_PER_BUS * busCount;
    for (let i = 0; converged && i < busCount; i++) {
      cost += ac.cost[buses[i]];
      excess += ac.excess[buses[i]];
    }
    cache[at] = key;
    cache[at + 1] = cost;
    cache[at + 2] = excess;
    state.work += PARAMETERS.work.powerFlow * busCount * this.feeder.scenarios.length;
  }

  private store(circuit: number, cost: number, excess: number, worth: number): void {
    const { totals } = this;
    const rounded = Math.ceil(Math.min(excess, 2 ** 20) / EXCESS_UNIT) * EXCESS_UNIT;
    this.objective += cost - totals[3 * circuit];
    this.excess += rounded - totals[3 * circuit + 1];
    this.served += worth - totals[3 * circuit + 2];
    totals[3 * circuit] = cost;
    totals[3 * circuit + 1] = rounded;
    totals[3 * circuit + 2] = worth;
  }
}
