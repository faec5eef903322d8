import { closeSync, openSync, readSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { InputError, type Result } from "@tree-admm/core";
import type { SolveFlags } from "../flags/solve.js";
import { type OpenJob, secondsLeft, type Watch } from "../job.js";
import { checkCombinations } from "./combinations.js";

/** Below these a thread's start costs about as much as it gains. */
const LARGE = { edges: 400, seconds: 1 };
/** Every thread holds a model of its own, so memory limits the default. */
const MOST_THREADS_BY_DEFAULT = 4;
const MOST_EDGES_OVER_ALL_THREADS = 2_000_000;
const HEAD_BYTES = 256;
/** The libraries' options that a flag of the same name sets. */
const OWN_OPTIONS = ["agents", "staleness", "loss", "delay", "threads"];

function defaultThreads({ job, model, options }: OpenJob): number {
  const { edgeCount } = model.graph;
  // Threads would divide a count of iterations among them, and each load a QP solver.
  if (options.maxIterations !== undefined || options.backend) return 1;
  if (edgeCount < LARGE.edges || (secondsLeft(job) ?? Infinity) < LARGE.seconds) return 1;
  const affordable = Math.ceil(MOST_EDGES_OVER_ALL_THREADS / edgeCount);
  // Without a time limit one seed must give one result on every machine, so the cores do not count.
  return Math.min(
    affordable,
    job.deadline === undefined ? 2 : Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT),
  );
}

async function dispatch(opened: OpenJob, flags: SolveFlags, watch: Watch): Promise<Result | null> {
  if (flags.distributed) return (await import("./agents.js")).solveAmongAgents(opened, flags, watch);
  const threads = flags.threads ?? defaultThreads(opened);
  if (threads === 1 && flags.nats === undefined) return null;
  const spread = { ...flags, threads };
  // The supervisor may cut a run off, which over NATS is harmless only in the proof, when the stream is gone.
  const blocks = opened.options.exact || (opened.options.backend && flags.nats === undefined);
  if (blocks) return (await import("../solve/supervise.js")).supervise(opened, watch, spread);
  return (await import("./restarts.js")).spreadRestarts(opened, spread, watch);
}

/** Null for an ordinary run on one thread. */
export async function solveAcross(opened: OpenJob, flags: SolveFlags, watch: Watch): Promise<Result | null> {
  checkCombinations(flags);
  return dispatch(opened, flags, watch).catch((error) => {
    const ofFlag = error instanceof InputError && OWN_OPTIONS.includes(error.place ?? "");
    throw ofFlag ? new InputError(error.problem, `--${error.place}`) : error;
  });
}

/** Whether the input of `solve` is a folder of shares, or one share. What cannot be read is left to the usual reader. */
export function isSplit(file: string): boolean {
  try {
    const found = statSync(file);
    if (!found.isFile()) return file !== "-" && found.isDirectory();
    const head = Buffer.alloc(HEAD_BYTES);
    const handle = openSync(file, "r");
    readSync(handle, head);
    closeSync(handle);
    return /^\W*\{[^{[]*"kind"\s*:\s*"share"/.test(head.toString());
  } catch {
    return false;
  }
}
