import type { LinearProgram } from "@tree-admm/core";
import type { Highs, ModelData } from "highs";
import { missingPackage } from "../shared/optional-package.js";

let runtime: Promise<Highs> | undefined;

/** One WebAssembly instance serves all models. */
export function loadHighs(): Promise<Highs> {
  // The package's declarations describe its CommonJS build, whose default export lies one level deeper.
  runtime ??= import("highs")
    .then((module) => (module.default as unknown as () => Promise<Highs>)())
    .catch((error: unknown) => {
      runtime = undefined;
      throw missingPackage(error, "highs", "highs", "an optional one that was left out");
    });
  return runtime;
}

/**
 * Whether HiGHS aborted, as it does when its 2 GB of memory run out. What it held then is lost, so the next backend that
 * is loaded gets a new instance.
 */
export function hasAborted(error: unknown): boolean {
  const aborted = error instanceof Error && error.name === "RuntimeError";
  if (aborted) runtime = undefined;
  return aborted;
}

/** By default HiGHS drops coefficients up to 1e-9, refuses those from 1e15, and takes 1e20 for infinity. */
export const BASE_OPTIONS = {
  output_flag: false,
  small_matrix_value: 1e-12,
  large_matrix_value: 1e300,
  infinite_bound: 1e300,
  infinite_cost: 1e300,
};

/** HiGHS's tolerances are absolute, so it is given the objective divided by `unit`. */
export function modelData(program: LinearProgram, unit: number): ModelData {
  const { rows, columns, start, row, value } = program.constraints;
  return {
    numCols: columns,
    numRows: rows,
    colCost: program.linear.map((cost) => cost / unit),
    colLower: program.lower,
    colUpper: program.upper,
    rowLower: program.rowLower,
    rowUpper: program.rowUpper,
    matrix: { format: "csc", numRows: rows, numCols: columns, starts: start, indices: row, values: value },
  };
}

/** HiGHS takes no infinite time limit. */
export function finiteSeconds(seconds: number): number {
  return Math.min(seconds, 1e9);
}
