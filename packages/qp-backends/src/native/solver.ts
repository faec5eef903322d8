import type { QpRequest, QpSolver, QpStatus, QuadraticProgram } from "@tree-admm/core";
import { Deadline } from "../shared/deadline.js";
import { StackedProgram, statusOf } from "../shared/stacked-program.js";
import { Certificates } from "./certificates.js";
import { IterativeSystem } from "./conjugate-gradient.js";
import { FactoredSystem } from "./linear-system.js";
import { NewtonFinish } from "./newton.js";
import { equilibrate } from "./scaling.js";
import { OperatorSplitting } from "./splitting.js";

/** The weight of an equality relative to an inequality. A large one would slow conjugate gradients down. */
const EQUALITY = { factored: 1e3, iterative: 10 };
/** Iterations between two looks at the residuals, and between two reviews of the step size and the certificates. */
const MEASURE_EVERY = 5;
const REVIEW_EVERY = 50;
/** The step size, in the objective's unit. It changes only by a factor that is worth a new factorisation. */
const STEP = { first: 1, least: 1e-4, most: 1e4, worthwhile: 3, boldest: 10 };
/** The splitting hands over to Newton's method once it has spent what about this many Newton steps would cost. */
const NEWTON_STEPS = 20;
const NEWTON_STEP_OVERHEAD = 8;
const MOST_ITERATIONS = 20_000;

/** The parts that depend on the scaling, and so wait for the first objective. */
interface Methods {
  readonly splitting: OperatorSplitting;
  readonly certificates: Certificates;
  readonly newton: () => NewtonFinish | null;
}

export class NativeSolver implements QpSolver {
  private readonly program: StackedProgram;
  private readonly factored: FactoredSystem | null;
  private methods: Methods | undefined;
  /** The last point and multipliers, from which the next solve starts. */
  private readonly z: Float64Array;
  private readonly y: Float64Array;
  private readonly drift: Float64Array;
  private step = STEP.first;
  /** The objective's unit when the system was last set up for the splitting; NaN when that is due. */
  private readyFor = Number.NaN;

  constructor(program: QuadraticProgram, factorLimit: number) {
    this.program = new StackedProgram(program);
    this.factored = FactoredSystem.plan(this.program, factorLimit);
    this.z = new Float64Array(this.program.size);
    this.y = new Float64Array(this.program.size);
    this.drift = new Float64Array(this.program.size);
  }

  solve(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus {
    const { program, z, y } = this;
    const deadline = new Deadline(request.timeLimit);
    if (program.aim(request) || !isNear(program.unit / this.readyFor, STEP.boldest)) this.readyFor = Number.NaN;
    this.methods ??= this.createMethods();
    const status = this.iterate(this.methods, request.tolerance, deadline);
    if (status === "solved" || status === "inaccurate") {
      x.set(z.subarray(0, program.variables));
      rowDuals?.set(y.subarray(program.variables));
    } else if (status !== "time-limit") {
      // Iterates that have run away are no start for the next solve.
      z.fill(0);
      y.fill(0);
      this.step = STEP.first;
      this.readyFor = Number.NaN;
    }
    return status;
  }

  dispose(): void {}

  private createMethods(): Methods {
    const { program, factored } = this;
    const metric = equilibrate(program);
    const certificates = new Certificates(program, metric);
    const splitting = factored
      ? new OperatorSplitting(program, factored, metric, EQUALITY.factored)
      : new OperatorSplitting(program, new IterativeSystem(program), metric, EQUALITY.iterative);
    let newton: NewtonFinish | null;
    const createNewton = (): NewtonFinish | null =>
      factored && new NewtonFinish(program, factored, metric, certificates);
    return { splitting, certificates, newton: () => (newton ??= createNewton()) };
  }

  private iterate({ splitting, certificates, newton }: Methods, tolerance: number, deadline: Deadline): QpStatus {
    const { program, z, y, drift } = this;
    let residual = Infinity;
    let patience = 1;
    for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      if (Number.isNaN(this.readyFor)) {
        if (!splitting.restart(z, y, this.step * program.unit)) return "failed";
        this.readyFor = program.unit;
      }
      splitting.iterate();
      const late = deadline.passed;
      if (iteration % MEASURE_EVERY !== 0 && !late) continue;
      splitting.read(z, y);
      residual = program.measure(z, y);
      if (residual <= tolerance) return "solved";
      if (late) return "time-limit";
      if (iteration % REVIEW_EVERY !== 0) continue;
      for (let i = 0; i < drift.length; i++) drift[i] = splitting.weight[i] * splitting.move[i];
      const verdict = certificates.verdict(splitting.move, drift);
      if (verdict) return verdict;
      this.balanceResiduals();
      if (iteration < patience * NEWTON_STEPS * (NEWTON_STEP_OVERHEAD + (this.factored?.updateCost ?? Infinity)))
        continue;
      const finish = newton() as NewtonFinish;
      const status = finish.run(z, y, tolerance, deadline);
      this.readyFor = Number.NaN;
      patience *= 8;
      if (program.measure(finish.z, finish.y) < residual) {
        z.set(finish.z);
        y.set(finish.y);
      }
      if (status !== "inaccurate") return status;
    }
    return statusOf(residual, tolerance);
  }

  /** A larger step size lowers the primal residual at the cost of the dual one. */
  private balanceResiduals(): void {
    const { primalResidual, dualResidual } = this.program;
    const factor = Math.min(Math.max(Math.sqrt(primalResidual / dualResidual), 1 / STEP.boldest), STEP.boldest);
    const step = Math.min(Math.max(this.step * factor, STEP.least), STEP.most);
    if (Number.isNaN(step) || isNear(step / this.step, STEP.worthwhile)) return;
    this.step = step;
    this.readyFor = Number.NaN;
  }
}

function isNear(ratio: number, factor: number): boolean {
  return ratio < factor && ratio > 1 / factor;
}
