import { CandidateEdges } from "@tree-admm/local-search";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { treeReducedCosts } from "../bound/reduced-costs.js";
import type { NetworkContext } from "../context.js";
import { gather, onesOf } from "../graph/trees.js";
import { SEARCH } from "./parameters.js";

const { routeEdgesPerNode } = SEARCH.firstTree;

/**
 * Where to look for routes before there are multipliers: the known trees, each node's edges of least reduced cost, and
 * the long edges that a tight limit needs, from such a neighbour of one end to the other end. In rising order.
 */
export function* routeEdges(
  context: NetworkContext,
): Generator<void, { edges: Int32Array; reduced: Float64Array }, void> {
  const { problem, minimumTree, lookups, run } = context;
  const { graph, roots, commodities } = problem;
  const { nodeCount, edgeCount, tail, head } = graph;
  const added = treeReducedCosts(mergeRoots(graph, roots).graph, problem.costs, minimumTree.sorted());
  const chosen = minimumTree.toMask(edgeCount);
  yield;
  if (edgeCount <= routeEdgesPerNode * nodeCount) chosen.fill(1);
  else {
    const candidates = yield* CandidateEdges.build(graph, added, { nearest: routeEdgesPerNode });
    const finder = yield* lookups.finder();
    const choose = (from: number, to: number): void => {
      const edge = finder.between(from, to);
      if (edge >= 0) chosen[edge] = 1;
    };
    for (const e of candidates.list()) chosen[e] = 1;
    for (const e of run.best.tree.sorted()) chosen[e] = 1;
    for (const { from, to } of commodities.slice(0, nodeCount)) {
      choose(from, to);
      for (const e of candidates.of(to)) choose(from, tail[e] + head[e] - to);
      for (const e of candidates.of(from)) choose(tail[e] + head[e] - from, to);
    }
  }
  const edges = onesOf(chosen);
  return { edges, reduced: gather(added, edges).map((cost) => Math.max(0, cost)) };
}
