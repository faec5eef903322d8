import { Supply } from "../ac/supply.js";
import { IncrementalEvaluator } from "../evaluation/incremental-evaluator.js";
import { SwitchState } from "../evaluation/switch-state.js";
import { ExchangeTree } from "../exchange/exchange-tree.js";
import { findBanks } from "../feeder/banks.js";
import { findChoices, lightestConfiguration } from "../feeder/choices.js";
import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { CurrentModel } from "../splitting/current-model.js";
import { busRef, type SwitchingStep } from "./details.js";
import { isolationSteps, operatedBranch } from "./operated-switches.js";

const { ordering: ORDERING } = PARAMETERS;

/** The exchanges of these ties that lead towards `target`, those that save most first. */
function exchangesTowards(tree: ExchangeTree, target: Uint8Array, ties: readonly number[]) {
  const pairs: { close: number; open: number; delta: number }[] = [];
  for (const close of ties) {
    tree.price(close);
    for (let i = 0; i < tree.length; i++) {
      if (!target[tree.branchAt(i)]) pairs.push({ close, open: tree.branchAt(i), delta: tree.delta[i] });
    }
  }
  return pairs.sort((a, b) => a.delta - b.delta);
}

/** An exchange that breaks the limits no further or, failing that, the least. Tried ties go to the back. */
function chooseExchange(tree: ExchangeTree, exact: IncrementalEvaluator, target: Uint8Array, waiting: number[]) {
  const before = exact.excess;
  let chosen = { close: -1, open: -1, excess: Infinity };
  for (let batch = 0; batch < ORDERING.batches && batch * ORDERING.batch < waiting.length; batch++) {
    const ties = waiting.splice(0, ORDERING.batch);
    waiting.push(...ties);
    for (const { close, open } of exchangesTowards(tree, target, ties).slice(0, ORDERING.attempts)) {
      tree.swap(close, open);
      exact.update();
      tree.swap(open, close);
      if (exact.excess <= before) return { close, open };
      if (exact.excess < chosen.excess) chosen = { close, open, excess: exact.excess };
    }
  }
  return chosen;
}

/** The steps so far, and the switches after them. */
class Sequence {
  readonly steps: SwitchingStep[] = [];
  readonly closed: Uint8Array;
  private readonly feeder: Feeder;

  constructor(feeder: Feeder) {
    this.feeder = feeder;
    this.closed = feeder.present.slice();
  }

  /** Opens the branches that `wanted` has open, and notes the load that each step interrupts. */
  openFor(wanted: Uint8Array): void {
    const { feeder, closed } = this;
    const { demand, kilowatts } = feeder;
    const supply = new Supply(feeder);
    supply.traceAll(closed);
    for (const e of closed.keys()) {
      if (closed[e] <= wanted[e]) continue;
      const carries = supply.feed[feeder.graph.tail[e]] === e || supply.feed[feeder.graph.head[e]] === e;
      const fed = carries ? supply.buses.slice(0, supply.busCount) : [];
      closed[e] = 0;
      if (carries) supply.traceAll(closed);
      const lost = [...fed].filter((v) => demand[v] > 0 && !supply.has(v));
      const kw = kilowatts * lost.reduce((sum, v) => sum + demand[v], 0);
      this.add(-1, e, kw > 0 ? { interrupts: { buses: lost.map((v) => busRef(feeder, v).bus), kw } } : {});
    }
  }

  /** Closes the branches that `wanted` has closed, outwards from the sources. */
  closeFor(wanted: Uint8Array): void {
    const { feeder, closed } = this;
    if (closed.every((state, e) => state >= wanted[e])) return;
    const supply = new Supply(feeder);
    const state = new SwitchState(feeder);
    const exact = new IncrementalEvaluator(feeder, state);
    supply.traceAll(wanted);
    state.assign(closed);
    for (const e of [...supply.branches.subarray(0, supply.branchCount), ...wanted.keys()]) {
      if (closed[e] >= wanted[e]) continue;
      state.flip(e);
      exact.update();
      this.add(e, -1, this.verdict(exact));
    }
  }

  /** Makes every exchange towards `target` that lies among the buses now fed. */
  exchangeTowards(target: Uint8Array): void {
    const { feeder, closed } = this;
    const dark = cutOff(feeder, (e) => closed[e]);
    const tree = new ExchangeTree(feeder, findChoices(feeder, dark), new CurrentModel(feeder));
    const exact = new IncrementalEvaluator(feeder, tree);
    tree.load(closed);
    exact.update();
    const waiting = [...tree.ties].filter((e) => target[e]);
    while (waiting.length > 0) {
      const { close, open } = chooseExchange(tree, exact, target, waiting);
      exact.update();
      const across = exact.across(close);
      tree.swap(close, open);
      exact.update();
      this.add(close, open, { ...this.verdict(exact), across });
      for (let e = feeder.banks.next[open]; e >= 0; e = feeder.banks.next[e]) this.add(-1, e);
      waiting.splice(waiting.indexOf(close), 1);
    }
  }

  private verdict({ excess }: IncrementalEvaluator): Partial<SwitchingStep> {
    return this.feeder.ignoreLimits ? {} : { withinLimits: excess === 0 };
  }

  private add(close: number, open: number, more: Partial<SwitchingStep> = {}): void {
    const ref = (e: number) => (e < 0 ? null : operatedBranch(this.feeder, e, e === close));
    if (close >= 0) this.closed[close] = 1;
    if (open >= 0) this.closed[open] = 0;
    this.steps.push({ close: ref(close), open: ref(open), ...more });
  }
}

function meetsLimits(feeder: Feeder, closed: Uint8Array): boolean {
  const state = new SwitchState(feeder);
  const exact = new IncrementalEvaluator(feeder, state);
  state.assign(closed);
  exact.update();
  return exact.excess === 0;
}

/**
 * The operations from the instance's switches to a radial `target`. The outages are isolated; loops are opened, and the
 * dark buses parted as they are to be fed; ties pick those up; and pairs of a close and an open do the rest. Where the
 * ties would break a limit, the pairs among the buses already fed come before them.
 */
export function orderSwitching(given: Feeder, target: Uint8Array): SwitchingStep[] {
  const feeder = { ...given, banks: findBanks(given, target) };
  const { graph, present } = feeder;
  const dark = cutOff(feeder, (e) => target[e]);
  const waiting = cutOff(feeder, (e) => present[e] && !dark[graph.tail[e]] && !dark[graph.head[e]]);
  const carries = (e: number) => present[e] * (1 - waiting[graph.tail[e]]);
  const start = lightestConfiguration(feeder, findChoices(feeder, dark), (e) => -2 * carries(e) - target[e]);
  const sequence = new Sequence(feeder);
  sequence.openFor(start);
  if (start.some((state, e) => state > present[e]) && !meetsLimits(feeder, start)) {
    const before = sequence.closed.slice();
    sequence.exchangeTowards(target);
    for (const e of start.keys()) start[e] ^= before[e] ^ sequence.closed[e];
  }
  sequence.closeFor(start);
  sequence.exchangeTowards(target);
  // What is left lies between dark buses.
  sequence.openFor(target);
  sequence.closeFor(target);
  return [...isolationSteps(feeder), ...sequence.steps];
}
