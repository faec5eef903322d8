import { type Model, type Result, type SolveOptions, solveModel, treeOfResult } from "@tree-admm/core";
import { OutOfTime } from "../deadline.js";
import { isSplit, solveAcross } from "../distributed/index.js";
import type { SolveFlags } from "../flags/solve.js";
import { flagOf } from "../flags/values.js";
import { inFile } from "../input/blame.js";
import { type Loaded, loadInstance } from "../input/instance.js";
import { loadResult } from "../input/source.js";
import { interruptSignal } from "../interrupt.js";
import { type Job, type OpenJob, openJob, secondsLeft, type Watch } from "../job.js";
import { checkDestinations, deliver } from "../output/deliver.js";
import { followProgress } from "../output/progress.js";
import { writerBack } from "../output/write-back.js";
import { Registry } from "../plugins/registry.js";

/** The flags that are options of the library under the same name. */
const PASSED_ON = [
  "maxIterations",
  "restarts",
  "gap",
  "seed",
  "formulation",
  "rho",
  "penalty",
  "tolerance",
  "preset",
  "exact",
] as const satisfies readonly (keyof SolveFlags & keyof SolveOptions)[];
const OPTION_ORIGINS = new Map([...PASSED_ON, "timeLimit", "backend", "start"].map((key) => [key, flagOf(key)]));

function deadlineOf({ timeLimit }: SolveFlags): number | undefined {
  return timeLimit === undefined ? undefined : performance.timeOrigin + 1e3 * timeLimit;
}

async function startOf({ start }: SolveFlags): Promise<SolveOptions["start"]> {
  if (start === undefined || start === "ones" || start === "random") return start;
  return { edges: (await loadResult(start)).edges };
}

export async function createJob({ instance }: Pick<Loaded, "instance">, flags: SolveFlags): Promise<Job> {
  const { plugin = [], backend, ignoreLimits, polish } = flags;
  const options = {
    ...Object.fromEntries(PASSED_ON.map((key) => [key, flags[key]])),
    start: await startOf(flags),
    // Left open, so that a preset decides.
    polish: polish ? undefined : false,
  };
  return {
    instance,
    plugins: plugin,
    backend: backend === "auto" ? undefined : backend,
    ignoreLimits,
    deadline: deadlineOf(flags),
    options,
  };
}

async function checkStart({ graph }: Model, { options: { start } }: Job, file = ""): Promise<void> {
  if (typeof start === "object") await inFile(file, () => treeOfResult(graph, start.edges));
}

async function search(opened: OpenJob, flags: SolveFlags, watch: Watch): Promise<Result> {
  const { job, model, options } = opened;
  const spread = await solveAcross(opened, flags, watch);
  if (spread) return spread;
  if (options.backend || options.exact) return (await import("../solve/supervise.js")).supervise(opened, watch);
  return solveModel(model, { ...options, ...watch, timeLimit: secondsLeft(job) });
}

export async function solveLoaded(loaded: Loaded, flags: SolveFlags): Promise<void> {
  const { file } = loaded;
  const origins = new Map([...OPTION_ORIGINS, ...loaded.origins]);
  const job = await createJob(loaded, flags);
  const opened = await inFile(file, () => openJob(job, job.deadline), origins);
  const { model, plugin } = opened;
  await checkStart(model, job, flags.start);
  if (flags.writeBack !== undefined) writerBack({ loaded, model });

  const progress = await followProgress(flags);
  const watch = { signal: interruptSignal(), onProgress: progress.onProgress };
  const result = await inFile(file, () => search(opened, flags, watch), origins).finally(progress.end);
  const { start: _, ...settings } = { ...job.options, seed: flags.seed ?? 1, backend: opened.options.backend?.name };
  await deliver({ result, loaded, model, plugin, trace: progress.trace(), settings }, flags);
}

function unstarted(model: string): Result {
  const reason = "the time ran out while the input was being read";
  const nothing = { objective: null, bound: null, gap: null, edges: [], iterations: 0, seconds: 0, details: {} };
  return { formatVersion: 1, model, status: "unknown", stop: "time-limit", reason, ...nothing };
}

export async function solve(file: string, flags: SolveFlags): Promise<void> {
  checkDestinations(flags, [file, flags.commodities]);
  if (isSplit(file)) return (await import("../distributed/solve-split.js")).solveSplit(file, flags);
  let loaded: Loaded | undefined;
  try {
    loaded = await loadInstance(file, flags, await Registry.load(flags.plugin), deadlineOf(flags));
    await solveLoaded(loaded, flags);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    await deliver({ result: unstarted(loaded?.instance.model ?? flags.model ?? "unknown") }, flags);
  }
}
