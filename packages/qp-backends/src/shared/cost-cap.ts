import type { QpRequest, QpStatus, QuadraticProgram } from "@tree-admm/core";
import type { Steps } from "../sparse/pace.js";

/** A cost this many times the typical one is an outlier, and is capped at `CAP` times the typical one. */
const OUTLIER = 1e6;
const CAP = 1e2;
/** The cap on a variable that leaves its bound grows by this factor. */
const CAP_GROWTH = 1e4;
/** A variable that such a rise moves by less than this share stays in place. */
const HELD = 1e-2;

type Solve = (request: QpRequest, x: Float64Array, rowDuals: Float64Array) => Steps<QpStatus>;

/** What the solves of one program have shown. */
export interface CapHistory {
  /** After so many rises of the caps, the solver has given up. */
  failsAfter: number;
}

/** The lower quartile of the variables' nonzero costs or curvatures; +∞ if no cost can be an outlier. */
function typicalCost({ hessian, penalized }: QuadraticProgram, { linear, rho }: QpRequest): number {
  const sizeOf = (j: number): number => {
    const last = hessian.start[j + 1] - 1;
    const curvature = last >= hessian.start[j] && hessian.row[last] === j ? hessian.value[last] : 0;
    return Math.max(Math.abs(linear[j]), curvature + rho * penalized[j]);
  };
  let least = Infinity;
  let most = 0;
  for (let j = 0; j < linear.length; j++) {
    least = Math.min(least, sizeOf(j) || Infinity);
    most = Math.max(most, Math.abs(linear[j]));
  }
  if (most <= OUTLIER * least) return Infinity;
  const sizes = linear.map((_, j) => sizeOf(j)).filter((size) => size > 0);
  const quartile = sizes.sort()[(sizes.length - 1) >> 2];
  return most > OUTLIER * quartile ? quartile : least;
}

/**
 * A huge cost that pushes its variable to a bound would drown the other costs in a solver's tolerances. If the variable
 * rests at that bound under a smaller cost, the same point is optimal for the huge one, so that is tried first.
 * Variables that leave their bounds get higher caps, and in the end their true costs. A solver takes long to give
 * up, so caps at which it did are not tried again for variables that the last rise left in place: constraints hold those.
 */
export function* solveWithCappedCosts(
  program: QuadraticProgram,
  solve: Solve,
  request: QpRequest,
  x: Float64Array,
  rowDuals: Float64Array,
  history: CapHistory,
): Steps<QpStatus> {
  const typical = typicalCost(program, request);
  if (typical === Infinity) return yield* solve(request, x, rowDuals);
  const rest = request.linear.map((cost, j) => (cost > 0 ? program.lower[j] : program.upper[j]));
  const linear = request.linear.map((cost, j) =>
    Math.abs(cost) > CAP * typical && Number.isFinite(rest[j]) ? Math.sign(cost) * CAP * typical : cost,
  );
  let fallback: Float64Array | null = null;
  for (let rises = 0; ; rises++) {
    const status = yield* solve({ ...request, linear }, x, rowDuals);
    if (status === "infeasible" || status === "time-limit") return status;
    const usable = status === "solved" || status === "inaccurate";
    if (fallback && status === "failed") {
      history.failsAfter = rises;
      x.set(fallback);
      return "inaccurate";
    }
    let raised = 0;
    let moved = false;
    for (let j = 0; j < x.length; j++) {
      if (linear[j] === request.linear[j]) continue;
      if (usable && Math.abs(x[j] - rest[j]) <= request.tolerance * Math.max(1, Math.abs(rest[j]))) x[j] = rest[j];
      else {
        linear[j] *= usable ? CAP_GROWTH : Infinity;
        if (Math.abs(linear[j]) > Math.abs(request.linear[j])) linear[j] = request.linear[j];
        raised++;
        moved ||= !fallback || Math.abs(x[j] - fallback[j]) > HELD * Math.max(1, Math.abs(x[j]));
      }
    }
    if (raised === 0) return status;
    if (usable && !moved && rises + 1 >= history.failsAfter) return "inaccurate";
    if (usable) fallback = x.slice();
  }
}
