import { type Adjacency, EdgeList } from "@tree-admm/core";
import type { NetworkProblem } from "../problem.js";

/**
 * A breadth-first tree from the hubs, by the cheapest edges. It is dear, but often feasible where nothing else yet is:
 * in a complete graph, a star keeps every limit on hops. Under a degree limit it may leave nodes out.
 */
export function hubTree(
  { graph, costs, mostEdges }: NetworkProblem,
  leaving: Adjacency,
  hubs: readonly number[],
): EdgeList {
  const { start, edge, node } = leaving;
  const { nodeCount } = graph;
  const depth = new Int32Array(nodeCount).fill(-1);
  const parentEdge = new Int32Array(nodeCount);
  const order = [...hubs];
  for (const hub of hubs) depth[hub] = 0;
  const attach = (from: number, slot: number): void => {
    if (depth[node[slot]] < 0) order.push(node[slot]);
    depth[node[slot]] = depth[from] + 1;
    parentEdge[node[slot]] = edge[slot];
  };
  for (const from of order) {
    if (order.length === nodeCount && depth[from] === depth[order[nodeCount - 1]]) break;
    const most = mostEdges?.[from] ?? Infinity;
    if (most === Infinity) {
      for (let slot = start[from]; slot < start[from + 1]; slot++) {
        const to = node[slot];
        if (depth[to] < 0 || (depth[to] > depth[from] && costs[edge[slot]] < costs[parentEdge[to]])) attach(from, slot);
      }
      continue;
    }
    for (let room = most - Math.min(1, depth[from]); room > 0; room--) {
      let cheapest = -1;
      for (let slot = start[from]; slot < start[from + 1]; slot++) {
        if (depth[node[slot]] < 0 && (cheapest < 0 || costs[edge[slot]] < costs[edge[cheapest]])) cheapest = slot;
      }
      if (cheapest < 0) break;
      attach(from, cheapest);
    }
  }
  return EdgeList.of(order.slice(hubs.length).map((v) => parentEdge[v]));
}
