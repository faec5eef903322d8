import { hopDistances, InfeasibleError, nodeLabel, type Work } from "@tree-admm/core";
import type { Lookups } from "./graph/lookups.js";
import { checkLoads } from "./load-obstacles.js";
import type { NetworkProblem } from "./problem.js";

const counted = (hops: number): string => `${hops} ${hops === 1 ? "hop" : "hops"}`;

/** Throws `InfeasibleError`, naming the commodity or node, where one limit alone cannot be met. */
export function* checkObstacles(problem: NetworkProblem, lookups: Lookups): Work {
  const { graph, listedCommodities, roots, depth, maxDegree, refutation } = problem;
  if (refutation !== undefined) throw new InfeasibleError(refutation);
  yield* checkLoads(problem, lookups);
  let origin = -1;
  let fewestHops: Int32Array = new Int32Array(0);
  for (const [f, { from, to, hops }] of listedCommodities.entries()) {
    if (hops === Infinity && !graph.directed && roots.length < 2) continue;
    if (from !== origin) {
      fewestHops = hopDistances(lookups.leaving, [from]);
      yield;
    }
    origin = from;
    const fewest = fewestHops[to];
    const name = `commodity ${f + 1} (${nodeLabel(graph, from)} to ${nodeLabel(graph, to)})`;
    if (fewest < 0) throw new InfeasibleError(`${name} has no route${graph.directed ? " along the arcs" : ""}`);
    if (fewest > hops)
      throw new InfeasibleError(`${name} has no route within ${counted(hops)}: the shortest takes ${fewest}`);
  }
  if (depth < Infinity) {
    const fewest = hopDistances(lookups.leaving, roots);
    const far = fewest.findIndex((hops) => hops > depth);
    const from = roots.length > 1 ? "any root" : `the root ${nodeLabel(graph, roots[0])}`;
    if (far >= 0) {
      throw new InfeasibleError(
        `node ${nodeLabel(graph, far)} has no route from ${from} within ${counted(depth)}: the shortest takes ${fewest[far]}`,
      );
    }
  }
  const trees = Math.max(1, roots.length);
  // Within the limits a tree holds at most 1 + k + k(k − 1) + … nodes.
  let room = 1;
  for (let level = 1, width = maxDegree; level <= depth && width > 0 && room < graph.nodeCount; level++) {
    room += width;
    width *= maxDegree - 1;
  }
  if (trees * room < graph.nodeCount) {
    const limits = `degree ${maxDegree}${depth < Infinity ? ` and ${counted(depth)}` : ""}`;
    throw new InfeasibleError(`within ${limits} there is room for ${trees * room} of the ${graph.nodeCount} nodes`);
  }
}
