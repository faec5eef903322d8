import { parentPort, workerData } from "node:worker_threads";
import { type BestTree, InputError, type Progress, type Result, Search } from "@tree-admm/core";
import { openJob } from "../job.js";
import type { Assignment, Report } from "./messages.js";

const { job, spread, stop }: Assignment = workerData;
const post = (report: Report): void => parentPort?.postMessage(report);

let sent = { objective: Infinity, violation: Infinity };

function observe(progress: Progress, { objective, violation, tree }: BestTree): void {
  const changed = violation < Infinity && (objective !== sent.objective || violation !== sent.violation);
  if (changed) sent = { objective, violation };
  post({ progress, tree: changed ? tree.sorted() : undefined });
}

async function run(): Promise<Result> {
  const opened = await openJob(job);
  const signal = Object.defineProperty(new AbortController().signal, "aborted", {
    get: () => Atomics.load(stop, 0) === 1,
  });
  if (spread) return (await import("../distributed/restarts.js")).spreadRestarts(opened, spread, { signal }, observe);
  const onProgress = (progress: Progress): void => observe(progress, search.best);
  const search = new Search(opened.model, { ...opened.options, signal, onProgress });
  while (search.advance());
  await search.prove();
  return search.result();
}

try {
  post({ result: await run() });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ refusal: { problem: error.problem, place: error.place } });
}
