import { branchCost, busCost, loadingOf, overload, voltageExcess } from "../evaluation/objective.js";
import type { Feeder, Scenario } from "../feeder/feeder.js";
import { UpwardFeeding } from "../restoration/upward-feeding.js";
import { put, squareOf } from "./admittances.js";
import { PowerFlow } from "./power-flow.js";
import { Supply } from "./supply.js";

/** The excess of a bus that is fed from a lower level against the rules. */
const FED_UPWARDS = 1;

/** Runs the power flow on `supply` and sums the objective and the broken limits bus by bus. */
export class FlowEvaluator {
  readonly supply: Supply;
  /** A bus's share of the objective, with that of the branch that feeds it and of open ones that stay live from it. */
  readonly cost: Float64Array;
  /** Likewise, how far the limits are passed: in per unit of voltage, and in shares of a rating. */
  readonly excess: Float64Array;
  /** The readings of the scenario last measured. A branch's are those of its more loaded end. */
  readonly magnitude: Float64Array;
  readonly current: Float64Array;
  readonly loading: Float64Array;
  /** In kW, of the closed branches and the live open ones that were read since it was last set to 0. */
  loss = 0;
  readonly flow: PowerFlow;
  private readonly feeder: Feeder;
  private readonly upward: UpwardFeeding | undefined;

  constructor(feeder: Feeder) {
    const { nodeCount, edgeCount } = feeder.graph;
    this.feeder = feeder;
    this.supply = new Supply(feeder);
    this.flow = new PowerFlow(feeder);
    if (feeder.upperEnd?.some((end) => end >= 0)) this.upward = new UpwardFeeding(feeder, feeder.upperEnd);
    this.cost = new Float64Array(nodeCount);
    this.excess = new Float64Array(nodeCount);
    this.magnitude = feeder.vSet.slice();
    this.current = new Float64Array(edgeCount);
    this.loading = new Float64Array(edgeCount);
  }

  /** Evaluates the traced buses over all scenarios, calling `read` after each. False if a power flow does not converge. */
  measure(closed: Uint8Array, read?: (scenario: Scenario, position: number) => void): boolean {
    const { supply, flow, cost, excess, upward } = this;
    const { buses, busCount, branches, branchCount, feed } = supply;
    const { scenarios, graph, isRoot } = this.feeder;
    upward?.find(supply);
    for (let i = 0; i < busCount; i++) {
      cost[buses[i]] = 0;
      excess[buses[i]] = upward ? FED_UPWARDS * upward.found[buses[i]] : 0;
    }
    flow.prepare(supply, closed);
    for (let s = 0; s < scenarios.length; s++) {
      const { weight } = scenarios[s];
      if (!flow.solve(supply, scenarios[s])) return false;
      this.loss = 0;
      for (let i = 0; i < busCount; i++) this.readBus(buses[i], weight, closed);
      for (let i = 0; i < branchCount; i++) {
        const e = branches[i];
        const from = graph.tail[e];
        this.readBranch(e, feed[from] === e || isRoot[graph.head[e]] ? from : graph.head[e], weight);
      }
      read?.(scenarios[s], s);
    }
    return true;
  }

  /** Evaluates the open branches that stay live from a source, over all scenarios. */
  measureSource(source: number, closed: Uint8Array): void {
    const { scenarios, sources } = this.feeder;
    const place = sources.indexOf(source);
    this.cost[source] = 0;
    this.excess[source] = 0;
    for (let s = 0; s < scenarios.length; s++) this.readSource(place, scenarios[s], closed);
  }

  /** Adds the readings of one scenario at the source in this place of `sources`. */
  readSource(place: number, { vSource, weight }: Scenario, closed: Uint8Array): void {
    const source = this.feeder.sources[place];
    this.magnitude[source] = vSource[place];
    if (this.flow.admittances.charged) this.readStubs(source, weight, closed);
  }

  /**
   * Writes the current that a bus draws, for a model in which it stays fixed. conj(S) / |V|, times |V_idle| / |V|:
   * the second factor makes Σ r·|I|² respond to a transfer of load as the AC loss does, to first order.
   */
  drawnCurrent(bus: number, out: Float64Array, index: number, scale: number): void {
    const { voltage, idle, power, shunt } = this.flow;
    const square = squareOf(voltage, bus);
    const factor = (scale * Math.sqrt(squareOf(idle, bus))) / square;
    const { current } = this.flow.admittances;
    const p = power[2 * bus] + current[2 * bus] * Math.sqrt(square) + shunt[2 * bus] * square;
    const q = power[2 * bus + 1] + current[2 * bus + 1] * Math.sqrt(square) - shunt[2 * bus + 1] * square;
    put(out, index, factor * p, factor * q);
  }

  private readBus(v: number, weight: number, closed: Uint8Array): void {
    const magnitude = Math.sqrt(squareOf(this.flow.voltage, v));
    this.magnitude[v] = magnitude;
    this.cost[v] += weight * busCost(this.feeder, magnitude);
    this.excess[v] += voltageExcess(this.feeder, v, magnitude);
    if (this.flow.admittances.charged) this.readStubs(v, weight, closed);
  }

  private readStubs(v: number, weight: number, closed: Uint8Array): void {
    const { start, edge } = this.feeder.adjacent;
    const { stub, liveEnd } = this.flow.admittances;
    const square = this.magnitude[v] * this.magnitude[v];
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      const e = edge[slot];
      if (closed[e] || liveEnd[e] !== v) continue;
      const current = squareOf(stub, e) * square;
      const atTail = this.feeder.graph.tail[e] === v ? current : 0;
      this.addBranch(e, v, weight, stub[2 * e] * square, atTail, current - atTail, current * square);
    }
  }

  private readBranch(e: number, owner: number, weight: number): void {
    const { voltage, admittances } = this.flow;
    const { series, ratio, half } = admittances;
    const from = this.feeder.graph.tail[e];
    const to = this.feeder.graph.head[e];
    const nearR = ratio[2 * e] * voltage[2 * from] - ratio[2 * e + 1] * voltage[2 * from + 1];
    const nearI = ratio[2 * e] * voltage[2 * from + 1] + ratio[2 * e + 1] * voltage[2 * from];
    const farR = voltage[2 * to];
    const farI = voltage[2 * to + 1];
    const throughR = series[2 * e] * (nearR - farR) - series[2 * e + 1] * (nearI - farI);
    const throughI = series[2 * e] * (nearI - farI) + series[2 * e + 1] * (nearR - farR);
    const g = half[2 * e];
    const b = half[2 * e + 1];
    const near = norm(nearR, nearI);
    const far = norm(farR, farI);
    const entering = norm(throughR + g * nearR - b * nearI, throughI + g * nearI + b * nearR);
    const leaving = norm(throughR - g * farR + b * farI, throughI - g * farI - b * farR);
    const loss = this.feeder.r[e] * norm(throughR, throughI) + g * (near + far);
    const power = Math.max(entering * near, leaving * far);
    this.addBranch(e, owner, weight, loss, entering * squareOf(ratio, e), leaving, power);
  }

  private addBranch(
    e: number,
    owner: number,
    weight: number,
    loss: number,
    from2: number,
    to2: number,
    s2: number,
  ): void {
    const { feeder } = this;
    this.current[e] = Math.sqrt(Math.max(from2, to2));
    this.loading[e] = loadingOf(feeder, e, from2, to2, s2);
    this.loss += feeder.kilowatts * loss;
    this.cost[owner] += weight * branchCost(feeder, loss, this.loading[e]);
    this.excess[owner] += overload(feeder, e, this.loading[e]);
  }
}

function norm(real: number, imaginary: number): number {
  return real * real + imaginary * imaginary;
}
