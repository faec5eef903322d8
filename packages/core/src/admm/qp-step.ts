import type { QpBackend, QpSolver, QuadraticProgram } from "../contracts/qp.js";
import type { ProximalStep, StepBudget } from "../contracts/splitting.js";
import { InfeasibleError, InputError } from "../errors.js";
import { certifyInfeasible } from "../programs/farkas.js";
import { usableBackend } from "../programs/usable-backend.js";
import { runToEnd, solveInSteps } from "../search/steps.js";

/** The convex step of a program, solved by a backend. */
export function qpStep(program: QuadraticProgram, backend: QpBackend): ProximalStep {
  return new QpStep(program, usableBackend(backend));
}

/** Whether the backend gave up on a step. The search goes on by its other means. */
export function isStepFailure(error: unknown): error is InputError {
  return error instanceof InputError && "stepFailed" in error;
}

/** `steps` is on the prototype, so that a copy made by `{ ...step, solve }` does not bypass its new `solve`. */
class QpStep implements ProximalStep {
  readonly isolated = true;
  private readonly program: QuadraticProgram;
  private readonly backend: QpBackend;
  private readonly solver: QpSolver;
  private readonly linear: Float64Array;
  private readonly rowDuals: Float64Array;

  constructor(program: QuadraticProgram, backend: QpBackend) {
    this.program = program;
    this.backend = backend;
    this.solver = backend.prepare(program);
    this.linear = program.linear.slice();
    this.rowDuals = new Float64Array(program.rowLower.length);
  }

  readonly solve: ProximalStep["solve"] = (...call) => runToEnd(this.steps(...call));
  readonly dispose = (): void => this.solver.dispose();

  *steps(target: Float64Array, rho: number, relaxed: Float64Array, budget: StepBudget): Generator<void, boolean, void> {
    const { program, backend, linear, rowDuals } = this;
    // ρ/2 ‖w − target‖² = ρ/2 ‖w‖² − ρ·targetᵀw + constant
    for (let i = 0; i < target.length; i++) linear[i] = program.linear[i] - rho * program.penalized[i] * target[i];
    const tolerance = Math.max(budget.tolerance, backend.capabilities.finestTolerance);
    const request = { linear, rho, tolerance, timeLimit: budget.remaining() };
    const status = yield* solveInSteps(this.solver, request, relaxed, rowDuals);
    if (status === "solved" || status === "inaccurate") return true;
    if (status === "unbounded")
      throw new InputError("the objective has no lower limit; bound the continuous variables");
    if (status === "nonconvex") throw new InputError("the objective is not convex");
    if (status === "infeasible" && (yield* certifyInfeasible(backend, program, rowDuals, budget.remaining()))) {
      throw new InfeasibleError("the constraints cannot be met even with fractional edges");
    }
    if (status === "time-limit" || budget.remaining() === 0) return false;
    const failure = new InputError(`the backend ${backend.name} could not solve the convex step; try another backend`);
    throw Object.assign(failure, { stepFailed: true });
  }
}
