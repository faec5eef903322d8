import { parentPort, workerData } from "node:worker_threads";
import { InputError, type Progress, type Result, Search } from "@tree-admm/core";
import { openJob } from "../job.js";
import type { Assignment, Report } from "./messages.js";

const { job, stop }: Assignment = workerData;
const post = (report: Report): void => parentPort?.postMessage(report);

async function run(): Promise<Result> {
  const { model, options } = await openJob(job);
  const signal = Object.defineProperty(new AbortController().signal, "aborted", {
    get: () => Atomics.load(stop, 0) === 1,
  });
  let sent = { objective: Infinity, violation: Infinity };
  const onProgress = (progress: Progress): void => {
    const { objective, violation, tree } = search.best;
    const changed = violation < Infinity && (objective !== sent.objective || violation !== sent.violation);
    if (changed) sent = { objective, violation };
    post({ progress, tree: changed ? tree.sorted() : undefined });
  };
  const search = new Search(model, { ...options, signal, onProgress });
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
