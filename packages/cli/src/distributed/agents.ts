import { type OpenJob, problemOf, type Watch } from "@tree-admm/cluster/jobs";
import { emptyResult, InfeasibleError, type Model, type Result } from "@tree-admm/core";
import {
  addNoise,
  type ConsensusOptions,
  noisyShare,
  type Share,
  solveShares,
  splitInstance,
} from "@tree-admm/core/consensus";
import type { DistributedFlags } from "../flags/distributed.js";
import type { AgentJob } from "./remote-job.js";

export async function runOverNats(
  shares: readonly Share[],
  options: () => ConsensusOptions,
  flags: DistributedFlags,
  { job, model }: { job: AgentJob; model?: Model },
): Promise<Result> {
  const { solveSharesOverNats } = await import("@tree-admm/cluster/nats");
  const { withNats } = await import("./nats.js");
  const { hosts, agentTimeout: timeout, async, staleness, disclose, noise } = flags;
  return withNats(flags, (nats) =>
    solveSharesOverNats(
      shares,
      { ...options(), async, staleness, disclose },
      { ...nats, job, model, hosts, timeout, noise },
    ),
  );
}

async function run(opened: OpenJob, flags: DistributedFlags, watch: Watch): Promise<Result> {
  const { job, registry, model, environment } = opened;
  const { async, staleness, disclose, loss, delay, threads = 1 } = flags;
  const plugins = await registry.agents();
  const { noise } = flags;
  // No agent needs the true costs here, so none is given them.
  const shares = (flags.shares ?? splitInstance(job.instance, plugins, flags.agents)).map((share) =>
    noisyShare(noise === undefined ? share : addNoise(share, noise, plugins), plugins),
  );
  const options = () => ({ ...problemOf(opened, watch).options, async, staleness, disclose });
  const agentJob: AgentJob = { backend: environment.backend?.name, ignoreLimits: job.ignoreLimits };
  if (flags.nats !== undefined) return runOverNats(shares, options, flags, { job: agentJob, model });
  const context = { plugins, model, environment };
  if (threads === 1)
    return solveShares(shares, { ...options(), faults: { loss, delay, seed: job.options.seed } }, context);
  const { solveSharesOnThreads } = await import("@tree-admm/cluster/threads");
  const worker = new URL("./agents.worker.js", import.meta.url);
  return solveSharesOnThreads(shares, options(), {
    ...context,
    threads,
    worker,
    job: { ...agentJob, plugins: job.plugins },
  });
}

/** A solve by consensus: in this thread, on several, or on the hosts of a NATS server. */
export async function solveAmongAgents(opened: OpenJob, flags: DistributedFlags, watch: Watch): Promise<Result> {
  const began = performance.now();
  try {
    return await run(opened, flags, watch);
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    const seconds = (performance.now() - began) / 1e3;
    return emptyResult(opened.model.name, { stop: "infeasible", reason: error.message, seconds });
  }
}
