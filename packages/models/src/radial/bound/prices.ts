import { type LateralBounds, P_LOW, PATH_STRIDE, Q_LOW } from "./interval-flow.js";

/** A piecewise quadratic is solved by the first of Newton's steps that stays on its piece. */
const MOST_STEPS = 6;

/** What a state of a chain takes at one of its ends, and brings to the other if power passes through. */
export class PowerTransfer {
  readonly taken = new Float64Array(2);
  readonly brought = new Float64Array(2);
}

/**
 * The least of loss + λP + μQ for a lateral that draws P + jQ. Every branch's r(1 + λ) + xμ must be at least 0, so that
 * the least currents give it. Writes the draw that goes with it.
 */
export function priceLateral(bounds: LateralBounds, lambda: number, mu: number, { taken }: PowerTransfer): number {
  const { load, activeLoss, reactiveLoss } = bounds;
  taken[0] = load[lambda < 0 ? P_LOW + 1 : P_LOW] + activeLoss;
  taken[1] = load[mu < 0 ? Q_LOW + 1 : Q_LOW] + reactiveLoss;
  return bounds.shuntLoss + activeLoss + lambda * taken[0] + mu * taken[1];
}

/**
 * The least of (λ_tail − λ_head)·F + Σ (r(1 + λ) + xμ)·(F + d)² / U over the path's branches, for one part F of the power
 * that passes through, within its box, and each d within its own. `rise` is λ_head − λ_tail, or the same of μ. Adds F and
 * the losses to the exchange. The value comes from a tangent, and so is a lower bound after any number of steps.
 */
export function pricePassing(
  { path }: LateralBounds,
  box: Float64Array,
  part: 0 | 1,
  lambda: number,
  mu: number,
  rise: number,
  { taken, brought }: PowerTransfer,
): number {
  let low = box[2 * part];
  let high = box[2 * part + 1];
  let flow = Math.max(low, Math.min(high, brought[part]));
  for (let step = 1; ; step++) {
    let active = 0;
    let reactive = 0;
    let slope = -rise;
    let curvature = 0;
    for (let at = 0; at < path.length; at += PATH_STRIDE) {
      const least = flow + path[at + 2 + 2 * part];
      const nearest = least >= 0 ? least : Math.min(0, flow + path[at + 3 + 2 * part]);
      if (least < 0 && nearest === 0) continue;
      const weight = 2 * ((1 + lambda) * path[at] + mu * path[at + 1]);
      active += path[at] * nearest * nearest;
      reactive += path[at + 1] * nearest * nearest;
      slope += weight * nearest;
      curvature += weight;
    }
    if (slope > 0) high = flow;
    else low = flow;
    const value = (1 + lambda) * active + mu * reactive - rise * flow;
    const doubt = Math.abs(slope) * (high - low);
    if (doubt <= 1e-9 * Math.abs(value) || step === MOST_STEPS) {
      brought[part] = flow;
      taken[0] += active;
      taken[1] += reactive;
      taken[part] += flow;
      return value - doubt;
    }
    const next = Math.max(low, Math.min(high, flow - slope / curvature));
    flow = step > 2 && (next === low || next === high) ? (low + high) / 2 : next;
  }
}
