import { EdgeList, subgraph, type Work } from "@tree-admm/core";
import { diameterBoundedTree } from "@tree-admm/projections";
import type { NetworkContext } from "../context.js";
import { gather, lightestTree, pick, treeProjection } from "../graph/trees.js";
import { backboneTree } from "./backbone.js";
import { degreeGreedy } from "./degree-greedy.js";
import { buildForests } from "./flow-trees.js";
import { hubTree } from "./hub-tree.js";
import { SEARCH } from "./parameters.js";
import { routeEdges } from "./route-edges.js";
import { insertRoutes } from "./route-insertion.js";

const { hubEdges, mostHubs } = SEARCH.firstTree;

/** Offers a constructed tree for each kind of limit, each in a few passes over the edges and with no local search. */
export function* offerFirstTrees(context: NetworkContext): Work {
  const { problem, run, lookups } = context;
  const { commodities, depth, diameter, mostEdges, limits } = problem;
  yield* buildForests(context, (forest) => offerCompleted(context, forest));
  for (const { construct } of limits)
    if (construct) yield* construct(lookups, (forest) => offerCompleted(context, forest));
  if (mostEdges) offerCompleted(context, yield* degreeGreedy(problem, mostEdges, yield* lookups.candidates()));
  yield;
  if (Math.min(depth, diameter) < Infinity) yield* offerBackbone(context);
  if (commodities.length > 0 && !run.best.feasible) yield* offerInsertedRoutes(context);
  if (!run.best.feasible) yield* offerHubTrees(context);
}

/** The cheapest tree with the forced edges that keeps as many of the forest's edges as it can. */
export function completed({ problem, minimumTree }: NetworkContext, forest: EdgeList): EdgeList {
  const kept = new Set(forest.sorted());
  // On edges the minimum tree has all that is missing. On arcs it need not, but it always holds a tree.
  const edges = Int32Array.from(new Set([...kept, ...minimumTree.sorted()]));
  const costs = gather(problem.costs, edges);
  const bonus = costs.reduce((sum, cost) => sum + 2 * Math.abs(cost), 0) || 1;
  const weights = costs.map((cost, i) => (i < kept.size ? cost - bonus : cost));
  return lightestTree(treeProjection(problem, edges), edges)(weights);
}

const offerCompleted = (context: NetworkContext, forest: EdgeList): unknown =>
  context.run.offer(completed(context, forest));

function* offerBackbone(context: NetworkContext): Work {
  const { problem, run, lookups } = context;
  const { graph, roots, depth, diameter } = problem;
  const centres = roots.length > 0 ? roots : likelyHubs(context).slice(0, 1);
  yield;
  const tree = backboneTree(problem, lookups, centres, Math.min(depth, Math.floor(diameter / 2)), run.random);
  if (tree) run.offer(tree);
  // The projection tries every centre, and so finds a tree or proves that there is none.
  else if (diameter < Infinity && roots.length < 2 && !graph.directed) {
    run.offer(lightestTree(diameterBoundedTree(graph, { diameter }))(problem.costs));
  }
  yield;
}

function* offerInsertedRoutes(context: NetworkContext): Work {
  const { graph, roots, commodities } = context.problem;
  const { edges, reduced } = yield* routeEdges(context);
  const routes = yield* insertRoutes(subgraph(graph, edges), reduced, roots, commodities);
  offerCompleted(context, EdgeList.of(pick(edges, routes.sorted())));
}

function* offerHubTrees(context: NetworkContext): Work {
  const { problem, run, lookups } = context;
  const { graph, roots } = problem;
  const count = Math.min(mostHubs, Math.ceil(hubEdges / graph.edgeCount));
  const choices = roots.length > 0 ? [roots] : likelyHubs(context).map((hub) => [hub]);
  for (const hubs of choices.slice(0, count)) {
    run.offer(hubTree(problem, lookups.leaving, hubs));
    yield;
  }
}

/** The nodes with the most edges first, and among equals those whose edges cost least. */
function likelyHubs({ problem }: NetworkContext): number[] {
  const { nodeCount, edgeCount, tail, head, directed } = problem.graph;
  const { costs } = problem;
  const degree = new Int32Array(nodeCount);
  const total = new Float64Array(nodeCount);
  for (let e = 0; e < edgeCount; e++) {
    if (tail[e] === head[e]) continue;
    degree[tail[e]]++;
    total[tail[e]] += costs[e];
    if (directed) continue;
    degree[head[e]]++;
    total[head[e]] += costs[e];
  }
  return Array.from(degree.keys()).sort((a, b) => degree[b] - degree[a] || total[a] - total[b]);
}
