import type { Result } from "@tree-admm/core";
import {
  type AgentReport,
  type AgentSettings,
  agentSettings,
  type ConsensusContext,
  type ConsensusOptions,
  orderShares,
  runAgents,
  type Share,
} from "@tree-admm/core/consensus";
import { AgentRun } from "../agents/agent-run.js";
import { type OpenAgents, withAgents } from "../agents/local-agents.js";
import { type Placement, placeEvenly } from "../agents/placement.js";
import { now } from "../bell.js";
import { Crew, checkThreadCount, type ThreadOptions } from "./crew.js";
import { type ThreadMessage, ThreadTransport } from "./transport.js";

interface Task {
  readonly job: unknown;
  readonly shares: readonly Share[];
  readonly settings: AgentSettings;
  readonly placement: Placement;
  /** In milliseconds since 1970, the one clock that threads share. */
  readonly deadline: number;
}

/** How long to wait for the other threads' reports after a run that was cut short. */
const SECONDS_FOR_LAST_REPORTS = 0.25;

async function gatherReports(crew: Crew<ThreadMessage>, transport: ThreadTransport, agreed: boolean) {
  const deadline = agreed ? Infinity : now() + SECONDS_FOR_LAST_REPORTS;
  for (transport.poll(); transport.reports.length < crew.others.length && now() < deadline; transport.poll()) {
    await crew.wait(deadline - now());
  }
  return transport.reports.flat();
}

/** Like `solveShares`, with the agents spread over threads. A synchronous run takes the same steps as on one thread. */
export async function solveSharesOnThreads(
  given: readonly Share[],
  options: ConsensusOptions,
  context: ConsensusContext & ThreadOptions,
): Promise<Result> {
  checkThreadCount(context.threads);
  const { signal, onProgress } = options;
  const shares = orderShares(given);
  const run = new AgentRun(shares[0], options, context.model);
  const placement = placeEvenly(shares, context.threads);
  const settings = agentSettings(options);
  const common = { job: context.job, settings, placement, deadline: Date.now() + 1e3 * run.remaining() };
  const taskOf = (thread: number): Task => ({ ...common, shares: placement[thread].map((agent) => shares[agent]) });
  const crew = Crew.start<ThreadMessage>(placement.length, context.worker, taskOf);
  const transport = new ThreadTransport(crew, placement);
  const stopOthers = (): void => crew.broadcast("stop");
  let reports: AgentReport[];
  try {
    signal?.addEventListener("abort", stopOthers);
    const environment = { ...context.environment, backend: options.backend ?? context.environment?.backend };
    reports = await withAgents(taskOf(0), { ...context, environment }, (agents) =>
      runAgents(agents, transport, { timeLimit: run.remaining(), patience: Infinity, signal, onProgress }),
    );
    const agreed = reports.every(({ stop }) => stop !== null);
    reports.push(...(await gatherReports(crew, transport, agreed)));
  } finally {
    signal?.removeEventListener("abort", stopOthers);
    await transport.close();
  }
  return run.conclude(reports);
}

/** The whole body of the module that `solveSharesOnThreads` gets as `worker`. */
export async function serveAgents(open: OpenAgents): Promise<void> {
  const { crew, task } = Crew.join<ThreadMessage, Task>();
  const transport = new ThreadTransport(crew, task.placement);
  const reports = await withAgents(task, await open(task.job), (agents) => {
    const timeLimit = Math.max(0, task.deadline - Date.now()) / 1e3;
    return runAgents(agents, transport, { timeLimit, patience: Infinity, signal: transport.stopping.signal });
  });
  crew.post(0, reports);
}
