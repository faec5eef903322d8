import type { Problem } from "@tree-admm/cluster";
import { solveOnThreads } from "@tree-admm/cluster/threads";
import type { Result } from "@tree-admm/core";
import { type OpenJob, secondsLeft, type Watch } from "../job.js";
import type { DistributedFlags } from "./flags.js";

/** A centralized solve with its restarts on threads, or on the hosts of a NATS server. */
export async function spreadRestarts(
  { job, model, options }: OpenJob,
  flags: DistributedFlags,
  watch: Partial<Watch>,
  observe?: Problem["observe"],
): Promise<Result> {
  const problem = (): Problem => ({ model, options: { ...options, ...watch, timeLimit: secondsLeft(job) }, observe });
  if (flags.nats === undefined) {
    const worker = new URL("./restarts.worker.js", import.meta.url);
    return solveOnThreads(problem(), { threads: flags.threads ?? 1, worker, job });
  }
  const { solveRestartsOverNats } = await import("@tree-admm/cluster/nats");
  const { withNats } = await import("./nats.js");
  const { jobForHosts } = await import("./remote-job.js");
  return withNats(flags, (nats) => solveRestartsOverNats(problem(), { ...nats, job: jobForHosts(job) }));
}
