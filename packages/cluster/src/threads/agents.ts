import type { Result } from "@tree-admm/core";
import {
  type AgentReport,
  AgentRun,
  type AgentSettings,
  agentSettings,
  type ConsensusContext,
  type ConsensusOptions,
  orderShares,
  runAgents,
  type Share,
  warnOfDisagreements,
} from "@tree-admm/core/consensus";
import { type OpenAgents, withAgents } from "../agents/local-agents.js";
import { type Placement, placeEvenly } from "../agents/placement.js";
import { now } from "../condition.js";
import { type ThreadMessage, ThreadTransport } from "./transport.js";
import { checkThreadCount, type ThreadOptions, WorkerPool } from "./worker-pool.js";

interface AgentThreadData {
  readonly job: unknown;
  readonly shares: readonly Share[];
  readonly settings: AgentSettings;
  readonly placement: Placement;
  /** In milliseconds since 1970, the one clock that threads share. */
  readonly deadline: number;
}

/** How long to wait for the other threads' reports after a run that was cut short. */
const SECONDS_FOR_LAST_REPORTS = 0.25;

async function gatherReports(pool: WorkerPool<ThreadMessage>, transport: ThreadTransport, agreed: boolean) {
  const deadline = agreed ? Infinity : now() + SECONDS_FOR_LAST_REPORTS;
  for (transport.poll(); transport.reports.length < pool.others.length && now() < deadline; transport.poll()) {
    await pool.wait(deadline - now());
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
  const { signal, onProgress, trace } = options;
  const { model } = context;
  const shares = orderShares(given);
  warnOfDisagreements(shares, context.plugins, options.warn);
  const run = new AgentRun(shares[0], options, context.model);
  const placement = placeEvenly(shares, context.threads);
  const settings = agentSettings(options);
  const common = { job: context.job, settings, placement, deadline: Date.now() + 1e3 * run.remaining() };
  const taskOf = (thread: number): AgentThreadData => ({
    ...common,
    shares: placement[thread].map((agent) => shares[agent]),
  });
  const pool = WorkerPool.start<ThreadMessage>(placement.length, context.worker, taskOf);
  const transport = new ThreadTransport(pool, placement);
  const stopOthers = (): void => pool.broadcast("stop");
  let reports: AgentReport[];
  try {
    signal?.addEventListener("abort", stopOthers);
    const environment = { ...context.environment, backend: options.backend ?? context.environment?.backend };
    reports = await withAgents({ ...taskOf(0), onMachine: shares.length }, { ...context, environment }, (agents) =>
      runAgents(agents, transport, {
        timeLimit: run.remaining(),
        patience: Infinity,
        signal,
        onProgress,
        trace,
        model,
      }),
    );
    const agreed = reports.every(({ stop }) => stop !== null);
    reports.push(...(await gatherReports(pool, transport, agreed)));
  } finally {
    signal?.removeEventListener("abort", stopOthers);
    await transport.close();
  }
  return run.conclude(reports);
}

/** The whole body of the module that `solveSharesOnThreads` gets as `worker`. */
export async function serveAgents(open: OpenAgents): Promise<void> {
  const { pool, task } = WorkerPool.join<ThreadMessage, AgentThreadData>();
  const transport = new ThreadTransport(pool, task.placement);
  const { plugins, environment } = await open(task.job);
  // The main thread's agents give the same warnings.
  const reports = await withAgents(task, { plugins, environment: { ...environment, warn() {} } }, (agents) => {
    const timeLimit = Math.max(0, task.deadline - Date.now()) / 1e3;
    return runAgents(agents, transport, { timeLimit, patience: Infinity, signal: transport.stopping.signal });
  });
  pool.post(0, reports);
}
