import type { Chains } from "./chains.js";
import { type IntervalFlow, LateralBounds } from "./interval-flow.js";

/** For each arc, given that it is used: the box of the power that it brings to its head, and the range of U there. */
const [U_LOW, U_HIGH, STRIDE] = [4, 5, 6];
/** A range counts as empty only beyond this share of its size, which is far above the power flow's error. */
const EMPTY = 1e-8;
/** Cycles of arcs could narrow the boxes a little for ever. */
const MOST_FLOW_PASSES = 6;

/**
 * Narrows the flows and voltages of one scenario to what the allowed states of the chains leave possible, bounds every
 * lateral by them, and disallows the states that turn out impossible.
 */
export class RangePropagation {
  /** What it has proven of the arcs. A search saves and restores these. */
  readonly ranges: Float64Array;
  /** Views of `ranges`: each arc's box. */
  readonly boxes: readonly Float64Array[];
  /** As `own` and `laterals` of the chains. They are up to date for the allowed states after `boundLaterals`. */
  readonly own: readonly LateralBounds[];
  readonly laterals: readonly LateralBounds[];
  /** At 4a: the box of what the chain draws at its end a, over the allowed states in which it does not feed that end. */
  readonly draws: Float64Array;
  private readonly chains: Chains;
  private readonly flow: IntervalFlow;
  private readonly allowed: Uint8Array;
  private readonly sources: Float64Array;
  /** The largest flow, which the boxes' rounding errors go by. */
  private readonly size: number;
  /** The range of U that `voltageAt` found, and each arc's over the ways from a source so far. */
  private readonly found = new Float64Array(2);
  private readonly reached: Float64Array;

  /** `widest` gives an arc's ranges before anything is known. `sources` are the sources' squared voltages. */
  constructor(
    chains: Chains,
    flow: IntervalFlow,
    allowed: Uint8Array,
    sources: Float64Array,
    widest: (arc: number) => number[],
  ) {
    const arcs = [...chains.tail.keys()];
    this.chains = chains;
    this.flow = flow;
    this.allowed = allowed;
    this.sources = sources;
    this.ranges = Float64Array.from(arcs.flatMap(widest));
    this.boxes = arcs.map((arc) => this.ranges.subarray(STRIDE * arc, STRIDE * arc + 4));
    this.size = this.boxes[0]?.reduce((most, flow) => Math.max(most, Math.abs(flow)), 0) ?? 0;
    this.reached = this.ranges.slice();
    this.draws = new Float64Array(4 * arcs.length);
    this.own = chains.own.map(() => new LateralBounds(0));
    const none = new LateralBounds(0);
    this.laterals = chains.laterals.map((lateral) =>
      lateral ? new LateralBounds(lateral.open < 0 ? lateral.pathLength : 0) : none,
    );
  }

  /** One round. Returns false if no configuration is left. */
  narrow(): boolean {
    if (!this.boundLaterals()) return false;
    for (let pass = 0; pass < MOST_FLOW_PASSES && this.narrowFlows(pass % 2 === 0); pass++);
    for (let arc = 0; arc < this.boxes.length; arc++) this.boundArc(arc);
    this.narrowVoltages();
    return true;
  }

  boundLaterals(): boolean {
    const { allowed, found, flow, laterals } = this;
    const { chains, own, laterals: trees } = this.chains;
    for (let j = 0; j < own.length; j++) {
      if (!this.voltageAt(j, -1, this.ranges) || !flow.bound(own[j], found[0], found[1], null, this.own[j]))
        return false;
    }
    for (let arc = 0; arc < this.boxes.length; arc++) {
      const { first, last } = chains[arc >> 1];
      const fed = this.boundArc(arc);
      for (let state = first + 1; state < last; state++) {
        const tree = trees[2 * state + (arc & 1)];
        if (
          allowed[state] &&
          tree &&
          !(fed && flow.bound(tree, found[0], found[1], null, laterals[2 * state + (arc & 1)]))
        )
          allowed[state] = 0;
      }
    }
    return true;
  }

  /** Returns whether the arc's tail can be fed in another way than through this chain, and leaves its voltage in `found`. */
  private boundArc(arc: number): boolean {
    const { allowed, found } = this;
    const state = this.chains.stateOfArc[arc];
    const at = 2 * state + (arc & 1);
    const tree = this.chains.laterals[at];
    const fed = this.voltageAt(this.chains.tail[arc], arc, this.ranges);
    if (
      allowed[state] &&
      tree &&
      !(fed && this.flow.bound(tree, found[0], found[1], this.boxes[arc], this.laterals[at]))
    )
      allowed[state] = 0;
    return fed;
  }

  /** The range of U at a junction that is not fed through its chain end `except`. False if it is empty. */
  private voltageAt(junction: number, except: number, ranges: Float64Array): boolean {
    const { found, allowed } = this;
    const { leaving, stateOfArc, sourceCount } = this.chains;
    if (junction < sourceCount) {
      found[0] = found[1] = this.sources[junction];
      return true;
    }
    found[0] = Infinity;
    found[1] = -Infinity;
    for (const end of leaving[junction]) {
      if (end === except || !allowed[stateOfArc[end ^ 1]]) continue;
      found[0] = Math.min(found[0], ranges[STRIDE * (end ^ 1) + U_LOW]);
      found[1] = Math.max(found[1], ranges[STRIDE * (end ^ 1) + U_HIGH]);
    }
    return found[1] > 0;
  }

  private measureDraw(end: number): void {
    const { draws, allowed, laterals } = this;
    const { first, last } = this.chains.chains[end >> 1];
    const through = this.chains.stateOfArc[end];
    for (let k = 0; k < 4; k += 2) {
      let low = Infinity;
      let high = -Infinity;
      for (let state = first + 1 - (end & 1); state <= last - (end & 1); state++) {
        if (!allowed[state]) continue;
        const { draw } = laterals[2 * state + (end & 1)];
        low = Math.min(low, draw[k] + (state === through ? this.boxes[end][k] : 0));
        high = Math.max(high, draw[k + 1] + (state === through ? this.boxes[end][k + 1] : 0));
      }
      draws[4 * end + k] = low;
      draws[4 * end + k + 1] = high;
    }
  }

  /** An arc brings what its head and the other chains there draw. Returns whether a box has become narrower. */
  private narrowFlows(backwards: boolean): boolean {
    const { draws, allowed } = this;
    const { leaving, stateOfArc, sourceCount } = this.chains;
    let narrowed = false;
    for (let step = sourceCount; step < leaving.length; step++) {
      const junction = backwards ? leaving.length - 1 - step + sourceCount : step;
      const ends = leaving[junction];
      for (const end of ends) this.measureDraw(end);
      for (const end of ends) {
        if (!allowed[stateOfArc[end ^ 1]]) continue;
        const box = this.boxes[end ^ 1];
        for (let k = 0; k < 4; k += 2) {
          let low = this.own[junction].draw[k];
          let high = this.own[junction].draw[k + 1];
          for (const other of ends) {
            if (other === end) continue;
            low += draws[4 * other + k];
            high += draws[4 * other + k + 1];
          }
          narrowed ||= low > box[k] || high < box[k + 1];
          box[k] = Math.max(box[k], low);
          box[k + 1] = Math.min(box[k + 1], high);
          if (low === Infinity || box[k] - box[k + 1] > EMPTY * this.size) allowed[stateOfArc[end ^ 1]] = 0;
        }
      }
    }
    return narrowed;
  }

  /** Bellman–Ford from the sources: a way to an arc has at most as many arcs as there are junctions. */
  private narrowVoltages(): void {
    const { reached, ranges, allowed, found } = this;
    const { tail, stateOfArc, junctions } = this.chains;
    for (let arc = 0; arc < tail.length; arc++) {
      reached[STRIDE * arc + U_LOW] = Infinity;
      reached[STRIDE * arc + U_HIGH] = -Infinity;
    }
    for (let round = 0, widened = true; widened && round < junctions.length; round++) {
      widened = false;
      for (let arc = 0, at = 0; arc < tail.length; arc++, at += STRIDE) {
        if (!allowed[stateOfArc[arc]] || !this.voltageAt(tail[arc], arc, reached)) continue;
        const { gain, leastDrop, mostDrop } = this.laterals[2 * stateOfArc[arc] + (arc & 1)];
        const low = Math.max(ranges[at + U_LOW], gain * found[0] - mostDrop);
        const high = Math.min(ranges[at + U_HIGH], gain * found[1] - leastDrop);
        widened ||= low < reached[at + U_LOW] || high > reached[at + U_HIGH];
        reached[at + U_LOW] = low;
        reached[at + U_HIGH] = high;
      }
    }
    for (let arc = 0, at = 0; arc < tail.length; arc++, at += STRIDE) {
      ranges[at + U_LOW] = reached[at + U_LOW];
      ranges[at + U_HIGH] = reached[at + U_HIGH];
      if (!(ranges[at + U_LOW] <= ranges[at + U_HIGH] + EMPTY)) allowed[stateOfArc[arc]] = 0;
    }
  }
}
