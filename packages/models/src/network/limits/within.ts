import type { Projection, RootedTree, Term } from "@tree-admm/core";

/**
 * The tree lies in a projection's set. The violation counts the edges by which it differs from the member that the
 * projection finds nearest, so a search can work its way in. With `wall` it is +∞ instead, which keeps a search inside.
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
