import { AdmmVariables } from "../admm/admm-variables.js";
import { qpStep } from "../admm/qp-step.js";
import type { QpBackend } from "../contracts/qp.js";
import type { ProximalStep, StepBudget } from "../contracts/splitting.js";
import { InputError } from "../errors.js";
import { EdgeList } from "../graph/edge-list.js";
import type { LocalIterate, LocalSplitting } from "./contracts.js";
import { type Coupling, LockstepCoupling, ReflectingCoupling } from "./coupling.js";
import type { AgentSettings } from "./settings.js";

export interface LoopSetup {
  readonly settings: AgentSettings;
  readonly linkWeights: readonly number[];
  readonly meanLinks: number;
  /** The iterations that are left of `maxIterations`. */
  readonly allowance: number;
  readonly backend?: QpBackend;
}

/** ρ changes in steps this long, since each change rescales the duals. */
const ITERATIONS_PER_RHO = 8;
/** Values spread more slowly among asynchronous agents, so their schedule is this many times as long. */
const ASYNC_STRETCH = 2;
/** How far a growing penalty that the user asked for rises above its first value. */
const GROWTH = 100;

function rhoRange(own: LocalSplitting["rho"], { rho, penalty }: AgentSettings): LocalSplitting["rho"] {
  if (rho === undefined && penalty === undefined) return own;
  const first = rho ?? own[0];
  return [first, penalty === "growing" ? GROWTH * first : first];
}

function chooseStep(splitting: LocalSplitting, weights: Float64Array, backend?: QpBackend): ProximalStep {
  const convex = splitting.convex(weights);
  if ("solve" in convex) return convex;
  if (backend) return qpStep({ ...convex, penalized: weights }, backend);
  throw new InputError("the agents' convex steps are quadratic programs; pass a backend", "backend");
}

/** One agent's side of the consensus iteration, for one restart, on preallocated buffers. */
export class LocalLoop extends AdmmVariables implements LocalIterate {
  readonly splitting: LocalSplitting;
  readonly coupling: Coupling;
  /** How many iterations the schedule has. */
  readonly length: number;
  /**
   * `residual` is ‖Δ(μ, ξ)‖ + ‖Δx‖, and `disagreement` the distance from the neighbours' mean. Both need the
   * neighbours' values, and so are those of the iteration before the last.
   */
  readonly status = {
    iteration: 0,
    rho: 0,
    residual: Infinity,
    primalResidual: Infinity,
    change: Infinity,
    disagreement: 0,
  };
  private readonly range: LocalSplitting["rho"];
  private readonly convex: ProximalStep;
  private readonly inverseWeights: Float64Array;

  constructor(splitting: LocalSplitting, { settings, linkWeights, allowance, backend }: LoopSetup) {
    const { start, shared, resolution } = splitting;
    super(
      splitting.blocks.map(({ projection }) => projection),
      start.length,
    );
    const penalties = linkWeights.map((weight) => weight * splitting.coupling);
    this.splitting = splitting;
    this.coupling =
      settings.staleness > 0
        ? new ReflectingCoupling(start.subarray(0, shared), penalties)
        : new LockstepCoupling(start.subarray(0, shared), penalties, resolution);
    const iterations = splitting.iterations * (settings.staleness > 0 ? ASYNC_STRETCH : 1);
    // A lone run takes all the iterations that it is allowed.
    this.length = settings.restarts === 1 && allowance < Infinity ? allowance : Math.min(iterations, allowance);
    this.range = rhoRange(splitting.rho, settings);
    this.status.rho = this.range[0];
    this.relaxed.set(start);
    this.previous.set(start);
    const weights = new Float64Array(start.length).fill(this.coupling.totalPenalty, 0, shared);
    for (const [b, { offset, work }] of this.blocks.entries()) {
      for (let i = offset; i < offset + work.length; i++) weights[i] += splitting.blocks[b].weight;
    }
    this.inverseWeights = weights.map((weight) => (weight > 0 ? 1 / weight : 0));
    this.convex = chooseStep(splitting, weights, backend);
  }

  get rho(): number {
    return this.status.rho;
  }

  /** All that a checkpoint must save besides `status`. */
  get state(): readonly (Float64Array | Uint8Array)[] {
    const { exchange } = this.splitting;
    return [
      this.relaxed,
      this.previous,
      this.discrete,
      this.dual,
      ...this.coupling.state,
      ...(exchange ? [exchange.state] : []),
    ];
  }

  /** One iteration, with the ρ that is due `position` iterations into the schedule. */
  step(position: number, budget: StepBudget): void {
    const { status, coupling, relaxed, work } = this;
    const [first, last] = this.range;
    const rho = first * (last / first) ** ((position - (position % ITERATIONS_PER_RHO)) / this.length);
    const scale = status.rho / rho;
    const dualStep = coupling.linearTerm(relaxed, scale, work);
    status.residual = Math.hypot(status.primalResidual, dualStep) + status.change;
    this.setTarget(scale);
    this.splitting.exchange?.advance();
    // x = argmin fⁱ(x) + ρ/2 ‖z − x + μ‖² + ρ ξᵀx + ρ/2 Σ σⱼ ‖x − (xⁱ + xʲ)/2‖²
    this.convex.solve(work, rho, relaxed, budget);
    coupling.publish(relaxed);
    this.update();
    status.primalResidual = this.primalResidual;
    status.change = this.change;
    status.disagreement = dualStep > 0 ? (2 * dualStep) / coupling.totalPenalty : 0;
    status.rho = rho;
    status.iteration++;
  }

  /** The model's edges of the last projected tree, in rising order, if there is one. */
  tree(): Int32Array | null {
    if (this.blocks.length === 0 || this.status.iteration === 0) return null;
    const tree = new EdgeList(this.blocks[0].discrete.length);
    tree.assignMask(this.blocks[0].discrete, this.splitting.edges);
    return tree.sorted();
  }

  /** The entries of the first block, with those that the iteration likes best first. */
  ranking(): Int32Array {
    const { dual, relaxed } = this;
    const entries = Int32Array.from({ length: this.blocks[0]?.discrete.length ?? 0 }, (_, i) => i);
    return entries.sort((a, b) => dual[a] - relaxed[a] - dual[b] + relaxed[b]);
  }

  dispose(): void {
    this.convex.dispose?.();
  }

  /**
   * Turns the links' linear term in `work` into the convex step's target: its weighted mean with z + μ.
   * The start stands for z₀.
   */
  private setTarget(scale: number): void {
    const { work, dual, discrete, relaxed, inverseWeights } = this;
    const fresh = this.status.iteration === 0;
    work.fill(0, this.splitting.shared);
    if (scale !== 1) for (let i = 0; i < dual.length; i++) dual[i] *= scale;
    for (let b = 0; b < this.blocks.length; b++) {
      const { weight, projection } = this.splitting.blocks[b];
      for (let i = this.blocks[b].offset, end = i + projection.size; i < end; i++) {
        work[i] = (work[i] + weight * ((fresh ? relaxed[i] : discrete[i]) + dual[i])) * inverseWeights[i];
      }
    }
    for (let i = dual.length; i < work.length; i++) work[i] *= inverseWeights[i];
  }
}
