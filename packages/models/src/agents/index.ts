import type { AgentPlugin } from "@tree-admm/core/consensus";
import { hopAgents } from "./hop/plugin.js";

export const agentPlugins: readonly AgentPlugin[] = [hopAgents];
