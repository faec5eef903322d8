import type { AgentPlugin } from "@tree-admm/core/consensus";
import { hopAgents } from "./hop/plugin.js";
import { radialAgents } from "./radial/plugin.js";

export const agentPlugins: readonly AgentPlugin[] = [hopAgents, radialAgents];
