import type { Iterate } from "../contracts/splitting.js";

/** A schedule for ρ. */
export interface Penalty {
  readonly initial: number;
  /** ρ for the iteration after this one. */
  next(iterate: Iterate): number;
}

export function fixedPenalty(rho: number): Penalty {
  return { initial: rho, next: () => rho };
}

/** Grows geometrically from `from` to `to` over the iterations, then stays. */
export function growingPenalty(from: number, to: number, iterations: number): Penalty {
  const factor = (to / from) ** (1 / Math.max(1, iterations - 1));
  return { initial: from, next: ({ rho, iteration }) => (iteration < iterations ? rho * factor : rho) };
}

const IMBALANCE = 10;
const BALANCING_FACTOR = 2;
const BALANCING_RANGE = 1e4;

/**
 * Raises ρ when ‖z − w‖ is far above the dual residual, and lowers it in the opposite case. The dual residual is
 * ρ‖Δw‖ in units of the initial ρ, so that the costs' unit does not matter.
 */
export function balancingPenalty(initial: number): Penalty {
  return {
    initial,
    next({ rho, primalResidual, change }) {
      const dualResidual = (rho / initial) * change;
      if (primalResidual > IMBALANCE * dualResidual) return Math.min(rho * BALANCING_FACTOR, initial * BALANCING_RANGE);
      if (dualResidual > IMBALANCE * primalResidual) return Math.max(rho / BALANCING_FACTOR, initial / BALANCING_RANGE);
      return rho;
    },
  };
}
