import { type QpRequest, type QpSolver, type QpStatus, type QuadraticProgram, runToEnd } from "@tree-admm/core";
import { Deadline } from "../shared/deadline.js";
import { StackedProgram, statusOf } from "../shared/stacked-program.js";
import type { Steps } from "../sparse/pace.js";
import { Certificates } from "./certificates.js";
import { IterativeSystem } from "./conjugate-gradient.js";
import { FactoredSystem } from "./linear-system.js";
import { NewtonFinish } from "./newton.js";
import { equilibrate } from "./scaling.js";
import { OperatorSplitting } from "./splitting.js";

/** The most entries in a factor, unless the caller says otherwise. */
export const FACTOR_LIMIT = 2e7;
/** Strong contrasts save iterations, but would slow conjugate gradients down. */
const EMPHASIS = {
  factored: { equality: 1e3, binding: 10, slack: 0.1, free: 1e-4 },
  iterative: { equality: 10, binding: 3, slack: 0.3, free: 1e-3 },
};
/** Iterations between two looks at the residuals. */
const MEASURE_EVERY = 5;
/**
 * A review seeks certificates and sets new weights. The wait for the next is at least so many iterations, so many
 * times a factorisation's cost, and this share of the iterations so far, which lets the splitting converge.
 */
const REVIEW = { least: 15, perUpdate: 1, share: 0.2 };
/** The step size, in the objective's unit, and the imbalance of the residuals that changes it by `factor`. */
const STEP = { first: 10, least: 1e-3, most: 1e3, imbalance: 100, factor: 2 };
/** The splitting hands over to Newton's method once it has spent what about this many Newton steps would cost. */
const NEWTON_STEPS = 50;
const NEWTON_STEP_OVERHEAD = 8;
const MOST_ITERATIONS = 50_000;
/** A factor is kept until the objective's unit has changed this many times over. */
const UNIT_DRIFT = 10;

/** The parts that the first solve sets up, since they take long or depend on the objective. */
interface Methods {
  readonly factored: FactoredSystem | null;
  readonly splitting: OperatorSplitting;
  readonly certificates: Certificates;
  readonly newton: NewtonFinish;
}

export class NativeSolver implements QpSolver {
  private readonly program: StackedProgram;
  private readonly factorLimit: number;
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
    this.factorLimit = factorLimit;
    this.z = new Float64Array(this.program.size);
    this.y = new Float64Array(this.program.size);
    this.drift = new Float64Array(this.program.size);
  }

  solve(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus {
    return runToEnd(this.steps(request, x, rowDuals));
  }

  *steps(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): Steps<QpStatus> {
    const { program, z, y } = this;
    const deadline = new Deadline(request.timeLimit);
    const changed = program.setObjective(request);
    const drift = program.unit / this.readyFor;
    if (changed || drift > UNIT_DRIFT || drift < 1 / UNIT_DRIFT) this.readyFor = Number.NaN;
    this.methods ??= yield* this.createMethods();
    const status = yield* this.iterate(this.methods, request.tolerance, deadline);
    if (status === "solved" || status === "inaccurate") {
      x.set(z.subarray(0, program.variables));
      rowDuals?.set(y.subarray(program.variables));
    } else if (status !== "time-limit") {
      if (status === "infeasible") rowDuals?.set(this.methods.certificates.ray.subarray(program.variables));
      // Diverged iterates are no start for the next solve.
      z.fill(0);
      y.fill(0);
      this.step = STEP.first;
      this.readyFor = Number.NaN;
    }
    return status;
  }

  dispose(): void {}

  private *createMethods(): Steps<Methods> {
    const { program } = this;
    const factored = yield* FactoredSystem.plan(program, this.factorLimit);
    const metric = yield* equilibrate(program);
    const certificates = new Certificates(program, metric);
    const system = factored ?? new IterativeSystem(program);
    const splitting = new OperatorSplitting(program, system, metric, factored ? EMPHASIS.factored : EMPHASIS.iterative);
    return { factored, splitting, certificates, newton: new NewtonFinish(program, system, metric, certificates) };
  }

  private *iterate(methods: Methods, tolerance: number, deadline: Deadline): Steps<QpStatus> {
    const { program, z, y } = this;
    const { splitting } = methods;
    let newtonAfter = NEWTON_STEPS;
    for (let done = 0; done < MOST_ITERATIONS; ) {
      if (Number.isNaN(this.readyFor)) {
        if (!(yield* splitting.restart(z, y, this.step * program.unit))) return "failed";
        this.readyFor = program.unit;
      }
      const updateCost = methods.factored?.updateCost ?? 0;
      const nextReview = done + Math.max(REVIEW.least, REVIEW.perUpdate * updateCost, REVIEW.share * done);
      for (; done < nextReview; done += MEASURE_EVERY) {
        for (let k = 0; k < MEASURE_EVERY && !deadline.passed; k++) yield* splitting.iterate();
        splitting.read(z, y);
        if (program.measure(z, y) <= tolerance) return "solved";
        if (deadline.passed) return "time-limit";
      }
      const verdict = this.review(methods);
      if (verdict) return verdict;
      if (done < newtonAfter * (NEWTON_STEP_OVERHEAD + updateCost)) continue;
      newtonAfter *= 8;
      const status = yield* this.finish(methods, tolerance, deadline);
      if (status !== "inaccurate") return status;
    }
    return statusOf(program.measure(z, y), tolerance);
  }

  /** Looks for a proof that there is no solution, and else has the weights set anew. */
  private review({ splitting, certificates }: Methods): QpStatus | undefined {
    const { drift } = this;
    const { primalResidual, dualResidual } = this.program;
    if (!Number.isFinite(primalResidual + dualResidual)) return "failed";
    // A larger step size lowers the primal residual at the cost of the dual one.
    if (primalResidual > STEP.imbalance * dualResidual) this.step = Math.min(this.step * STEP.factor, STEP.most);
    if (dualResidual > STEP.imbalance * primalResidual) this.step = Math.max(this.step / STEP.factor, STEP.least);
    this.readyFor = Number.NaN;
    for (let i = 0; i < drift.length; i++) drift[i] = splitting.weight[i] * splitting.move[i];
    return certificates.verdict(splitting.move, drift);
  }

  /** Tries Newton's method, and keeps its point if that is the better one. */
  private *finish({ newton }: Methods, tolerance: number, deadline: Deadline): Steps<QpStatus> {
    const { program, z, y } = this;
    const status = yield* newton.run(z, y, tolerance, deadline);
    if (program.measure(newton.z, newton.y) < program.measure(z, y)) {
      z.set(newton.z);
      y.set(newton.y);
    }
    return status;
  }
}
