import { hopDistances, InfeasibleError, nodeLabel, subgraph } from "@tree-admm/core";
import { depthBoundedTree } from "@tree-admm/projections";
import { addLevels } from "../milp/levels.js";
import { mustReach } from "../optional/nodes.js";
import type { LimitModule } from "./contract.js";
import { countedHops } from "./hop-limit.js";
import { rootDistanceLimit } from "./root-distance.js";

/** Every node lies within so many edges of its root. */
export const depth: LimitModule = {
  name: "depth",
  prepare({ graph, roots, depth: hops, diameter }) {
    if (hops === Infinity) return null;
    // A forest's diameter has no block of its own.
    const deepest = roots.length > 1 ? Math.min(hops, diameter) : hops;
    return {
      ...rootDistanceLimit(graph, null, hops),
      reach: { lengths: null, limit: hops, unit: 1 },
      projection: (edges, routed) =>
        routed ? null : depthBoundedTree(subgraph(graph, edges), { roots, hops: deepest }),
      formulate({ program, arcs, leftOut, scope: { serves } }) {
        addLevels(program, leftOut, arcs, { tag: "depth", deepest: hops, roots, centreEdges: false, serves });
      },
      *refute(problem, lookups) {
        const fewest = hopDistances(lookups.leaving, roots);
        const far = fewest.findIndex((own, v) => own > hops && mustReach(problem, v));
        yield;
        if (far < 0) return;
        const from = roots.length > 1 ? "any root" : `the root ${nodeLabel(graph, roots[0])}`;
        throw new InfeasibleError(
          `node ${nodeLabel(graph, far)} has no route from ${from} within ${countedHops(hops)}: the shortest takes ${fewest[far]}`,
        );
      },
    };
  },
};
