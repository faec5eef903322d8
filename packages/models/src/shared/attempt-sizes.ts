import type { Run } from "@tree-admm/core";

/** In steps of inner loops, of which a millisecond holds some 100,000. */
export interface AttemptPlan {
  readonly first: number;
  /** The factor from one attempt to the next. */
  readonly growth: number;
  /** The most without a time limit. */
  readonly most: number;
  /** The most of a time limit that one attempt takes, if not the usual. */
  readonly longestShare?: number;
}

const TIMED = {
  /** The most of the time limit that one attempt takes. */
  longestShare: 0.35,
  /** The speed until it has been measured. */
  stepsPerSecond: 60e6,
  /** A shorter run tells more about the compiler's warm-up than about the speed. */
  leastMeasuredSeconds: 0.03,
};

/** The lengths of a local search's attempts: short ones first, for a quick answer. Only a time limit makes them depend on the clock. */
export class AttemptSizes {
  private readonly run: Run;
  private readonly plan: AttemptPlan;
  private attempts = 0;
  private stepsPerSecond = TIMED.stepsPerSecond;

  constructor(run: Run, plan: AttemptPlan) {
    this.run = run;
    this.plan = plan;
  }

  next(): number {
    return this.capped(this.plan.first * this.plan.growth ** this.attempts++);
  }

  capped(steps: number): number {
    const { timeLimit } = this.run.settings;
    const { most, longestShare = TIMED.longestShare } = this.plan;
    return Math.min(steps, timeLimit < Infinity ? longestShare * timeLimit * this.stepsPerSecond : most);
  }

  /** Runs an annealing of so many steps, or of as many as the time allows: one that is cut off while hot is lost. */
  *spend<Result>(
    steps: number,
    anneal: (steps: number) => Generator<void, Result, void>,
  ): Generator<void, Result, void> {
    const before = this.run.remaining();
    const granted = Math.min(steps, before * this.stepsPerSecond);
    const result = yield* anneal(granted);
    const seconds = before - this.run.remaining();
    if (seconds > TIMED.leastMeasuredSeconds) this.stepsPerSecond = granted / seconds;
    return result;
  }
}
