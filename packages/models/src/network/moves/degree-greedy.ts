import { EdgeList } from "@tree-admm/core";
import { CandidateEdges } from "@tree-admm/local-search";
import { UnionFind } from "@tree-admm/projections";
import { byCost, gather, positionsWhere } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";

/**
 * Kruskal's method, passing over the edges at nodes that are full. It sorts only each node's cheapest edges that can
 * still be taken, and ranks anew when they run out. The forest that it returns may fall short of a tree.
 */
export function* degreeGreedy(
  problem: NetworkProblem,
  most: Float64Array,
  first: CandidateEdges,
): Generator<void, EdgeList, void> {
  const { graph, costs, roots, forced } = problem;
  const { nodeCount, tail, head, directed } = graph;
  const forest = new EdgeList(nodeCount);
  const sets = new UnionFind(nodeCount);
  const degree = new Int32Array(nodeCount);
  const entered = new Uint8Array(nodeCount);
  for (const root of roots) {
    sets.union(root, roots[0]);
    entered[root] = 1;
  }
  // On arcs a node keeps one place for the arc that enters it.
  const fits = (e: number): boolean =>
    degree[tail[e]] + (directed ? 1 - entered[tail[e]] : 0) < most[tail[e]] &&
    degree[head[e]] < most[head[e]] &&
    !(directed && entered[head[e]]) &&
    sets.find(tail[e]) !== sets.find(head[e]);
  const take = (e: number): void => {
    sets.union(tail[e], head[e]);
    degree[tail[e]]++;
    degree[head[e]]++;
    entered[head[e]] = 1;
    forest.push(e);
  };
  for (const e of forced) take(e);
  let open: Int32Array | null = null;
  for (let candidates = first; open?.length !== 0; ) {
    for (const e of byCost(candidates.list(), costs)) if (fits(e)) take(e);
    if (forest.length === nodeCount - Math.max(1, roots.length)) break;
    yield;
    open = open ? open.filter(fits) : positionsWhere(graph.edgeCount, fits);
    candidates = yield* CandidateEdges.build(graph, gather(costs, open), { edges: open });
  }
  return forest;
}
