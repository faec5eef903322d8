import { findChoices, lightestConfiguration } from "./choices.js";
import { CurrentModel } from "./current-model.js";
import { branchRef, type SwitchingStep } from "./details.js";
import { ExchangeTree } from "./exchange/exchange-tree.js";
import { Ledger } from "./exchange/ledger.js";
import type { Feeder } from "./feeder.js";

/** How many of the waiting ties are priced for each step, and how many of their exchanges get a power flow. */
const LOOKAHEAD = 32;
const ATTEMPTS = 8;

/** Makes the exchange towards `target` that saves most among those that strain the limits no further, if any does. */
function takeStep(tree: ExchangeTree, ledger: Ledger, target: Uint8Array, waiting: Int32Array) {
  const pairs: { close: number; open: number; delta: number }[] = [];
  for (const close of waiting.subarray(0, LOOKAHEAD)) {
    tree.price(close);
    for (let i = 0; i < tree.length; i++) {
      if (!target[tree.branchAt(i)]) pairs.push({ close, open: tree.branchAt(i), delta: tree.delta[i] });
    }
  }
  const before = ledger.excess;
  let chosen = { ...pairs[0], excess: Infinity };
  for (const pair of pairs.sort((a, b) => a.delta - b.delta).slice(0, ATTEMPTS)) {
    tree.swap(pair.close, pair.open);
    ledger.update();
    if (ledger.excess <= before) return pair;
    if (ledger.excess < chosen.excess) chosen = { ...pair, excess: ledger.excess };
    tree.swap(pair.open, pair.close);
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
  for (let waiting = tree.ties.filter((e) => target[e]); waiting.length > 0; ) {
    const { close, open } = takeStep(tree, ledger, target, waiting);
    steps.push({ close: ref(close), open: ref(open), ...(!ignoreLimits && { withinLimits: ledger.excess === 0 }) });
    waiting = waiting.filter((e) => e !== close);
  }
  return steps;
}
