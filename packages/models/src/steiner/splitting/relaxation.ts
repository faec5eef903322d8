import { type ProximalStep, type Random, runToEnd, type Work } from "@tree-admm/core";
import { DualAscent, smallestFirst } from "../../shared/dual-ascent.js";
import type { ArcProblem } from "../bound/arcs.js";
import { STEINER } from "../parameters.js";
import { CutFinder } from "./cut-finder.js";
import { CutPool } from "./cut-pool.js";

/**
 * The directed cut relaxation as a convex step: at least one unit must enter every set that has a terminal and not
 * the root. The cuts and their multipliers start from a dual ascent, and each step adds some that it violates.
 */
export class CutRelaxation implements ProximalStep {
  readonly pool: CutPool;
  private readonly problem: ArcProblem;
  private readonly finder: CutFinder;
  private readonly random: Random;
  /** A pool with this many entries gets no new cuts until old ones have gone. */
  private readonly fullPool: number;

  constructor(problem: ArcProblem, random: Random) {
    this.problem = problem;
    this.pool = new CutPool(problem.costs);
    this.finder = new CutFinder(problem);
    this.random = random;
    const { entriesPerArc, mostEntries } = STEINER.relaxation;
    this.fullPool = Math.min(mostEntries, entriesPerArc * problem.graph.edgeCount);
  }

  /** Comes before the first step. */
  seed(): Work {
    const { problem, pool } = this;
    const ascent = new DualAscent(problem, problem.costs, (arcs, size, price) => pool.add(arcs, size, price));
    // Each entry of the pool takes a step, so this bounds its memory too.
    return ascent.ascend(smallestFirst(this.random), STEINER.relaxation.mostEntries);
  }

  /** Seeds the pool and then nears the relaxation's own optimum, each step aiming at the last one's point. */
  *approach(rounds: number, scale: number): Work {
    const { length } = this.problem.costs;
    const [centre, point] = [new Float64Array(length), new Float64Array(length)];
    const { first, last } = STEINER.relaxation.penalty;
    yield* this.seed();
    for (let round = 0; round < rounds; round++) {
      yield* this.steps(centre, scale * first * (last / first) ** (round / rounds), point);
      centre.set(point);
    }
  }

  solve(target: Float64Array, rho: number, relaxed: Float64Array): boolean {
    return runToEnd(this.steps(target, rho, relaxed));
  }

  *steps(target: Float64Array, rho: number, relaxed: Float64Array): Work<boolean> {
    const { pool } = this;
    yield* pool.project(target, rho, STEINER.relaxation.sweeps, relaxed);
    pool.clean();
    if (pool.size < this.fullPool) yield* this.finder.separate(relaxed, pool, this.random);
    return true;
  }
}
