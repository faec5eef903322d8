import { Random, runToEnd } from "@tree-admm/core";
import { geometricCooling } from "@tree-admm/local-search";
import { createModel, solve } from "@tree-admm/models";
import { generateEuclideanGraph, generateRandomGraph } from "@tree-admm/models/hop";
import { LevelAnnealing } from "@tree-admm/projections";
import { expect, test } from "vitest";
import { Lookups } from "../../src/network/graph/lookups.js";
import { backboneTree } from "../../src/network/moves/backbone.js";
import { compileNetwork } from "../../src/network/problem.js";
import { isFeasible } from "./truth.js";

const { root, hops, ...plane } = generateEuclideanGraph({ nodes: 120, commodities: 0 });
const sparse = generateRandomGraph({ nodes: 400, density: 0.025, commodities: 16, hops: 5 });
const bothWays = ({ edges, ...rest }) => ({
  ...rest,
  directed: true,
  edges: edges.flatMap(({ from, to, cost }) => [
    { from, to, cost },
    { from: to, to: from, cost },
  ]),
});

/** The first feasible tree of a search without local search. */
async function firstTree(instance) {
  const controller = new AbortController();
  const onProgress = ({ objective }) => objective !== null && controller.abort();
  return solve(instance, { polish: false, maxIterations: 0, signal: controller.signal, onProgress });
}

test.each([
  ["a depth", { ...plane, root, hops: 5 }, 2.2],
  ["several roots", { ...plane, roots: [1, 2, 3], hops: 3 }, 2.2],
  ["a depth on arcs", bothWays({ ...plane, root, hops: 5 }), 2.2],
  ["a diameter", { ...plane, diameter: 11 }, 2.2],
  ["degree 2", { ...plane, maxDegree: 2 }, 1.4],
  ["degree 2 on arcs", bothWays({ ...plane, maxDegree: 2 }), 1.5],
  ["degree and depth", { ...plane, root, hops: 6, maxDegree: 3 }, 5],
  ["routes on a sparse graph", sparse, 1.4],
  ["crowded routes", generateEuclideanGraph({ nodes: 40, commodities: 200, hops: 3 }), 5],
])("%s: a tree is constructed before any iteration, near the minimum tree", async (_, instance, factor) => {
  const result = await firstTree(instance);
  const { model, edges, directed } = instance;
  expect(isFeasible(instance, result.edges)).toBe(true);
  expect(result.objective).toBeLessThan(factor * (await solve({ model, edges, directed })).objective);
});

test.each([{ root: 1, hops: 3 }, { roots: [1, 2], hops: 2 }, { diameter: 4 }, { diameter: 5 }])(
  "annealing over levels offers only feasible trees, and ends at the proven optimum: %j",
  async (limits) => {
    for (let seed = 1; seed <= 3; seed++) {
      const { edges } = generateRandomGraph({ nodes: 8, density: 0.9, seed });
      const instance = { model: "hop", edges, ...limits };
      const problem = compileNetwork(instance);
      const model = createModel(instance);
      const lookups = new Lookups(problem);
      const arcs = runToEnd(lookups.arcs());
      const random = new Random(seed);
      const start = backboneTree(problem, lookups, limits.diameter ? [0] : problem.roots, limits.hops ?? 2, random);
      let least = Infinity;
      const offer = (tree) => {
        const { objective, violation } = model.evaluate(tree);
        expect(violation).toBe(0);
        least = Math.min(least, objective);
      };
      const annealing = new LevelAnnealing(arcs);
      runToEnd(annealing.anneal(arcs.levelsOf(start), 300_000, geometricCooling(0.5, 0.02), { random, offer }));
      const optimum = await solve(instance);
      expect(optimum.status).toBe("optimal");
      expect(least).toBeCloseTo(optimum.objective, 9);
    }
  },
);

test.each([
  [{ from: 1, to: "", cost: 1 }, /edges\[1\]\.to/],
  [{ from: 1, to: 2, cost: Number.NaN }, /edges\[1\]\.cost/],
  [{ from: 1, to: 2, cost: "1" }, /edges\[1\]\.cost/],
  [{ from: 1, to: 2, cost: 1, colour: "red" }, /edges\[1\].*colour/],
  [null, /edges\[1\]/],
])("a faulty edge among plain ones is named: %j", (edge, message) => {
  expect(() => compileNetwork({ model: "hop", edges: [{ from: 1, to: 2, cost: 1 }, edge] })).toThrow(message);
});
