import { Random, solveModel } from "@tree-admm/core";
import { createModel, solve } from "@tree-admm/models";
import { generateEuclideanGraph, generateRandomGraph } from "@tree-admm/models/hop";
import { expect, test } from "vitest";

/** The local search alone: the opening, and so many attempts, with no loop, bound or enumeration to make up for it. */
async function searched(instance, attempts, environment = {}) {
  const model = createModel(instance, environment);
  const alone = { restarts: attempts, split: () => null, bound: undefined, candidates: undefined };
  const result = await solveModel({ ...model, plan: (run) => ({ ...model.plan(run), ...alone }) });
  return result.objective ?? Infinity;
}

async function optimum(instance) {
  const { status, objective } = await solve(instance, { restarts: 12 });
  expect(status).toBe("optimal");
  return objective;
}

const points = (nodes, seed, hops) => generateEuclideanGraph({ nodes, commodities: 0, hops, seed });

// Without the search that each names, the tree is at least 2% dearer.
test.each([
  ["rerouting", generateRandomGraph({ nodes: 120, density: 0.3, commodities: 7, hops: 3, seed: 3 }), 1],
  ["annealing over levels", points(30, 2, 3), 1],
  ["the exchange search", { model: "hop", edges: points(25, 3).edges, maxDegree: 2 }, 2],
])("%s reaches the proven optimum", async (_, instance, attempts) => {
  expect((await searched(instance, attempts)) / (await optimum(instance))).toBeLessThan(1.005);
});

test.each([1e-6, 1e6])("a plugin's term on free edges is searched at its own scale, %d", async (scale) => {
  // A random tree is planted, and every other edge is charged for.
  const random = new Random(1);
  const planted = Array.from({ length: 24 }, (_, v) => ({ from: v + 1, to: random.below(v + 1), cost: 0 }));
  const others = Array.from({ length: 100 }, () => ({ from: random.below(25), to: random.below(25), cost: 0 }));
  const evaluate = ({ edges }) => ({ objective: scale * edges.filter((e) => e < others.length).length });
  const terms = [{ name: "toll", description: "", prepare: () => ({ evaluate, leastObjective: 0 }) }];
  const instance = { model: "network", edges: [...others, ...planted], terms: [{ name: "toll" }] };
  expect(await searched(instance, 0, { terms })).toBe(0);
});
