import { forEachEntryInSteps } from "@tree-admm/core";
import type { StackedProgram } from "../shared/stacked-program.js";
import { Ldl } from "../sparse/ldl.js";
import { type Steps, WorkCounter } from "../sparse/pace.js";

/**
 * With weights R on the variables and S on the rows:
 *
 *     (H + R)·x + Aᵀ·ν = f
 *     A·x − S⁻¹·ν = t
 */
export interface LinearSystem {
  /** Takes the present H and the stacked weights. False if rounding has ruined the system. */
  update(weight: Float64Array): Steps<boolean>;
  /** Overwrites (f, t) with (x, ν). `fresh` says that it is unrelated to the last right-hand side. */
  solve(vector: Float64Array, fresh?: boolean): Steps;
}

/** Solves the system by a factor that is planned once and kept until the next update. */
export class FactoredSystem implements LinearSystem {
  private readonly program: StackedProgram;
  private readonly ldl: Ldl;
  private readonly diagonal: Float64Array;
  private readonly pace = new WorkCounter();

  /** Null if the factor would have more than `mostEntries`. */
  static *plan(program: StackedProgram, mostEntries: number): Steps<FactoredSystem | null> {
    const ldl = yield* Ldl.analyze(
      program.size,
      function* (visit) {
        yield* forEachEntryInSteps(program.hessian.upper, (i, j, value) => i !== j && visit(i, j, value));
        yield* forEachEntryInSteps(program.constraints, (i, j, value) => visit(program.variables + i, j, value));
      },
      mostEntries,
    );
    return ldl && new FactoredSystem(program, ldl);
  }

  private constructor(program: StackedProgram, ldl: Ldl) {
    this.program = program;
    this.ldl = ldl;
    this.diagonal = new Float64Array(program.size);
  }

  /** How many iterations cost as much as the last update. */
  get updateCost(): number {
    return this.ldl.operations / this.solveCost;
  }

  update(weight: Float64Array): Steps<boolean> {
    const { diagonal } = this;
    const { variables, size, hessian } = this.program;
    for (let j = 0; j < variables; j++) diagonal[j] = hessian.diagonal[j] + weight[j];
    for (let i = variables; i < size; i++) diagonal[i] = -1 / weight[i];
    return this.ldl.factor(diagonal);
  }

  *solve(vector: Float64Array): Steps {
    this.ldl.solve(vector);
    if (this.pace.due(this.solveCost)) yield;
  }

  /** Of a solve and the vector operations that go with it. */
  private get solveCost(): number {
    return 2 * this.ldl.entries + 4 * this.program.size;
  }
}
