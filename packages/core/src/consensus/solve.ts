import type { Instance, Model, ModelEnvironment } from "../contracts/model.js";
import { InfeasibleError } from "../errors.js";
import { resolveOptions, type SolveOptions } from "../options.js";
import { buildResult, type Result } from "../result.js";
import { solveModel } from "../search.js";
import { Agent } from "./agent.js";
import type { AgentPlugin } from "./contracts.js";
import { runAgents } from "./driver.js";
import { type Faults, inProcessTransports } from "./in-process.js";
import { consensusResult } from "./report.js";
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

/** The share of a time limit that the agents get when a central step follows. */
const AGENTS_SHARE = 0.8;

const goesOnCentrally = (options: SolveOptions): boolean => {
  const { polish, exact } = resolveOptions(options);
  return polish || exact;
};

/** The seconds of the time limit that are the agents'. */
export function agentsTimeLimit(options: SolveOptions): number {
  return (options.timeLimit ?? Infinity) * (goesOnCentrally(options) ? AGENTS_SHARE : 1);
}

/** Unless `polish` is off: one central polish and bound from the agents' tree, in what is left of the time limit. */
export async function polishResult(model: Model, result: Result, options: SolveOptions): Promise<Result> {
  const cutShort = ["interrupted", "infeasible", "agent-lost"].includes(result.stop);
  if (cutShort || !goesOnCentrally(options)) return result;
  const { seconds, iterations, distributed } = result;
  const { timeLimit, onProgress } = options;
  const polished = await solveModel(model, {
    ...options,
    start: result.edges.length > 0 ? result : undefined,
    maxIterations: 0,
    restarts: 1,
    timeLimit: timeLimit === undefined ? undefined : Math.max(0, timeLimit - seconds),
    onProgress: onProgress && ((now) => onProgress({ ...now, iteration: iterations, seconds: seconds + now.seconds })),
  });
  return {
    ...polished,
    stop: polished.stop === "iterations" ? result.stop : polished.stop,
    iterations,
    seconds: seconds + polished.seconds,
    distributed: distributed && { ...distributed, objective: result.objective },
  };
}

async function runInProcess(
  shares: readonly Share[],
  options: InProcessOptions,
  context: ConsensusContext,
  began: number,
) {
  const { plugins, model } = context;
  const elapsed = (): number => (performance.now() - began) / 1e3;
  const settings = agentSettings(options);
  const environment = { ...context.environment, backend: options.backend ?? context.environment?.backend };
  const [transport] = inProcessTransports([shares.map(({ agent }) => agent)], options.faults);
  const agents = shares.map((share) => new Agent(share, settings, plugins, environment));
  const timeLimit = (model ? agentsTimeLimit(options) : (options.timeLimit ?? Infinity)) - elapsed();
  const { signal, onProgress } = options;
  const reports = await runAgents(agents, transport, { timeLimit, patience: Infinity, signal, onProgress }).finally(
    () => {
      for (const agent of agents) agent.dispose();
    },
  );
  const cutShort = signal?.aborted ? "interrupted" : "time-limit";
  const stop = reports.some((report) => report.stop) ? undefined : cutShort;
  const result = consensusResult(model ?? shares[0], reports, { seconds: elapsed(), stop });
  return model ? polishResult(model, result, options) : result;
}

/** Runs an agent for each share in this thread. */
export async function solveShares(
  shares: readonly Share[],
  options: InProcessOptions,
  context: ConsensusContext,
): Promise<Result> {
  return runInProcess(orderShares(shares), options, context, performance.now());
}

/** Splits an instance, and runs its agents in this thread. */
export async function solveDistributed(
  instance: Instance,
  options: InProcessOptions,
  context: ConsensusContext & { readonly model: Model },
): Promise<Result> {
  const began = performance.now();
  try {
    return await runInProcess(splitInstance(instance, context.plugins, options.agents), options, context, began);
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    const ending = { stop: "infeasible", reason: error.message, seconds: (performance.now() - began) / 1e3 } as const;
    return buildResult(context.model, { tree: null, bound: -Infinity, iterations: 0, ...ending });
  }
}
