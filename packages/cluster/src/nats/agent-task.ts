import { InputError, type Result } from "@tree-admm/core";
import {
  type Agent,
  agentSettings,
  consensusResult,
  type Ending,
  noisyShare,
  parseShare,
  runAgents,
  type Share,
} from "@tree-admm/core/consensus";
import { type OpenAgents, withAgents } from "../agents/local-agents.js";
import { Condition, now } from "../condition.js";
import { type AgentInstructions, agentInstructionsSchema, instructionsOf, REPORTS } from "./agent-protocol.js";
import { CheckpointSeal } from "./checkpoint.js";
import { encode } from "./protocol.js";
import { ReplicaCheck } from "./replica-check.js";
import { NatsTransport } from "./transport.js";
import type { Assignment } from "./worker-connection.js";

const SECONDS_BETWEEN_SAVES = 0.5;
/** Large states are saved less often, so that saving takes at most this share of the time. */
const SAVING_SHARE = 0.1;

const checkpointOf = (mailbox: number): string => `checkpoint.${mailbox}`;

export interface AgentHost {
  readonly open: OpenAgents;
  /** Missing where the coordinator sends them. */
  readonly shares?: readonly Share[];
  readonly disclose?: boolean;
  readonly onResult?: (result: Result, share: Share) => void | Promise<void>;
}

function sharesOf({ placement, shipped }: AgentInstructions, slot: number, own?: readonly Share[]): Share[] {
  const known = own ?? shipped?.shares.map((share) => parseShare({ ...share, topology: shipped.topology })) ?? [];
  return placement[slot].map((agent) => {
    const share = known.find((candidate) => candidate.agent === agent);
    if (!share) throw new InputError(`the share of agent ${agent} is not here`);
    return share;
  });
}

/** Returns the seconds for which it held the agents up. */
async function saveCheckpoint(
  { stream, mailbox }: Assignment,
  agents: Agent[],
  transport: NatsTransport,
  seal: CheckpointSeal,
) {
  const began = now();
  const mail = transport.cursor();
  const sealed = seal.close({ formatVersion: 1, agents: agents.map((agent) => agent.checkpoint()), mail });
  const cost = now() - began;
  // A successor will not send again what went out before this moment, so that must be stored first.
  await transport.settle();
  await stream.trim(checkpointOf(mailbox), await stream.put(checkpointOf(mailbox), sealed));
  await transport.forget(mail);
  return cost;
}

/** What a host knows at the end: the best tree, what its own agents sent, and their part of the objective. */
function hostResult(shares: readonly Share[], agents: readonly Agent[], ending: Ending): Result {
  const reports = agents.map((agent) => agent.report());
  const reason = reports.some(({ stop }) => stop) ? undefined : "this host left before the agents had ended";
  const result = consensusResult(shares[0], reports, { ...ending, reason });
  const { distributed, edges } = result;
  const tree = edges.map(({ row }) => row - 1).join();
  // An agent that was cut short may not have heard of the best tree yet.
  const costs = agents.map((agent, i) => (reports[i].best?.edges.join() === tree ? agent.ownCost() : null));
  const ownCost = costs.reduce((sum, cost) => (sum === null || cost === null ? null : sum + cost));
  // Of shares that came with their noise in them, the true costs are not known here.
  const key = shares.some(({ noise }) => noise && !noise.steps) ? "ownNoisyCost" : "ownCost";
  const own = { ownAgents: agents.map(({ index }) => index), [key]: ownCost };
  return { ...result, distributed: distributed && { ...distributed, ...own } };
}

/** Runs the agents of one slot: from their last checkpoint and the messages since then, or else from the start. */
export async function runAgentTask(assignment: Assignment, host: AgentHost): Promise<void> {
  const { stream, slot, mailbox } = assignment;
  const began = now();
  const instructions = await stream.instructions(instructionsOf(mailbox), agentInstructionsSchema);
  const { staleness } = instructions.settings;
  const settings = agentSettings({
    ...instructions.settings,
    ...(host.disclose === false && { disclose: false }),
    async: staleness > 0,
    staleness: staleness || undefined,
  });
  const shares = sharesOf(instructions, slot, host.shares);
  const opened = await host.open(instructions.job);
  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (!warned.has(message)) (opened.environment?.warn ?? stream.connection.log)(message);
    warned.add(message);
  };
  const kit = { ...opened, environment: { ...opened.environment, warn } };
  // A key from the true costs would let a reader of the checkpoint test guesses of them.
  const seal = new CheckpointSeal(
    stream.run,
    shares.map((share) => noisyShare(share, kit.plugins)),
  );
  const saved = await stream.newest(checkpointOf(mailbox), (sealed) => seal.open(sealed));
  await withAgents({ shares, settings, checkpoints: saved?.agents }, kit, async (agents) => {
    const from = saved ? `rejoining from round ${agents[0].round}` : "starting";
    stream.connection.log(`run ${stream.run}: ${from} with ${agents.length} of ${shares[0].agents} agents`);
    const check = new ReplicaCheck(stream, instructions.placement, slot, shares, kit.plugins);
    await check.publish();
    const transport = new NatsTransport(stream, instructions.placement, slot, saved?.mail);
    const finished = new AbortController();
    const report = async (ended: boolean): Promise<void> => {
      const reports = agents.map((agent) => agent.report());
      const warnings = [...warned, ...(await check.warnings())];
      await stream.put(REPORTS, encode({ formatVersion: 1, slot, ended, reports, warnings }));
    };
    const record = async (): Promise<void> => {
      const { signal } = finished;
      for (let cost = 0; ; ) {
        await new Condition().wait(Math.max(SECONDS_BETWEEN_SAVES, cost / SAVING_SHARE), signal);
        if (signal.aborted) return;
        cost = await saveCheckpoint(assignment, agents, transport, seal);
        if (!signal.aborted) await report(false);
      }
    };
    // The coordinator decides who is lost, so these agents wait for as long as the run lasts.
    const driving = { timeLimit: assignment.remaining(), patience: Infinity, signal: assignment.stop };
    const running = runAgents(agents, transport, driving).finally(() => finished.abort());
    try {
      await Promise.all([running, stream.inBackground(record())]);
      // The termination message must be stored for the neighbours before the coordinator releases this host.
      await transport.settle();
      await report(true);
    } finally {
      const ending = { seconds: now() - began, noise: instructions.noise };
      await host.onResult?.(hostResult(shares, agents, ending), shares[0]);
    }
  });
}
