import { growingPenalty, type Iterate, type ProximalStep, type Random, type Splitting } from "@tree-admm/core";
import type { Choices } from "../choices.js";
import type { CurrentModel } from "../current-model.js";
import type { Feeder } from "../feeder.js";
import type { MeshFlow } from "./mesh-flow.js";

const ITERATIONS = 150;
/** ρ's first and last value, in units of the meshed network's cost for each loop. */
const PENALTY = { from: 0.01, to: 1 };
/** How far the switches' resistances are scattered, as a logarithm, to make restarts differ. */
const SCATTER = 1;
/** Keeps every conductance finite and above 0. */
const LEAST_SHARE = 1e-9;
const PRICE_FACTOR = 1.2;
const NEWTON_STEPS = 30;

/** The minimiser of pull / w + ½ (w − target)² on (0, 1]: the root of w²·(w − target) = pull. */
function shrink(pull: number, target: number): number {
  if (1 - target <= pull) return 1;
  // From above the root, where the cubic is convex, Newton's steps fall straight to it.
  const above =
    target < 0
      ? Math.min(Math.cbrt(pull), Math.sqrt(pull / -target))
      : target + Math.min(Math.cbrt(pull), pull / (target * target));
  let w = Math.min(1, above);
  for (let i = 0; i < NEWTON_STEPS && w > LEAST_SHARE; i++) {
    const step = (w * w * (w - target) - pull) / (w * (3 * w - 2 * target));
    w -= step;
    if (step < 1e-4 * w) break;
  }
  return w > LEAST_SHARE ? w : LEAST_SHARE;
}

/**
 * Minimises Σ (R + κ·(1/w − 1))·|I|² under the balance of currents. That is convex, and exact at w = 0 and 1 for any
 * κ > 0: the switch is a resistance that grows without limit as it opens. Each call takes one exact step in the
 * currents and one in w, from where the last call ended.
 */
class FlowStep implements ProximalStep {
  /** What it costs to change a branch's state. */
  price = 0;
  private readonly parts: SplittingParts;
  private readonly resistance: Float64Array;
  private readonly kappa: Float64Array;

  constructor(parts: SplittingParts, resistance: Float64Array, kappa: Float64Array) {
    this.parts = parts;
    this.resistance = resistance;
    this.kappa = kappa;
  }

  solve(target: Float64Array, rho: number, relaxed: Float64Array): boolean {
    const { resistance, kappa } = this;
    const { mesh, choices, feeder } = this.parts;
    const { branches, freeCount } = choices;
    for (let i = 0; i < freeCount; i++) {
      const w = relaxed[i] > LEAST_SHARE ? relaxed[i] : LEAST_SHARE;
      mesh.conductance[branches[i]] = w / (resistance[branches[i]] * w + kappa[i] * (1 - w));
    }
    mesh.solve();
    const bias = this.price / rho;
    for (let i = 0; i < freeCount; i++) {
      const e = branches[i];
      relaxed[i] = shrink((kappa[i] * mesh.square[e]) / rho, target[i] + (feeder.present[e] ? bias : -bias));
    }
    relaxed.fill(1, freeCount);
    return true;
  }
}

export interface SplittingParts {
  readonly feeder: Feeder;
  readonly choices: Choices;
  readonly model: CurrentModel;
  readonly mesh: MeshFlow;
  /** For each free branch, the resistance of a typical loop through it. */
  readonly loopResistance: Float64Array;
  readonly loopCount: number;
}

/** The default splitting: the spanning tree's projection, and a convex step that costs one sparse Laplacian solve. */
export function flowSplitting(parts: SplittingParts, random: Random): Splitting {
  const { feeder, choices, model, mesh, loopResistance, loopCount } = parts;
  const { branches, freeCount, coreBranches } = choices;
  const largest = model.resistance.reduce((a, b) => Math.max(a, b), 0) || 1;
  const resistance = model.resistance.map((value) => Math.max(value, LEAST_SHARE * largest));
  const kappa = loopResistance.map(
    (loop, i) => resistance[branches[i]] + loop * Math.exp(SCATTER * (random.next() - 0.5)),
  );
  for (const e of coreBranches) mesh.conductance[e] = 1 / resistance[e];
  mesh.draw(model.drawn);
  mesh.solve();
  const unit = coreBranches.reduce<number>((sum, e) => sum + resistance[e] * mesh.square[e], 0) / loopCount || 1;
  const step = new FlowStep(parts, resistance, kappa);
  const keepToCap = ({ discrete }: Iterate) => {
    let operations = parts.feeder.present.reduce((sum, closed) => sum + closed, 0);
    for (let i = 0; i < branches.length; i++) operations += discrete[i] * (1 - 2 * feeder.present[branches[i]]);
    const over = operations > feeder.maxSwitching;
    step.price = over ? Math.max(step.price * PRICE_FACTOR, PENALTY.from * unit) : step.price / PRICE_FACTOR;
  };
  return {
    blocks: [choices.projection],
    edges: branches,
    convex: step,
    penalty: growingPenalty(PENALTY.from * unit, PENALTY.to * unit, ITERATIONS),
    iterations: ITERATIONS,
    start: "ones",
    initialize(relaxed, dual, rho) {
      // The multipliers that hold the meshed flow in place; finding them would take an iteration for each branch of a loop.

      for (let i = 0; i < freeCount; i++) dual[i] = (-relaxed[i] * kappa[i] * mesh.square[branches[i]]) / rho;
    },
    ...(feeder.maxSwitching < Infinity && { repair: keepToCap }),
  };
}
