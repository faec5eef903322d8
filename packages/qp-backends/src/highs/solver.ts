import { type QpRequest, type QpSolver, type QpStatus, type QuadraticProgram, transpose } from "@tree-admm/core";
import type { Basis, Highs, Model, Solution } from "highs";
import { Deadline } from "../shared/deadline.js";
import { RAY_THRESHOLD, rayProgram } from "../shared/recession.js";
import { StackedProgram, statusOf } from "../shared/stacked-program.js";
import { BASE_OPTIONS, finiteSeconds, hasAborted, modelData } from "./runtime.js";

const PROXIMAL = { rounds: 30, strengths: [1e-2, 1e-4, 1] };

const isFinal = (status: QpStatus): boolean => status !== "failed" && status !== "inaccurate";

/** One persistent HiGHS model, of which a solve changes only the objective. Its answers are checked, not trusted. */
export class HighsSolver implements QpSolver {
  private readonly highs: Highs;
  private readonly model: Model;
  private readonly program: StackedProgram;
  private readonly y: Float64Array;
  /** HiGHS is given the objective divided by this. */
  private unit = 1;
  private proximal = 0;
  private aborted = false;
  private last: { readonly solution: Solution; readonly basis: Basis } | undefined;

  constructor(highs: Highs, program: QuadraticProgram) {
    this.highs = highs;
    this.program = new StackedProgram(program);
    this.y = new Float64Array(this.program.size);
    this.model = highs.createModel();
    this.model.options.set({
      ...BASE_OPTIONS,
      qp_regularization_value: 0,
      qp_allow_hot_start: true,
      // Its active-set method can cycle.
      qp_iteration_limit: 1000 + 50 * this.program.size,
      qp_nullspace_limit: this.program.variables + 1,
    });
    this.model.passModel(modelData(program, 1));
  }

  /** HiGHS keeps a dense factor over the variables that no bound holds, and has no room for about 16,000 of them. */
  solve(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus {
    try {
      return this.aborted ? "failed" : this.solveWithRetries(request, x, rowDuals);
    } catch (error) {
      if (!hasAborted(error)) throw error;
      this.aborted = true;
      return "failed";
    }
  }

  dispose(): void {
    this.model.dispose();
  }

  private solveWithRetries(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus {
    const deadline = new Deadline(request.timeLimit);
    const warm = this.last !== undefined;
    const run = (): QpStatus => this.run(x, request.tolerance, deadline);
    this.passObjective(this.program.setObjective(request), 0, x);
    let status = run();
    if (warm && !isFinal(status)) status = run();
    // HiGHS misses some rays and sees others that are not there.
    if (!isFinal(status) && this.hasRay()) return "unbounded";
    // It also stalls where the Hessian is singular. A proximal term at the last point cures that, and leaves no bias.
    for (let round = 0; round < PROXIMAL.rounds && !isFinal(status); round++) {
      this.passObjective(false, PROXIMAL.strengths[round % PROXIMAL.strengths.length], x);
      status = run();
    }
    rowDuals?.set(this.y.subarray(this.program.variables));
    return status;
  }

  private hasRay(): boolean {
    return this.highs.withModel((model) => {
      model.options.set(BASE_OPTIONS);
      model.passModel(modelData(rayProgram(this.program), 1));
      model.run();
      return model.getObjectiveValue() < RAY_THRESHOLD;
    });
  }

  /** Adds proximal/2 ‖x − anchor‖² to the objective, in its unit. */
  private passObjective(hessianChanged: boolean, proximal: number, anchor: Float64Array): void {
    const { model, program } = this;
    if (hessianChanged || proximal !== this.proximal) {
      this.unit = program.unit;
      this.proximal = proximal;
      const { columns, start, row, value } = transpose(program.hessian.upper);
      const values = value.map((entry) => entry / this.unit);
      for (let j = 0; j < columns; j++) values[start[j]] += proximal;
      model.passHessian({ format: "triangular", dimension: columns, starts: start, indices: row, values });
    }
    const costs = program.linear.map((cost, j) => cost / this.unit - (proximal && proximal * (anchor[j] || 0)));
    model.changeColsCost({ kind: "range", from: 0, to: costs.length - 1 }, costs);
  }

  /** Starts from the last active set if that run went well, and else afresh. */
  private run(x: Float64Array, tolerance: number, deadline: Deadline): QpStatus {
    const { model, program, y, last } = this;
    const { modelStatus } = this.highs.constants;
    this.last = undefined;
    model.clearSolver();
    if (last) {
      model.raw.setSolution(last.solution);
      model.raw.setBasis(last.basis);
    }
    model.zeroAllClocks();
    model.options.set("time_limit", finiteSeconds(deadline.remaining));
    model.raw.run();
    const ending = model.getModelStatus();
    if (ending === modelStatus.infeasible) return "infeasible";
    if (ending === modelStatus.timeLimit) return "time-limit";
    if (ending !== modelStatus.optimal) return "failed";
    const solution = model.getSolution();
    x.set(solution.colValue);
    y.set(
      solution.rowDual.map((dual) => -dual * this.unit),
      program.variables,
    );
    const status = statusOf(program.kktResidual(x, y), tolerance);
    if (status === "solved") this.last = { solution, basis: model.getBasis() };
    return status;
  }
}
