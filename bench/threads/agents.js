import { serveAgents } from "@tree-admm/cluster/threads";
import { agentPlugins } from "@tree-admm/models/agents";

await serveAgents(() => ({ plugins: agentPlugins }));
