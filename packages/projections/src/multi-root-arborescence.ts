import type { Graph, Projection } from "@tree-admm/core";
import { withFixedEdges } from "./fixed-edges.js";
import { MinimumBranching } from "./kernels/minimum-branching.js";
import { isForest, sourcesOf, without } from "./kernels/reach.js";
import { openingCosts, SuperRoot } from "./kernels/super-root.js";
import { mark } from "./kernels/weights.js";
import { type MultiRootOptions, multiRootForest } from "./multi-root-forest.js";

/**
 * The spanning forests whose arcs point away from the roots, given or opened at a cost. Exact, as a minimum
 * arborescence from a super-root. On an undirected graph this is the multi-root forest.
 */
export function multiRootArborescence(graph: Graph, options: MultiRootOptions): Projection {
  if (!graph.directed) return multiRootForest(graph, options);
  const { roots = [] } = options;
  return withFixedEdges(graph, options, (rules) => {
    rules.requireForest(roots);
    const given = new Set(roots);
    const opening = openingCosts(graph, options).map((cost, v) => (rules.entered[v] ? Infinity : cost));
    const usable = without(rules.usable, (arc) => given.has(graph.head[arc]));
    const above = new SuperRoot(usable, opening);
    const branching = new MinimumBranching(above.graph);
    const nodeCost = (chosen: Graph): number => sourcesOf(chosen).reduce((sum, root) => sum + opening[root], 0);
    return {
      exact: true,
      choose(weights, out) {
        above.weights.set(weights);
        branching.compute(above.weights, above.node);
        mark(branching, out);
        return true;
      },
      holds: (chosen) =>
        isForest(chosen) &&
        new Set(chosen.head).size === chosen.edgeCount &&
        !chosen.head.some((v) => given.has(v)) &&
        nodeCost(chosen) < Infinity,
      ...(options.openingCost !== undefined && { nodeCost }),
    };
  });
}
