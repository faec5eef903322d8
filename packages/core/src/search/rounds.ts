import type { Strategy, Work } from "../contracts/model.js";
import type { Iterate, Start } from "../contracts/splitting.js";
import { EdgeList } from "../graph/edge-list.js";
import type { Phase } from "../options/options.js";
import { Restart } from "./restart.js";
import type { RunState } from "./run-state.js";
import { Scheduler } from "./scheduler.js";

/** After this many failed convex steps, restarts go without the ADMM loop. */
const MOST_STEP_FAILURES = 2;

/** The restarts of one search. In each the ADMM loop, the local search and the bound take their turns. */
export class Rounds {
  phase: Phase = "presolve";
  /** The latest loop, which may not have ended. */
  loop: Restart | null = null;
  readonly stepFailures: Error[] = [];
  /** Whether the time ran out within a convex step. */
  timedOut = false;
  private readonly run: RunState;
  private readonly strategy: Strategy;
  private readonly scheduler: Scheduler;
  private readonly isLoopScheduled: boolean;
  private readonly isBoundScheduled: boolean;
  /** The rest of a loop that has used up its share. */
  private paused: Work | null = null;
  /** Where a loop has ended since the bound's last turn. */
  private ended: Iterate | null = null;

  /** `fillsTime` tells that the restarts go on until the time is up. */
  constructor(run: RunState, strategy: Strategy, { isHelper, fillsTime }: { isHelper: boolean; fillsTime: boolean }) {
    const { polish, maxIterations, restarts } = run.settings;
    const shares = polish && strategy.polish ? (strategy.shares ?? {}) : {};
    this.run = run;
    this.strategy = strategy;
    this.scheduler = new Scheduler(run, shares, isHelper);
    // A user who counts the loop's iterations, or asks for a single run of it, gets them.
    this.isLoopScheduled = shares.admm !== undefined && maxIterations === Infinity && restarts !== 1;
    this.isBoundScheduled = shares.bound !== undefined && fillsTime;
  }

  get stepWorks(): boolean {
    return this.stepFailures.length < MOST_STEP_FAILURES;
  }

  *restart(restart: number, start: Start | undefined): Work {
    const { run, scheduler } = this;
    const hasLooped = yield* this.loopTurn(restart, start);
    if (this.timedOut) return;
    if (hasLooped) yield;
    const fromLoop = hasLooped && run.bestOfLoop.violation < Infinity;
    const { gains } = scheduler;
    yield* this.polishTurn(fromLoop ? run.bestOfLoop : run.best, restart);
    // The loop also serves by giving the local search a start.
    if (fromLoop && scheduler.gains > gains) scheduler.noteGain("admm");
    if (hasLooped) scheduler.review("admm");
    yield* this.boundTurns(restart);
  }

  dispose(): void {
    this.paused?.return();
  }

  /** Returns whether a loop has ended. */
  private *loopTurn(restart: number, start: Start | undefined): Generator<void, boolean, void> {
    const { run, scheduler } = this;
    this.phase = "admm";
    if (run.settings.maxIterations === 0 || !this.stepWorks || this.loopWaits) return false;
    const before = this.paused ? null : this.loop;
    const work = this.paused ?? this.runLoop(restart, start);
    const isMinor = (this.strategy.shares?.admm ?? 1) < 1;
    const pauses = (): boolean => isMinor && this.loop !== before && this.loop?.mayPause === true && this.loopWaits;
    this.paused = work;
    run.isLooping = true;
    if (yield* scheduler.turn("admm", work, pauses)) this.paused = null;
    run.isLooping = false;
    return !this.paused && this.loop !== before;
  }

  /** Without any tree, the local search has nothing to start from. */
  private get loopWaits(): boolean {
    return this.isLoopScheduled && this.run.best.violation < Infinity && !this.scheduler.isDue("admm");
  }

  private *runLoop(restart: number, start: Start | undefined): Work {
    const { run, strategy } = this;
    run.bestOfLoop.clear();
    if (strategy.prepareSplit) yield* strategy.prepareSplit(restart);
    const splitting = strategy.split(restart);
    if (!splitting) return;
    const loop = new Restart(splitting, run);
    this.loop = loop;
    yield* loop.iterate(start ?? splitting.start);
    this.ended = loop.admm;
    this.timedOut = loop.inStep;
    if (loop.failure && this.stepFailures.push(loop.failure) === 1) {
      run.settings.warn(`the search goes on without this convex step: ${loop.failure.message}`);
    }
  }

  private *polishTurn(from: RunState["best"], restart: number): Work {
    const { run, strategy, scheduler } = this;
    if (!run.settings.polish || !strategy.polish || from.violation === Infinity) return;
    this.phase = "polish";
    yield* scheduler.turn("polish", strategy.polish(EdgeList.of(from.tree.sorted()), restart));
    scheduler.review("polish");
    yield;
  }

  /** One turn where the restarts are counted, and else as many as are due. */
  private *boundTurns(restart: number): Work {
    const { strategy, scheduler } = this;
    const isScheduled = this.isBoundScheduled && this.run.best.violation < Infinity;
    for (let turn = 0; strategy.bound && (isScheduled ? scheduler.isDue("bound") : turn === 0); turn++) {
      if (turn > 0) yield;
      const { ended } = this;
      this.ended = null;
      this.phase = "bound";
      yield* scheduler.turn("bound", strategy.bound(ended, restart));
      scheduler.review("bound");
    }
  }
}
