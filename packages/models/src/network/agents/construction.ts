import type { EdgeList, Random, Work } from "@tree-admm/core";
import { Lookups } from "../graph/lookups.js";
import { lightestTree, treeProjection } from "../graph/trees.js";
import { degreeGreedy } from "../moves/degree-greedy.js";
import { hubTree } from "../moves/hub-tree.js";
import type { NetworkProblem } from "../problem.js";

const HUBS = 8;

/** Ranks stand in for the costs, which no agent has whole. Edges without a rank come last. */
export function costsByRank(edgeCount: number, ranking: Int32Array): Float64Array {
  const costs = new Float64Array(edgeCount).fill(1 + ranking.length);
  for (const [rank, e] of ranking.entries()) costs[e] = 1 + rank;
  return costs;
}

/** The central constructions that need no private data. Their hubs are drawn by degree, and so differ at each call. */
export function* constructTrees(problem: NetworkProblem, random: Random, offer: (tree: EdgeList) => void): Work {
  const { graph, costs, roots, limits, mostEdges } = problem;
  const lookups = new Lookups(problem);
  const lightest = lightestTree(treeProjection(problem));
  const complete = (forest: EdgeList): void => {
    const weights = costs.slice();
    for (const e of forest.sorted()) weights[e] = -graph.edgeCount * graph.nodeCount;
    offer(lightest(weights));
  };
  for (const { construct } of limits) if (construct) yield* construct(lookups, complete);
  if (mostEdges) complete(yield* degreeGreedy(problem, mostEdges, yield* lookups.candidates()));
  const { leaving } = lookups;
  const degree = (v: number): number => leaving.start[v + 1] - leaving.start[v];
  const hubs = Array.from({ length: graph.nodeCount }, (_, v) => v).sort((a, b) => degree(b) - degree(a));
  for (let draw = 0; draw < (roots.length > 0 ? 1 : HUBS); draw++) {
    const hub = hubs[Math.floor(hubs.length * (draw / (HUBS - 1)) * random.next())];
    complete(hubTree(problem, leaving, roots.length > 0 ? roots : [hub]));
  }
}
