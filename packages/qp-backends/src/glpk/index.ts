import type { QpBackend } from "@tree-admm/core";
import { guardBackend } from "../shared/backend.js";
import { solveMilp } from "./milp.js";
import { loadGlpk } from "./runtime.js";
import { TangentSolver } from "./solver.js";

/** GLPK, from the optional package glpk.js; throws `InputError` if that is not installed. Separable objectives only. */
export async function loadBackend(): Promise<QpBackend> {
  const glpk = await loadGlpk();
  return guardBackend({
    name: "glpk",
    capabilities: { offDiagonalHessian: false, warmStart: false, finestTolerance: 1e-6 },
    prepare: (program) => new TangentSolver(glpk, program),
    solveMilp: async (program, request) => solveMilp(glpk, program, request),
  });
}
