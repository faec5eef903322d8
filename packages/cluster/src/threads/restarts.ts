import type { Result } from "@tree-admm/core";
import { type Finding, LaneSearch, type OpenProblem, type Problem } from "../restarts/lane-search.js";
import { Crew, checkThreadCount, type ThreadOptions } from "./crew.js";

interface Task {
  readonly job: unknown;
  readonly timeLimit: number;
}

const SLICES_PER_EPOCH = 32;
/** How many epochs a lane may be ahead of the others before it waits for them. */
const LEAD = 8;

/**
 * Passes findings among the lanes. Under a time limit each takes the newest that it has. Without one the clock must
 * play no part: a lane posts once per epoch of slices, and then takes exactly the findings of `LEAD` epochs before.
 */
class Exchange {
  private readonly search: LaneSearch;
  private readonly crew: Crew<Finding>;
  private readonly signal: AbortSignal | undefined;
  private readonly paced: boolean;

  constructor(search: LaneSearch, crew: Crew<Finding>, signal?: AbortSignal) {
    this.search = search;
    this.crew = crew;
    this.signal = signal;
    this.paced = search.remaining() === Infinity;
  }

  async runLane(): Promise<void> {
    await this.search.run(async (slice, paused) => {
      if (this.paced ? slice % SLICES_PER_EPOCH !== 0 : !paused) return;
      this.crew.broadcast(this.search.finding());
      if (!this.paced) this.adoptNewest();
      else if (slice > LEAD * SLICES_PER_EPOCH) await this.adoptNext();
    });
    this.crew.broadcast(this.search.finding());
  }

  /** Follows the other lanes until they have ended or nothing is left to gain. */
  async awaitOthers(): Promise<void> {
    const { search, crew } = this;
    while (!search.settled() && this.unfinished().length > 0) {
      if (this.paced) await this.adoptNext();
      else if (!this.adoptNewest()) await crew.wait(search.remaining(), this.signal);
    }
    if (!this.paced || this.signal?.aborted) this.adoptNewest();
  }

  private unfinished(): number[] {
    return this.crew.others.filter((thread) => !this.search.adopted.get(thread)?.ended);
  }

  private adoptNewest(): boolean {
    this.crew.poll();
    const newest = this.crew.inboxes.flatMap((queue) => queue.splice(0).slice(-1));
    for (const finding of newest) this.search.adopt(finding);
    return newest.length > 0;
  }

  private async adoptNext(): Promise<void> {
    for (const thread of this.unfinished()) {
      const queue = this.crew.inboxes[thread];
      while (queue.length === 0 && !this.signal?.aborted) await this.crew.wait(Infinity, this.signal);
      const finding = queue.shift();
      if (finding) this.search.adopt(finding);
    }
  }
}

/**
 * A centralized solve with its restarts side by side. The threads share their best trees and bounds, and all stop when
 * the gap closes. Without a time limit, the same seed and number of threads give the same result.
 */
export async function solveOnThreads(problem: Problem, { threads, worker, job }: ThreadOptions): Promise<Result> {
  checkThreadCount(threads);
  const search = LaneSearch.first(problem, threads);
  if (search.settled()) return search.conclude();
  const task: Task = { job, timeLimit: search.remaining() };
  const crew = Crew.start<Finding>(search.lane.count, worker, () => task);
  try {
    const exchange = new Exchange(search, crew, problem.options.signal);
    await exchange.runLane();
    await exchange.awaitOthers();
  } finally {
    await crew.dismiss();
  }
  return search.conclude();
}

/** The whole body of the module that `solveOnThreads` gets as `worker`. */
export async function serveRestarts(open: OpenProblem): Promise<void> {
  const { crew, task } = Crew.join<Finding, Task>();
  const { model, options } = await open(task.job);
  const lane = { index: crew.self, count: crew.others.length + 1 };
  const search = new LaneSearch({ model, options: { ...options, timeLimit: task.timeLimit } }, lane);
  await new Exchange(search, crew).runLane();
}
