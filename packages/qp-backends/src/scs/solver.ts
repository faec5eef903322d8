import { collectEntries, type QpRequest, type QpSolver, type QpStatus, type QuadraticProgram } from "@tree-admm/core";
import { Deadline } from "../shared/deadline.js";
import { RAY_THRESHOLD, rayProgram } from "../shared/recession.js";
import { StackedProgram, statusOf } from "../shared/stacked-program.js";
import { type ConicForm, conicForm } from "./conic-form.js";
import { SCS_STATUS, type Scs, type ScsData, type ScsSettings, type ScsSolution, type ScsStart } from "./runtime.js";

/** SCS measures residuals against the largest term of all; where that is too lax, it goes on with a finer goal. */
const TIGHTENING = 0.1;
const MOST_ATTEMPTS = 4;
/** At its default of 1e-7, SCS takes a solution of size 1e7 for a certificate that there is none. */
const CERTIFICATE_TOLERANCE = 1e-10;

/** Without a start, scs-solver never frees the solution that it allocates. */
const origin = ({ n, m }: ScsData): ScsStart => ({
  x: new Array(n).fill(0),
  y: new Array(m).fill(0),
  s: new Array(m).fill(0),
});

/** scs-solver keeps no workspace, so every solve factors anew. The solution and the adapted scale do carry over. */
export class ScsSolver implements QpSolver {
  private readonly scs: Scs;
  private readonly program: StackedProgram;
  private readonly form: ConicForm;
  private readonly settings: ScsSettings;
  private readonly y: Float64Array;
  private last: ScsSolution | undefined;
  /** SCS is given the objective divided by this. */
  private unit = 1;

  constructor(scs: Scs, program: QuadraticProgram) {
    this.scs = scs;
    this.program = new StackedProgram(program);
    this.form = conicForm(this.program);
    this.y = new Float64Array(this.program.size);
    this.settings = new scs.ScsSettings();
    this.reset();
  }

  solve(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus {
    const { program, settings } = this;
    const deadline = new Deadline(request.timeLimit);
    program.setObjective(request);
    const data = this.scaledData();
    let residual = Infinity;
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      settings.epsAbs = settings.epsRel = request.tolerance * TIGHTENING ** attempt;
      // 0 means no limit.
      settings.timeLimitSecs = deadline.remaining < Infinity ? Math.max(deadline.remaining, 1e-6) : 0;
      settings.warmStart = this.last !== undefined;
      const solution = this.scs.solve(data, this.form.cone, settings, this.last ?? origin(data));
      const ending = solution.statusVal;
      if (ending !== SCS_STATUS.solved && ending !== SCS_STATUS.inaccurate) {
        this.reset();
        if (ending === SCS_STATUS.infeasible) return "infeasible";
        if (ending === SCS_STATUS.unbounded && this.hasRay(deadline)) return "unbounded";
        return deadline.passed ? "time-limit" : "failed";
      }
      this.keep(solution, x);
      residual = program.kktResidual(x, this.y);
      if (residual <= request.tolerance) break;
      if (deadline.passed) return "time-limit";
      if (ending === SCS_STATUS.inaccurate) break;
    }
    rowDuals?.set(this.y.subarray(program.variables));
    return statusOf(residual, request.tolerance);
  }

  dispose(): void {
    this.settings.delete();
  }

  /** scs-solver does not hand over its certificate, so the ray is sought anew, in the unit box. */
  private hasRay(deadline: Deadline): boolean {
    const rays = rayProgram(this.program);
    const { linear } = rays;
    const size = linear.length;
    const hessian = collectEntries(size, size, () => {});
    const solver = new ScsSolver(this.scs, { ...rays, hessian, penalized: new Float64Array(size) });
    const ray = new Float64Array(size);
    const status = solver.solve(
      { linear, rho: 0, tolerance: CERTIFICATE_TOLERANCE, timeLimit: deadline.remaining },
      ray,
    );
    solver.dispose();
    return status === "solved" && ray.reduce((slope, step, j) => slope + step * linear[j], 0) < RAY_THRESHOLD;
  }

  private reset(): void {
    this.scs.setDefaultSettings(this.settings);
    this.settings.verbose = 0;
    this.settings.epsInfeas = CERTIFICATE_TOLERANCE;
    this.last = undefined;
  }

  /** Moves to the present objective's unit, and takes the last multipliers along. */
  private scaledData(): ScsData {
    const { unit, hessian, linear } = this.program;
    const { matrix, b } = this.form;
    const y = this.last?.y ?? [];
    for (let k = 0; k < y.length; k++) y[k] *= this.unit / unit;
    this.unit = unit;
    return {
      m: matrix.rows,
      n: matrix.columns,
      A_x: matrix.value,
      A_i: matrix.row,
      A_p: matrix.start,
      P_x: hessian.upper.value.map((entry) => entry / unit),
      P_i: hessian.upper.row,
      P_p: hessian.upper.start,
      b,
      c: linear.map((cost) => cost / unit),
    };
  }

  private keep(solution: ScsSolution, x: Float64Array): void {
    const { lower, upper } = this.program;
    this.last = solution;
    this.settings.scale = solution.info.scale;
    for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(solution.x[j], lower[j]), upper[j]);
    this.y.fill(0);
    this.form.sides.forEach(({ entry, sign }, k) => {
      this.y[entry] += sign * this.unit * solution.y[k];
    });
  }
}
