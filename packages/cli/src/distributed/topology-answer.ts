import type { Result } from "@tree-admm/core";
import { type Share, topologyGraph } from "@tree-admm/core/consensus";
import type { Answer } from "../output/answer.js";

/** What can be shown of a result where only the topology is at hand. */
export function answerOfTopology(result: Result, { model, name, topology }: Share): Answer {
  const instance = { model, nodes: topology.nodes, directed: topology.directed };
  return { result, loaded: { file: name, instance, origins: new Map() }, model: { graph: topologyGraph(topology) } };
}
