import type { Projection } from "./contracts/projection.js";
import type { Iterate, ProximalStep, Start, StepBudget } from "./contracts/splitting.js";
import type { Random } from "./random.js";

export interface AdmmProblem {
  readonly blocks: readonly Projection[];
  readonly continuous?: number;
  readonly edges?: Int32Array;
  readonly convex: ProximalStep;
}

const RANDOM_START_MEMBERS = 3;
const EXACT_BUDGET: StepBudget = { tolerance: 1e-8, remaining: () => Infinity };

/** The centralized iteration on preallocated buffers. Call `start`, then `step` as often as you like. */
export class Admm implements Iterate {
  readonly relaxed: Float64Array;
  readonly discrete: Uint8Array;
  readonly dual: Float64Array;
  /** The first block of `discrete`. */
  readonly tree: Uint8Array;
  rho: number;
  iteration = 0;
  primalResidual = Infinity;
  change = Infinity;
  residual = Infinity;

  private readonly problem: AdmmProblem;
  private readonly previous: Float64Array;
  /** The convex step's target, then the projections' weights. */
  private readonly work: Float64Array;
  private readonly workOf: Float64Array[] = [];
  private readonly discreteOf: Uint8Array[] = [];

  constructor(problem: AdmmProblem, rho: number) {
    const coupled = problem.blocks.reduce((sum, block) => sum + block.size, 0);
    this.problem = problem;
    this.rho = rho;
    this.relaxed = new Float64Array(coupled + (problem.continuous ?? 0));
    this.previous = new Float64Array(this.relaxed.length);
    this.discrete = new Uint8Array(coupled);
    this.dual = new Float64Array(coupled);
    this.work = new Float64Array(coupled);
    let offset = 0;
    for (const { size } of problem.blocks) {
      this.workOf.push(this.work.subarray(offset, offset + size));
      this.discreteOf.push(this.discrete.subarray(offset, offset + size));
      offset += size;
    }
    this.tree = this.discreteOf[0];
  }

  /** Sets w₀, which also stands for z₀ in the first convex step, and μ₀ = 0. */
  start(start: Start, random: Random): void {
    const { relaxed, work, tree } = this;
    relaxed.fill(0);
    this.dual.fill(0);
    this.iteration = 0;
    if (start === "ones") {
      relaxed.fill(1, 0, tree.length);
    } else if (start === "random") {
      // Not every point of [0,1]ᵐ is in the hull of the trees, so mix members.
      for (let member = 0; member < RANDOM_START_MEMBERS; member++) {
        for (let i = 0; i < work.length; i++) work[i] = random.next();
        this.projectBlocks();
        for (let i = 0; i < work.length; i++) relaxed[i] += this.discrete[i] / RANDOM_START_MEMBERS;
      }
    } else {
      const chosen = new Set(start.sorted());
      for (let i = 0; i < tree.length; i++) relaxed[i] = chosen.has(this.problem.edges?.[i] ?? i) ? 1 : 0;
    }
  }

  /** One iteration at the penalty `rho`. Returns false if the convex step ran out of time. */
  step(rho: number = this.rho, budget: StepBudget = EXACT_BUDGET): boolean {
    this.aim(rho);
    // (w, x) = argmin f(w, x) + ρ/2 ‖z − w + μ‖²
    if (!this.problem.convex.solve(this.work, rho, this.relaxed, budget)) return false;
    this.weigh();
    this.projectBlocks();
    this.updateDuals();
    this.iteration++;
    return true;
  }

  /** target = z + μ, with μ rescaled so that the multiplier ρμ survives a change of ρ. */
  private aim(rho: number): void {
    const { work, dual, discrete, relaxed } = this;
    const scale = this.rho / rho;
    this.rho = rho;
    for (let i = 0; i < work.length; i++) {
      dual[i] *= scale;
      work[i] = discrete[i] + dual[i];
    }
    if (this.iteration > 0) return;
    for (let i = 0; i < work.length; i++) work[i] = relaxed[i] + dual[i];
    this.previous.set(relaxed);
  }

  /** For 0/1 points, ‖z − (w − μ)‖² = 2 Σ (½ + μ − w)·z + constant. */
  private weigh(): void {
    const { work, dual, relaxed } = this;
    for (let i = 0; i < work.length; i++) work[i] = 0.5 + dual[i] - relaxed[i];
  }

  private projectBlocks(): void {
    const { blocks } = this.problem;
    for (let b = 0; b < blocks.length; b++) blocks[b].project(this.workOf[b], this.discreteOf[b]);
  }

  /** μ += z − w; residual = ‖Δμ‖ + ‖Δ(w, x)‖ */
  private updateDuals(): void {
    const { dual, discrete, relaxed, previous } = this;
    let apart = 0;
    let moved = 0;
    for (let i = 0; i < relaxed.length; i++) {
      const value = relaxed[i];
      const move = value - previous[i];
      previous[i] = value;
      moved += move * move;
      if (i >= dual.length) continue;
      const difference = discrete[i] - value;
      dual[i] += difference;
      apart += difference * difference;
    }
    this.primalResidual = Math.sqrt(apart);
    this.change = Math.sqrt(moved);
    this.residual = this.primalResidual + this.change;
  }
}
