import { PARAMETERS } from "../parameters.js";
import type { Chains } from "./chains.js";
import type { Relaxation, WeightedRanges } from "./relaxation.js";

const { bound: BOUND } = PARAMETERS;

/** Parts a chain's states into those before `state` and the rest. Each part has one that is allowed. */
export interface BoundCut {
  readonly chain: number;
  readonly state: number;
}

/**
 * The cut that promises to raise the bound most. The relaxation falls short in two ways: it mixes states, which saves
 * about R times the variance of the power that a chain takes at one end; and it takes the voltages from the least
 * power that the allowed states draw, which saves about λ² times the power left out.
 */
export function chooseCut(
  { chains, tail }: Chains,
  allowed: Uint8Array,
  relaxation: Relaxation,
  scenarios: readonly WeightedRanges[],
  resistance: Float64Array,
): BoundCut {
  const { visits } = relaxation;
  const meanResistance = resistance.reduce((a, b) => a + b, 0) / resistance.length;
  const s = scenarios.reduce((most, { weight }, i) => (weight > scenarios[most].weight ? i : most), 0);
  const taken = (state: number, end: number) => relaxation.taken(s, state, end, 0) + relaxation.taken(s, state, end, 1);
  let best = { chain: -1, state: -1, score: -Infinity };
  for (const [chain, { first, last }] of chains.entries()) {
    const states: number[] = [];
    for (let state = first; state <= last; state++) if (allowed[state]) states.push(state);
    if (states.length < 2) continue;
    const powers = states.map((state) => taken(state, 2 * chain));
    const shares = states.map((state) => visits[state] + 1e-9);
    const [total, moment] = [
      shares.reduce((a, b) => a + b),
      shares.reduce((sum, share, i) => sum + share * powers[i], 0),
    ];
    const [near, far] = [0, 1].map((end) => (relaxation.price(s, tail[2 * chain + end], 0) + BOUND.cut.price) ** 2);
    for (let i = 1, share = 0, sum = 0; i < states.length; i++) {
      share += shares[i - 1];
      sum += shares[i - 1] * powers[i - 1];
      const [before, after] = [share / total, 1 - share / total];
      const apart = (moment - sum) / (total - share) - sum / share;
      const mixed = (resistance[chain] + meanResistance) * before * after * apart * apart;
      const leftOut =
        after * near * Math.abs(powers[i] - powers[0]) +
        before * far * Math.abs(powers[states.length - 1] - powers[i - 1]);
      const score = (mixed || 0) + BOUND.cut.voltage * leftOut;
      if (score > best.score || best.chain < 0) best = { chain, state: states[i], score };
    }
  }
  return best;
}
