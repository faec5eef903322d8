import { openJob } from "@tree-admm/cluster/jobs";
import { serveOverNats } from "@tree-admm/cluster/nats";
import type { Result } from "@tree-admm/core";
import type { Share } from "@tree-admm/core/consensus";
import { withNats } from "../distributed/nats.js";
import { jobFromNetwork, openAgentKit } from "../distributed/remote-job.js";
import { loadShares, shareFilesAt } from "../distributed/share-files.js";
import { answerOfTopology } from "../distributed/topology-answer.js";
import { ExitCode, UsageError } from "../exit.js";
import type { AgentFlags } from "../flags/distributed.js";
import { interruptSignal } from "../interrupt.js";
import { checkDestinations, checkDrawable, deliver } from "../output/deliver.js";
import { printError } from "../output/terminal.js";
import { loadRegistry } from "../plugins.js";

/** A host's exit code tells whether it did its work, not what the runs found. A file that fails must not end a run. */
async function show(result: Result, share: Share, flags: AgentFlags): Promise<void> {
  let { exitCode } = process;
  await deliver(answerOfTopology(result, share), flags).catch((error: Error) => {
    printError(error.message);
    exitCode = ExitCode.usage;
  });
  process.exitCode = exitCode;
}

/** Serves runs until Ctrl-C, which is the ordinary way to end it. */
export async function agent(files: readonly string[], flags: AgentFlags): Promise<void> {
  const { plugin = [], name, once, disclose } = flags;
  const registry = await loadRegistry(plugin);
  if (flags.noise !== undefined && files.length === 0) throw new UsageError("--noise needs this host's own shares");
  checkDestinations(flags, files.flatMap(shareFilesAt));
  checkDrawable(flags, { model: "" });
  const noise = flags.noise === undefined ? undefined : { scale: flags.noise, plugins: await registry.agents() };
  const shares = files.length > 0 ? await loadShares(files, noise) : undefined;
  await withNats(flags, (nats) =>
    serveOverNats({
      ...nats,
      name,
      once,
      shares,
      disclose,
      signal: interruptSignal(),
      onResult: (result, share) => show(result, share, flags),
      openAgents: (job) => openAgentKit(job, registry),
      openProblem: (job) => openJob(jobFromNetwork(job, plugin)),
    }),
  );
}
