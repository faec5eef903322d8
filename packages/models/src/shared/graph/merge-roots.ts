import type { Graph } from "@tree-admm/core";

/** The graph with all roots merged into one node, which turns the forests with one root per tree into its trees. */
export function mergeRoots(graph: Graph, roots: readonly number[]): { graph: Graph; root: number | undefined } {
  if (roots.length < 2) return { graph, root: roots[0] };
  const merged = new Int32Array(graph.nodeCount).fill(-1);
  for (const root of roots) merged[root] = 0;
  const kept = [roots[0]];
  for (let v = 0; v < graph.nodeCount; v++) if (merged[v] < 0) merged[v] = kept.push(v) - 1;
  const [tail, head] = [graph.tail, graph.head].map((ends) => ends.map((v) => merged[v]));
  return {
    graph: { ...graph, nodeCount: kept.length, tail, head, ids: kept.map((v) => graph.ids?.[v] ?? v) },
    root: 0,
  };
}
