import type { QpStatus } from "@tree-admm/core";
import type { Deadline } from "../shared/deadline.js";
import type { StackedProgram } from "../shared/stacked-program.js";
import { addTransposedProduct, multiplySymmetric, stackRows } from "../sparse/matrix.js";
import { type Steps, WorkCounter } from "../sparse/pace.js";
import type { Certificates } from "./certificates.js";
import type { LinearSystem } from "./linear-system.js";
import { clip } from "./splitting.js";

/** The penalty on the bounds, in the scaled problem. The proximal weight is its inverse. */
const PENALTY = { first: 1e2, growth: 10, last: 1e6 };
const MOST_ROUNDS = 100;
const MOST_STEPS_PER_ROUND = 50;
const MOST_LINE_STEPS = 40;

/**
 * Finishes a solve on which the splitting converges slowly, as it does on linear and degenerate programs. This is the proximal
 * method of multipliers: each round minimises, by Newton steps with an exact line search, the piecewise quadratic
 *
 *     f(x) + ½ ‖x − x₀‖²·proximal + ½ ‖distance of (x, Ax) + y₀/penalty from the bounds‖²·penalty
 *
 * Its systems have the splitting's structure, so they share the planned factor.
 */
export class NewtonFinish {
  /** The point and the multipliers that it has reached. */
  readonly z: Float64Array;
  readonly y: Float64Array;
  private readonly program: StackedProgram;
  private readonly system: LinearSystem;
  private readonly metric: Float64Array;
  private readonly certificates: Certificates;
  /** (x, Ax), and x₀ and y₀ of this round. */
  private readonly point: Float64Array;
  private readonly anchor: Float64Array;
  private readonly anchorDual: Float64Array;
  private readonly weight: Float64Array;
  private readonly direction: Float64Array;
  /** The gradient of the smooth terms. */
  private readonly smooth: Float64Array;
  private readonly curved: Float64Array;
  private readonly pace = new WorkCounter();
  private penalty = 0;
  private proximal = 0;

  constructor(program: StackedProgram, system: LinearSystem, metric: Float64Array, certificates: Certificates) {
    const stacked = (): Float64Array => new Float64Array(program.size);
    this.program = program;
    this.system = system;
    this.metric = metric;
    this.certificates = certificates;
    this.z = stacked();
    this.y = stacked();
    this.point = stacked();
    this.anchor = stacked();
    this.anchorDual = stacked();
    this.weight = stacked();
    this.direction = stacked();
    this.smooth = new Float64Array(program.variables);
    this.curved = new Float64Array(program.variables);
  }

  /** Starts from z and y. `inaccurate` means that it gave up. */
  *run(z: Float64Array, y: Float64Array, tolerance: number, deadline: Deadline): Steps<QpStatus> {
    const { program, point, anchor, anchorDual } = this;
    point.set(z);
    this.z.set(z);
    this.y.set(y);
    let strength = PENALTY.first;
    let ceiling = PENALTY.last;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.penalty = program.unit * strength;
      this.proximal = program.unit / strength;
      anchor.set(point);
      anchorDual.set(this.y);
      this.evaluate();
      for (let step = 0, settled = false; step < MOST_STEPS_PER_ROUND && !settled; step++) {
        if (deadline.passed) return "time-limit";
        if (!(yield* this.findDirection())) {
          ceiling = strength / PENALTY.growth;
          break;
        }
        const length = yield* this.lineSearch();
        for (let j = 0; j < program.variables; j++) point[j] += length * this.direction[j];
        settled = this.evaluate() === 0 || length === 0;
        if (program.measure(this.z, this.y) <= tolerance) return "solved";
        settled ||= program.dualResidual < 0.1 * program.primalResidual;
      }
      for (let i = 0; i < program.size; i++) {
        anchor[i] = point[i] - anchor[i];
        anchorDual[i] = this.y[i] - anchorDual[i];
      }
      const verdict = this.certificates.verdict(anchor, anchorDual);
      if (verdict) return verdict;
      strength = Math.min(strength * PENALTY.growth, ceiling);
    }
    return "inaccurate";
  }

  /** Sets z, y and the Newton system's weights at the present x. Returns how many bounds began or ceased to bind. */
  private evaluate(): number {
    const { point, anchorDual, metric, weight, z, y, penalty, proximal } = this;
    const { variables, size, lower, upper, constraints } = this.program;
    stackRows(constraints, point);
    let changes = 0;
    for (let i = 0; i < size; i++) {
      const stiffness = penalty * metric[i];
      z[i] = clip(point[i] + anchorDual[i] / stiffness, lower[i], upper[i]);
      const binds = z[i] === lower[i] || z[i] === upper[i];
      const multiplier = binds ? anchorDual[i] + stiffness * (point[i] - z[i]) : 0;
      const next = (binds ? stiffness : 0) + (i < variables ? proximal * metric[i] : 0);
      if (next !== weight[i] || (lower[i] < upper[i] && multiplier * y[i] < 0)) changes++;
      y[i] = multiplier;
      weight[i] = next;
    }
    return changes;
  }

  private *findDirection(): Steps<boolean> {
    const { point, anchor, metric, direction, smooth, y, proximal } = this;
    const { variables, hessian, linear, constraints } = this.program;
    if (!(yield* this.system.update(this.weight))) return false;
    multiplySymmetric(hessian.upper, point, smooth);
    for (let j = 0; j < variables; j++) {
      smooth[j] += linear[j] + proximal * metric[j] * (point[j] - anchor[j]);
      direction[j] = smooth[j] + y[j];
    }
    addTransposedProduct(constraints, y, direction.fill(0, variables));
    for (let j = 0; j < variables; j++) direction[j] = -direction[j];
    yield* this.system.solve(direction, true);
    stackRows(constraints, direction);
    return true;
  }

  /** The root of the slope along the direction, which is piecewise linear and rising: Newton, kept in a bracket. */
  private *lineSearch(): Steps<number> {
    const { point, anchorDual, metric, direction, smooth, curved, penalty, proximal } = this;
    const { variables, size, lower, upper, hessian } = this.program;
    multiplySymmetric(hessian.upper, direction, curved);
    let smoothSlope = 0;
    let smoothCurvature = 0;
    for (let j = 0; j < variables; j++) {
      smoothSlope += smooth[j] * direction[j];
      smoothCurvature += (curved[j] + proximal * metric[j] * direction[j]) * direction[j];
    }
    if (!(smoothCurvature > 0)) return 0;
    let below = 0;
    let above = Infinity;
    let length = 1;
    for (let step = 0; step < MOST_LINE_STEPS; step++) {
      let slope = smoothSlope + length * smoothCurvature;
      let curvature = smoothCurvature;
      for (let i = 0; i < size; i++) {
        const stiffness = penalty * metric[i];
        const v = point[i] + anchorDual[i] / stiffness + length * direction[i];
        const excess = v - clip(v, lower[i], upper[i]);
        if (excess === 0) continue;
        slope += stiffness * excess * direction[i];
        curvature += stiffness * direction[i] * direction[i];
      }
      if (this.pace.due(4 * size)) yield;
      if (slope > 0) above = length;
      else below = length;
      const next = length - slope / curvature;
      if (Math.abs(next - length) <= 1e-9 * length) return next;
      length = next > below && next < above ? next : (below + above) / 2;
    }
    return below;
  }
}
