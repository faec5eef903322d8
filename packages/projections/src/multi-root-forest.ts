import type { Graph, Projection } from "@tree-admm/core";
import { type FixedEdges, withFixedEdges } from "./fixed-edges.js";
import { requireUndirected } from "./kernels/checks.js";
import { MinimumForest } from "./kernels/minimum-forest.js";
import { isForest, piecesOf } from "./kernels/reach.js";
import { openingCosts, type RootChoice, SuperRoot } from "./kernels/super-root.js";
import { mark } from "./kernels/weights.js";

export interface MultiRootOptions extends RootChoice, FixedEdges {}

/**
 * The spanning forests of an undirected graph with one root in each tree: a given one, or else the tree's cheapest
 * to open. Exact, as a minimum spanning tree through a super-root.
 */
export function multiRootForest(graph: Graph, options: MultiRootOptions): Projection {
  requireUndirected(graph, "a multi-root forest", "a multi-root arborescence");
  const { roots = [] } = options;
  return withFixedEdges(graph, options, (rules) => {
    rules.requireForest(roots);
    const opening = openingCosts(graph, options);
    const ranks = opening.slice();
    for (const root of roots) ranks[root] = -Infinity;
    const above = new SuperRoot(rules.usable, ranks);
    const forest = new MinimumForest(above.graph);

    /** +∞ if a tree has two given roots, or no possible one. */
    function nodeCost(chosen: Graph): number {
      const { sets } = piecesOf(chosen);
      const rootOf = new Map<number, number>();
      for (let v = 0; v < graph.nodeCount; v++) {
        const rival = rootOf.get(sets.find(v));
        if (rival === undefined || ranks[v] < ranks[rival]) rootOf.set(sets.find(v), v);
        else if (ranks[v] === -Infinity) return Infinity;
      }
      return [...rootOf.values()].reduce((sum, root) => sum + opening[root], 0);
    }

    return {
      exact: true,
      choose(weights, out) {
        above.weights.set(rules.pinned(weights));
        forest.compute(above.weights);
        mark(forest, out);
        return true;
      },
      holds: (chosen) => isForest(chosen) && nodeCost(chosen) < Infinity,
      ...(options.openingCost !== undefined && { nodeCost }),
    };
  });
}
