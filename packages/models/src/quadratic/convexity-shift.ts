import {
  collectEntries,
  forEachEntry,
  InputError,
  type ProximalStep,
  type QpBackend,
  type QuadraticProgram,
  runToEnd,
} from "@tree-admm/core";

const MOST_DOUBLINGS = 30;
const BISECTIONS = 6;

/**
 * About the least c for which adding c·(z² − z) for each edge z of a product makes the objective convex, rounded up to
 * two digits. +∞ if none does, and 0 if the backend finds it convex as it is.
 */
export function convexityShift(program: QuadraticProgram, edgeCount: number, backend: QpBackend): number {
  const { hessian, linear } = program;
  const size = new Float64Array(linear.length);
  forEachEntry(hessian, (i, j, value) => {
    size[i] += Math.abs(value);
    if (i !== j) size[j] += Math.abs(value);
  });
  const isConvex = (shift: number): boolean => {
    const shifted = collectEntries(linear.length, linear.length, (visit) => {
      const diagonal = size.map((sum, j) => (j < edgeCount && sum > 0 ? 2 * shift : 0));
      forEachEntry(hessian, (i, j, value) => {
        if (i === j) diagonal[j] += value;
        else visit(i, j, value);
      });
      for (const [j, value] of diagonal.entries()) if (value !== 0) visit(j, j, value);
    });
    const solver = backend.prepare({ ...program, hessian: shifted });
    // A backend tests for convexity before it looks at the clock.
    const status = solver.solve({ linear, rho: 1, tolerance: 1e-3, timeLimit: 0 }, new Float64Array(linear.length));
    solver.dispose();
    return status !== "nonconvex";
  };
  if (isConvex(0)) return 0;
  // Gershgorin's bound, which is enough unless edges are multiplied by continuous variables.
  let enough = size.subarray(0, edgeCount).reduce((most, sum) => Math.max(most, sum), 0) / 2;
  for (let doublings = 0; !isConvex(enough); enough *= 2) if (++doublings > MOST_DOUBLINGS) return Infinity;
  let tooSmall = 0;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (tooSmall + enough) / 2;
    if (isConvex(middle)) enough = middle;
    else tooSmall = middle;
  }
  const digit = 10 ** (Math.floor(Math.log10(enough)) - 1);
  return Number((Math.ceil(enough / digit) * digit).toPrecision(2));
}

/** The same step, whose refusal of an objective that is not convex says what would mend it. */
export function withConvexityAdvice(step: ProximalStep, findShift: () => number): ProximalStep {
  function* steps(...call: Parameters<ProximalStep["solve"]>): Generator<void, boolean, void> {
    try {
      return step.steps ? yield* step.steps(...call) : step.solve(...call);
    } catch (error) {
      const shift = error instanceof InputError && error.problem.endsWith("not convex") ? findShift() : 0;
      if (shift === 0) throw error;
      throw new InputError(
        shift < Infinity
          ? `the objective is not convex; add ${shift}·(z² − z) for each edge z that is in a product, which changes no tree's value`
          : "the objective is not convex in its continuous variables; each that is in a product needs a square of its own that outweighs it",
      );
    }
  }
  return { steps, solve: (...call) => runToEnd(steps(...call)), dispose: () => step.dispose?.() };
}
