import { type Adjacency, adjacency, EdgeList, hopDistances, type Work } from "@tree-admm/core";
import type { HopContext } from "./context.js";

/** Each node at its fewest hops from the hubs, under its cheapest such parent. */
function shallowestTree(entering: Adjacency, costs: Float64Array, hops: Int32Array): EdgeList {
  const tree = new EdgeList(hops.length);
  hops.forEach((depth, v) => {
    let cheapest = -1;
    for (let slot = entering.start[v]; depth > 0 && slot < entering.start[v + 1]; slot++) {
      const e = entering.edge[slot];
      if (hops[entering.node[slot]] === depth - 1 && (cheapest < 0 || costs[e] < costs[cheapest])) cheapest = e;
    }
    if (cheapest >= 0) tree.push(cheapest);
  });
  return tree;
}

const MOST_HUBS = 50;

/** Shallow trees are dear but often feasible where nothing else yet is: in a complete graph, a star always is. */
export function* offerHubTrees({ problem, run }: HopContext): Work {
  const { graph, costs, roots, commodities } = problem;
  const leaving = adjacency(graph, "out");
  const entering = graph.directed ? adjacency(graph, "in") : leaving;
  const nodes = Array.from({ length: graph.nodeCount }, (_, v) => v);
  run.random.shuffle(nodes);
  const likely = new Set([...commodities.map(({ from }) => from), ...nodes]);
  for (const hubs of roots.length > 0 ? [roots] : [...likely].slice(0, MOST_HUBS).map((hub) => [hub])) {
    run.offer(shallowestTree(entering, costs, hopDistances(leaving, hubs)));
    yield;
  }
}
