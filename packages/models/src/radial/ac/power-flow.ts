import type { Feeder, Scenario } from "../feeder/feeder.js";
import { Admittances, put, RADIANS_PER_DEGREE, squareOf } from "./admittances.js";
import { CurrentBalance } from "./current-balance.js";
import type { Supply } from "./supply.js";

const MOST_ITERATIONS = 20;
/** Convergence is quadratic, so a step this small leaves an error near its square. */
const LAST_STEP = 1e-6;
/**
 * Newton's method stays with the nearest solution while its first step is short, in per unit, and each later one is at
 * most this share of the one before. The continuation gives up when a stage gets smaller than `leastStage`.
 */
const CONTINUATION = { firstStep: 0.25, contraction: 0.35, leastStage: 1 / 256 };

/** The balanced AC power flow, by Newton's method on the buses' current balance. */
export class PowerFlow {
  readonly admittances: Admittances;
  /** Complex, like the next two, and valid for the sources and the buses last solved. */
  readonly voltage: Float64Array;
  /** The voltage that the sources and the taps alone would give. */
  readonly idle: Float64Array;
  /** The power that a bus draws apart from its shunts and constant currents: its load, with the reactive part solved for at a PV bus. */
  readonly power: Float64Array;
  /** The bus's own shunt and those of its branches. */
  readonly shunt: Float64Array;
  /** The reactive limit at which a generator has stopped, else NaN. */
  private readonly stoppedAt: Float64Array;
  /** The voltages of the continuation's last stage. */
  private readonly reached: Float64Array;
  private hasPvBus = false;
  private readonly sourcesVary: boolean;
  private readonly feeder: Feeder;
  private readonly balance: CurrentBalance;

  constructor(feeder: Feeder) {
    const { nodeCount } = feeder.graph;
    this.feeder = feeder;
    this.admittances = new Admittances(feeder);
    this.idle = new Float64Array(2 * nodeCount);
    this.voltage = this.idle.slice();
    this.stoppedAt = new Float64Array(nodeCount);
    this.reached = this.idle.slice();
    this.balance = new CurrentBalance(feeder, this.admittances, this.voltage);
    this.power = this.balance.power;
    this.shunt = this.balance.shunt;
    const [first] = feeder.scenarios;
    this.sourcesVary = feeder.scenarios.some(({ vSource }) => vSource.some((held, i) => held !== first.vSource[i]));
    this.holdSources(first);
  }

  /** Takes on a network, for any number of calls of `solve`. */
  prepare(supply: Supply, closed: Uint8Array): void {
    const { buses, busCount } = supply;
    this.balance.prepare(supply, closed);
    this.hasPvBus = false;
    for (let i = 0; i < busCount; i++) this.hasPvBus ||= this.feeder.vSet[buses[i]] > 0;
    this.spreadIdle(supply);
  }

  /** Returns false if the iteration does not converge. */
  solve(supply: Supply, scenario: Scenario): boolean {
    if (this.sourcesVary) {
      this.holdSources(scenario);
      this.spreadIdle(supply);
    }
    if (!this.hasPvBus) return this.solveStage(supply, scenario, 1, this.idle, false);
    for (let i = 0; i < supply.busCount; i++) this.stoppedAt[supply.buses[i]] = NaN;
    do {
      if (!this.continueFromIdle(supply, scenario) && !this.solveStage(supply, scenario, 1, this.idle, false))
        return false;
      // This brings the reactive powers up to the last step.
      this.balance.assemble(supply);
    } while (this.feeder.instance.enforceQLimits && this.stopAtLimits(supply, scenario));
    return true;
  }

  /** The reactive power that the generator of a PV bus gives, after `solve`. */
  generated(bus: number, { q }: Scenario): number {
    return this.balance.held[bus] > 0 ? q[bus] - this.power[2 * bus + 1] : this.stoppedAt[bus];
  }

  /** The differences in phase, in degrees, and in magnitude that closing a branch would bridge, after `solve`. */
  across(branch: number): { angle: number; voltage: number } {
    const { voltage, admittances } = this;
    const { ratio } = admittances;
    const [from, to] = [this.feeder.graph.tail[branch], this.feeder.graph.head[branch]];
    const phase = (numbers: Float64Array, at: number) => Math.atan2(numbers[2 * at + 1], numbers[2 * at]);
    const turn = phase(ratio, branch) + phase(voltage, from) - phase(voltage, to);
    const near = Math.sqrt(squareOf(ratio, branch) * squareOf(voltage, from));
    return {
      angle: Math.abs(Math.atan2(Math.sin(turn), Math.cos(turn))) / RADIANS_PER_DEGREE,
      voltage: Math.abs(near - Math.sqrt(squareOf(voltage, to))),
    };
  }

  /**
   * With PV buses the equations have several solutions at ordinary voltages. The one that a network runs at is joined
   * to its idle state, so the loads and set points are raised from there, in stages as long as Newton's method allows.
   */
  private continueFromIdle(supply: Supply, scenario: Scenario): boolean {
    // Shunts and circulating currents are there without load too.
    if (!this.solveStage(supply, scenario, 0, this.idle, false)) return false;
    copyVoltages(supply, this.voltage, this.reached);
    for (let done = 0, stage = 1; done < 1; ) {
      const share = Math.min(1, done + stage);
      if (this.solveStage(supply, scenario, share, this.reached, true)) {
        copyVoltages(supply, this.voltage, this.reached);
        done = share;
        stage *= 1.5;
      } else stage = (share - done) / 2;
      if (stage < CONTINUATION.leastStage) return false;
    }
    return true;
  }

  /** Newton's method for a share of the loads. `guarded` gives up unless it goes straight to a solution. */
  private solveStage(supply: Supply, { p, q }: Scenario, share: number, from: Float64Array, guarded: boolean): boolean {
    const { voltage, stoppedAt, balance } = this;
    const { power, held, system } = balance;
    const { buses, busCount } = supply;
    const { values } = system;
    const { vSet } = this.feeder;
    balance.share = share;
    copyVoltages(supply, from, voltage);
    for (let i = 0; i < busCount; i++) {
      const v = buses[i];
      put(power, v, share * p[v], share * q[v]);
      if (vSet[v] === 0) continue;
      const holds = Number.isNaN(stoppedAt[v]);
      held[v] = holds ? share * vSet[v] + (1 - share) * Math.sqrt(squareOf(this.idle, v)) : 0;
      if (!holds) power[2 * v + 1] -= share * stoppedAt[v];
    }
    for (let iteration = 0, longest = CONTINUATION.firstStep ** 2; iteration < MOST_ITERATIONS; iteration++) {
      balance.assemble(supply);
      system.solve();
      let step = 0;
      for (let i = 0; i < busCount; i++) {
        const v = buses[i];
        voltage[2 * v] -= values[2 * v];
        voltage[2 * v + 1] -= values[2 * v + 1];
        const square = squareOf(values, v);
        if (!(square < Infinity)) return false;
        if (square > step) step = square;
      }
      if (step < LAST_STEP * LAST_STEP) return true;
      if (guarded && step > longest) return false;
      longest = CONTINUATION.contraction ** 2 * step;
    }
    return false;
  }

  /** Stops every generator that is beyond a reactive limit at that limit, for good. Returns whether there was one. */
  private stopAtLimits({ buses, busCount }: Supply, scenario: Scenario): boolean {
    let stopped = false;
    for (let i = 0; i < busCount; i++) {
      const v = buses[i];
      if (this.balance.held[v] === 0) continue;
      const { qMin = -Infinity, qMax = Infinity } = this.feeder.instance.buses[v];
      const given = this.generated(v, scenario);
      if (given >= qMin && given <= qMax) continue;
      this.stoppedAt[v] = given < qMin ? qMin : qMax;
      stopped = true;
    }
    return stopped;
  }

  private holdSources({ vSource }: Scenario): void {
    const { sources, instance } = this.feeder;
    for (let i = 0; i < sources.length; i++) {
      const angle = (instance.buses[sources[i]].angle ?? 0) * RADIANS_PER_DEGREE;
      put(this.idle, sources[i], vSource[i] * Math.cos(angle), vSource[i] * Math.sin(angle));
      put(this.voltage, sources[i], this.idle[2 * sources[i]], this.idle[2 * sources[i] + 1]);
    }
  }

  private spreadIdle({ buses, busCount, parent, feed }: Supply): void {
    for (let i = 0; i < busCount; i++) this.carryIdle(parent[buses[i]], feed[buses[i]], buses[i]);
  }

  private carryIdle(near: number, branch: number, far: number): void {
    const { idle } = this;
    const { ratio } = this.admittances;
    const forwards = this.feeder.graph.tail[branch] === near;
    const scale = forwards ? 1 : 1 / squareOf(ratio, branch);
    const a = scale * ratio[2 * branch];
    const b = (forwards ? scale : -scale) * ratio[2 * branch + 1];
    put(idle, far, a * idle[2 * near] - b * idle[2 * near + 1], a * idle[2 * near + 1] + b * idle[2 * near]);
  }
}

function copyVoltages({ buses, busCount }: Supply, from: Float64Array, to: Float64Array): void {
  for (let i = 0; i < busCount; i++) put(to, buses[i], from[2 * buses[i]], from[2 * buses[i] + 1]);
}
