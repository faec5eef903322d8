import type { QpBackend } from "@tree-admm/core";
import { guardBackend } from "../shared/backend.js";
import { DiagonalSolver } from "./solver.js";

/** Dual coordinate ascent, for a diagonal Hessian and rows that overlap little, as in an agent's convex step. */
export async function loadBackend(): Promise<QpBackend> {
  return guardBackend({
    name: "diagonal",
    capabilities: { offDiagonalHessian: false, warmStart: true, finestTolerance: 1e-9 },
    prepare: (program) => new DiagonalSolver(program),
  });
}
