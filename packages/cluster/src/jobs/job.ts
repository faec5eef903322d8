import type { Instance, MilpSolver, Model, ModelEnvironment, ModelPlugin, SolveOptions, Warn } from "@tree-admm/core";
import { usesBackend } from "@tree-admm/models/catalog";
import type { Problem } from "../restarts/worker-search.js";
import { beforeDeadline } from "./deadline.js";
import { Registry } from "./registry.js";

/** A solve as plain data, so that it can be handed to another thread or process. */
export interface Job {
  readonly instance: Instance;
  /** The plugins' modules. */
  readonly plugins: readonly string[];
  /** A backend's name. Without one, or with `auto`, the model takes its own convex step where it has one. */
  readonly backend?: string;
  readonly ignoreLimits?: boolean;
  /** The end of the time limit, in milliseconds since 1970. */
  readonly deadline?: number;
  readonly options: Omit<SolveOptions, "timeLimit" | "backend" | "milp" | "signal" | "onProgress" | "warn">;
}

export interface OpenJob {
  readonly job: Job;
  readonly registry: Registry;
  readonly plugin: ModelPlugin;
  readonly environment: ModelEnvironment;
  readonly model: Model;
  /** Complete but for the `Watch`. The time limit is what was left on opening. */
  readonly options: SolveOptions;
}

/** How the user follows a run and stops it. */
export type Watch = Pick<SolveOptions, "signal" | "onProgress"> & Pick<Problem, "observe">;

const DEFAULT_BACKEND = "native";
const DEFAULT_MILP_BACKEND = "highs";

export function secondsLeft({ deadline }: Job): number | undefined {
  return deadline === undefined ? undefined : Math.max(0, (deadline - Date.now()) / 1e3);
}

/** The backend that the job names, or else the default one where the convex step is a QP. */
export function backendName({ backend = "auto", options }: Job, plugin?: Partial<ModelPlugin>): string | undefined {
  if (backend !== "auto") return backend;
  return usesBackend(plugin ?? {}, options) ? DEFAULT_BACKEND : undefined;
}

/** The job with the time that is left now. */
export function problemOf({ job, model, options }: OpenJob, { observe, ...watch }: Watch): Problem {
  return { model, options: { ...options, ...watch, timeLimit: secondsLeft(job) }, observe };
}

/** Loads its solver only when called: the bound often closes the gap without one. */
function lazyMilp(registry: Registry): MilpSolver {
  return async (program, request) => {
    const began = performance.now();
    const { solveMilp } = await registry.backend(DEFAULT_MILP_BACKEND);
    if (!solveMilp) throw new Error(`${DEFAULT_MILP_BACKEND} has no mixed-integer solver`);
    const timeLimit = Math.max(0, request.timeLimit - (performance.now() - began) / 1e3);
    return solveMilp(program, { ...request, timeLimit });
  };
}

/**
 * Loads what the job names and builds its model; past `giveUpAt` that ends in `OutOfTime`. `report` gets each warning
 * once. A thread or host that only helps leaves it out, since the caller's own search gives the same warnings.
 */
export async function openJob(job: Job, report?: Warn, giveUpAt?: number): Promise<OpenJob> {
  const warned = new Set<string>();
  const warn: Warn = (message) => {
    if (!warned.has(message)) report?.(message);
    warned.add(message);
  };
  const registry = await Registry.load(job.plugins);
  const plugin = await registry.model(job.instance.model);
  const name = backendName(job, plugin);
  const backend = name === undefined ? undefined : await registry.backend(name);
  const environment = {
    projections: await registry.projections(),
    terms: registry.added("terms"),
    backend,
    ignoreLimits: job.ignoreLimits,
    warn,
  };
  const model = await beforeDeadline(giveUpAt, () => plugin.create(job.instance, environment));
  const milp = backend?.solveMilp ? undefined : lazyMilp(registry);
  const options = { ...job.options, backend, milp, warn, timeLimit: secondsLeft(job) };
  return { job, registry, plugin, environment, model, options };
}
