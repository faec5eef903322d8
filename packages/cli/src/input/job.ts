import type { Job } from "@tree-admm/cluster/jobs";
import type { Instance, SolveOptions } from "@tree-admm/core";
import { flagOf, usesBackend } from "@tree-admm/models/catalog";
import type { SolveFlags } from "../flags/solve.js";
import type { Origins } from "./blame.js";
import { loadResult } from "./source.js";

/** The flags that go into a job's options under the same name. */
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
const OTHER_OPTIONS = ["timeLimit", "backend", "start", "agents", "noise", "staleness", "loss", "delay", "threads"];

export const OPTION_ORIGINS: Origins = new Map([...PASSED_ON, ...OTHER_OPTIONS].map((key) => [key, flagOf(key)]));

export function deadlineOf({ timeLimit }: SolveFlags): number | undefined {
  return timeLimit === undefined ? undefined : performance.timeOrigin + 1e3 * timeLimit;
}

async function startOf({ start }: SolveFlags): Promise<SolveOptions["start"]> {
  if (start === undefined || start === "ones" || start === "random") return start;
  return { edges: (await loadResult(start)).edges };
}

export async function createJob(instance: Instance, flags: SolveFlags): Promise<Job> {
  const { plugin: plugins = [], ignoreLimits, polish, formulation, preset, stopAtBound, trace } = flags;
  const agentsFlows =
    flags.distributed && (flags.backend ?? "auto") === "auto" && usesBackend({}, { formulation, preset });
  const backend = agentsFlows ? "diagonal" : flags.backend;
  const options = {
    ...Object.fromEntries(PASSED_ON.map((key) => [key, flags[key]])),
    start: await startOf(flags),
    // Left open, so that a preset decides.
    polish: polish ? undefined : false,
    ...(stopAtBound === false && { stopAtBound }),
    ...(trace !== undefined && { trace: true }),
  };
  return { instance, plugins, backend, ignoreLimits, deadline: deadlineOf(flags), options };
}
