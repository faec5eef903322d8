import type { QpBackend } from "@tree-admm/core";
import { guardBackend } from "../shared/backend.js";
import { FACTOR_LIMIT, NativeSolver } from "./solver.js";

export interface NativeOptions {
  /** The most entries, of 12 bytes each, in a factor. A program that needs more is solved by conjugate gradients. */
  readonly factorLimit?: number;
}

/** Operator splitting, built for solving one structure many times. */
export async function loadBackend({ factorLimit = FACTOR_LIMIT }: NativeOptions = {}): Promise<QpBackend> {
  return guardBackend({
    name: "native",
    capabilities: { offDiagonalHessian: true, warmStart: true, finestTolerance: 1e-9 },
    prepare: (program) => new NativeSolver(program, factorLimit),
  });
}
