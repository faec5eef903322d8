import type { QpBackend } from "@tree-admm/core";
import { guardBackend } from "../shared/backend.js";
import { solveMilp } from "./milp.js";
import { loadHighs } from "./runtime.js";
import { HighsSolver } from "./solver.js";

/** HiGHS: exact on small programs, slow on large ones, and the MILP solver behind proofs of optimality. */
export async function loadBackend(): Promise<QpBackend> {
  const highs = await loadHighs();
  return guardBackend({
    name: "highs",
    capabilities: { offDiagonalHessian: true, warmStart: true, finestTolerance: 1e-6 },
    prepare: (program) => new HighsSolver(highs, program),
    solveMilp: async (program, request) => solveMilp(highs, program, request),
  });
}
