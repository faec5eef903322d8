import type { BestTree, Model, Strategy, Work } from "../contracts/model.js";
import type { Start } from "../contracts/splitting.js";
import { InfeasibleError, InputError } from "../errors.js";
import { EdgeList } from "../graph/edge-list.js";
import { checkOptionSupport } from "../options/option-support.js";
import { type Phase, type Progress, resolveOptions, type SolveOptions } from "../options/options.js";
import { buildResult, type LoopReport, type Result, type Stop, treeOfResult } from "../result/result.js";
import { ENUMERATION_WORK, enumerate } from "./enumeration.js";
import { FirstTreeSchedule } from "./first-tree.js";
import type { NodePool } from "./node-pool.js";
import { pause } from "./pause.js";
import { Rounds } from "./rounds.js";
import { RunState } from "./run-state.js";

/** A worker: one of `count` parallel searches. It makes the restarts index, index + count, … on its own random stream. */
export interface Lane {
  readonly index: number;
  readonly count: number;
}

/** A whole solve, advanced in slices of about a millisecond: presolve, then restarts of ADMM, polish and bound. */
export class Search {
  private readonly run: RunState;
  private readonly work: Work;
  private readonly lane: Lane;
  private strategy: Strategy | null = null;
  private rounds: Rounds | null = null;
  /** The phase outside the restarts. */
  private phase: Phase | null = "presolve";
  private restart = 0;
  private stop: Stop | null = null;
  private reason: string | undefined;
  /** The largest budget with which enumeration has been tried. */
  private enumerationWork = 0;
  private readonly firstTrees: FirstTreeSchedule;
  /** The call of a MILP solver that is due before the next slice. */
  private solverCall: (() => Promise<void>) | null = null;

  constructor(model: Model, options: SolveOptions = {}, lane: Lane = { index: 0, count: 1 }) {
    this.run = new RunState(model, resolveOptions(options), lane.index);
    this.lane = lane;
    this.firstTrees = new FirstTreeSchedule(this.run);
    this.work = this.phases();
  }

  get best(): BestTree {
    return this.run.best;
  }

  /** For parallel workers to share a branch and bound through. */
  get nodes(): NodePool {
    return this.run.nodes;
  }

  /** How many restarts all workers make together, possibly infinite; 0 before the first `advance`. */
  get restarts(): number {
    const { strategy } = this;
    if (!strategy) return 0;
    const { settings } = this.run;
    const fillsTime = settings.timeLimit < Infinity && !settings.exact && !strategy.deterministic;
    return settings.restarts ?? (fillsTime ? Infinity : strategy.restarts);
  }

  /** Takes over another worker's tree, which is evaluated anew, and its bound. */
  adopt(tree: EdgeList | null, bound: number): void {
    const { run } = this;
    if (tree) run.best.consider(tree, run.model.evaluate(tree));
    run.raiseBound(bound);
    if (this.stop) this.updateStop(run.reasonToStop());
  }

  /** Does a slice of work. Returns false once the search has ended. */
  advance(): boolean {
    if (this.stop) return false;
    try {
      if (!this.run.nodes.help()) this.work.next();
    } catch (error) {
      this.recordInfeasibility(error);
    }
    this.updateStop(this.run.reasonToStop());
    const { settings, iterates } = this.run;
    const traced = iterates.length > 0 ? iterates.splice(0) : undefined;
    settings.onProgress?.(traced ? { ...this.progress(), iterates: traced } : this.progress());
    if (!this.stop) return true;
    this.work.return();
    this.rounds?.dispose();
    return false;
  }

  /** Whether `callSolver` has work. A caller that cannot wait may just advance, and the search goes without. */
  get needsSolver(): boolean {
    return this.solverCall !== null && !this.stop;
  }

  /** Between two slices: has a MILP solver look for a first feasible tree. */
  async callSolver(): Promise<void> {
    try {
      await this.solverCall?.();
    } catch (error) {
      if (error instanceof InputError)
        this.run.settings.warn(`the search goes on without a MILP solver: ${error.message}`);
      else this.recordInfeasibility(error);
    }
    if (this.stop) this.rounds?.dispose();
  }

  /** After the restarts, with the option `exact`: has the model close the gap. */
  async prove(): Promise<void> {
    const { run, strategy } = this;
    if (!run.settings.exact || !strategy?.prove || this.stop === "infeasible" || run.reasonToStop()) return;
    this.phase = "proof";
    run.settings.onProgress?.(this.progress());
    try {
      await strategy.prove();
    } catch (error) {
      this.recordInfeasibility(error);
    }
    this.updateStop(run.reasonToStop());
    run.settings.onProgress?.(this.progress());
  }

  progress(): Progress {
    const { run, rounds, restart } = this;
    const phase = this.phase ?? rounds?.phase ?? "presolve";
    const admm = phase === "admm" && rounds?.loop?.admm.iteration ? rounds.loop.admm : null;
    return {
      phase,
      restart,
      iteration: run.iterations,
      seconds: run.elapsed(),
      objective: run.best.feasible ? run.best.objective : null,
      bound: Number.isFinite(run.bound) ? Math.min(run.bound, run.best.feasible ? run.best.objective : Infinity) : null,
      rho: admm?.rho ?? null,
      primalResidual: admm?.primalResidual ?? null,
      residual: admm?.residual ?? null,
    };
  }

  /** The best verified tree so far. Before the search has ended, it counts as interrupted. */
  result(): Result {
    const { run } = this;
    return buildResult(run.model, {
      tree: run.best.violation < Infinity ? run.best.tree : null,
      bound: run.bound,
      stop: this.stop ?? "interrupted",
      reason: this.reason ?? this.slowBackend() ?? this.adviceWithoutTree(),
      iterations: run.iterations,
      seconds: run.elapsed(),
      admm: this.loopReport(),
    });
  }

  private *phases(): Work {
    const { run } = this;
    const { settings } = run;
    checkOptionSupport(run.model, settings);
    const strategy = run.model.plan(run);
    this.strategy = strategy;
    if (settings.exact && !strategy.prove)
      throw new InputError(`the ${run.model.name} model has no exact method`, "exact");
    const start = this.userStart();
    if (start instanceof EdgeList) run.offer(start);
    if (strategy.presolve) yield* strategy.presolve();
    const { restarts, lane } = this;
    const rounds = new Rounds(run, strategy, { isHelper: lane.index > 0, fillsTime: restarts === Infinity });
    this.rounds = rounds;
    for (let restart = lane.index; restart < restarts; restart += lane.count) {
      yield;
      this.restart = restart;
      this.phase = null;
      yield* rounds.restart(restart, restart === 0 ? start : undefined);
      if (rounds.timedOut) this.updateStop("time-limit");
      if (this.stop || run.iterations >= settings.maxIterations) break;
      if (!rounds.stepWorks && !(settings.polish && strategy.polish && run.best.violation < Infinity)) break;
      yield* this.tryEnumeration(strategy, restart + lane.count >= strategy.restarts);
      yield* this.trySolver(strategy, false);
    }
    if (!this.stop && (!run.best.feasible || restarts === 0)) yield* this.tryEnumeration(strategy, true);
    if (!this.stop) yield* this.trySolver(strategy, true);
    if (rounds.stepFailures.length > 0 && run.best.violation === Infinity) throw rounds.stepFailures[0];
    if (settings.exact && !this.stop) yield* run.nodes.standBy();
    this.stop ??= this.stopByCount(restarts);
  }

  /** It finds trees, so it is left out with the polish. One worker does it for all. */
  private *tryEnumeration({ candidates }: Strategy, late: boolean): Work {
    const { run } = this;
    const work = late ? ENUMERATION_WORK.late : ENUMERATION_WORK.early;
    if (!candidates || !run.settings.polish || this.lane.index > 0 || work <= this.enumerationWork) return;
    this.enumerationWork = work;
    // The restart's bound may have closed the gap.
    yield;
    this.phase = "bound";
    yield* enumerate(run.model, run, candidates, work);
  }

  /** Like enumeration it is left out with the polish, and one worker does it. An exact solve calls the solver anyway. */
  private *trySolver(strategy: Strategy, restartsEnded: boolean): Work {
    const { run, firstTrees } = this;
    const { polish, exact, milp = run.settings.backend?.solveMilp } = run.settings;
    const firstTree = strategy.firstTree?.bind(strategy);
    if (run.best.feasible || !firstTree || !milp || !polish || exact || this.lane.index > 0) return;
    if (!firstTrees.isDue(restartsEnded)) return;
    this.phase = "polish";
    this.solverCall = () => firstTree(firstTrees.attempt(milp, restartsEnded));
    yield;
    this.solverCall = null;
    if (run.best.feasible && strategy.polish) yield* strategy.polish(EdgeList.of(run.best.tree.sorted()), this.restart);
  }

  private userStart(): Start | undefined {
    const { start } = this.run.settings;
    return typeof start === "object" ? treeOfResult(this.run.model.graph, start.edges) : start;
  }

  private stopByCount(restarts: number): Stop {
    if (this.run.iterations >= this.run.settings.maxIterations) return "iterations";
    const loop = this.rounds?.loop;
    if (restarts > 1 || !loop) return "restarts";
    return loop.converged ? "converged" : "iterations";
  }

  private slowBackend(): string | undefined {
    const loop = this.rounds?.loop;
    const { backend } = this.run.settings;
    const inStep = loop?.inStep && this.rounds?.phase === "admm";
    if (this.stop !== "time-limit" || !inStep || !backend || this.restart > 0) return undefined;
    return (
      `the time ran out after ${loop.admm.iteration} iterations on the backend ${backend.name}; ` +
      "another backend, or the model's own convex step (auto), may be faster"
    );
  }

  private adviceWithoutTree(): string | undefined {
    const { best, model, settings } = this.run;
    if (best.feasible || settings.exact || !model.options?.exact || !this.strategy?.firstTree) return undefined;
    return "the option exact (--exact) has a mixed-integer solver find a feasible tree or prove that there is none";
  }

  /** A closed gap outranks the other reasons; a proof of infeasibility outranks all. */
  private updateStop(stop: Stop | null): void {
    if (stop && this.stop !== "infeasible") this.stop = stop;
  }

  private recordInfeasibility(error: unknown): void {
    if (!(error instanceof InfeasibleError)) throw error;
    if (this.run.best.feasible) throw new Error(`a feasible tree contradicts the claim that ${error.message}`);
    this.stop = "infeasible";
    this.reason = error.message;
  }

  private loopReport(): LoopReport | undefined {
    const loop = this.rounds?.loop;
    if (!loop?.admm.iteration) return undefined;
    const { objective, violation } = this.run.model.evaluate(loop.tree);
    return {
      restarts: this.restart + 1,
      rho: loop.admm.rho,
      residual: loop.admm.residual,
      lastIterateFeasible: violation === 0,
      lastIterateObjective: Number.isFinite(objective) ? objective : null,
    };
  }
}

const MILLISECONDS_BETWEEN_PAUSES = 50;

/** Runs a search to its end, pausing now and then so that signals and other events get through. */
export async function solveModel(model: Model, options: SolveOptions = {}): Promise<Result> {
  const search = new Search(model, options);
  let paused = performance.now();
  while (search.advance()) {
    if (search.needsSolver) await search.callSolver();
    if (performance.now() - paused < MILLISECONDS_BETWEEN_PAUSES) continue;
    await pause();
    paused = performance.now();
  }
  await search.prove();
  return search.result();
}
