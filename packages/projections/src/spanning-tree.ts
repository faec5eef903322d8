import { type Graph, InputError, type Projection } from "@tree-admm/core";
import { MinimumForest } from "./kernels/minimum-forest.js";
import { chosenSubgraph, isBinary, requireConnected, unreachedFrom } from "./kernels/reach.js";
import { checkWeights } from "./kernels/weights.js";

/** The spanning trees of an undirected graph. Exact; among equal weights the lower edge number wins. */
export function spanningTree(graph: Graph): Projection {
  if (graph.directed) throw new InputError("a spanning tree would ignore the arcs' direction; use an arborescence");
  requireConnected(graph);
  const forest = new MinimumForest(graph);
  return {
    size: graph.edgeCount,
    exact: true,
    project(weights, out) {
      checkWeights(graph, weights);
      forest.compute(weights);
      out.fill(0);
      for (let i = 0; i < forest.length; i++) out[forest.edges[i]] = 1;
      return true;
    },
    contains(point) {
      if (!isBinary(point, graph.edgeCount)) return false;
      const tree = chosenSubgraph(graph, point);
      return tree.edgeCount === forest.edges.length && unreachedFrom(tree, 0) < 0;
    },
  };
}
