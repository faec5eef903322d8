import { type Graph, InfeasibleError, nodeLabel, type Projection } from "@tree-admm/core";
import { MinimumBranching } from "./kernels/minimum-branching.js";
import { chosenSubgraph, isBinary, likeliestRoot, unreachedFrom } from "./kernels/reach.js";
import { checkWeights } from "./kernels/weights.js";
import { spanningTree } from "./spanning-tree.js";

export interface ArborescenceOptions {
  /** The root's node number. Without it any node may be the root. */
  readonly root?: number;
}

/**
 * The spanning trees whose arcs all point away from one root. Exact, in O(m log n).
 * An undirected edge can point either way, so there this is the spanning tree.
 */
export function arborescence(graph: Graph, { root }: ArborescenceOptions = {}): Projection {
  if (!graph.directed) return spanningTree(graph);
  const from = root ?? likeliestRoot(graph);
  const stranded = unreachedFrom(graph, from);
  if (stranded >= 0) {
    const [node, start] = [nodeLabel(graph, stranded), nodeLabel(graph, from)];
    throw new InfeasibleError(
      root === undefined
        ? `no node can be the root: none reaches both node ${start} and node ${node}`
        : `node ${node} cannot be reached from the root ${start}`,
    );
  }
  const branching = new MinimumBranching(graph);
  return {
    size: graph.edgeCount,
    exact: true,
    project(weights, out) {
      checkWeights(graph, weights);
      branching.compute(weights, root ?? -1);
      out.fill(0);
      for (let i = 0; i < branching.edges.length; i++) out[branching.edges[i]] = 1;
      return true;
    },
    contains(point) {
      if (!isBinary(point, graph.edgeCount)) return false;
      const tree = chosenSubgraph(graph, point);
      return tree.edgeCount === branching.edges.length && unreachedFrom(tree, root ?? likeliestRoot(tree)) < 0;
    },
  };
}
