import type { Instance, Model, ModelEnvironment } from "../contracts/model.js";
import { InfeasibleError } from "../errors.js";
import { resolveOptions } from "../options/options.js";
import { buildResult, type Result } from "../result/result.js";
import type { Warn } from "../warn.js";
import { Agent } from "./agent.js";
import { AgentRun } from "./agent-run.js";
import type { AgentPlugin } from "./contracts.js";
import { runAgents } from "./driver.js";
import { type Faults, inProcessTransports } from "./in-process.js";
import { checkMemory } from "./memory.js";
import { warnOfDisagreements } from "./replicas.js";
import { agentSettings, type ConsensusOptions } from "./settings.js";
import type { Share } from "./share.js";
import { orderShares, splitInstance } from "./split.js";

export interface InProcessOptions extends ConsensusOptions {
  /** Simulates a bad network. */
  readonly faults?: Faults;
}

export interface ConsensusContext {
  readonly plugins: readonly AgentPlugin[];
  /** The whole instance, to check, explain and polish the agents' tree. The agents never see it. */
  readonly model?: Model;
  readonly environment?: ModelEnvironment;
}

/** Every agent gives the same warnings. */
function eachOnce(warn: Warn): Warn {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) warn(message);
    given.add(message);
  };
}

/** Runs an agent for each share in this thread. */
export async function solveShares(
  given: readonly Share[],
  options: InProcessOptions,
  context: ConsensusContext,
): Promise<Result> {
  const shares = orderShares(given);
  const run = new AgentRun(shares[0], options, context.model);
  warnOfDisagreements(shares, context.plugins, options.warn);
  const settings = agentSettings(options);
  const { backend = context.environment?.backend, warn = context.environment?.warn } = options;
  const environment = { ...context.environment, backend, warn: warn && eachOnce(warn) };
  const [transport] = inProcessTransports([shares.map(({ agent }) => agent)], options.faults);
  const agents = shares.map((share) => new Agent(share, settings, context.plugins, environment));
  checkMemory(agents);
  const driving = { ...options, model: context.model, timeLimit: run.remaining(), patience: Infinity };
  const reports = await runAgents(agents, transport, driving).finally(() => {
    for (const agent of agents) agent.dispose();
  });
  return run.conclude(reports);
}

/** Splits an instance, and runs its agents in this thread. */
export async function solveDistributed(
  instance: Instance,
  options: InProcessOptions,
  context: ConsensusContext & { readonly model: Model },
): Promise<Result> {
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1e3;
  try {
    const shares = splitInstance(instance, context.plugins, options.agents);
    const { timeLimit } = resolveOptions(options);
    return await solveShares(shares, { ...options, timeLimit: Math.max(0, timeLimit - elapsed()) }, context);
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    const ending = { stop: "infeasible", reason: error.message, seconds: elapsed() } as const;
    return buildResult(context.model, { tree: null, bound: -Infinity, iterations: 0, ...ending });
  }
}
