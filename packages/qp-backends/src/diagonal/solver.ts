import { type QpRequest, type QpSolver, type QpStatus, type QuadraticProgram, runToEnd } from "@tree-admm/core";
import { FACTOR_LIMIT, NativeSolver } from "../native/solver.js";
import { Deadline } from "../shared/deadline.js";
import type { Steps } from "../sparse/pace.js";
import { DualAscent } from "./dual-ascent.js";

/** The ascent needs curvature in every variable, and gives no certificates. What it cannot do goes to `native`. */
export class DiagonalSolver implements QpSolver {
  private readonly program: QuadraticProgram;
  private method: DualAscent | NativeSolver;

  constructor(program: QuadraticProgram) {
    this.program = program;
    this.method = new DualAscent(program);
  }

  solve(request: QpRequest, x: Float64Array, rowDuals: Float64Array): QpStatus {
    return runToEnd(this.steps(request, x, rowDuals));
  }

  *steps(request: QpRequest, x: Float64Array, rowDuals: Float64Array): Steps<QpStatus> {
    const deadline = new Deadline(request.timeLimit);
    if (this.method instanceof DualAscent) {
      const status = yield* this.method.steps(request, deadline, x);
      rowDuals.set(this.method.multipliers);
      if (status !== "failed") return status;
      this.method = new NativeSolver(this.program, FACTOR_LIMIT);
    }
    return yield* this.method.steps({ ...request, timeLimit: deadline.remaining }, x, rowDuals);
  }

  dispose(): void {}
}
