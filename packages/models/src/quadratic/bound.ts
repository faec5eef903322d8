import type { Projection, QpBackend, QpSolver, Run, Work } from "@tree-admm/core";
import type { QuadraticProblem } from "./problem.js";

const ITERATIONS = 150;
const FRANK_WOLFE_STEPS = 20;
const SEARCH_TOLERANCE = 1e-5;
/** The bound is lowered by this multiple of the backend's tolerance, relative to the terms that make it up. */
const MARGIN = 1000;

/**
 * The Lagrangian bound min (f − λᵀw) + min λᵀz, for an exact projection. A proximal step to any target t minimises
 * f − λᵀw for λ = ρ(t − w), so each step yields a bound. Good targets come from ADMM on the set's convex hull.
 */
export class HullBound {
  private readonly problem: QuadraticProblem;
  private readonly projection: Projection;
  private readonly backend: QpBackend;
  private readonly point: Float64Array;
  /** A convex combination of members, and its mean node cost. */
  private readonly mix: Float64Array;
  private mixCost = 0;
  private readonly dual: Float64Array;
  private readonly weights: Float64Array;
  private readonly member: Uint8Array;

  constructor(problem: QuadraticProblem, projection: Projection, backend: QpBackend) {
    const { size } = projection;
    this.problem = problem;
    this.projection = projection;
    this.backend = backend;
    this.point = new Float64Array(problem.relaxation.linear.length);
    this.mix = new Float64Array(size);
    this.dual = new Float64Array(size);
    this.weights = new Float64Array(size);
    this.member = new Uint8Array(size);
    this.mixCost = this.cheapestMember();
    this.mix.set(this.member);
  }

  /** Each call goes on from the last. `dual` is unscaled, so ρ may change between calls. */
  *raise(run: Run, rho: number): Work {
    const { mix, dual, point } = this;
    const solver = this.backend.prepare(this.problem.relaxation);
    const finest = this.backend.capabilities.finestTolerance;
    let best = { value: run.bound, target: mix };
    try {
      for (let iteration = 0; iteration < ITERATIONS; iteration++) {
        const target = mix.map((share, e) => share + dual[e] / rho);
        const value = this.boundAt(solver, target, rho, Math.max(finest, SEARCH_TOLERANCE), 0, run);
        if (value === -Infinity) break;
        if (value > best.value) best = { value, target };
        for (let step = 0; step < FRANK_WOLFE_STEPS; step++) this.approachHull(rho);
        for (let e = 0; e < mix.length; e++) dual[e] += rho * (mix[e] - point[e]);
        yield;
      }
      if (best.target !== mix) run.raiseBound(this.boundAt(solver, best.target, rho, finest, MARGIN * finest, run));
    } finally {
      solver.dispose();
    }
  }

  /** −∞ unless the step is solved to the tolerance. */
  private boundAt(
    solver: QpSolver,
    target: Float64Array,
    rho: number,
    tolerance: number,
    margin: number,
    run: Run,
  ): number {
    const { point, weights, member } = this;
    const linear = this.problem.relaxation.linear.map((cost, j) => (j < target.length ? cost - rho * target[j] : cost));
    if (solver.solve({ linear, rho, tolerance, timeLimit: run.remaining() }, point) !== "solved") return -Infinity;
    for (let e = 0; e < weights.length; e++) weights[e] = rho * (target[e] - point[e]);
    let value = this.problem.objective(point) + this.cheapestMember();
    for (let e = 0; e < weights.length; e++) value += weights[e] * (member[e] - point[e]);
    const magnitude = linear.reduce((sum, cost, j) => sum + Math.abs(j < target.length ? cost : cost * point[j]), 0);
    return value - margin * (magnitude + Math.abs(value));
  }

  /** One Frank–Wolfe step on node cost + dualᵀmix + ρ/2 ‖mix − w‖². */
  private approachHull(rho: number): void {
    const { mix, dual, point, weights, member } = this;
    for (let e = 0; e < mix.length; e++) weights[e] = dual[e] + rho * (mix[e] - point[e]);
    const costChange = this.cheapestMember() - this.mixCost;
    let slope = costChange;
    let squares = 0;
    for (let e = 0; e < mix.length; e++) {
      slope += weights[e] * (member[e] - mix[e]);
      squares += (member[e] - mix[e]) ** 2;
    }
    if (slope >= 0) return;
    const length = Math.min(1, -slope / (rho * squares));
    for (let e = 0; e < mix.length; e++) mix[e] += length * (member[e] - mix[e]);
    this.mixCost += length * costChange;
  }

  /** Projects `weights` to `member`, and returns that member's node cost. */
  private cheapestMember(): number {
    this.projection.project(this.weights, this.member);
    return this.projection.nodeCost?.(this.member) ?? 0;
  }
}
