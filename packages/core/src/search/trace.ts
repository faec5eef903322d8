import type { Admm } from "../admm/admm.js";
import type { Evaluation } from "../contracts/model.js";
import type { IterateRecord } from "../options/options.js";

/** The Euclidean norm of the first `length` entries. */
export function normOf(values: Float64Array, length: number): number {
  let squares = 0;
  for (let i = 0; i < length; i++) squares += values[i] * values[i];
  return Math.sqrt(squares);
}

export function recordOf(admm: Admm, iteration: number, { objective, violation }: Evaluation): IterateRecord {
  const { rho, residual, primalResidual, relaxed, tree } = admm;
  return { iteration, rho, residual, primalResidual, objective, violation, norms: [normOf(relaxed, tree.length)] };
}
