import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type ContingencyRow, type ContingencyStudy, InputError, type Result, solveModel } from "@tree-admm/core";
import { type OpenJob, secondsLeft } from "./job.js";

export interface ContingencyOptions {
  /** By default one for each core, up to 8. The rows do not depend on it unless there is a time limit. */
  readonly threads?: number;
  /** Treat each failure as a fault, under an operator's rules. */
  readonly faults?: boolean;
  readonly signal?: AbortSignal;
  /** Called after each case. The count grows by those that get a second pass. */
  readonly onProgress?: (done: number, count: number) => void;
}

/** A failure to solve. In the second pass it starts from the edges that the first one chose. */
interface Case {
  readonly index: number;
  readonly restarts: number;
  readonly start?: Pick<Result, "edges">;
}

export interface OutageAnswer {
  readonly index: number;
  readonly row: ContingencyRow;
  /** Only where a second pass is to follow. */
  readonly further?: Case;
}

/** What a thread needs besides the job: the cases, how many threads there are, and the next case, which they all count up. */
export interface Pass {
  readonly cases: readonly Case[];
  readonly faults: boolean;
  readonly threads: number;
  readonly next: Int32Array;
}

const MOST_THREADS_BY_DEFAULT = 8;
/** With fewer restarts for each thread, starting it costs more than it gains. */
const LEAST_RESTARTS_PER_THREAD = 8;

export function studyOf(
  { plugin, job }: OpenJob,
  { faults }: Pick<ContingencyOptions, "faults"> = {},
): ContingencyStudy {
  if (!plugin.contingencies) throw new InputError(`the ${plugin.name} model has no contingencies to study`);
  const study = plugin.contingencies(job.instance);
  if (!faults) return study;
  if (!study.asFaults) throw new InputError(`the ${plugin.name} model has no rules for faults`);
  return study.asFaults();
}

/** Solves cases until none is left. Under a time limit each gets at most an even share of what remains. */
export async function solveCases(
  opened: OpenJob,
  { cases, faults, threads, next }: Pass,
  report: (answer: OutageAnswer) => void,
  signal?: AbortSignal,
): Promise<void> {
  const { job, plugin, environment, options } = opened;
  const study = studyOf(opened, { faults });
  for (let place = Atomics.add(next, 0, 1); place < cases.length; place = Atomics.add(next, 0, 1)) {
    const { index, restarts, start } = cases[place];
    const left = secondsLeft(job);
    if (left === 0) return;
    const timeLimit = left && left / Math.ceil((cases.length - place) / threads);
    const model = plugin.create(study.instance(index), environment);
    // Another seed keeps the second pass from repeating the first.
    const resumed = start && { seed: (options.seed ?? 1) + 1, ...(start.edges.length > 0 && { start }) };
    const result = await solveModel(model, { ...options, ...resumed, restarts, timeLimit, signal }).finally(() =>
      model.dispose?.(),
    );
    if (signal?.aborted) return;
    const row = study.row(index, result);
    const more = start || options.restarts !== undefined ? 0 : (study.furtherRestarts?.(row) ?? 0);
    // The time may run out before the start is even taken over.
    if (!start?.edges.length || result.edges.length > 0)
      report({ index, row, ...(more > 0 && { further: { index, restarts: more, start: { edges: result.edges } } }) });
    // Lets the other threads' rows and a signal through.
    await new Promise(setImmediate);
  }
}

async function runPass(
  opened: OpenJob,
  cases: readonly Case[],
  { faults = false, threads: wanted, signal }: ContingencyOptions,
  report: (answer: OutageAnswer) => void,
): Promise<void> {
  const restarts = cases.reduce((sum, one) => sum + one.restarts, 0);
  const useful = Math.min(
    availableParallelism(),
    MOST_THREADS_BY_DEFAULT,
    Math.floor(restarts / LEAST_RESTARTS_PER_THREAD),
  );
  const threads = Math.max(1, Math.min(wanted ?? useful, cases.length));
  const pass: Pass = { cases, faults, threads, next: new Int32Array(new SharedArrayBuffer(4)) };
  const workerData = { job: opened.job, pass };
  const workers = Array.from(
    { length: threads - 1 },
    () => new Worker(new URL("./contingencies.worker.js", import.meta.url), { workerData }),
  );
  const stop = () => Promise.all(workers.map((worker) => worker.terminate()));
  const ends = workers.map(
    (worker) => new Promise((resolve, reject) => worker.on("message", report).on("error", reject).on("exit", resolve)),
  );
  signal?.addEventListener("abort", stop);
  try {
    await Promise.all([solveCases(opened, pass, report, signal), ...ends]);
  } finally {
    Atomics.store(pass.next, 0, cases.length);
    signal?.removeEventListener("abort", stop);
    await stop();
  }
}

/**
 * The rows of the job's contingencies, in order; after an abort or the time limit, those that were done. Every case gets
 * a short search first. Unless the job sets `restarts`, those that may gain from it then get a longer one.
 */
export async function runContingencies(opened: OpenJob, options: ContingencyOptions = {}): Promise<ContingencyRow[]> {
  const { count, restarts } = studyOf(opened, options);
  const rows = new Map<number, ContingencyRow>();
  const second: Case[] = [];
  let done = 0;
  const report = ({ index, row, further }: OutageAnswer) => {
    rows.set(index, row);
    if (further) second.push(further);
    options.onProgress?.(++done, count + second.length);
  };
  const first = Array.from({ length: count }, (_, index) => ({ index, restarts: opened.options.restarts ?? restarts }));
  await runPass(opened, first, options, report);
  if (second.length > 0 && !options.signal?.aborted) await runPass(opened, second, options, report);
  return [...rows].sort(([a], [b]) => a - b).map(([, row]) => row);
}
