import type { ModelEnvironment } from "@tree-admm/core";
import {
  Agent,
  type AgentCheckpoint,
  type AgentPlugin,
  type AgentSettings,
  checkMemory,
  type Share,
} from "@tree-admm/core/consensus";

/** What a host needs besides the shares to build agents. */
export interface AgentKit {
  readonly plugins: readonly AgentPlugin[];
  readonly environment?: ModelEnvironment;
}

/** Builds the kit from the plain data that was given as `job`, in another thread or process. */
export type OpenAgents = (job: unknown) => AgentKit | Promise<AgentKit>;

/** Builds one host's agents for the length of `work`. `onMachine` counts those of its other threads too. */
export async function withAgents<Value>(
  setup: { shares: readonly Share[]; settings: AgentSettings; checkpoints?: AgentCheckpoint[]; onMachine?: number },
  { plugins, environment }: AgentKit,
  work: (agents: Agent[]) => Promise<Value>,
): Promise<Value> {
  const agents: Agent[] = [];
  try {
    for (const [i, share] of setup.shares.entries()) {
      agents.push(new Agent(share, setup.settings, plugins, environment, setup.checkpoints?.[i]));
    }
    checkMemory(agents, setup.onMachine);
    return await work(agents);
  } finally {
    for (const agent of agents) agent.dispose();
  }
}
