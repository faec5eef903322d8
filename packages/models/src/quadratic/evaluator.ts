import {
  type Evaluation,
  type Explanation,
  InputError,
  ProgramBuilder,
  provesInfeasible,
  type QpBackend,
  type QpSolver,
  type QpStatus,
  type QuadraticProgram,
  type Warn,
} from "@tree-admm/core";
import { QUADRATIC } from "./parameters.js";
import { Propagation } from "./propagation.js";
import { minimiser } from "./structure/separable.js";
import type { Structure } from "./structure/structure.js";
import { type Row, valueAt } from "./sums.js";

/** How far a term may be off: relative to itself if it was settled, or to at least its coefficient if it was solved. */
const SLACK = { settled: 1e-9, solved: 1e-7 };

const FAILURES = {
  unbounded: "the objective has no lower limit; bound the continuous variables",
  nonconvex: "the objective is not convex in its continuous variables",
};

/** Fixes the edges and minimises over what is left. Whatever the solver says, the constraints are checked afresh. */
export function quadraticEvaluator(
  structure: Structure,
  backend: QpBackend,
  warn: Warn,
  propagation = new Propagation(structure),
) {
  const { problem } = structure;
  const { point, open, lower, upper, openCount, settled } = propagation;
  const { rows, program, instance, flows } = problem;
  let exact = true;

  /** The violation is the sum of the constraints' excesses. */
  function evaluate(chosen: Uint8Array, known?: Float64Array): Evaluation {
    propagation.fix(chosen, known);
    if (open.includes(1) && !solveOneByOne()) {
      // Should the backend fail twice, this point stands. It is checked like any other.
      if (!solveRest(false) && !solveRest(true)) {
        for (let j = 0; j < open.length; j++) if (open[j]) point[j] = minimiser(0, 0, lower[j], upper[j]);
      }
    }
    const violation = problem.rows.reduce((sum, row) => sum + excess(row), 0);
    return { objective: problem.objective(propagation.point), violation };
  }

  function explain(chosen: Uint8Array): Explanation {
    evaluate(chosen);
    const values = (instance.variables ?? []).map(({ name }, i) => [name, point[chosen.length + i]]);
    const edges = Array.from(chosen.keys()).filter((e) => chosen[e]);
    const sizes = flows.map(({ name, columnsOf }) => [
      name,
      edges.map((e) => ({ row: e + 1, flow: columnsOf(e).reduce((sum, j) => sum + point[j], 0) })),
    ]);
    const broken = rows.filter((row) => excess(row) > 0);
    return {
      details: { variables: Object.fromEntries(values), ...(flows.length > 0 && { flows: Object.fromEntries(sizes) }) },
      violations: broken.map((row) => {
        const value = valueAt(row, point);
        const side = value > row.upper ? `above ${row.upper}` : `below ${row.lower}`;
        return `${row.label} is ${Number(value.toPrecision(10))}, ${side}`;
      }),
    };
  }

  function excess(row: Row): number {
    const value = valueAt(row, point);
    const excess = Math.max(row.lower - value, value - row.upper);
    if (excess <= 0) return 0;
    let allowed = 0;
    row.column.forEach((j, k) => {
      const size = Math.abs(point[j]);
      allowed += Math.abs(row.coefficient[k]) * (open[j] ? SLACK.solved * Math.max(1, size) : SLACK.settled * size);
    });
    return excess <= allowed ? 0 : excess;
  }

  /** Where no row and no product joins two open variables, each has a closed form. Returns whether that is so. */
  function solveOneByOne(): boolean {
    if (openCount.some((count) => count > 1)) return false;
    const { start, row, value } = program.hessian;
    const linear = program.linear.slice();
    const curvature = new Float64Array(linear.length);
    for (let j = 0; j < open.length; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        const i = row[k];
        if (i === j) curvature[j] = value[k] / 2;
        else if (open[i] && open[j]) return false;
        else linear[open[i] ? i : j] += value[k] * point[open[i] ? j : i];
      }
    }
    for (let j = 0; j < open.length; j++) {
      if (!open[j]) continue;
      if (curvature[j] < 0) throw new InputError(FAILURES.nonconvex);
      point[j] = minimiser(linear[j], curvature[j], lower[j], upper[j]) + 0;
      if (!Number.isFinite(point[j])) throw new InputError(FAILURES.unbounded);
      open[j] = 0;
    }
    return true;
  }

  /** Solves for the open variables; false if the backend finds no point. `elastic` only minimises the excess. */
  function solveRest(elastic: boolean): boolean {
    const builder = new ProgramBuilder();
    const place = Int32Array.from(open, (isOpen, j) =>
      isOpen ? builder.column({ lower: lower[j], upper: upper[j] }) : -1,
    );
    rows.forEach(({ column, coefficient, lower, upper }, i) => {
      if (openCount[i] < 2) return;
      const row = builder.row(lower - settled[i], upper - settled[i]);
      for (let k = 0; k < column.length; k++) if (open[column[k]]) builder.entry(row, place[column[k]], coefficient[k]);
      if (elastic) for (const sign of [1, -1]) builder.entry(row, builder.column({ cost: 1 }), sign);
    });
    const slope = elastic ? null : addObjective(builder, place, program.linear.slice());
    const rest = builder.build();
    if (slope) rest.linear.set(slope.filter((_, j) => open[j]));

    const x = new Float64Array(rest.linear.length);
    const y = new Float64Array(rest.rowLower.length);
    const status = solve(rest, x, y);
    // A solver's minimum is approximate, but a certificate that there is none is a proof.
    if (!elastic) exact &&= status === "infeasible" && provesInfeasible(rest, y);
    if (status === "unbounded" || status === "nonconvex") throw new InputError(FAILURES[status]);
    if (status === "infeasible" && !elastic) return false;
    if ((status !== "solved" && status !== "inaccurate") || !x.every(Number.isFinite)) {
      warn(
        `the backend ${backend.name} could not solve for the variables of some trees, which may seem worse than they are`,
      );
      return false;
    }
    for (let j = 0; j < open.length; j++) if (open[j]) point[j] = Math.min(upper[j], Math.max(lower[j], x[place[j]]));
    return true;
  }

  /** A program that the backend refuses counts as a failure. */
  function solve(rest: QuadraticProgram, x: Float64Array, y: Float64Array): QpStatus {
    const request = { linear: rest.linear, rho: 0, tolerance: backend.capabilities.finestTolerance };
    let solver: QpSolver | undefined;
    try {
      solver = backend.prepare(rest);
      return solver.solve({ ...request, timeLimit: QUADRATIC.evaluationSeconds }, x, y);
    } catch (error) {
      if (error instanceof InputError) return "failed";
      throw error;
    } finally {
      solver?.dispose();
    }
  }

  /** Adds the products of two open variables; one with a settled factor goes into the returned linear term. */
  function addObjective(builder: ProgramBuilder, place: Int32Array, linear: Float64Array): Float64Array {
    const { start, row, value } = problem.program.hessian;
    for (let j = 0; j < open.length; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        const i = row[k];
        if (open[i] && open[j]) builder.product(place[i], place[j], i === j ? value[k] / 2 : value[k]);
        else if (open[i]) linear[i] += value[k] * point[j];
        else if (open[j]) linear[j] += value[k] * point[i];
      }
    }
    return linear;
  }

  return { evaluate, explain, wasExact: () => exact };
}
