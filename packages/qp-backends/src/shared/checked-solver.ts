import {
  certifyInfeasible,
  type QpBackend,
  type QpRequest,
  type QpSolver,
  type QpStatus,
  type QuadraticProgram,
  solveInSteps,
} from "@tree-admm/core";
import type { Steps } from "../sparse/pace.js";
import { type CapHistory, solveWithCappedCosts } from "./cost-cap.js";
import { Deadline } from "./deadline.js";
import {
  cautiousScaling,
  geometricScaling,
  isWellScaled,
  type Scaling,
  scaleQuadratic,
  withoutFarBounds,
} from "./scaling.js";
import { StackedProgram, statusOf } from "./stacked-program.js";

/** Residuals in the caller's units may miss the tolerance that was met in the solver's by this factor. */
const UNIT_CHANGE = 10;
const FINEST = 1e-13;

/** The program as it is handed to the solver. */
interface Attempt {
  readonly program: QuadraticProgram;
  readonly solver: QpSolver;
  readonly scaling: Scaling | null;
  /** Whether bounds were left out, so that `unbounded` says nothing. */
  readonly relaxed: boolean;
  readonly caps: CapHistory;
}

/**
 * Hands a program to a solver in units that suit it, and checks what comes back: a point in the caller's units, and a
 * verdict of infeasibility by its certificate. If one choice of units fails, it tries the next.
 */
export class CheckedSolver {
  private readonly program: QuadraticProgram;
  private readonly backend: QpBackend;
  private scalers: readonly (((program: QuadraticProgram) => Steps<Scaling>) | null)[] = [];
  private readonly attempts: Attempt[] = [];
  /** The attempt that answered last. */
  private first = 0;
  private original: StackedProgram | undefined;

  constructor(program: QuadraticProgram, backend: QpBackend) {
    this.program = program;
    this.backend = backend;
  }

  *steps(request: QpRequest, x: Float64Array, rowDuals: Float64Array): Steps<QpStatus> {
    const deadline = new Deadline(request.timeLimit);
    if (this.scalers.length === 0)
      this.scalers = isWellScaled(this.program) ? [null] : [cautiousScaling, geometricScaling, null];
    let usable: { x: Float64Array; rowDuals: Float64Array } | undefined;
    for (let tried = 0; tried < this.scalers.length; tried++) {
      const index = (this.first + tried) % this.scalers.length;
      // Some solvers start from x, which a failure leaves in other units.
      if (tried > 0) x.fill(0);
      if (!this.attempts[index]) yield* this.prepare(index);
      const status = yield* this.solveAndVerify(this.attempts[index], request, deadline, x, rowDuals);
      if (status === "inaccurate" && this.scalers.length > 1) usable ??= { x: x.slice(), rowDuals: rowDuals.slice() };
      else if (status !== "failed") {
        this.first = index;
        return status;
      }
    }
    if (!usable) return deadline.passed ? "time-limit" : "failed";
    x.set(usable.x);
    rowDuals.set(usable.rowDuals);
    return "inaccurate";
  }

  dispose(): void {
    for (const attempt of this.attempts) attempt?.solver.dispose();
  }

  private *prepare(index: number): Steps {
    const scaler = this.scalers[index];
    const scaling = scaler && (yield* scaler(this.program));
    const scaled = scaling ? scaleQuadratic(this.program, scaling) : this.program;
    const program = scaler === cautiousScaling ? withoutFarBounds(scaled) : scaled;
    yield;
    this.attempts[index] = {
      program,
      solver: this.backend.prepare(program),
      scaling,
      relaxed: program !== scaled,
      caps: { failsAfter: Infinity },
    };
    yield;
  }

  /** A point that misses the tolerance in the caller's units is sought once more, with a finer one. */
  private *solveAndVerify(attempt: Attempt, request: QpRequest, deadline: Deadline, x: Float64Array, y: Float64Array) {
    let status = yield* this.solve(attempt, request, deadline, x, y);
    if (!attempt.scaling || (status !== "solved" && status !== "inaccurate")) return status;
    const error = this.errorOf(request, x, y);
    if (error <= request.tolerance) return status;
    const tolerance = Math.max(FINEST, request.tolerance ** 2 / (UNIT_CHANGE * error));
    const before = [x.slice(), y.slice()];
    status = yield* this.solve(attempt, { ...request, tolerance }, deadline, x, y);
    const second = status === "solved" || status === "inaccurate" ? this.errorOf(request, x, y) : Infinity;
    if (second < error) return statusOf(second, request.tolerance);
    x.set(before[0]);
    y.set(before[1]);
    return statusOf(error, request.tolerance);
  }

  private errorOf(request: QpRequest, x: Float64Array, y: Float64Array): number {
    this.original ??= new StackedProgram(this.program);
    this.original.setObjective(request);
    const error = this.original.backwardError(x, y) / UNIT_CHANGE;
    return Number.isNaN(error) ? Infinity : error;
  }

  private *solve(
    attempt: Attempt,
    request: QpRequest,
    deadline: Deadline,
    x: Float64Array,
    y: Float64Array,
  ): Steps<QpStatus> {
    const { program, solver, scaling } = attempt;
    const linear = scaling ? request.linear.map((cost, j) => cost * scaling.column[j]) : request.linear;
    const inner = (asked: QpRequest) => solveInSteps(solver, { ...asked, timeLimit: deadline.remaining }, x, y);
    const status = yield* solveWithCappedCosts(program, inner, { ...request, linear }, x, y, attempt.caps);
    if (status === "infeasible" && !(yield* certifyInfeasible(this.backend, program, y, deadline.remaining))) {
      return "failed";
    }
    if (scaling) {
      for (let j = 0; j < x.length; j++) x[j] *= scaling.column[j];
      for (let i = 0; i < y.length; i++) y[i] *= scaling.row[i];
    }
    return status === "unbounded" && attempt.relaxed ? "failed" : status;
  }
}
