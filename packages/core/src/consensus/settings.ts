import { InputError } from "../errors.js";
import { resolveOptions, type SolveOptions } from "../options/options.js";

export interface ConsensusOptions extends SolveOptions {
  /** How many connected regions to form. Without it each node is an agent. */
  readonly agents?: number;
  /** Go on with the neighbours' latest values instead of waiting for those of the last round. */
  readonly async?: boolean;
  /** With `async`: how many rounds old those values may be. */
  readonly staleness?: number;
  /** False keeps commodities, loads and capacities from the coordinator, even if the run then ends without a feasible tree. */
  readonly disclose?: boolean;
}

/** The options that all agents of a run must have in common, as plain JSON. */
export interface AgentSettings
  extends Pick<SolveOptions, "maxIterations" | "restarts" | "formulation" | "rho" | "penalty" | "preset" | "start"> {
  readonly seed: number;
  readonly tolerance: number;
  readonly repair: boolean;
  /** False leaves out the exchange search. */
  readonly polish?: boolean;
  /** False refuses the coordinator's fallback. Agents may differ in this. */
  readonly disclose?: boolean;
  /** 0 in a synchronous run. */
  readonly staleness: number;
}

const STALENESS = 8;

/** Checks the options, and keeps those that the agents need. */
export function agentSettings(options: ConsensusOptions): AgentSettings {
  const { seed, tolerance, repair, polish, maxIterations, restarts, formulation, rho, penalty, preset, start } =
    resolveOptions(options);
  const { staleness = STALENESS } = options;
  if (!Number.isSafeInteger(staleness) || staleness < 1) {
    throw new InputError(`must be a whole number, at least 1, not ${String(staleness)}`, "staleness");
  }
  if (options.staleness !== undefined && !options.async) throw new InputError("needs the option async", "staleness");
  if (penalty === "balancing") {
    throw new InputError("must be fixed or growing among agents, which all keep to one schedule", "penalty");
  }
  return {
    seed,
    tolerance,
    repair,
    polish,
    ...(options.disclose === false && { disclose: false }),
    staleness: options.async ? staleness : 0,
    maxIterations: maxIterations < Infinity ? maxIterations : undefined,
    restarts,
    formulation,
    rho,
    penalty,
    preset,
    start: typeof start === "object" ? { edges: start.edges } : start,
  };
}
