import type { Model } from "../contracts/model.js";
import type { Progress, SolveOptions } from "../options/options.js";
import { pause } from "../search/pause.js";
import type { Agent, Send } from "./agent.js";
import type { Transport } from "./contracts.js";
import type { AgentReport } from "./report.js";
import { AgentTrace } from "./trace.js";

export interface DriverOptions extends Pick<SolveOptions, "timeLimit" | "signal" | "onProgress" | "trace"> {
  /** Evaluates the iterates of a trace. */
  readonly model?: Model;
  /** The timeout: seconds in which no agent here could take a step, after which they are given up. */
  readonly patience?: number;
  /** Called after each sweep over the agents, before their messages are flushed: the place for a checkpoint. */
  onSweep?(): void | Promise<void>;
}

const TIMEOUT_SECONDS = 30;
/** The agents get this long to agree on stopping: a share of the time limit, and at most so many seconds. */
const GRACE = { share: 0.05, seconds: 0.5 };
/** A silence this long leads to a resend. Each further one may be twice as long, up to the longest. */
const SILENCE_MILLISECONDS = { first: 100, longest: 400 };
const SECONDS_BETWEEN_PAUSES = 0.05;

/** The progress of a whole run, as one agent knows it. */
export function progressOf(report: AgentReport, seconds: number): Progress {
  const { restart, iterations, best, rho, primalResidual, residual, disagreement } = report;
  const objective = best?.violation === 0 ? best.objective : null;
  const loop = { rho, primalResidual, residual, disagreement };
  return { phase: "admm", restart, iteration: iterations, seconds, objective, bound: null, ...loop };
}

/**
 * Runs one host's agents until they are done, the time is up or a neighbour stays away. A report without a `stop`
 * tells of an agent that was cut short. The transport is left open.
 */
export async function runAgents(
  agents: readonly Agent[],
  transport: Transport,
  { timeLimit = Infinity, patience = TIMEOUT_SECONDS, signal, onProgress, onSweep, trace, model }: DriverOptions = {},
): Promise<AgentReport[]> {
  const began = performance.now();
  const clock = (): number => (performance.now() - began) / 1e3;
  const byIndex = new Map(agents.map((agent) => [agent.index, agent]));
  const senders = agents.map(
    ({ index }): Send =>
      (to, bytes) =>
        transport.send(index, to, bytes),
  );
  const deliver = (to: number, bytes: Uint8Array): void => void byIndex.get(to)?.receive(bytes);
  const tracer = trace && onProgress ? new AgentTrace(agents, model) : undefined;
  const progress = (report: AgentReport): void =>
    onProgress?.({ ...progressOf(report, clock()), ...(tracer && { iterates: tracer.take() }) });
  const grace = Math.min(GRACE.seconds, GRACE.share * timeLimit);
  let deadline = timeLimit;
  let [now, stepped, paused, silence] = [0, 0, 0, SILENCE_MILLISECONDS.first];
  while (now < deadline && now - stepped <= patience && !agents.every(({ done }) => done)) {
    const stop = signal?.aborted ? "interrupted" : now >= timeLimit - grace ? "time-limit" : null;
    if (stop) deadline = Math.min(deadline, now + grace);
    transport.receive(deliver);
    let moved = false;
    for (let i = 0; i < agents.length && now < deadline; i++) {
      if (stop) agents[i].requestStop(stop);
      agents[i].setClock(now, timeLimit);
      if (!agents[i].step(senders[i])) continue;
      moved = true;
      now = clock();
    }
    tracer?.observe();
    if (onSweep) await onSweep();
    transport.flush();
    if (moved) {
      [stepped, silence] = [clock(), SILENCE_MILLISECONDS.first];
    } else if (!(await transport.wait(Math.max(0, Math.min(silence, 1e3 * (deadline - now)))))) {
      for (const [i, agent] of agents.entries()) agent.resend(senders[i]);
      transport.flush();
      silence = Math.min(2 * silence, SILENCE_MILLISECONDS.longest);
    }
    now = clock();
    if (now - paused < SECONDS_BETWEEN_PAUSES) continue;
    if (onProgress) progress(agents[0].report());
    await pause();
    paused = clock();
  }
  const reports = agents.map((agent) => agent.report());
  if (reports.length > 0) progress(reports[0]);
  return reports;
}
