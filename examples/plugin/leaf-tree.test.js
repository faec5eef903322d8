import { test } from "node:test";
import { projectionConformance } from "@tree-admm/core/testing";
import { leafTree } from "./leaf-tree.js";

/** The set once more, in the plainest words: n − 1 edges that reach every node, and at most one at each leaf. */
function isMember(point, { ids, tail, head }, { leaves }) {
  const edges = [...point.keys()].filter((e) => point[e] === 1).map((e) => [ids[tail[e]], ids[head[e]]]);
  const reached = new Set([ids[0]]);
  for (const node of reached) {
    for (const [a, b] of edges.filter((ends) => ends.includes(node))) reached.add(a).add(b);
  }
  const isLeaf = (node) => edges.filter((ends) => ends.includes(node)).length <= 1;
  return edges.length === ids.length - 1 && reached.size === ids.length && leaves.every(isLeaf);
}

const options = (graph, random) => ({ leaves: graph.ids.filter(() => random.next() < 0.3) });

for (const { name, run } of projectionConformance(leafTree, { options, isMember })) test(name, run);
