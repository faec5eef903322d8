import type { Model } from "../contracts/model.js";
import { resolveOptions, type SolveOptions } from "../options/options.js";
import type { Result } from "../result/result.js";
import { solveModel } from "../search/search.js";
import { type AgentReport, consensusResult, type Ending } from "./report.js";
import type { Share } from "./share.js";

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

/**
 * One central polish and bound from the agents' tree, in what is left of the time limit. There is none if `polish` is
 * off, or if the agents had noise, since its tree would follow from the true costs.
 */
export async function polishResult(model: Model, result: Result, options: SolveOptions): Promise<Result> {
  const cutShort = ["interrupted", "infeasible", "agent-lost", "storage-failed"].includes(result.stop);
  if (cutShort || result.distributed?.noise !== undefined || !goesOnCentrally(options)) return result;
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

/** The clock and the conclusion of a run among agents, whatever carries their messages. */
export class AgentRun {
  private readonly share: Share;
  private readonly options: SolveOptions;
  private readonly model: Model | undefined;
  private readonly began = performance.now();

  constructor(share: Share, options: SolveOptions, model: Model | undefined) {
    this.share = share;
    this.options = options;
    this.model = model;
  }

  elapsed(): number {
    return (performance.now() - this.began) / 1e3;
  }

  /** The agents' seconds that are left, possibly infinite. */
  remaining(): number {
    const { model, share, options } = this;
    const limit = model && !share.noise ? agentsTimeLimit(options) : (options.timeLimit ?? Infinity);
    return Math.max(0, limit - this.elapsed());
  }

  isCutShort(): boolean {
    return this.options.signal?.aborted === true || this.remaining() === 0;
  }

  /** Without a termination or a named cause, the run counts as cut short by the signal or else the time limit. */
  async conclude(reports: readonly AgentReport[], cause: Omit<Ending, "seconds"> = {}): Promise<Result> {
    const { model, options, share } = this;
    const cutShort = options.signal?.aborted ? "interrupted" : "time-limit";
    const stop = cause.stop ?? (reports.some((report) => report.stop) ? undefined : cutShort);
    const result = consensusResult(model ?? share, reports, {
      ...cause,
      stop,
      seconds: this.elapsed(),
      agents: share.agents,
    });
    return model ? polishResult(model, result, options) : result;
  }
}
