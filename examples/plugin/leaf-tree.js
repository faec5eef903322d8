import { edgeLabel, InfeasibleError, InputError, indexNodes } from "@tree-admm/core";
import { spanningTree, UnionFind } from "@tree-admm/projections";

/** @import { Projection, ProjectionPlugin } from "@tree-admm/core" */

/**
 * Spanning trees in which the given nodes are leaves: they are served, and relay nothing.
 * @type {ProjectionPlugin}
 */
export const leafTree = {
  name: "leaf-tree",
  description: "Spanning trees in which the given nodes are leaves (leaves)",
  exact: true,

  prepare(graph, { leaves, ...others }) {
    const [unknown] = Object.keys(others);
    if (unknown) throw new InputError("is not an option of leaf-tree", unknown);
    if (!Array.isArray(leaves)) throw new InputError("must be a list of nodes", "leaves");
    const { tail, head, nodeCount, edgeCount } = graph;
    const nodes = indexNodes(graph);
    const leafNodes = new Set(leaves.map((id) => nodes.get(id, "leaves")));
    const leafEnds = tail.map((_, e) => Number(leafNodes.has(tail[e])) + Number(leafNodes.has(head[e])));
    const trees = spanningTree(graph);
    const sets = new UnionFind(nodeCount);
    const order = Int32Array.from(tail.keys());

    // Kruskal's rule with the edges at leaves last: the fewest ends at leaves, and among those trees the lightest.
    /** @type {Projection["project"]} */
    function project(weights, out) {
      const bad = weights.findIndex(Number.isNaN);
      if (bad >= 0) throw new InputError("its weight is NaN", edgeLabel(graph, bad));
      order.sort((a, b) => leafEnds[a] - leafEnds[b] || weights[a] - weights[b] || a - b);
      sets.reset();
      for (const e of order) out[e] = sets.union(tail[e], head[e]) ? 1 : 0;
      return true;
    }

    // Each node of a tree has an edge, so one end for each leaf leaves none to spare.
    /** @param {Uint8Array} point */
    const contains = (point) =>
      trees.contains(point) && leafEnds.reduce((sum, ends, e) => sum + ends * point[e], 0) <= leafNodes.size;

    const any = new Uint8Array(edgeCount);
    project(new Float64Array(edgeCount), any);
    if (!contains(any)) throw new InfeasibleError("every spanning tree relays through one of the leaves");
    return { size: edgeCount, exact: true, project, contains };
  },
};

export default { projections: [leafTree] };
