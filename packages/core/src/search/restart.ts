import { Admm } from "../admm/admm.js";
import { ENTRIES_PER_YIELD } from "../admm/admm-variables.js";
import { balancingPenalty, fixedPenalty, growingPenalty, type Penalty } from "../admm/penalty.js";
import { isStepFailure, qpStep } from "../admm/qp-step.js";
import type { Work } from "../contracts/model.js";
import type { ProximalStep, Splitting, Start } from "../contracts/splitting.js";
import { InfeasibleError, InputError } from "../errors.js";
import { EdgeList } from "../graph/edge-list.js";
import type { Settings } from "../options/options.js";
import type { RunState } from "./run-state.js";
import { recordOf } from "./trace.js";

const MOST_ITERATIONS_PER_YIELD = 16;
/** How far a growing penalty that the user asked for rises above its first value. */
const GROWTH = 100;
/** An inexact convex step is held to this share of the loop's residual, within the two limits. */
const STEP_TOLERANCE = { share: 1e-2, loosest: 1e-3, finest: 1e-8 };

function choosePenalty(own: Penalty, { rho, penalty }: Settings, iterations: number): Penalty {
  if (rho === undefined && penalty === undefined) return own;
  const initial = rho ?? own.initial;
  if (penalty === "growing") return growingPenalty(initial, GROWTH * initial, iterations);
  return penalty === "balancing" ? balancingPenalty(initial) : fixedPenalty(initial);
}

function chooseStep({ convex }: Splitting, { backend }: Settings): ProximalStep {
  if ("solve" in convex) return convex;
  if (backend) return qpStep(convex, backend);
  throw new InputError(
    "this convex step is a quadratic program; pass a backend from @tree-admm/qp-backends",
    "backend",
  );
}

/** One run of the ADMM loop on a splitting, offering each new tree to the search. */
export class Restart {
  readonly admm: Admm;
  /** The last iterate's tree. */
  tree: EdgeList;
  /** Whether a convex step is under way, or was cut short. */
  inStep = false;
  /** Why a convex step ended the loop early, if one did. */
  failure: Error | null = null;
  converged = false;
  private readonly splitting: Splitting;
  private readonly run: RunState;
  private readonly penalty: Penalty;
  private readonly convex: ProximalStep;
  private readonly iterations: number;
  private readonly offered: Uint8Array;

  constructor(splitting: Splitting, run: RunState) {
    const { settings } = run;
    const left = settings.maxIterations - run.iterations;
    // A single restart gets the whole iteration budget.
    const single = settings.restarts === 1 && left < Infinity;
    this.iterations = single ? left : Math.min(splitting.iterations, left);
    this.splitting = splitting;
    this.run = run;
    this.penalty = choosePenalty(splitting.penalty, settings, this.iterations);
    this.convex = chooseStep(splitting, settings);
    this.admm = new Admm({ ...splitting, convex: this.convex }, this.penalty.initial);
    this.tree = new EdgeList(this.admm.tree.length);
    this.offered = new Uint8Array(this.admm.tree.length);
  }

  /** Whether it is between two iterations or in an isolated step, and so holds nothing that other work uses. */
  get mayPause(): boolean {
    return this.inStep ? this.admm.inConvexStep && this.convex.isolated === true : this.admm.iteration > 0;
  }

  *iterate(start: Start): Work {
    const { admm, run, splitting, penalty } = this;
    const quick = this.convex === splitting.convex && splitting.blocks.every(({ exact }) => exact);
    const stride = quick ? Math.min(Math.ceil(ENTRIES_PER_YIELD / admm.relaxed.length), MOST_ITERATIONS_PER_YIELD) : 1;
    const budget = { tolerance: STEP_TOLERANCE.loosest, remaining: () => run.remaining() };
    const long =
      this.convex.steps || splitting.blocks.some(({ steps }) => steps) || admm.relaxed.length > ENTRIES_PER_YIELD;
    try {
      yield* admm.startInSteps(start, run.random);
      splitting.initialize?.(admm.relaxed, admm.dual, admm.rho);
      while (admm.iteration < this.iterations && !this.converged) {
        const rho = admm.iteration === 0 ? penalty.initial : penalty.next(admm);
        this.inStep = true;
        if (!(long ? yield* admm.steps(rho, budget) : admm.step(rho, budget))) return;
        this.inStep = false;
        run.iterations++;
        this.offerTree();
        if (run.settings.trace) run.iterates.push(recordOf(admm, run.iterations, run.model.evaluate(this.tree)));
        if (run.settings.repair) splitting.repair?.(admm);
        this.converged = admm.residual < run.settings.tolerance;
        const { share, loosest, finest } = STEP_TOLERANCE;
        budget.tolerance = Math.min(loosest, Math.max(finest, share * admm.residual));
        if (admm.iteration % stride === 0) yield;
      }
    } catch (error) {
      // A feasible tree refutes a step's verdict of infeasibility.
      if (!isStepFailure(error) && !(error instanceof InfeasibleError && run.best.feasible)) throw error;
      this.failure = error;
      this.inStep = false;
    } finally {
      this.convex.dispose?.();
    }
  }

  private offerTree(): void {
    const { offered, splitting } = this;
    const mask = this.admm.tree;
    let same = 0;
    while (same < mask.length && mask[same] === offered[same]) same++;
    if (same === mask.length && this.admm.iteration > 1) return;
    offered.set(mask);
    if (splitting.decode) this.tree = splitting.decode(mask);
    else this.tree.assignMask(mask, splitting.edges);
    if (splitting.promising?.(this.tree) ?? true) this.run.offer(this.tree);
  }
}
