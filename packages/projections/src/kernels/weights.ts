import { edgeLabel, type Graph, InputError } from "@tree-admm/core";

/** Refuses NaN and infinite weights, which would otherwise give a wrong answer in silence. */
export function checkWeights(graph: Graph, weights: Float64Array): void {
  if (weights.length !== graph.edgeCount) {
    throw new InputError(`there are ${weights.length} weights for ${graph.edgeCount} edges`);
  }
  for (let e = 0; e < weights.length; e++) {
    if (!Number.isFinite(weights[e])) throw new InputError(`its weight is ${weights[e]}`, edgeLabel(graph, e));
  }
}
