import { InputError } from "@tree-admm/core";
import type { AgentRun, Ending, Share } from "@tree-admm/core/consensus";
import { placeTogether } from "../agents/placement.js";
import type { NatsCoordinator } from "./coordinator.js";
import type { HostAnswer } from "./protocol.js";

/** Why a run ends before the agents have terminated. */
export type Cause = Omit<Ending, "seconds">;

/** The agents of one slot. */
export interface Group {
  readonly agents: readonly number[];
  /** Whether the coordinator sends their shares. If not, their host has them. */
  readonly shipped: boolean;
}

/**
 * Divides the agents among the hosts that have answered. A host with shares of its own keeps those; the rest go to
 * the hosts that take any work, if the coordinator has all shares. `unplaced` lists the agents that are left.
 */
function place(answers: readonly HostAnswer[], shares: readonly Share[], most = Infinity) {
  const total = shares[0].agents;
  const left = new Set(Array(total).keys());
  const groups: Group[] = answers
    .map(({ holds }) => ({ agents: (holds ?? []).filter((agent) => left.delete(agent)), shipped: false }))
    .filter(({ agents }) => agents.length > 0);
  const open = answers.filter(({ holds }) => holds === null).length;
  if (open === 0 || shares.length < total) return { groups, unplaced: [...left] };
  const rest = shares.filter(({ agent }) => left.has(agent));
  for (const agents of placeTogether(rest, Math.min(open, Math.max(1, most - groups.length))))
    groups.push({ agents, shipped: true });
  return { groups, unplaced: [] };
}

/** How long after the first host the others have to answer, when the user has not said how many there are. */
const SECONDS_TO_ANSWER = 1;

/** Waits for hosts, and returns the groups of agents or else why the run cannot begin. */
export async function discoverHosts(
  coordinator: NatsCoordinator,
  run: AgentRun,
  shares: readonly Share[],
  wanted: number | undefined,
): Promise<Group[] | Cause> {
  const { membership, timeout } = coordinator;
  const notes = new Set<string>();
  for (let enough = timeout; !run.isCutShort(); await coordinator.changed.wait()) {
    if (coordinator.connection.denial) throw new InputError(coordinator.connection.denial, "NATS");
    const present = membership.present().map(({ answer }) => answer);
    const answers = present.filter(({ otherSplit }) => !otherSplit);
    for (const { name } of present.filter(({ otherSplit }) => otherSplit)) {
      const note = `${name} has the shares of another split`;
      if (!notes.has(note)) coordinator.connection.log(note);
      notes.add(note);
    }
    const within = [`within ${timeout} s`, ...notes].join("; ");
    const { groups, unplaced } = place(answers, shares, wanted);
    const late = coordinator.clock >= timeout;
    if (unplaced.length > 0) {
      if (late) return loss(unplaced, shares[0], `found no host ${within}`);
    } else if (wanted === undefined) {
      enough = Math.min(enough, coordinator.clock + SECONDS_TO_ANSWER);
      if (coordinator.clock >= enough || groups.every(({ shipped }) => !shipped)) return groups;
    } else if (answers.length >= wanted) {
      return groups;
    } else if (late) {
      return { stop: "agent-lost", reason: `only ${answers.length} of ${wanted} hosts answered ${within}` };
    }
  }
  return notes.size > 0 ? { reason: [...notes].join("; ") } : {};
}

export function canHost({ holds }: HostAnswer, { agents, shipped }: Group): boolean {
  return holds === null ? shipped : agents.every((agent) => holds.includes(agent));
}

const MOST_NAMED = 8;

/** Agents as messages name them: by number, and by a node that each stands for. */
export function nameAgents(agents: readonly number[], { topology: { nodes, owner } }: Share): string {
  const names = agents
    .slice(0, MOST_NAMED)
    .map((agent) => `${agent} (node ${JSON.stringify(nodes[owner.indexOf(agent)])})`);
  const more = agents.length > MOST_NAMED ? ` and ${agents.length - MOST_NAMED} more` : "";
  return `${agents.length === 1 ? "agent" : "agents"} ${names.join(", ")}${more}`;
}

export function loss(agents: readonly number[], share: Share, how: string): Cause {
  return { stop: "agent-lost", reason: `${nameAgents(agents, share)} ${how}`, lost: agents };
}
