import { createGraph, type Graph, InputError, type Instance } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import type { Registry } from "../plugins/registry.js";

interface WeightedGraph {
  readonly graph: Graph;
  readonly weights: Float64Array;
}

/** The graph and the costs of an instance that lists edges with costs. What else it asks for plays no part. */
export async function weightedGraphOf(instance: Instance, registry: Registry): Promise<WeightedGraph> {
  const { model, formatVersion, nodes, edges, directed } = instance;
  if (edges === undefined && model !== "hop") {
    throw new InputError(`a projection needs edges with costs, and this ${model} instance has none`);
  }
  // Without its constraints, any such instance is one of the hop model, which can say what is wrong with it.
  const plain = model === "hop" ? instance : { formatVersion, model: "hop", nodes, edges, directed };
  const { hopInstanceSchema } = await import("@tree-admm/models/hop");
  if (!hopInstanceSchema.safeParse(plain).success) (await registry.model("hop")).create(plain, {});
  const valid = plain as HopInstance;
  return { graph: createGraph(valid), weights: Float64Array.from(valid.edges, ({ cost }) => cost) };
}
