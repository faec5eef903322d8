import type { FeasibilitySolver, MilpSolver } from "../contracts/qp.js";
import type { RunState } from "./run-state.js";

/** When a search that has no feasible tree asks a MILP solver for one, and for how long. Times are in seconds. */
const FIRST_TREE = {
  /** Under a time limit the search has this share of it to itself, or `mostWait` if that is less. */
  firstShare: 0.1,
  mostWait: 3,
  /** An attempt gets this many times the time so far, and the search then runs until the time has doubled. */
  growth: 2,
  /** The solver cannot be interrupted, and may overrun. */
  longest: 10,
  ofRemaining: 0.9,
};

export class FirstTreeSchedule {
  private readonly run: RunState;
  private dueAt: number;

  constructor(run: RunState) {
    const { timeLimit } = run.settings;
    this.run = run;
    this.dueAt = timeLimit < Infinity ? Math.min(FIRST_TREE.mostWait, FIRST_TREE.firstShare * timeLimit) : Infinity;
  }

  /** Without a time limit, only the end of the restarts makes it due. */
  isDue(restartsEnded: boolean): boolean {
    return restartsEnded || this.run.elapsed() >= this.dueAt;
  }

  /** The solver for one attempt, whose calls all share its time. */
  attempt(solve: MilpSolver, isLast: boolean): FeasibilitySolver {
    const { run } = this;
    const { growth, longest, ofRemaining } = FIRST_TREE;
    const began = run.elapsed();
    const end = began + Math.min(longest, isLast ? Infinity : growth * began, ofRemaining * run.remaining());
    this.dueAt = growth * end;
    return (program) => {
      const timeLimit = Math.max(0, end - run.elapsed());
      // Any feasible point will do, so it is also optimal.
      return solve(
        { ...program, linear: program.linear.map(() => 0) },
        { timeLimit, gap: 0, signal: run.settings.signal },
      );
    };
  }
}
