import { Worker } from "node:worker_threads";
import { buildResult, EdgeList, InputError, type Progress, type Result } from "@tree-admm/core";
import { allowance } from "../deadline.js";
import type { OpenJob, Watch } from "../job.js";
import type { Assignment, Report } from "./messages.js";

type Cut = "interrupted" | "time-limit";

/**
 * Runs the search in another thread, since one call of a QP or MILP solver can block for minutes. This thread keeps
 * the best tree so far, and answers with it when that call outlasts Ctrl-C or the time limit.
 */
export async function supervise(
  { job, model, options }: OpenJob,
  { signal, onProgress }: Watch,
  spread?: Assignment["spread"],
): Promise<Result> {
  const began = performance.now();
  const assignment: Assignment = { job, spread, stop: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(new URL("./search.worker.js", import.meta.url), { workerData: assignment });
  const timers: NodeJS.Timeout[] = [];
  const seen: { progress?: Progress; tree?: Int32Array } = {};

  const ending = await new Promise<Result | Cut>((resolve, reject) => {
    const giveUp = (cut: Cut, deadline?: number): void => {
      const delay = allowance(deadline);
      if (delay !== undefined) timers.push(setTimeout(resolve, delay, cut));
    };
    const interrupt = (): void => {
      Atomics.store(assignment.stop, 0, 1);
      giveUp("interrupted", Date.now());
    };
    giveUp("time-limit", job.deadline);
    if (signal.aborted) interrupt();
    signal.addEventListener("abort", interrupt);
    worker.on("error", reject).on("exit", () => reject(new Error("the search's thread ended without a result")));
    worker.on("message", (report: Report) => {
      if ("result" in report) return resolve(report.result);
      if ("refusal" in report) return reject(new InputError(report.refusal.problem, report.refusal.place));
      seen.tree = report.tree ?? seen.tree;
      seen.progress = report.progress;
      onProgress(report.progress);
    });
  }).finally(() => {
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
