import { adjacency, type EdgeList, hopDistances, RootedTree, subgraph } from "@tree-admm/core";
import type { NetworkProblem } from "../problem.js";
import type { Arcs } from "./level-arcs.js";

/** The levels of a tree's nodes, with any that are too deep lifted to the deepest level. */
export function levelsOf({ graph, roots }: NetworkProblem, arcs: Arcs, tree: EdgeList): Int32Array {
  const around = adjacency(subgraph(graph, tree.sorted()), "both");
  if (arcs.centreLevels === 0) return hopDistances(around, roots).map((depth) => Math.min(depth, arcs.deepest));
  // The centre is the middle of a longest route.
  const rooted = new RootedTree({ ...graph, directed: false });
  rooted.assign(tree);
  rooted.assign(tree, rooted.deepest());
  const longest = rooted.route(rooted.order[0], rooted.deepest());
  const centre = longest.slice((longest.length - 1) >> 1).slice(0, arcs.centreLevels);
  const level = hopDistances(around, centre).map((depth) => Math.min(depth + arcs.centreLevels - 1, arcs.deepest));
  level[centre[0]] = 0;
  return level;
}
