import type { QuadraticProblem } from "../problem.js";
import type { ProgramParts, Square } from "../program.js";
import { findRanges, type Ranges } from "./ranges.js";

/** The model split into what concerns one column at a time, and the rows and squares that couple columns. */
export interface Separable extends Ranges {
  readonly constant: number;
  /** A column adds linear·x + curvature·x². An edge's curvature is in its linear part, as z² = z. */
  readonly linear: Float64Array;
  readonly curvature: Float64Array;
  /** The products of two different edges. */
  readonly pairs: ProgramParts["products"];
  /** The squares of several terms. Any other product is the difference of two, so a weight may be negative. */
  readonly squares: readonly Square[];
}

export function separate(problem: QuadraticProblem): Separable {
  return { ...separateObjective(problem), ...findRanges(problem) };
}

/** The x in a range that minimises linear·x + curvature·x². It may be infinite. */
export function minimiser(linear: number, curvature: number, lower: number, upper: number): number {
  const free = curvature > 0 ? -linear / (2 * curvature) : linear === 0 ? 0 : -linear * Infinity;
  return Math.min(upper, Math.max(lower, free));
}

function separateObjective({ graph, program, parts, flows }: QuadraticProblem) {
  // A stated flow runs one way only on an edge, so the square of its size has no mixed product.
  const firstFlow = program.linear.length - flows.reduce((count, { columnCount }) => count + columnCount, 0);
  const isOneFlow = ({ column: [i, j], column }: Square): boolean =>
    !graph.directed && column.length === 2 && i >= firstFlow && (i - firstFlow) % 2 === 0 && j === i + 1;
  const linear = new Float64Array(program.linear.length);
  const curvature = linear.slice();
  const squares: Square[] = [];
  let { constant } = parts;
  for (const [k, j] of parts.linear.column.entries()) linear[j] = parts.linear.coefficient[k];
  for (const square of parts.squares) {
    const { column, coefficient, weight } = square;
    if (column.length > 1 && !isOneFlow(square)) {
      if (weight > 0) squares.push(square);
      continue;
    }
    constant += weight * square.constant ** 2;
    for (const [k, j] of column.entries()) {
      linear[j] += 2 * weight * coefficient[k] * square.constant;
      curvature[j] += weight * coefficient[k] ** 2;
    }
  }
  const isPair = ({ i, j }: { i: number; j: number }): boolean => i !== j && Math.max(i, j) < graph.edgeCount;
  for (const { i, j, coefficient } of parts.products.filter((product) => !isPair(product))) {
    if (i === j) curvature[i] += coefficient;
    // xy = ((x + y)² − (x − y)²) / 4
    for (const sign of i === j ? [] : [1, -1]) {
      const terms = { column: Int32Array.of(i, j), coefficient: Float64Array.of(1, sign) };
      squares.push({ ...terms, weight: (sign * coefficient) / 4, constant: 0 });
    }
  }
  for (let e = 0; e < graph.edgeCount; e++) {
    linear[e] += curvature[e];
    curvature[e] = 0;
  }
  return { constant, linear, curvature, squares, pairs: parts.products.filter(isPair) };
}
