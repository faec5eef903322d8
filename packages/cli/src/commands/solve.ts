import { type OpenJob, OutOfTime, openJob, runJob, type Watch } from "@tree-admm/cluster/jobs";
import { emptyResult, type Result, treeOfResult } from "@tree-admm/core";
import { checkCombinations } from "../distributed/combinations.js";
import { isSplit } from "../distributed/is-split.js";
import type { SolveFlags } from "../flags/solve.js";
import { inFile } from "../input/blame.js";
import { inputFiles, type Loaded, loadInstance } from "../input/instance.js";
import { createJob, deadlineOf, OPTION_ORIGINS } from "../input/job.js";
import { checkDestinations, checkDrawable, deliver } from "../output/deliver.js";
import { checkOutputs } from "../output/files.js";
import { followSearch } from "../output/progress.js";
import { warnUnless } from "../output/terminal.js";
import { writerBack } from "../output/write-back.js";

async function search(opened: OpenJob, flags: SolveFlags, watch: Watch): Promise<Result> {
  checkCombinations(flags);
  if (flags.distributed) return (await import("../distributed/agents.js")).solveAmongAgents(opened, flags, watch);
  if (flags.nats === undefined) return runJob(opened, watch, flags.threads);
  return (await import("../distributed/nats-restarts.js")).restartOverNats(opened, watch, flags);
}

async function solveLoaded(loaded: Loaded, flags: SolveFlags): Promise<void> {
  const { file } = loaded;
  const origins = new Map([...OPTION_ORIGINS, ...loaded.origins]);
  const job = await createJob(loaded.instance, flags);
  const opened = await inFile(file, () => openJob(job, warnUnless(flags.quiet), job.deadline), origins);
  const { model, plugin } = opened;
  const { start, ...options } = job.options;
  if (typeof start === "object") await inFile(flags.start ?? "", () => treeOfResult(model.graph, start.edges));
  checkDrawable(flags, loaded.instance);
  if (flags.writeBack !== undefined) writerBack({ loaded, model });

  const { result, trace } = await followSearch(flags, (watch) =>
    inFile(file, () => search(opened, flags, watch), origins),
  );
  const settings = { ...options, seed: flags.seed ?? 1, backend: opened.options.backend?.name };
  await deliver({ result, loaded, model, plugin, trace, settings }, flags);
}

export async function solve(file: string, flags: SolveFlags): Promise<void> {
  const inputs = await inputFiles(file, flags);
  checkDestinations(flags, inputs);
  const { trace, out = [], report = [], writeBack = [] } = flags;
  if (trace !== undefined) checkOutputs([...out, report, writeBack, trace].flat(), inputs);
  if (isSplit(file)) return (await import("../distributed/solve-split.js")).solveSplit(file, flags, solveLoaded);
  let loaded: Loaded | undefined;
  try {
    loaded = await loadInstance(file, flags, deadlineOf(flags));
    await solveLoaded(loaded, flags);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    const ending = {
      stop: "time-limit",
      reason: "the time ran out while the input was being read",
      seconds: 0,
    } as const;
    await deliver({ result: emptyResult(loaded?.instance.model ?? flags.model ?? "unknown", ending) }, flags);
  }
}
