import { edgeLabel, type Graph, InputError } from "@tree-admm/core";

/** Sums of weights must stay finite. */
const LARGEST_WEIGHT = 1e280;

/** Refuses NaN and endless weights, which would otherwise give a wrong answer in silence. */
export function checkWeights(graph: Graph, weights: Float64Array): void {
  if (weights.length !== graph.edgeCount) {
    throw new InputError(`there are ${weights.length} weights for ${graph.edgeCount} edges`);
  }
  for (let e = 0; e < weights.length; e++) {
    if (Math.abs(weights[e]) <= LARGEST_WEIGHT) continue;
    const range = Number.isFinite(weights[e]) ? `, beyond ±${LARGEST_WEIGHT}` : "";
    throw new InputError(`its weight is ${weights[e]}${range}`, edgeLabel(graph, e));
  }
}

/** The largest difference between two weights, or 1 if they are all equal. */
export function spread(weights: Float64Array): number {
  let least = Infinity;
  let most = -Infinity;
  for (let e = 0; e < weights.length; e++) {
    if (weights[e] < least) least = weights[e];
    if (weights[e] > most) most = weights[e];
  }
  return most > least ? most - least : 1;
}

/** A set of edges as the kernels hold it: the first `length` entries. */
export interface Edges {
  readonly edges: Int32Array;
  readonly length: number;
}

export function weightOf({ edges, length }: Edges, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += weights[edges[i]];
  return total;
}

/** Sets the edges' entries to 1; numbers past the vector's end stand for artificial edges and are left out. */
export function mark({ edges, length }: Edges, out: Uint8Array): void {
  for (let i = 0; i < length; i++) if (edges[i] < out.length) out[edges[i]] = 1;
}
