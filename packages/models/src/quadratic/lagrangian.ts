import type { Projection, Run, Work } from "@tree-admm/core";
import { SubgradientAscent } from "@tree-admm/projections";
import { roundingError } from "../shared/rounding.js";
import { QUADRATIC } from "./parameters.js";
import type { QuadraticProblem } from "./problem.js";
import { optimalRanges } from "./structure/ranges.js";
import { minimiser, type Separable, separate } from "./structure/separable.js";
import { valueAt } from "./sums.js";

/** Linear underestimates for products: xy ≥ 0 where both are at least 0, and −xy ≥ −(x + y)/2 for two edges. */
function withoutProducts(problem: QuadraticProblem): QuadraticProblem {
  const { parts, program, graph } = problem;
  const products = parts.products.flatMap((product) => {
    const { i, j, coefficient } = product;
    if (i === j) return [product];
    if (coefficient >= 0) return Math.min(program.lower[i], program.lower[j]) >= 0 ? [] : [product];
    return Math.max(i, j) < graph.edgeCount
      ? [i, j].map((e) => ({ i: e, j: e, coefficient: coefficient / 2 }))
      : [product];
  });
  return { ...problem, parts: { ...parts, products } };
}

/**
 * A bound without a solver, for an exact projection. Each coupling row and square gets a multiplier y, where
 * w·s² ≥ y·s − y²/4w. Each variable then has a closed form, one that an edge switches adds its best value to that edge's
 * weight, and the projection does the rest. So a big M costs nothing: this is the bound of the perspective form.
 * The multipliers rise by the volume algorithm. Each call takes more iterations from where the last one stopped.
 */
export function lagrangianBound(
  problem: QuadraticProblem,
  whole: Separable,
  projection: Projection,
  run: Run,
): (steps: number) => Work {
  const separable = problem.parts.products.length > 0 ? separate(withoutProducts(problem)) : whole;
  const { linear, curvature, squares, switchedBy, absorbedBy } = separable;
  const { lower, upper } = optimalRanges(problem, separable);
  const { edgeCount } = problem.graph;
  // A multiplier on a variable that can run off for free would give −∞.
  const isBounded = (j: number): boolean => curvature[j] > 0 || upper[j] - lower[j] < Infinity;
  const sums = [
    ...problem.rows.filter((_, i) => absorbedBy[i] < 0).map((row) => ({ ...row, weight: 0, constant: 0 })),
    ...squares.map((square) => ({ ...square, lower: -Infinity, upper: Infinity })),
  ].filter(({ column }) => column.length > 0 && column.every(isBounded));
  const isConvex = squares.every(({ weight }) => weight > 0) && curvature.every((value) => value >= 0);
  const stepsEach = sums.reduce((count, { column }) => count + 3 * column.length, 4 * linear.length + 12 * edgeCount);
  const norms = sums.map(({ coefficient }) => coefficient.reduce((most, value) => Math.max(most, value * value), 0));
  const [multipliers, meanActivity] = [0, 0].map(() => new Float64Array(sums.length));
  const [reduced, size, point] = [0, 0, 0].map(() => new Float64Array(linear.length));
  const weights = reduced.subarray(0, edgeCount);
  const chosen = new Uint8Array(edgeCount);
  let newestShare = 1;

  /** The bound at the multipliers, less its rounding error. Each sum's value enters its running mean. */
  function evaluate(): number {
    let value = separable.constant;
    let magnitude = Math.abs(value);
    reduced.set(linear);
    for (let j = 0; j < size.length; j++) size[j] = Math.abs(linear[j]);
    for (let s = 0; s < sums.length; s++) {
      const y = multipliers[s];
      if (y === 0) continue;
      const { column, coefficient, weight, constant, lower, upper } = sums[s];
      for (let k = 0; k < column.length; k++) {
        reduced[column[k]] += y * coefficient[k];
        size[column[k]] += Math.abs(y * coefficient[k]);
      }
      const fee = weight > 0 ? (y * y) / (4 * weight) : y * (y > 0 ? upper : lower);
      value += y * constant - fee;
      magnitude += Math.abs(y * constant) + Math.abs(fee);
    }
    for (let j = edgeCount; j < point.length; j++) {
      const x = minimiser(reduced[j], curvature[j], lower[j], upper[j]);
      if (!Number.isFinite(x)) return -Infinity;
      const cost = x * (reduced[j] + curvature[j] * x);
      // Rounding in the reduced cost may have hidden a better x anywhere in the range.
      const reach = curvature[j] > 0 || !isBounded(j) ? 2 * Math.abs(x) : Math.max(-lower[j], upper[j]);
      point[j] = x;
      if (switchedBy[j] < 0) {
        value += cost;
        magnitude += size[j] * reach + curvature[j] * x * x;
      } else {
        weights[switchedBy[j]] += cost;
        size[switchedBy[j]] += size[j] * reach + curvature[j] * x * x;
      }
    }
    // With each weight lowered by its own error, a huge cost that no tree takes spoils nothing.
    for (let e = 0; e < edgeCount; e++) weights[e] -= roundingError(size[e], sums.length + 4);
    if (!weights.every((weight) => Math.abs(weight) < QUADRATIC.largestWeight)) return -Infinity;
    projection.project(weights, chosen);
    const nodeCost = projection.nodeCost?.(chosen) ?? 0;
    for (let e = 0; e < edgeCount; e++) {
      point[e] = chosen[e];
      value += weights[e] * chosen[e];
      magnitude += Math.abs(weights[e]) * chosen[e];
    }
    for (let j = edgeCount; j < point.length; j++) if (switchedBy[j] >= 0) point[j] *= chosen[switchedBy[j]];
    for (let s = 0; s < sums.length; s++) meanActivity[s] += newestShare * (valueAt(sums[s], point) - meanActivity[s]);
    newestShare = QUADRATIC.lagrangian.smoothing;
    return value + nodeCost - roundingError(magnitude + Math.abs(nodeCost), sums.length + linear.length + 4);
  }

  /** The mean activity's distance from what the multiplier pays for, where the multiplier can move that way. */
  function slope(s: number): number {
    const { weight, constant, lower, upper } = sums[s];
    const y = multipliers[s];
    const mean = meanActivity[s];
    if (weight > 0) return mean + constant - y / (2 * weight);
    return mean - (y > 0 ? upper : y < 0 ? lower : Math.min(upper, Math.max(lower, mean)));
  }

  const ascent = new SubgradientAscent(
    {
      multipliers,
      sign: sums.map(({ lower, upper }) => Number(lower === -Infinity) - Number(upper === Infinity)),
      evaluate,
      addSubgradient(to) {
        for (let s = 0; s < sums.length; s++) to.add(s, slope(s));
      },
      precondition(slopes, direction) {
        for (let s = 0; s < sums.length; s++) direction[s] = slopes[s] / norms[s];
      },
      improved: (value) => run.raiseBound(Math.min(value, run.best.feasible ? run.best.objective : Infinity)),
    },
    QUADRATIC.lagrangian.step,
  );
  const target = (): number => (run.best.feasible ? run.best.objective : ascent.value + Math.abs(ascent.value) + 1);

  return function* (steps) {
    if (isConvex) yield* ascent.run(1 + steps / stepsEach, target, Math.ceil(QUADRATIC.stepsPerYield / stepsEach));
  };
}
