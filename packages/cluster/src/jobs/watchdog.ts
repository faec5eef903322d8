import { parentPort, Worker, workerData } from "node:worker_threads";
import { type BestTree, buildResult, EdgeList, InputError, type Progress, type Result } from "@tree-admm/core";
import { inheritedFlags } from "../threads/worker-pool.js";
import { allowance } from "./deadline.js";
import { type Job, type OpenJob, openJob, type Watch } from "./job.js";

interface WatchedJob<Task> {
  readonly job: Job;
  readonly task: Task;
  /** Set to 1 to stop the search. It is shared memory, which a thread can read without pausing. */
  readonly stop: Int32Array;
}

type Report =
  /** `tree` comes along whenever the best one has changed. */
  | { readonly progress: Progress; readonly tree?: Int32Array }
  | { readonly warning: string }
  | { readonly result: Result }
  | { readonly refusal: { readonly problem: string; readonly place: string | undefined } };

type StopReason = "interrupted" | "time-limit";

/**
 * Runs the search in another thread, since one call of a QP or MILP solver can block for minutes. This thread keeps
 * the best tree so far, and answers with it when that call outlasts the signal or the time limit.
 * `module` calls `serveWatched`, and `task` is plain data for it.
 */
export async function runWatched<Task>(
  { job, model, options }: OpenJob,
  { signal, onProgress }: Watch,
  module: URL,
  task: Task,
): Promise<Result> {
  const began = performance.now();
  const assignment: WatchedJob<Task> = { job, task, stop: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(module, { workerData: assignment, execArgv: inheritedFlags() });
  const listening = new AbortController();
  const timers: NodeJS.Timeout[] = [];
  const seen: { progress?: Progress; tree?: Int32Array } = {};

  const ending = await new Promise<Result | StopReason>((resolve, reject) => {
    const giveUp = (cut: StopReason, deadline?: number): void => {
      const delay = allowance(deadline);
      if (delay !== undefined) timers.push(setTimeout(resolve, delay, cut));
    };
    const interrupt = (): void => {
      Atomics.store(assignment.stop, 0, 1);
      giveUp("interrupted", Date.now());
    };
    giveUp("time-limit", job.deadline);
    if (signal?.aborted) interrupt();
    signal?.addEventListener("abort", interrupt, { signal: listening.signal });
    worker.on("error", reject).on("exit", () => reject(new Error("the search's thread ended without a result")));
    worker.on("message", (report: Report) => {
      if ("result" in report) return resolve(report.result);
      if ("refusal" in report) return reject(new InputError(report.refusal.problem, report.refusal.place));
      if ("warning" in report) return options.warn?.(report.warning);
      seen.tree = report.tree ?? seen.tree;
      seen.progress = report.progress;
      onProgress?.(report.progress);
    });
  }).finally(() => {
    listening.abort();
    timers.forEach(clearTimeout);
    void worker.removeAllListeners("message").terminate();
  });
  if (typeof ending === "object") return ending;

  const { progress, tree } = seen;
  const slowBackend = ending === "time-limit" && progress?.phase !== "proof" ? options.backend : undefined;
  return buildResult(model, {
    tree: tree ? EdgeList.of(tree) : null,
    bound: progress?.bound ?? -Infinity,
    stop: ending,
    reason: slowBackend && `the time ran out on the backend ${slowBackend.name}; another backend may be faster`,
    iterations: progress?.iteration ?? 0,
    seconds: (performance.now() - began) / 1e3,
  });
}

/** The whole body of the module that `runWatched` starts. */
export async function serveWatched<Task>(
  run: (opened: OpenJob, watch: Watch, task: Task) => Promise<Result>,
): Promise<void> {
  const { job, task, stop }: WatchedJob<Task> = workerData;
  const post = (report: Report): void => parentPort?.postMessage(report);
  const signal = Object.defineProperty(new AbortController().signal, "aborted", {
    get: () => Atomics.load(stop, 0) === 1,
  });
  let sent = { objective: Infinity, violation: Infinity };
  const observe = (progress: Progress, { objective, violation, tree }: BestTree): void => {
    const changed = violation < Infinity && (objective !== sent.objective || violation !== sent.violation);
    if (changed) sent = { objective, violation };
    post({ progress, tree: changed ? tree.sorted() : undefined });
  };
  try {
    const opened = await openJob(job, (warning) => post({ warning }));
    post({ result: await run(opened, { signal, observe }, task) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ refusal: { problem: error.problem, place: error.place } });
  }
}
