import { readFileSync } from "node:fs";
import { check } from "@tree-admm/core";
import { createModel, solve } from "@tree-admm/models";
import { generateEuclideanGraph, generateRandomGraph, hopPlugin } from "@tree-admm/models/hop";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { expect, test } from "vitest";
import { costOf, isFeasible } from "./truth.js";

const { solveMilp } = await loadBackend();
const edge = (from, to, cost) => ({ from, to, cost });
const line = { model: "hop", edges: [edge("a", "b", 1), edge("b", "c", 1), edge("c", "d", 1)] };

async function milpOptimum(instance) {
  const { x } = await solveMilp(hopPlugin.formulate(instance), { timeLimit: Infinity, gap: 0 });
  return costOf(instance.edges.filter((_, e) => x[e] > 0.5));
}

test("the hop limit binds in the example", async () => {
  const campus = JSON.parse(readFileSync("examples/campus.json", "utf8"));
  const result = await solve(campus);
  expect(result.objective).toBe(await milpOptimum(campus));
  expect(result.objective).toBeGreaterThan((await solve({ ...campus, hops: 11, commodities: [] })).objective);
  expect(hopPlugin.summarize(result)).toContain("  Data centre → Library → Canteen → Clinic  (3 of 3 hops)");
});

test("a feasible minimum tree is optimal at once", async () => {
  expect(await solve({ ...line, root: "a", hops: 3 })).toMatchObject({
    status: "optimal",
    objective: 3,
    iterations: 0,
  });
  expect(await solve({ model: "hop", nodes: ["a"], edges: [] })).toMatchObject({
    status: "optimal",
    objective: 0,
    edges: [],
  });
});

test.each([
  [
    {
      hops: 3,
      commodities: [
        { from: "a", to: "d" },
        { from: "b", to: "d", hops: 1 },
      ],
    },
    'commodity 2 ("b" to "d") has no route within 1 hop: the shortest takes 2',
  ],
  [
    { directed: true, hops: 3, commodities: [{ from: "d", to: "a" }] },
    'commodity 1 ("d" to "a") has no route along the arcs',
  ],
  [{ root: "a", hops: 2 }, 'node "d" has no route from the root "a" within 2 hops'],
  [{ nodes: ["a", "b", "c", "d", "e"] }, 'in 2 separate pieces: node "e"'],
  [{ maxDegree: 1 }, "room for 2 of the 4 nodes"],
  [{ diameter: 2 }, "diameter of at most 2"],
])("%j is proven infeasible", async (limits, reason) => {
  expect(await solve({ ...line, ...limits })).toMatchObject({
    status: "infeasible",
    reason: expect.stringContaining(reason),
  });
});

test("commodities that each have a route but no common tree are proven infeasible by the bound", async () => {
  const edges = [edge(1, 2, 1), edge(2, 3, 2), edge(3, 1, 3)];
  const result = await solve({
    model: "hop",
    edges,
    hops: 1,
    commodities: edges.map(({ from, to }) => ({ from, to })),
  });
  expect(result.status).toBe("infeasible");
});

test.each([
  [{ hop: 3 }, 'unknown key "hop"'],
  [{ hops: 2 }, "hops: a hop limit needs commodities or a root"],
  [{ root: "z", hops: 2 }, 'root: unknown node "z"'],
  [{ hops: 2.5, root: "a" }, "hops: must be a whole number, not 2.5"],
  [{ hops: 2, commodities: [{ from: "a", to: "z" }] }, 'commodities[0].to: unknown node "z"'],
  [{ commodities: [{ from: "a", to: "b" }] }, "hops: is missing: commodity 1 has no limit"],
  [{ edges: [edge(1, 2, Number.NaN)] }, "edges[0].cost: must be a finite number, not NaN"],
  [{ formatVersion: 2, novel: true }, "formatVersion: this release reads version 1, not 2"],
  [{ model: "hops" }, 'model: cannot be "hops"'],
])("%j is refused", async (fault, message) => {
  await expect(solve({ ...line, ...fault })).rejects.toThrow(message);
});

test("check names what a saved tree breaks", async () => {
  const saved = await solve(line);
  const { violations, objective } = check(createModel({ ...line, root: "a", hops: 2, diameter: 2 }), saved);
  expect(objective).toBe(3);
  expect(violations).toEqual([
    '"a" to "d" takes 3 hops; the limit is 2',
    "the longest route takes 3 hops; the diameter limit is 2",
  ]);
  expect(check(createModel(line), { edges: saved.edges.slice(1) }).violations).toEqual([
    "a spanning tree has 3 edges here, not 2",
  ]);
});

test.each([
  ["random", generateRandomGraph({ nodes: 20, density: 0.6, commodities: 5, hops: 3, seed: 1 })],
  ["random, dense", generateRandomGraph({ nodes: 30, density: 1, commodities: 4, hops: 3, seed: 2 })],
  ["Euclidean", generateEuclideanGraph({ nodes: 16, commodities: 5, hops: 3, seed: 3 })],
  ["rooted", generateEuclideanGraph({ nodes: 14, commodities: 0, hops: 3, seed: 4 })],
])("%s: search, ADMM alone and proof agree with HiGHS on the whole model", async (_, instance) => {
  const best = await milpOptimum(instance);
  const result = await solve(instance);
  expect(isFeasible(instance, result.edges)).toBe(true);
  expect(result.objective).toBeCloseTo(best, 9);
  expect(result.bound).toBeLessThanOrEqual(best + 1e-9);
  expect(result.bound).toBeGreaterThan(0.9 * best);
  const alone = await solve(instance, { polish: false });
  expect(alone.iterations).toBeGreaterThan(0);
  expect(alone.objective).toBeLessThan(1.02 * best);
  // A weak incumbent leaves the reduced costs to keep the optimum in the scope.
  const proven = await solve(instance, { exact: true, milp: solveMilp, polish: false, maxIterations: 2 });
  expect(proven.status).toBe("optimal");
  expect(proven.objective).toBeCloseTo(best, 9);
});

test("one seed gives one result", async () => {
  const instance = generateRandomGraph({ nodes: 30, commodities: 12, hops: 3 });
  const run = async (seed) => ({ ...(await solve(instance, { seed, restarts: 2 })), seconds: 0 });
  const first = await run(5);
  expect(await run(5)).toEqual(first);
  expect(await run(6)).not.toEqual(first);
});

test("a sparse random graph is joined up, and its commodities have routes", async () => {
  const instance = generateRandomGraph({ nodes: 40, density: 0.01, commodities: 1, hops: 2, seed: 9 });
  expect((await solve(instance)).objective).not.toBeNull();
});

test("a depth and a degree limit that leave little room still give a tree near the bound", async () => {
  const instance = { ...generateEuclideanGraph({ nodes: 40, commodities: 0, hops: 4 }), maxDegree: 3 };
  const result = await solve(instance, { restarts: 2 });
  expect(isFeasible(instance, result.edges)).toBe(true);
  expect(result.gap).toBeLessThan(0.3);
});
