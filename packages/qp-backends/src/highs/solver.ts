import type { QpRequest, QpSolver, QpStatus, QuadraticProgram } from "@tree-admm/core";
import type { Highs, Model } from "highs";
import { objectiveUnit, PenalizedHessian } from "../shared/objective.js";
import { transpose } from "../sparse/matrix.js";
import { finiteSeconds, modelData } from "./runtime.js";

/** One persistent HiGHS model, of which a solve changes only the objective. */
export class HighsSolver implements QpSolver {
  private readonly highs: Highs;
  private readonly model: Model;
  private readonly hessian: PenalizedHessian;
  private unit = 1;

  constructor(highs: Highs, program: QuadraticProgram) {
    const { rows, columns } = program.constraints;
    this.highs = highs;
    this.hessian = new PenalizedHessian(program);
    this.model = highs.createModel();
    this.model.options.set({
      output_flag: false,
      qp_regularization_value: 0,
      qp_iteration_limit: 1000 + 50 * (rows + columns),
      qp_nullspace_limit: columns + 1,
    });
    this.model.passModel(modelData(program, 1));
  }

  solve({ linear, rho, timeLimit }: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus {
    const { model, hessian } = this;
    const { modelStatus } = this.highs.constants;
    if (hessian.setRho(rho)) {
      this.unit = objectiveUnit(linear, hessian.diagonal);
      const { columns, start, row, value } = transpose(hessian.upper);
      const values = value.map((entry) => entry / this.unit);
      model.passHessian({ format: "triangular", dimension: columns, starts: start, indices: row, values });
    }
    model.changeColsCost(
      { kind: "range", from: 0, to: x.length - 1 },
      linear.map((cost) => cost / this.unit),
    );
    model.zeroAllClocks();
    model.options.set("time_limit", finiteSeconds(timeLimit));
    model.raw.run();
    const ending = model.getModelStatus();
    if (ending === modelStatus.infeasible) return "infeasible";
    if (ending === modelStatus.unbounded) return "unbounded";
    if (ending === modelStatus.timeLimit) return "time-limit";
    if (ending !== modelStatus.optimal) return "failed";
    const { colValue, rowDual } = model.getSolution();
    x.set(colValue);
    rowDuals?.set(rowDual.map((dual) => -dual * this.unit));
    return "solved";
  }

  dispose(): void {
    this.model.dispose();
  }
}
