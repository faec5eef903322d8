import { createGraph, type Graph, InputError, type Instance } from "@tree-admm/core";
import { parse } from "@tree-admm/models/parse";

async function validate(instance: Instance) {
  const { model, formatVersion, nodes, edges, directed } = instance;
  if (model === "steiner") return parse((await import("@tree-admm/models/steiner")).steinerInstanceSchema, instance);
  const { hopInstanceSchema } = await import("@tree-admm/models/hop");
  if (model === "hop") return parse(hopInstanceSchema, instance);
  if (edges === undefined)
    throw new InputError(`a projection needs edges with costs, and this ${model} instance has none`);
  return parse(hopInstanceSchema, { formatVersion, model: "hop", nodes, edges, directed });
}

/** The graph and the costs of an instance that lists edges with costs. It need not be a complete problem. */
export async function weightedGraphOf(instance: Instance): Promise<{ graph: Graph; weights: Float64Array }> {
  const valid = await validate(instance);
  return { graph: createGraph(valid), weights: Float64Array.from(valid.edges, ({ cost }) => cost) };
}
