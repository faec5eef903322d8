import type { Projection } from "../contracts/projection.js";
import type { Inequalities, Iterate, ProximalStep, Start, StepBudget } from "../contracts/splitting.js";
import type { Random } from "../random.js";
import { runToEnd } from "../search/steps.js";
import { AdmmVariables } from "./admm-variables.js";

export interface AdmmProblem {
  readonly blocks: readonly Projection[];
  readonly inequalities?: Inequalities;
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
  /** Whether `steps` has yielded within the convex step. */
  inConvexStep = false;
  primalResidual = Infinity;
  change = Infinity;
  residual = Infinity;

  private readonly problem: AdmmProblem;
  private readonly variables: AdmmVariables;
  /** The part of `variables.work` that covers the blocks. */
  private readonly work: Float64Array;

  constructor(problem: AdmmProblem, rho: number) {
    const length = problem.blocks.reduce((sum, block) => sum + block.size, problem.continuous ?? 0);
    const variables = new AdmmVariables(problem.blocks, length, problem.inequalities);
    this.problem = problem;
    this.rho = rho;
    this.variables = variables;
    this.relaxed = variables.relaxed;
    this.discrete = variables.discrete;
    this.dual = variables.dual;
    this.work = variables.work.subarray(0, this.dual.length);
    this.tree = variables.blocks[0]?.discrete;
  }

  /** Sets w₀, which also stands for z₀ in the first convex step, and μ₀ = 0. */
  start(start: Start, random: Random): void {
    runToEnd(this.startInSteps(start, random));
  }

  *startInSteps(start: Start, random: Random): Generator<void, void, void> {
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
        yield* this.variables.projectInSteps();
        for (let i = 0; i < work.length; i++) relaxed[i] += this.discrete[i] / RANDOM_START_MEMBERS;
      }
    } else {
      const chosen = new Set(start.sorted());
      for (let i = 0; i < tree.length; i++) relaxed[i] = chosen.has(this.problem.edges?.[i] ?? i) ? 1 : 0;
    }
  }

  /** One iteration at the penalty `rho`. Returns false if the convex step ran out of time. */
  step(rho: number = this.rho, budget: StepBudget = EXACT_BUDGET): boolean {
    this.setTarget(rho);
    // (w, x) = argmin f(w, x) + ρ/2 ‖z − w + μ‖²
    if (!this.problem.convex.solve(this.work, rho, this.relaxed, budget)) return false;
    this.variables.update(rho);
    this.endIteration();
    return true;
  }

  /** The same iteration, yielding within the convex step and the projections. */
  *steps(rho: number, budget: StepBudget): Generator<void, boolean, void> {
    const { variables, work, relaxed } = this;
    const { convex } = this.problem;
    this.setTarget(rho);
    this.inConvexStep = true;
    if (!(convex.steps ? yield* convex.steps(work, rho, relaxed, budget) : convex.solve(work, rho, relaxed, budget)))
      return false;
    this.inConvexStep = false;
    variables.setWeights(rho);
    yield* variables.projectInSteps();
    variables.updateDuals();
    this.endIteration();
    return true;
  }

  private endIteration(): void {
    this.primalResidual = this.variables.primalResidual;
    this.change = this.variables.change;
    this.residual = this.primalResidual + this.change;
    this.iteration++;
  }

  /** target = z + μ, with μ rescaled so that the multiplier ρμ survives a change of ρ. */
  private setTarget(rho: number): void {
    const { work, dual, discrete, relaxed } = this;
    const scale = this.rho / rho;
    this.rho = rho;
    for (let i = 0; i < work.length; i++) {
      dual[i] *= scale;
      work[i] = discrete[i] + dual[i];
    }
    if (this.iteration > 0) return;
    for (let i = 0; i < work.length; i++) work[i] = relaxed[i] + dual[i];
    this.variables.previous.set(relaxed);
  }
}
