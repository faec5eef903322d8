import { availableParallelism, constants, setPriority } from "node:os";
import type { Result } from "@tree-admm/core";
import { now } from "../condition.js";
import { type OpenProblem, type Problem, type Update, WorkerSearch } from "../restarts/worker-search.js";
import { checkThreadCount, type ThreadOptions, WorkerPool } from "./worker-pool.js";

interface RestartThreadData {
  readonly job: unknown;
  readonly timeLimit: number;
}

const SLICES_PER_EPOCH = 32;
const SECONDS_BETWEEN_UPDATES = 0.025;
/** How many epochs a worker may be ahead of the others before it waits for them. */
const LEAD = 8;
/** Keeping in step costs a proof about a quarter of its speed, and its objective does not depend on that. */
const MOST_NODES_IN_STEP = 500;

/**
 * Passes updates among the workers. Under a time limit each takes the newest that it has. Without one the clock must
 * play no part: a worker posts once per epoch of slices, and then takes exactly the updates of `LEAD` epochs before.
 * Only a long proof leaves that rule.
 */
async function runWorker(search: WorkerSearch, pool: WorkerPool<Update>, signal?: AbortSignal): Promise<void> {
  let deterministic = search.remaining() === Infinity;
  const unfinished = (): number[] => pool.others.filter((thread) => !search.adopted.get(thread)?.ended);
  const adoptNewest = (): boolean => {
    pool.poll();
    const newest = pool.inboxes.flatMap((queue) => queue.splice(0).slice(-1));
    for (const update of newest) search.adopt(update);
    return newest.length > 0;
  };
  const adoptNext = async (): Promise<void> => {
    for (const queue of unfinished().map((thread) => pool.inboxes[thread])) {
      while (queue.length === 0 && !signal?.aborted) await pool.wait(Infinity, signal);
      const update = queue.shift();
      if (update) search.adopt(update);
    }
  };
  let epochs = 0;
  let posted = { slice: 0, time: now() };
  const post = (slice: number): void => {
    pool.broadcast(search.update());
    posted = { slice, time: now() };
  };
  if (!deterministic) adoptNewest();
  await search.run(async (slice, paused) => {
    deterministic &&= search.sharedNodes <= MOST_NODES_IN_STEP;
    if (deterministic) {
      // Workers that share nodes wait for each other's updates, so each sends one message for every slice.
      if (slice - posted.slice < (search.branches ? pool.others.length : SLICES_PER_EPOCH)) return;
      post(slice);
      if (++epochs > LEAD) await adoptNext();
      return;
    }
    if (paused) {
      adoptNewest();
      search.expireLeases();
    }
    if (search.hasNews || now() - posted.time >= SECONDS_BETWEEN_UPDATES) post(slice);
  });
  pool.broadcast(search.update());
  if (pool.self > 0) return;
  // Worker 0 follows the others until they have ended or nothing is left to gain.
  while (!search.settled() && unfinished().length > 0) {
    if (deterministic) await adoptNext();
    else if (!adoptNewest()) await pool.wait(search.remaining(), signal);
  }
  if (!deterministic || signal?.aborted) adoptNewest();
}

/**
 * A centralized solve on several threads, which share their best trees and bounds and all stop when the gap closes.
 * Without a time limit, the same seed and number of threads give the same result, and none worse than one thread's.
 * Only a long proof with `exact` may end on another of several optimal trees.
 */
export async function solveOnThreads(problem: Problem, { threads, worker, job }: ThreadOptions): Promise<Result> {
  checkThreadCount(threads);
  const search = WorkerSearch.first(problem);
  if (search.settled()) return search.conclude();
  if (search.workers(threads) > 1) search.shareNodes();
  const task: RestartThreadData = { job, timeLimit: search.remaining() };
  const pool = WorkerPool.start<Update>(search.workers(threads), worker, () => task);
  await runWorker(search, pool, problem.options.signal).finally(() => pool.close());
  return search.conclude();
}

/** The whole body of the module that `solveOnThreads` gets as `worker`. */
export async function serveRestarts(open: OpenProblem): Promise<void> {
  const { pool, task } = WorkerPool.join<Update, RestartThreadData>();
  // Threads beyond the cores must neither slow the others down nor keep them waiting for nodes.
  const spare = pool.self >= availableParallelism() && task.timeLimit < Infinity;
  // Only on Linux is a priority the thread's own.
  if (spare && process.platform === "linux") setPriority(constants.priority.PRIORITY_LOW);
  const { model, options } = await open(task.job);
  const lane = { index: pool.self, count: 1 };
  const search = new WorkerSearch({ model, options: { ...options, timeLimit: task.timeLimit } }, lane);
  if (!spare) search.shareNodes();
  await runWorker(search, pool);
}
