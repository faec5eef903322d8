import * as z from "zod/mini";
import { count, edgeSet, formatVersion } from "./protocol.js";

/** A slot's topics end in the number of its first agent, so that a server's permissions can name them before any run. */
export const mailboxOf = (agents: readonly number[]): number => agents[0];
export const instructionsOf = (mailbox: number): string => `brief.${mailbox}`;
export const REPORTS = "reports";

export const agentInstructionsSchema = z.object({
  formatVersion,
  job: z.optional(z.unknown()),
  settings: z.looseObject({ staleness: count }),
  placement: z.array(z.array(count)),
  /** The largest scale of noise that any host has. */
  noise: z.optional(z.number()),
  /** The slot's shares, with their common topology once. Missing where the host has its own. */
  shipped: z.optional(z.object({ topology: z.unknown(), shares: z.array(z.looseObject({})) })),
});
export type AgentInstructions = z.infer<typeof agentInstructionsSchema>;

const figure = z.nullable(z.number());
const STOPS = ["gap", "converged", "iterations", "restarts", "time-limit", "interrupted", "infeasible"] as const;

export function hostReportSchema(edgeCount: number) {
  const report = z.object({
    agent: count,
    round: count,
    messages: count,
    bytes: count,
    dropped: count,
    waitingFor: z.array(count),
    rho: figure,
    noise: z.optional(z.number()),
    stop: z.nullable(z.enum(STOPS)),
    restart: count,
    iterations: count,
    residual: figure,
    primalResidual: figure,
    disagreement: z.number(),
    best: z.nullable(z.object({ objective: z.number(), violation: z.number(), edges: edgeSet(edgeCount) })),
  });
  // `ended`: the host's agents have stopped, and will not report again.
  return z.object({
    formatVersion,
    slot: count,
    ended: z.boolean(),
    reports: z.array(report),
    warnings: z.optional(z.array(z.string())),
  });
}
export type HostReport = z.infer<ReturnType<typeof hostReportSchema>>;
