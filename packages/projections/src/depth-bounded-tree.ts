import {
  adjacency,
  type Graph,
  hopDistances,
  InfeasibleError,
  InputError,
  nodeLabel,
  type Projection,
} from "@tree-admm/core";
import { type FixedEdges, warnOfMisspelling, withFixedEdges } from "./fixed-edges.js";
import { checkCount } from "./kernels/checks.js";
import { LevelSearch } from "./kernels/level-search.js";
import { mark } from "./kernels/weights.js";
import { UnlimitedTree } from "./unlimited-tree.js";

export interface DepthBoundedOptions extends FixedEdges {
  /** Node numbers: one root, or several for a forest with one in each tree. */
  readonly roots: readonly number[];
  /** The most edges between a node and its root. */
  readonly hops: number;
}

/**
 * The spanning trees, or arborescences, with every node within `hops` edges of its root. Approximate, by annealing
 * the nodes' levels. Unless undirected edges are forced, it finds a member whenever there is one.
 */
export function depthBoundedTree(graph: Graph, options: DepthBoundedOptions): Projection {
  warnOfMisspelling("depthBoundedTree", options, "roots", "hops");
  const { roots, hops } = options;
  if (roots.length === 0) throw new InputError("must not be empty", "roots");
  checkCount(hops, 0, "hops");
  const relaxation = new UnlimitedTree(graph, roots, options);
  return withFixedEdges(graph, options, (rules) => {
    const fewest = hopDistances(adjacency(rules.usable), roots);
    const far = fewest.findIndex((count) => count > hops);
    if (far >= 0) {
      throw new InfeasibleError(
        `node ${nodeLabel(graph, far)} is ${fewest[far]} hops from a root; the limit is ${hops}`,
      );
    }
    const search = new LevelSearch(rules.usable, { roots, depth: hops, diameter: Infinity });
    return {
      exact: false,
      *choose(weights, out) {
        relaxation.solve(weights);
        const binds = relaxation.rooted.height > hops;
        if (binds) {
          yield* search.assign(rules.favoured(weights));
          yield* search.descend(roots, relaxation.rooted);
          yield* search.anneal(relaxation.tree);
        }
        mark(binds ? search.best : relaxation.tree, out);
        return true;
      },
      holds: (chosen, point) =>
        relaxation.projection.contains(point) && hopDistances(adjacency(chosen), roots).every((count) => count <= hops),
      limit: { roots, excess: ({ depth }) => depth.reduce((sum, count) => sum + Math.max(0, count - hops), 0) },
    };
  });
}
