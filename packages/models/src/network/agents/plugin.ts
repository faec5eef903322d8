import { InputError } from "@tree-admm/core";
import type { AgentPlugin } from "@tree-admm/core/consensus";
import { warnOfBackend } from "../../shared/agent-trees.js";
import { mapEdgeCosts } from "../../shared/own-data.js";
import { prepareNetwork, prepareOwnNetwork } from "./divide.js";
import { LocalEvaluator } from "./evaluation.js";
import { centralFallback } from "./fallback.js";
import { flowFormulation } from "./flow.js";
import { localData } from "./local-data.js";
import { pathFormulation } from "./path.js";
import { assembleNetwork, readNetworkData } from "./share.js";

const agentsOf = (name: "hop" | "network"): AgentPlugin => ({
  name,
  description: "Each agent holds the data of its edges, its nodes' loads and the commodities that start there",
  prepare: (instance) => prepareNetwork(instance, name),
  prepareOwn: (common, own, owns) => prepareOwnNetwork(common, own, owns, name),
  assemble: assembleNetwork,
  replicated(share) {
    const { edges, commodities: _commodities, loads: _loads, ...common } = readNetworkData(share);
    return { common, edges: new Map(edges.map((data) => [data.edge, data])) };
  },
  mapCosts: (share, change) => mapEdgeCosts(readNetworkData(share), change),
  localize(share, context) {
    const { formulation = "path" } = context.settings;
    if (formulation !== "path" && formulation !== "flow") {
      throw new InputError(`must be path or flow among agents, not ${JSON.stringify(formulation)}`, "formulation");
    }
    if (formulation === "path") warnOfBackend(context);
    const local = localData(share, context);
    const evaluator = new LocalEvaluator(share, local);
    return {
      ...(formulation === "path" ? pathFormulation : flowFormulation)(local, context.settings),
      fallback: centralFallback(share, local, context),
      examine: (trees) => evaluator.examine(trees),
    };
  },
});

export const hopAgents = agentsOf("hop");
export const networkAgents = agentsOf("network");
