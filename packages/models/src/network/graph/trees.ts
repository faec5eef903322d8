import { EdgeList, edgeLabel, InfeasibleError, type Projection, subgraph } from "@tree-admm/core";
import { arborescence } from "@tree-admm/projections";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import type { NetworkProblem } from "../problem.js";

/**
 * The exact projection onto the problem's trees with their forced edges and without their limits, over all edges or the
 * listed ones. Forced edges that the list lacks are left out.
 */
export function treeProjection({ graph, roots, forced }: NetworkProblem, edges?: Int32Array): Projection {
  const merged = mergeRoots(edges ? subgraph(graph, edges) : graph, roots);
  const isForced = new Set(forced);
  const kept = edges && forced.length > 0 ? positionsWhere(edges.length, (at) => isForced.has(edges[at])) : forced;
  return arborescence(merged.graph, { root: merged.root, forced: Array.from(kept) });
}

/** Projects weights onto a tree of the graph, or of the listed edges. Each call overwrites the last one's list. */
export function lightestTree(projection: Projection, edges?: Int32Array): (weights: Float64Array) => EdgeList {
  const mask = new Uint8Array(projection.size);
  const tree = new EdgeList(projection.size);
  return (weights) => {
    projection.project(weights, mask);
    tree.assignMask(mask, edges);
    return tree;
  };
}

/** The cheapest tree when no limit applies. Throws `InfeasibleError` if there is no tree at all. */
export function minimumTree(problem: NetworkProblem): EdgeList {
  try {
    return lightestTree(treeProjection(problem))(problem.costs);
  } catch (error) {
    const { graph, listedGraph, forced } = problem;
    const isOut = (e: number): boolean => graph.head[e] !== listedGraph.head[e];
    const out = positionsWhere(graph.edgeCount, isOut);
    if (!(error instanceof InfeasibleError) || out.length === 0) throw error;
    const e = forced.find(isOut) ?? out[0];
    const others = out.length > 1 ? `, and ${out.length - 1} more cannot be used either` : "";
    throw new InfeasibleError(`${error.message}; ${edgeLabel(listedGraph, e)} ${problem.whyRuledOut(e)}${others}`);
  }
}

/** The given edges, cheapest first. */
export function byCost(edges: Int32Array, costs: Float64Array): Int32Array {
  return edges.toSorted((a, b) => costs[a] - costs[b] || a - b);
}

/** The positions from 0 up to `count` that pass the test. */
export function positionsWhere(count: number, holds: (position: number) => boolean): Int32Array {
  const positions = new Int32Array(count);
  let length = 0;
  for (let position = 0; position < count; position++) if (holds(position)) positions[length++] = position;
  return positions.slice(0, length);
}

/** values[positions[i]] for each i. */
export function gather(values: Float64Array, positions: Int32Array): Float64Array {
  const gathered = new Float64Array(positions.length);
  for (let i = 0; i < positions.length; i++) gathered[i] = values[positions[i]];
  return gathered;
}

/** `gather` for whole numbers. */
export const pick = (values: Int32Array, positions: Int32Array): Int32Array => positions.map((at) => values[at]);

/** The positions of a 0/1 vector's ones. */
export function onesOf(mask: Uint8Array): Int32Array {
  const ones = new EdgeList(mask.length);
  ones.assignMask(mask);
  return ones.edges.slice(0, ones.length);
}
