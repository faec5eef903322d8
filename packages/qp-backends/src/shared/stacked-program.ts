import type { QpRequest, QuadraticProgram, SparseMatrix } from "@tree-admm/core";
import { addRowForces, multiplySymmetric, stackRows } from "../sparse/matrix.js";
import { objectiveUnit, PenalizedHessian } from "./objective.js";

function stack(top: Float64Array, bottom: Float64Array): Float64Array {
  const stacked = new Float64Array(top.length + bottom.length);
  stacked.set(top);
  stacked.set(bottom, top.length);
  return stacked;
}

/** A program as: minimise ½ xᵀHx + qᵀx over lower ≤ (x, Ax) ≤ upper. Points and multipliers are stacked likewise. */
export class StackedProgram {
  readonly variables: number;
  /** Variables and rows together. */
  readonly size: number;
  readonly constraints: SparseMatrix;
  readonly hessian: PenalizedHessian;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly linear: Float64Array;
  /** The typical size of the objective's coefficients. */
  unit = 1;
  /** The relative residuals that `measure` found last. */
  primalResidual = Infinity;
  dualResidual = Infinity;
  private readonly point: Float64Array;
  private readonly curved: Float64Array;
  private readonly forces: Float64Array;

  constructor(program: QuadraticProgram) {
    this.constraints = program.constraints;
    this.hessian = new PenalizedHessian(program);
    this.lower = stack(program.lower, program.rowLower);
    this.upper = stack(program.upper, program.rowUpper);
    this.variables = program.linear.length;
    this.size = this.lower.length;
    this.linear = new Float64Array(this.variables);
    this.point = new Float64Array(this.size);
    this.curved = new Float64Array(this.variables);
    this.forces = new Float64Array(this.variables);
  }

  /** Takes the request's objective, and returns whether H has changed. */
  aim({ linear, rho }: QpRequest): boolean {
    const changed = this.hessian.setRho(rho);
    this.linear.set(linear);
    this.unit = objectiveUnit(linear, this.hessian.diagonal);
    return changed;
  }

  /**
   * The larger residual of a point z within the bounds and multipliers y that push only where it touches them:
   * Ax against z's rows, and Hx + q + (I, Aᵀ)y against 0. Each entry is relative to its own terms.
   */
  measure(z: Float64Array, y: Float64Array): number {
    const { variables, size, point, curved, forces, linear, unit } = this;
    const { diagonal, upper } = this.hessian;
    point.set(z);
    stackRows(this.constraints, point);
    let primal = 0;
    for (let i = variables; i < size; i++) {
      primal = Math.max(primal, Math.abs(point[i] - z[i]) / Math.max(1, Math.abs(z[i])));
    }
    multiplySymmetric(upper, z, curved);
    addRowForces(this.constraints, y, forces.fill(0));
    let dual = 0;
    for (let j = 0; j < variables; j++) {
      const scale = Math.max(unit, diagonal[j], Math.abs(linear[j]), Math.abs(curved[j]), Math.abs(y[j]));
      dual = Math.max(dual, Math.abs(curved[j] + linear[j] + forces[j] + y[j]) / scale);
    }
    this.primalResidual = primal;
    this.dualResidual = dual;
    return Math.max(primal, dual);
  }
}
