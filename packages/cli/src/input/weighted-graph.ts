import { createGraph, type Graph, type GraphInput, InputError, type Instance } from "@tree-admm/core";
import type { Registry } from "../plugins/registry.js";

export async function weightedGraphOf(
  instance: Instance,
  _registry: Registry,
): Promise<{ graph: Graph; weights: Float64Array }> {
  const { model, edges } = instance;
  if (!Array.isArray(edges))
    throw new InputError(`a projection needs edges with costs, and this ${model} instance has none`);
  return {
    graph: createGraph(instance as unknown as GraphInput),
    weights: Float64Array.from(edges, ({ cost }) => cost),
  };
}
