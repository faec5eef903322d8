import type { Projection } from "../contracts/projection.js";
import type { QpRequest, QpSolver, QpStatus } from "../contracts/qp.js";

/** Runs a generator to its end without pausing, and returns its result. */
export function runToEnd<Result>(steps: Generator<void, Result, void>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** A projection that yields as often as it can. */
export function* projectInSteps(
  projection: Projection,
  weights: Float64Array,
  out: Uint8Array,
): Generator<void, boolean, void> {
  return projection.steps ? yield* projection.steps(weights, out) : projection.project(weights, out);
}

/** A solve that yields as often as the solver can. */
export function* solveInSteps(
  solver: QpSolver,
  request: QpRequest,
  x: Float64Array,
  rowDuals?: Float64Array,
): Generator<void, QpStatus, void> {
  return solver.steps ? yield* solver.steps(request, x, rowDuals) : solver.solve(request, x, rowDuals);
}
