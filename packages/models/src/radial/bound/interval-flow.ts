import type { Feeder, Scenario } from "../feeder/feeder.js";
import type { VoltageRanges } from "./assumptions.js";
import type { Lateral } from "./chains.js";
import type { EquivalentBranches } from "./equivalent-branches.js";
import { onlyConsumes } from "./monotonicity.js";

/** A box of complex power is four numbers in this order. */
export const [P_LOW, P_HIGH, Q_LOW, Q_HIGH] = [0, 1, 2, 3];

/** What an interval flow proves of one lateral in one scenario, in per unit. */
export class LateralBounds {
  /** Boxes: what its loads and shunts take; and what it draws at its root, besides any power that passes through. */
  readonly load = new Float64Array(4);
  readonly draw = new Float64Array(4);
  /** The least Σ g·|V|², Σ r·|I|² and Σ x·|I|². The last two leave out a path through which power passes. */
  shuntLoss = 0.5;
  activeLoss = 0.5;
  reactiveLoss = 0.5;
  /** For each branch of such a path: r / U and x / U at its highest U, and the box of its flow besides that power. */
  readonly path: Float64Array;
  /** The squared voltage at the path's end is `gain` times the root's, less a drop in this range. */
  gain = 0.5;
  leastDrop = 0.5;
  mostDrop = 0.5;

  /** The fields start at 0.5 so that the engine stores them as doubles. */
  constructor(pathLength: number) {
    this.path = new Float64Array(PATH_STRIDE * pathLength);
  }
}

export const PATH_STRIDE = 6;

/** A range of squared voltages counts as empty only beyond this, which is far above the power flow's error. */
const VOLTAGE_ERROR = 1e-8;

/**
 * DistFlow in interval arithmetic. With S the power that leaves a series element, U its squared voltage there and
 * ℓ = |S|² / U, the element takes S + zℓ, and the squared voltage before it is U + 2(rP + xQ) + |z|²ℓ. Sweeps back for
 * the flows and forth for the voltages only ever narrow ranges that hold every solution.
 */
export class IntervalFlow {
  private readonly feeder: Feeder;
  private readonly branches: EquivalentBranches;
  private readonly voltages: VoltageRanges;
  private readonly scenario: Scenario;
  /** The most ℓ of each branch. */
  private readonly mostSquare: Float64Array;
  private readonly falling: boolean;
  private readonly plain: boolean;
  /** By entry: the range of U, the box of S, the range of ℓ; and g, b, the g that counts as loss, and the constant current. */
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly flow: Float64Array;
  private readonly leastL: Float64Array;
  private readonly mostL: Float64Array;
  private readonly shunt: Float64Array;

  /** It holds for the configurations whose loss in this scenario is at most `mostLoss`. */
  constructor(
    feeder: Feeder,
    branches: EquivalentBranches,
    voltages: VoltageRanges,
    scenario: Scenario,
    mostLoss: number,
  ) {
    const size = feeder.graph.nodeCount + 1;
    const { r, x, turns } = branches;
    const { buses } = feeder.instance;
    const highest = [...scenario.vSource.map((held) => held * held), ...voltages.high].reduce((a, b) => Math.max(a, b));
    this.feeder = feeder;
    this.branches = branches;
    this.voltages = voltages;
    this.scenario = scenario;
    this.mostSquare = r.map((_, e) =>
      r[e] + x[e] === 0
        ? 0
        : Math.min(mostLoss / r[e], (4 * highest) / Math.min(1, turns[e]) / (r[e] ** 2 + x[e] ** 2)),
    );
    this.falling = onlyConsumes(feeder);
    this.plain =
      [...buses, ...feeder.instance.branches].every(({ g, b }) => !g && !b) &&
      buses.every((bus) => !bus.pCurrent && !bus.qCurrent);
    this.low = new Float64Array(size);
    this.high = new Float64Array(size);
    this.flow = new Float64Array(4 * size);
    this.leastL = new Float64Array(size);
    this.mostL = new Float64Array(size);
    this.shunt = new Float64Array(5 * size);
  }

  /** A box that holds the flow into any part of the feeder. */
  anyFlow(usable: Int32Array, mostLoss: number): Float64Array {
    const { closedShunt, openShunt, stubShunt, r, x } = this.branches;
    const { graph, instance, isRoot } = this.feeder;
    const box = Float64Array.of(0, mostLoss, 0, 0);
    const add = (p: number, q: number, factor = 1) => {
      box[p < 0 ? P_LOW : P_HIGH] += factor * p;
      box[q < 0 ? Q_LOW : Q_HIGH] += factor * q;
    };
    const addShunt = (shunts: Float64Array, at: number, v: number) =>
      isRoot[v] || add(shunts[at], -shunts[at + 1], this.voltages.high[v]);
    for (const [v, { g = 0, b = 0, pCurrent = 0, qCurrent = 0 }] of instance.buses.entries()) {
      if (isRoot[v]) continue;
      add(this.scenario.p[v], this.scenario.q[v]);
      add(g, -b, this.voltages.high[v]);
      add(pCurrent, qCurrent, Math.sqrt(this.voltages.high[v]));
      addShunt(stubShunt, 2 * v, v);
    }
    let steepest = 0;
    for (const e of usable) {
      for (const shunts of [closedShunt, openShunt]) {
        addShunt(shunts, 4 * e, graph.tail[e]);
        addShunt(shunts, 4 * e + 2, graph.head[e]);
      }
      if (r[e] > 0) steepest = Math.max(steepest, x[e] / r[e]);
      else box[Q_HIGH] += x[e] * this.mostSquare[e];
    }
    box[Q_HIGH] += steepest * mostLoss;
    return box;
  }

  /**
   * Bounds a lateral whose root's squared voltage lies between `low` and `high`. `passing` is the box of the power that
   * leaves the end of its path, or null. Returns false if no power flow within the limits exists.
   */
  bound(lateral: Lateral, low: number, high: number, passing: Float64Array | null, out: LateralBounds): boolean {
    const { bus } = lateral;
    const { voltages, falling } = this;
    for (let i = 1; i < bus.length; i++) {
      this.low[i] = voltages.low[bus[i]];
      this.high[i] = falling ? Math.min(high, voltages.high[bus[i]]) : voltages.high[bus[i]];
    }
    this.low[0] = low;
    this.high[0] = high;
    if (!this.plain) this.gatherShunts(lateral);
    let possible = this.sweepBack(lateral, passing, out);
    // Where voltages may rise, the first ranges are wide, and take one more round.
    for (let round = falling ? 1 : 0; round < 2 && possible; round++)
      possible = this.sweepForth(lateral) && this.sweepBack(lateral, passing, out);
    if (possible && passing) this.describePath(lateral, passing, out);
    return possible;
  }

  private gatherShunts({ bus, parent, branch, owned, open, pathLength }: Lateral): void {
    const { shunt } = this;
    const { closedShunt, openShunt, stubShunt } = this.branches;
    const { tail } = this.feeder.graph;
    shunt.fill(0, 0, 5 * bus.length);
    for (let i = 0; i < bus.length; i++) {
      if (owned[i]) {
        const { g = 0, b = 0, pCurrent = 0, qCurrent = 0 } = this.feeder.instance.buses[bus[i]];
        shunt[5 * i] = g;
        shunt[5 * i + 1] = b;
        shunt[5 * i + 3] = pCurrent;
        shunt[5 * i + 4] = qCurrent;
        this.addShunt(i, stubShunt, 2 * bus[i]);
      }
      if (i === 0) continue;
      const end = tail[branch[i]] === bus[i] ? 0 : 2;
      this.addShunt(i, closedShunt, 4 * branch[i] + end);
      this.addShunt(parent[i], closedShunt, 4 * branch[i] + 2 - end);
    }
    if (open >= 0) this.addShunt(pathLength, openShunt, 4 * open + (tail[open] === bus[pathLength] ? 0 : 2));
  }

  private addShunt(entry: number, shunts: Float64Array, at: number): void {
    this.shunt[5 * entry] += shunts[at];
    this.shunt[5 * entry + 1] += shunts[at + 1];
    this.shunt[5 * entry + 2] += shunts[at];
  }

  /** Adds factor·[low, high] to a range of `flow`. */
  private addRange(at: number, factor: number, low: number, high: number): void {
    this.flow[at] += factor * (factor > 0 ? low : high);
    this.flow[at + 1] += factor * (factor > 0 ? high : low);
  }

  /** Sets each entry's flow to what its own bus takes. */
  private takeLoads({ bus, owned }: Lateral, out: LateralBounds): void {
    const { flow, shunt, low, high } = this;
    const { p, q } = this.scenario;
    const { load } = out;
    load[0] = load[1] = load[2] = load[3] = out.shuntLoss = 0;
    for (let i = 0; i < bus.length; i++) {
      flow[4 * i + P_LOW] = flow[4 * i + P_HIGH] = owned[i] * p[bus[i]];
      flow[4 * i + Q_LOW] = flow[4 * i + Q_HIGH] = owned[i] * q[bus[i]];
      if (!this.plain) {
        this.addRange(4 * i + P_LOW, shunt[5 * i], low[i], high[i]);
        this.addRange(4 * i + Q_LOW, -shunt[5 * i + 1], low[i], high[i]);
        this.addRange(4 * i + P_LOW, shunt[5 * i + 3], Math.sqrt(low[i]), Math.sqrt(high[i]));
        this.addRange(4 * i + Q_LOW, shunt[5 * i + 4], Math.sqrt(low[i]), Math.sqrt(high[i]));
        out.shuntLoss += shunt[5 * i + 2] * low[i];
      }
      for (let k = 0; k < 4; k++) load[k] += flow[4 * i + k];
    }
  }

  private sweepBack(lateral: Lateral, passing: Float64Array | null, out: LateralBounds): boolean {
    const { bus, parent, branch, pathLength } = lateral;
    const { flow, low, high, leastL, mostL, mostSquare } = this;
    const { r, x, turns, mostCurrent, mostPower } = this.branches;
    const { tail } = this.feeder.graph;
    this.takeLoads(lateral, out);
    for (let k = 0; passing && k < 4; k++) flow[4 * pathLength + k] += passing[k];
    out.activeLoss = out.reactiveLoss = 0;
    for (let i = bus.length - 1; i > 0; i--) {
      const e = branch[i];
      const pLow = flow[4 * i + P_LOW];
      const pHigh = flow[4 * i + P_HIGH];
      const qLow = flow[4 * i + Q_LOW];
      const qHigh = flow[4 * i + Q_HIGH];
      const ratio = tail[e] === bus[i] ? turns[e] : 1;
      const nearest = leastSquare(pLow, pHigh) + leastSquare(qLow, qHigh);
      const farthest = Math.max(pLow * pLow, pHigh * pHigh) + Math.max(qLow * qLow, qHigh * qHigh);
      const least = (ratio * nearest) / high[i];
      const most = ratio * farthest < mostSquare[e] * low[i] ? (ratio * farthest) / low[i] : mostSquare[e];
      if (least > mostCurrent[e] || nearest > mostPower[e]) return false;
      leastL[i] = least;
      mostL[i] = most;
      const up = 4 * parent[i];
      flow[up + P_LOW] += pLow + r[e] * least;
      flow[up + P_HIGH] += pHigh + r[e] * most;
      flow[up + Q_LOW] += qLow + x[e] * least;
      flow[up + Q_HIGH] += qHigh + x[e] * most;
      if (passing && i <= pathLength) continue;
      out.activeLoss += r[e] * least;
      out.reactiveLoss += x[e] * least;
    }
    for (let k = 0; k < 4; k++) out.draw[k] = flow[k] - (passing ? passing[k] : 0);
    return true;
  }

  /** The drop in squared voltage over an entry's series element: the least, or with `side` 1 the most. */
  private drop(entry: number, e: number, side: 0 | 1): number {
    const r = this.branches.r[e];
    const x = this.branches.x[e];
    const square = side ? this.mostL[entry] : this.leastL[entry];
    return (
      2 * (r * this.flow[4 * entry + P_LOW + side] + x * this.flow[4 * entry + Q_LOW + side]) + (r * r + x * x) * square
    );
  }

  private sweepForth({ bus, parent, branch }: Lateral): boolean {
    const { low, high } = this;
    const { turns } = this.branches;
    const { tail } = this.feeder.graph;
    for (let i = 1; i < bus.length; i++) {
      const e = branch[i];
      const after = tail[e] === bus[i] ? turns[e] : 1;
      const before = after / turns[e];
      high[i] = Math.min(high[i], after * (before * high[parent[i]] - this.drop(i, e, 0)));
      low[i] = Math.max(low[i], after * (before * low[parent[i]] - this.drop(i, e, 1)));
      if (high[i] <= 0 || low[i] > high[i] + VOLTAGE_ERROR) return false;
    }
    return true;
  }

  private describePath({ bus, branch, pathLength }: Lateral, passing: Float64Array, out: LateralBounds): void {
    const { r, x, turns } = this.branches;
    const { tail } = this.feeder.graph;
    out.gain = 1;
    out.leastDrop = out.mostDrop = 0;
    for (let i = 1, at = 0; i <= pathLength; i++, at += PATH_STRIDE) {
      const e = branch[i];
      const after = tail[e] === bus[i] ? turns[e] : 1;
      const gain = (after * after) / turns[e];
      out.gain *= gain;
      out.leastDrop = gain * out.leastDrop + after * this.drop(i, e, 0);
      out.mostDrop = gain * out.mostDrop + after * this.drop(i, e, 1);
      out.path[at] = (r[e] * after) / this.high[i];
      out.path[at + 1] = (x[e] * after) / this.high[i];
      for (let k = 0; k < 4; k++) out.path[at + 2 + k] = this.flow[4 * i + k] - passing[k];
    }
  }
}

/** The least square of a number between `low` and `high`. */
function leastSquare(low: number, high: number): number {
  return low > 0 ? low * low : high < 0 ? high * high : 0;
}
