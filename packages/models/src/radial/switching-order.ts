import { findChoices, lightestConfiguration } from "./choices.js";
import { CurrentModel } from "./current-model.js";
import { branchRef, type SwitchingStep } from "./details.js";
import { ExchangeTree } from "./exchange/exchange-tree.js";
import { Ledger } from "./exchange/ledger.js";
import type { Feeder } from "./feeder.js";

/** A step prices the waiting ties in batches, and gives a power flow to the best few exchanges of each batch. */
const BATCH = 16;
const MOST_BATCHES = 8;
const ATTEMPTS = 6;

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

/** Makes an exchange that strains the limits no further or, failing that, the least. Tried ties go to the back. */
function takeStep(tree: ExchangeTree, ledger: Ledger, target: Uint8Array, waiting: number[]) {
  const before = ledger.excess;
  let chosen = { close: -1, open: -1, excess: Infinity };
  for (let batch = 0; batch < MOST_BATCHES && batch * BATCH < waiting.length; batch++) {
    const ties = waiting.splice(0, BATCH);
    waiting.push(...ties);
    for (const { close, open } of exchangesTowards(tree, target, ties).slice(0, ATTEMPTS)) {
      tree.swap(close, open);
      ledger.update();
      if (ledger.excess <= before) return { close, open };
      if (ledger.excess < chosen.excess) chosen = { close, open, excess: ledger.excess };
      tree.swap(open, close);
    }
  }
  tree.swap(chosen.close, chosen.open);
  ledger.update();
  return chosen;
}

/**
 * The operations from the present switches to a radial `target`. A start that is meshed or not fully fed is first made
 * radial by single operations; after each pair that follows, the network is radial and fully fed.
 */
export function orderSwitching(feeder: Feeder, target: Uint8Array): SwitchingStep[] {
  const { present, ignoreLimits } = feeder;
  const choices = findChoices(feeder);
  const start = lightestConfiguration(feeder, choices, (e) => -2 * present[e] - target[e]);
  const ref = (branch: number) => branchRef(feeder, branch);
  const all = [...present.keys()];
  const steps: SwitchingStep[] = [
    ...all.filter((e) => present[e] > start[e]).map((e) => ({ close: null, open: ref(e) })),
    ...all.filter((e) => present[e] < start[e]).map((e) => ({ close: ref(e), open: null })),
  ];
  const tree = new ExchangeTree(feeder, choices, new CurrentModel(feeder));
  const ledger = new Ledger(feeder, tree);
  tree.load(start);
  ledger.update();
  const waiting = [...tree.ties].filter((e) => target[e]);
  while (waiting.length > 0) {
    const { close, open } = takeStep(tree, ledger, target, waiting);
    steps.push({ close: ref(close), open: ref(open), ...(!ignoreLimits && { withinLimits: ledger.excess === 0 }) });
    waiting.splice(waiting.indexOf(close), 1);
  }
  return steps;
}
