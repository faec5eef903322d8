import type { ProximalStep } from "@tree-admm/core";
import type { Choices } from "../feeder/choices.js";
import type { MeshFlow } from "./mesh-flow.js";

/** Keeps every conductance above 0. */
const LEAST_W = 1e-9;
const MOST_NEWTON_STEPS = 30;
const NEWTON_TOLERANCE = 1e-3;

/** The minimiser of pull / w + ½ (w − target)² over w > 0: the root of w²·(w − target) = pull. */
function shrink(pull: number, target: number): number {
  // From above the root, where the cubic is convex, Newton's steps fall straight to it.
  let w = target > 0 ? target + pull / (target * target) : Math.sqrt(pull / Math.abs(target));
  if (!(w < target + 0.5)) w = Math.min(w || 0, Math.max(target, 0) + Math.cbrt(pull));
  for (let i = 0; i < MOST_NEWTON_STEPS && w > LEAST_W; i++) {
    const step = (w * w * (w - target) - pull) / (w * (3 * w - 2 * target));
    w -= step;
    if (step < NEWTON_TOLERANCE * w) break;
  }
  return Math.max(w, LEAST_W);
}

/** `present` and `resistance` go by branch, `kappa` by free branch. `cap` holds the switching cap's multiplier. */
type StepData = { present: Uint8Array; resistance: Float64Array; kappa: Float64Array; cap: { multiplier: number } };

/**
 * The step for Σ (R + κ·(1/w − 1))·|I|² under the balance of currents: a switch is a resistance that grows without
 * limit as it opens, so the cost is exact at w = 0 and 1 for any κ > 0. It is convex in I and in w, and each call
 * minimises once over each. w may pass 1, though a branch conducts no better for it: so the multiplier of a closed
 * branch keeps following its current, and tells the projection what opening it would cost.
 */
export function flowStep(choices: Choices, mesh: MeshFlow, data: StepData): ProximalStep {
  const { branches, freeCount, follows } = choices;
  const { present, resistance, kappa, cap } = data;
  return {
    solve(target, rho, relaxed) {
      for (let i = 0; i < freeCount; i++) {
        const w = Math.min(1, Math.max(relaxed[i], LEAST_W));
        mesh.conductance[branches[i]] = w / (resistance[branches[i]] * w + kappa[i] * (1 - w));
      }
      mesh.solve();
      const bias = cap.multiplier / rho;
      for (let i = 0; i < freeCount; i++) {
        const e = branches[i];
        relaxed[i] = shrink((kappa[i] * mesh.square[e]) / rho, target[i] + (present[e] ? bias : -bias));
      }
      relaxed.fill(1, freeCount);
      // The rest of a bank has no say in the projection.
      for (let i = branches.length; i < follows.length; i++) if (follows[i] >= 0) relaxed[i] = target[i];
      return true;
    },
  };
}
