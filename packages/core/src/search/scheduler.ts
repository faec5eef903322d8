import type { Run, Shares, Work } from "../contracts/model.js";

export type Part = "admm" | "polish" | "bound";

/** Time is in seconds under a time limit. Without one a slice of work counts as `slice`, so that a run is reproducible. */
export const SCHEDULE = {
  slice: 1e-3,
  /** How far a part may be ahead of the local search, in the latter's time. */
  lead: 0.1,
  /** A turn counts for at least this, so that a part with nothing to do is not called over and over. */
  leastTurn: 2e-3,
  /** A part that last gained after t and has had T keeps ((t + grace) / (T + grace))² of its share, and at least `least`. */
  grace: 0.03,
  least: { admm: 0.05, polish: 0.25, bound: 0.02 },
  /** The share of the gap that a bound has to close for it to count as a gain. */
  boundGain: 0.02,
  /** A part whose share is 0 gets the first of these until it gains, and then the second. */
  blind: { before: 0.005, after: 0.2 },
  /** The bound's share on further workers, which would repeat the first one's steps. */
  helperBound: 0.1,
} as const;

/** What one part has had and gained. */
class Account {
  share: number;
  weight: number;
  spent = 0;
  /** Its time divided by its weight: the time that the local search at full weight would have had for it. */
  pass = 0;
  /** What it had had at its last gain. */
  gainedAt = 0;
  /** By how much it has raised the bound since then. */
  raised = 0;

  constructor(share: number) {
    this.share = share;
    this.weight = share || SCHEDULE.blind.before;
  }

  charge(time: number): void {
    this.spent += time;
    this.pass += time / this.weight;
  }
}

/**
 * Divides a search's time among the ADMM loop, the local search and the bound, by stride scheduling: a part is due
 * while its time, divided by its weight, is behind the local search's. A weight falls while its part gains nothing.
 */
export class Scheduler {
  /** How many gains the parts have made. */
  gains = 0;
  private readonly run: Run;
  private readonly accounts: Record<Part, Account>;
  private readonly isTimed: boolean;

  constructor(run: Run, { admm = 1, bound = 1 }: Shares, isHelper: boolean) {
    this.run = run;
    this.isTimed = run.settings.timeLimit < Infinity;
    this.accounts = {
      admm: new Account(admm),
      polish: new Account(1),
      bound: new Account(isHelper ? SCHEDULE.helperBound * bound : bound),
    };
  }

  /** The time that a stalled local search gives up goes to the bound: more trees of the loop would not beat it either. */
  isDue(part: Exclude<Part, "polish">): boolean {
    const { polish, [part]: own } = this.accounts;
    return own.pass <= (part === "bound" ? polish.pass : polish.spent) + SCHEDULE.lead;
  }

  /**
   * Runs the work on the part's account, to its end or until `pauses` says so between two slices; it may then go on in
   * a later turn. Returns whether it has ended. What other workers find between the slices is not the part's gain.
   */
  *turn(part: Part, work: Work, pauses?: () => boolean): Generator<void, boolean, void> {
    const { run, isTimed } = this;
    const account = this.accounts[part];
    const spentBefore = account.spent;
    let isPaused = false;
    try {
      while (!isPaused) {
        const { bound } = run;
        const { objective, violation, shortfall } = run.best;
        const remaining = isTimed ? run.remaining() : 0;
        const { done } = work.next();
        account.charge(isTimed ? remaining - run.remaining() : SCHEDULE.slice);
        if (run.bound > bound) account.raised += run.bound - bound;
        const { best } = run;
        const found = best.objective !== objective || best.violation !== violation || best.shortfall !== shortfall;
        if (found || account.raised > SCHEDULE.boundGain * this.gap) this.noteGain(part);
        if (done) break;
        yield;
        isPaused = pauses?.() ?? false;
      }
    } finally {
      if (!isPaused) work.return();
    }
    account.charge(Math.max(0, spentBefore + SCHEDULE.leastTurn - account.spent));
    return !isPaused;
  }

  noteGain(part: Part): void {
    const account = this.accounts[part];
    this.gains++;
    if (account.share === 0) {
      account.share = account.weight = SCHEDULE.blind.after;
      account.pass = account.spent / account.weight;
    }
    account.gainedAt = account.spent;
    account.raised = 0;
  }

  /** Sets the part's weight, once a piece of its work has ended. An annealing or an ADMM loop gains only near its end. */
  review(part: Part): void {
    const account = this.accounts[part];
    const { grace, least, blind } = SCHEDULE;
    const kept = ((account.gainedAt + grace) / (account.spent + grace)) ** 2;
    account.weight = account.share * Math.max(least[part], kept) || blind.before;
  }

  /** Without a feasible tree, a rise is measured against the bound itself. */
  private get gap(): number {
    const { best, bound } = this.run;
    return best.feasible ? best.objective - bound : Math.abs(bound);
  }
}
