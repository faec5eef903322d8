import type { Graph } from "@tree-admm/core";
import { Bottlenecks } from "../../shared/graph/bottlenecks.js";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { throughWeights } from "../../shared/graph/through-weights.js";
import { byCost } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";
import { emptySelection, type RouteCandidates, type Selection } from "../routes/candidates.js";
import type { PathRelaxation } from "./relaxation.js";

/**
 * What forcing each edge into the minimum tree adds to its weight: its own less that of the edge it replaces.
 * Exact on an undirected graph, and a lower limit beside forced edges. On arcs it is only an estimate, against the arc that enters the same node.
 */
export function treeReducedCosts(graph: Graph, weights: Float64Array, tree: Int32Array): Float64Array {
  const { tail, head, nodeCount } = graph;
  if (graph.directed) {
    const entering = new Float64Array(nodeCount);
    for (const e of tree) entering[head[e]] = weights[e];
    return weights.map((weight, e) => Math.max(0, weight - entering[head[e]]));
  }
  const bottlenecks = new Bottlenecks(nodeCount);
  for (const e of byCost(tree, weights)) bottlenecks.join(tail[e], head[e], weights[e]);
  const added = new Float64Array(weights.length);
  for (let e = 0; e < added.length; e++) added[e] = Math.max(0, weights[e] - bottlenecks.between(tail[e], head[e]));
  return added;
}

export interface ReducedCosts {
  /** By how much a feasible tree with this edge must exceed the relaxation's bound. */
  readonly edges: Float64Array;
  /** For each commodity: by how much the commodity's lightest route over an edge exceeds its lightest of all. */
  readonly detours: readonly Float64Array[];
}

/**
 * With edge e in the tree, the tree's part of the bound grows by e's reduced cost. Each commodity then either takes e,
 * and its route grows by the detour, or leaves it, and the term λₑ(zₑ − yₑ) that the bound dropped is λₑ.
 * The relaxation must have been evaluated at its present multipliers. `detours` are arrays to reuse.
 */
export function* reducedCosts(
  problem: NetworkProblem,
  relaxation: PathRelaxation,
  detours: Float64Array[] = [],
): Generator<void, ReducedCosts, void> {
  const { part, weights, tree, routeWeights } = relaxation;
  const edges = part.graph.directed
    ? new Float64Array(weights.length)
    : treeReducedCosts(mergeRoots(part.graph, problem.roots).graph, weights, tree.sorted());
  for (const [f, { graph, commodity, positions, multipliers }] of part.subgraphs.entries()) {
    const detour = throughWeights(graph, relaxation.routeWeightsOf(f), commodity, detours[f]);
    for (let i = 0; i < positions.length; i++) {
      detour[i] = Math.max(0, detour[i] - routeWeights[f]);
      edges[positions[i]] += Math.min(detour[i], multipliers[i]);
    }
    detours[f] = detour;
    yield;
  }
  return { edges, detours };
}

/** Marks what a tree can use and still exceed the bound by no more than `room`. */
export function withinReach(part: RouteCandidates, { edges, detours }: ReducedCosts, room: number): Selection {
  const selection = emptySelection(part);
  for (let e = 0; e < edges.length; e++) selection.edges[e] = edges[e] <= room ? 1 : 0;
  part.subgraphs.forEach(({ positions, multipliers }, f) => {
    for (let i = 0; i < positions.length; i++) {
      const added = edges[positions[i]] + Math.max(0, detours[f][i] - multipliers[i]);
      selection.entries[f][i] = added <= room && added < Infinity ? 1 : 0;
    }
  });
  return selection;
}
