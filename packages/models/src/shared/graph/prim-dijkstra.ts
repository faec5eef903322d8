import { type Adjacency, EdgeList } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";

/** About a millisecond. */
const EDGES_PER_YIELD = 200_000;

/**
 * Grows a tree from the sources, always by the edge of least weight + `share` × its tail's distance from a source.
 * A share of 0 gives the minimum tree, and 1 the shortest routes (Alpert, Hu, Huang and Kahng).
 */
export function* primDijkstra(
  { start, node, edge }: Adjacency,
  weights: Float64Array,
  sources: readonly number[],
  share: number,
): Generator<void, EdgeList, void> {
  const count = start.length - 1;
  const keys = new Dijkstra(count);
  const distance = new Float64Array(count);
  const tree = new EdgeList(count);
  for (const source of sources) keys.relax(source, -Infinity, -1, -1);
  for (let scanned = 0; keys.heap.size > 0; ) {
    const v = keys.heap.pop();
    const e = keys.via[v];
    keys.close(v);
    if (e >= 0) {
      tree.push(e);
      distance[v] = distance[keys.before[v]] + Math.max(0, weights[e]);
    }
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      keys.relax(node[slot], share * distance[v] + weights[edge[slot]], v, edge[slot]);
    }
    scanned += start[v + 1] - start[v];
    if (scanned < EDGES_PER_YIELD) continue;
    scanned = 0;
    yield;
  }
  return tree;
}
