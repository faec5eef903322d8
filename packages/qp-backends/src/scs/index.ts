import type { QpBackend } from "@tree-admm/core";
import { guardBackend } from "../shared/backend.js";
import { loadScs } from "./runtime.js";
import { ScsSolver } from "./solver.js";

/** SCS, the splitting conic solver. */
export async function loadBackend(): Promise<QpBackend> {
  const scs = await loadScs();
  return guardBackend({
    name: "scs",
    capabilities: { offDiagonalHessian: true, warmStart: true, finestTolerance: 1e-8 },
    prepare: (program) => new ScsSolver(scs, program),
  });
}
