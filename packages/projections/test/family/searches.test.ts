import { createGraph, Random, runToEnd } from "@tree-admm/core";
import { degreeBoundedTree } from "@tree-admm/projections";
import { expect, it } from "vitest";
import { LevelSearch } from "../../src/kernels/level-search.js";
import { weightOf } from "../../src/kernels/weights.js";
import { UnlimitedTree } from "../../src/unlimited-tree.js";

/** A complete graph with uniform weights, and its minimum tree from node 0. */
function complete(count, seed) {
  const random = new Random(seed);
  const nodes = [...Array(count).keys()];
  const graph = createGraph({ nodes, edges: nodes.flatMap((to) => nodes.slice(0, to).map((from) => ({ from, to }))) });
  const weights = Float64Array.from(graph.tail, () => random.next());
  const minimum = new UnlimitedTree(graph, [0], {});
  minimum.solve(weights);
  return { graph, weights, minimum };
}

it("annealing over levels takes back a good part of what a descent leaves of a depth's cost", () => {
  const { graph, weights, minimum } = complete(60, 1);
  const search = new LevelSearch(graph, { roots: [0], depth: 4, diameter: Infinity });
  const added = () => weightOf(search.best, weights) - weightOf(minimum.tree, weights);
  runToEnd(search.assign(weights));
  runToEnd(search.descend([0], minimum.rooted));
  const descended = added();
  runToEnd(search.anneal(minimum.tree));
  expect(added()).toBeLessThan(0.9 * descended);
});

it("prices on the nodes find the lightest path through 10 nodes, as dynamic programming does", () => {
  let hits = 0;
  for (let seed = 1; seed <= 20; seed++) {
    const { graph, weights } = complete(10, seed);
    const between = (a, b) => weights[(Math.max(a, b) * (Math.max(a, b) - 1)) / 2 + Math.min(a, b)];
    // By the set of its nodes and its last node.
    const lightest = Array.from({ length: 1024 }, () => new Float64Array(10).fill(Infinity));
    for (let v = 0; v < 10; v++) lightest[1 << v][v] = 0;
    for (let set = 1; set < 1024; set++) {
      for (let v = 0; v < 10; v++) {
        for (let u = 0; u < 10 && !((set >> v) & 1); u++) {
          if (u !== v)
            lightest[set | (1 << v)][v] = Math.min(lightest[set | (1 << v)][v], lightest[set][u] + between(u, v));
        }
      }
    }
    const point = new Uint8Array(weights.length);
    degreeBoundedTree(graph, { maxDegree: 2 }).project(weights, point);
    hits += Number(weights.reduce((sum, weight, e) => sum + weight * point[e], 0) < Math.min(...lightest[1023]) + 1e-9);
  }
  expect(hits).toBeGreaterThanOrEqual(19);
});
