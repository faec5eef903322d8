import { forEachEntry } from "@tree-admm/core";
import type { StackedProgram } from "../shared/stacked-program.js";
import { addTransposedProduct, multiplySymmetric, stackRows } from "../sparse/matrix.js";
import { type Steps, WorkCounter } from "../sparse/pace.js";
import type { LinearSystem } from "./linear-system.js";

/** Each solve starts from the last and shrinks its residual by this factor, so the error falls with the steps. */
const WARM_REDUCTION = 0.02;
const FRESH_REDUCTION = 1e-6;
const MOST_STEPS = 500;

/** Solves (H + R + AᵀSA)·x = f + AᵀS·t by conjugate gradients, preconditioned by the diagonal. It needs no fill. */
export class IterativeSystem implements LinearSystem {
  private readonly program: StackedProgram;
  private readonly weight: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly residual: Float64Array;
  private readonly product: Float64Array;
  /** These two are stacked. */
  private readonly solution: Float64Array;
  private readonly direction: Float64Array;
  private readonly stepCost: number;
  private readonly pace = new WorkCounter();

  constructor(program: StackedProgram) {
    this.program = program;
    this.stepCost = 2 * (program.constraints.value.length + program.hessian.upper.value.length + 2 * program.size);
    this.weight = new Float64Array(program.size);
    this.diagonal = new Float64Array(program.variables);
    this.residual = new Float64Array(program.variables);
    this.product = new Float64Array(program.variables);
    this.solution = new Float64Array(program.size);
    this.direction = new Float64Array(program.size);
  }

  *update(weight: Float64Array): Steps<boolean> {
    const { variables, hessian, constraints } = this.program;
    this.weight.set(weight);
    for (let j = 0; j < variables; j++) this.diagonal[j] = hessian.diagonal[j] + weight[j];
    forEachEntry(constraints, (i, j, value) => {
      this.diagonal[j] += weight[variables + i] * value * value;
    });
    if (this.pace.due(this.stepCost)) yield;
    return true;
  }

  *solve(vector: Float64Array, fresh = false): Steps {
    const { weight, diagonal, residual, product, solution, direction } = this;
    const { variables, size, constraints } = this.program;
    if (fresh) solution.fill(0);
    for (let i = variables; i < size; i++) direction[i] = weight[i] * (solution[i] - vector[i]);
    this.apply(solution, direction);
    let norm = 0;
    for (let j = 0; j < variables; j++) {
      residual[j] = vector[j] - product[j];
      direction[j] = residual[j] / diagonal[j];
      norm += residual[j] * direction[j];
    }
    const goal = (fresh ? FRESH_REDUCTION : WARM_REDUCTION) ** 2 * norm;
    for (let step = 0; step < MOST_STEPS && norm > goal; step++) {
      norm = this.descend(norm);
      if (this.pace.due(this.stepCost)) yield;
    }
    if (this.pace.due(this.stepCost)) yield;
    stackRows(constraints, solution);
    for (let j = 0; j < variables; j++) vector[j] = solution[j];
    for (let i = variables; i < size; i++) vector[i] = weight[i] * (solution[i] - vector[i]);
  }

  /** One step; it takes and returns the residual's squared norm under the preconditioner. */
  private descend(norm: number): number {
    const { weight, diagonal, residual, product, solution, direction } = this;
    const { variables, size, constraints } = this.program;
    stackRows(constraints, direction);
    for (let i = variables; i < size; i++) direction[i] *= weight[i];
    this.apply(direction, direction);
    let curvature = 0;
    for (let j = 0; j < variables; j++) curvature += direction[j] * product[j];
    if (!(curvature > 0)) return 0;
    const length = norm / curvature;
    let next = 0;
    for (let j = 0; j < variables; j++) {
      solution[j] += length * direction[j];
      residual[j] -= length * product[j];
      next += (residual[j] * residual[j]) / diagonal[j];
    }
    const carried = next / norm;
    for (let j = 0; j < variables; j++) direction[j] = residual[j] / diagonal[j] + carried * direction[j];
    return next;
  }

  /** product = (H + R)·x + Aᵀ·ν */
  private apply(x: Float64Array, nu: Float64Array): void {
    const { product, weight } = this;
    multiplySymmetric(this.program.hessian.upper, x, product);
    for (let j = 0; j < product.length; j++) product[j] += weight[j] * x[j];
    addTransposedProduct(this.program.constraints, nu, product);
  }
}
