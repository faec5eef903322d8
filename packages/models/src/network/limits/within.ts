import { InputError, type Projection, type RootedTree, type Term } from "@tree-admm/core";
import { projectionPlugins } from "@tree-admm/projections";
import { lightestTree } from "../graph/trees.js";
import type { LimitModule } from "./contract.js";
import { findPlugin, partsSchema, prepareParts } from "./named-parts.js";

const keys = { within: partsSchema };

/** Projections, ours or plugins', whose sets the tree must lie in. Each may be approximate. */
export const within: LimitModule<typeof keys> = {
  name: "within",
  keys,
  publicKeys: ["within"],
  prepare: ({ listedGraph: graph, roots }, instance, environment) =>
    prepareParts("within", instance.within, (name, options) => {
      const plugin = findPlugin([...(environment.projections ?? []), ...projectionPlugins], name, "projection");
      const projection = plugin.prepare(graph, options, { roots });
      if (projection.size !== graph.edgeCount)
        throw new InputError(`${name} has size ${projection.size} on a graph of ${graph.edgeCount} edges`);
      const [open, wall] = [withinSet(name, projection), withinSet(name, projection, true)];
      const counted = projection.excess && excessOver(projection.excess.bind(projection));
      return {
        ...open,
        // Where only a projection can measure the distance, a search stays inside a set that it starts in.
        searchTerms: (start) => [counted ?? (wall.evaluate(start).violation === 0 ? wall : open)],
        // A set's node costs steer its projection, but are no part of this objective.
        exactSet: projection.exact && !projection.nodeCost ? projection : undefined,
        projection: (edges) => onShortlist(projection, edges),
        *construct(lookups, take) {
          take(lightestTree(projection)(lookups.weights));
          yield;
        },
      };
    }),
};

/** A projection that was prepared for all edges, on the listed ones. The others weigh enough to be its last resort. */
function onShortlist(whole: Projection, edges: Int32Array): Projection {
  if (edges.length === whole.size) return whole;
  const weights = new Float64Array(whole.size);
  const member = new Uint8Array(whole.size);
  return {
    size: edges.length,
    exact: false,
    project(own, out) {
      let largest = 0;
      for (let i = 0; i < own.length; i++) largest = Math.max(largest, Math.abs(own[i]));
      weights.fill(1 + 2 * largest);
      for (let i = 0; i < own.length; i++) weights[edges[i]] = own[i];
      const found = whole.project(weights, member);
      for (let i = 0; i < own.length; i++) out[i] = member[edges[i]];
      return found;
    },
    contains(point) {
      member.fill(0);
      for (let i = 0; i < point.length; i++) member[edges[i]] = point[i];
      return whole.contains(member);
    },
  };
}

/** The search's own measure, which is spared the pass over all edges that `contains` takes. */
function excessOver(excess: (edges: Int32Array) => number): Term {
  const evaluation = { objective: 0, violation: Infinity };
  return {
    onlyLimits: true,
    evaluate({ edges }) {
      evaluation.violation = Math.max(0, excess(edges) || 0);
      return evaluation;
    },
  };
}

/**
 * The tree lies in a projection's set. The violation is the projection's `excess`, or else counts the edges by which the
 * tree differs from the member that it finds nearest, so a search can work its way in. With `wall` it is +∞ instead, which keeps a search inside.
 */
export function withinSet(name: string, projection: Projection, wall = false): Term {
  const mask = new Uint8Array(projection.size);
  const weights = new Float64Array(wall ? 0 : projection.size);
  const nearest = new Uint8Array(weights.length);
  const evaluation = { objective: 0, violation: Infinity };
  const contains = ({ edges }: RootedTree): boolean => {
    for (let i = 0; i < edges.length; i++) mask[edges[i]] = 1;
    const inside = projection.contains(mask);
    for (let i = 0; i < edges.length; i++) mask[edges[i]] = 0;
    return inside;
  };
  const distance = ({ edges }: RootedTree): number => {
    const excess = projection.excess?.(edges) ?? 0;
    if (excess > 0) return excess;
    // Over 0/1 vectors, ‖member − tree‖² is linear in the member: −1 on the tree's edges, and 1 on the others.
    weights.fill(1);
    for (let i = 0; i < edges.length; i++) weights[edges[i]] = -1;
    projection.project(weights, nearest);
    let differing = edges.length;
    for (let e = 0; e < nearest.length; e++) differing += weights[e] * nearest[e];
    return Math.max(1, differing / 2);
  };
  return {
    onlyLimits: true,
    evaluate(tree) {
      evaluation.violation = contains(tree) ? 0 : wall ? Infinity : distance(tree);
      return evaluation;
    },
    explain: (tree) => (contains(tree) ? [] : [`the tree is not in the set of ${name}`]),
  };
}
