import { serveOverNats } from "@tree-admm/cluster/nats";
import { interruptSignal } from "../interrupt.js";
import { openJob } from "../job.js";
import { Registry } from "../plugins/registry.js";
import { openAgentKit } from "./agent-kit.js";
import type { AgentFlags } from "./flags.js";
import { withNats } from "./nats.js";
import { jobFromNetwork } from "./remote-job.js";
import { loadShares } from "./share-files.js";

/** Serves runs until Ctrl-C, which is the ordinary way to end it. */
export async function agent(files: readonly string[], flags: AgentFlags): Promise<void> {
  const { plugin = [], name, once } = flags;
  const registry = await Registry.load(plugin);
  const shares = files.length > 0 ? await loadShares(files) : undefined;
  await withNats(flags, (nats) =>
    serveOverNats({
      ...nats,
      name,
      once,
      shares,
      signal: interruptSignal(),
      openAgents: (job) => openAgentKit(job, registry),
      openProblem: (job) => openJob(jobFromNetwork(job, plugin)),
    }),
  );
}
