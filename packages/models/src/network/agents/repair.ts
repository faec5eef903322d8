import { adjacency, EdgeList, type Graph, hopDistances, type Projection, runToEnd, subgraph } from "@tree-admm/core";
import type { Repair } from "@tree-admm/core/consensus";
import { HopRouteFinder } from "@tree-admm/projections";
import { roundFlows } from "../../shared/agent-flows.js";
import { lightestTree } from "../../shared/agent-trees.js";
import { pick } from "../graph/trees.js";
import { constructTrees, costsByRank } from "./construction.js";
import { hubRoundings } from "./hub-roundings.js";
import type { LocalData } from "./local-data.js";
import type { RelaxedFlows } from "./relaxed-flows.js";

/**
 * A tree that keeps every node as near to the root as the routes do, and so is feasible: each node takes its lightest
 * edge from a shallower one.
 */
function layeredTree(graph: Graph, root: number, uses: Float64Array, weights: Float64Array): Int32Array {
  const routed = Int32Array.from(uses.keys()).filter((e) => uses[e] > 0);
  const depth = hopDistances(adjacency(subgraph(graph, routed)), [root]);
  const parentEdge = new Int32Array(graph.nodeCount).fill(-1);
  const consider = (e: number, from: number, to: number): void => {
    if (depth[from] < depth[to] && (parentEdge[to] < 0 || weights[e] < weights[parentEdge[to]])) parentEdge[to] = e;
  };
  for (let e = 0; e < graph.edgeCount; e++) {
    consider(e, graph.tail[e], graph.head[e]);
    if (!graph.directed) consider(e, graph.head[e], graph.tail[e]);
  }
  return parentEdge.filter((e) => e >= 0);
}

/**
 * Sums the agents' projection weights and how many routes use each edge, and proposes the lightest tree, the
 * lightest that prefers the routes' edges, and the lightest of each shape. Relaxed flows are summed and rounded too.
 * No cost enters the sum.
 */
export function routeRepair(
  local: LocalData,
  working: Graph,
  edges: Int32Array,
  tree: Projection,
  shapes: () => Projection[],
  flows?: RelaxedFlows,
): Repair {
  const { commodities, known, routesDepth } = local;
  const m = edges.length;
  const finders = commodities.map(({ from, to, hops }) => new HopRouteFinder(working, from, to, hops));
  const weights = new Float64Array(m);
  return {
    size: (2 + (flows?.kinds.length ?? 0)) * m,
    coarse: true,
    contribute({ relaxed, dual }, sum) {
      for (let e = 0; e < m; e++) sum[e] += dual[e] - relaxed[e];
      flows?.addFlows(sum.subarray(2 * m));
      finders.forEach((route, f) => {
        for (let e = 0, i = (f + 1) * m; e < m; e++, i++) weights[e] = 0.5 + dual[i] - relaxed[i];
        route.find(weights);
        for (let i = 0; i < route.length; i++) sum[m + route.edges[i]]++;
      });
    },
    propose(sum, random, offer) {
      const [summed, uses] = [sum.subarray(0, m), sum.subarray(m, 2 * m)];
      const spread = 1 + 2 * summed.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
      offer(lightestTree(tree, summed, edges));
      const alongRoutes = summed.map((weight, e) => weight - spread * uses[e]);
      offer(lightestTree(tree, alongRoutes, edges));
      for (const [i, { sources }] of (flows?.kinds ?? []).entries()) {
        const carried = sum.subarray((2 + i) * m, (3 + i) * m);
        roundFlows(tree, carried, random, offer, edges);
        if (sources.length > 0) continue;
        for (const weights of hubRoundings(working, carried, random)) offer(lightestTree(tree, weights, edges));
      }
      for (const shape of shapes()) offer(lightestTree(shape, summed, edges));
      if (routesDepth) offer(EdgeList.of(layeredTree(working, known.roots[0], uses, summed).map((e) => edges[e])));
    },
    construct(sum, random, offer) {
      // The routes' edges come first.
      const order = Int32Array.from(edges.keys()).sort((a, b) => sum[m + b] - sum[m + a] || sum[a] - sum[b]);
      const costs = costsByRank(known.graph.edgeCount, pick(edges, order));
      runToEnd(constructTrees({ ...known, costs }, random, offer));
    },
  };
}
