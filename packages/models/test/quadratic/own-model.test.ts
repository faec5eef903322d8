import { createGraph, Random, solveModel } from "@tree-admm/core";
import { defineModel, projectedGradientStep } from "@tree-admm/models/quadratic";
import { spanningTree } from "@tree-admm/projections";
import { expect, test } from "vitest";
import { enumerate, ringWithChords } from "./cases.js";

const budget = { tolerance: 1e-10, remaining: () => Infinity };
const random = new Random(4);
const graph = createGraph({ edges: ringWithChords(7, 5, random) });
const projection = spanningTree(graph);
const costs = Array.from({ length: 40 }, () => Array.from(graph.tail, () => random.next()));

/** exp(the scenario's cost) */
function term(scenario, point, gradient) {
  const value = Math.exp(costs[scenario].reduce((sum, cost, e) => sum + cost * point[e], 0));
  for (let e = 0; e < graph.edgeCount; e++) gradient[e] += value * costs[scenario][e];
  return value;
}
const evaluate = (chosen) => costs.reduce((sum, _, scenario) => sum + term(scenario, chosen, new Float64Array(12)), 0);
const risky = (batch) =>
  defineModel({
    graph,
    projection,
    evaluate,
    step: (seeded) => projectedGradientStep({ scenarios: 40, term, batch }, seeded),
  });

test.each([undefined, 5])("gradient steps alone find the best tree (batch %s)", async (batch) => {
  const best = enumerate(12, (chosen) => (projection.contains(chosen) ? evaluate(chosen) : Infinity));
  expect((await solveModel(risky(batch), { polish: false })).objective).toBeCloseTo(best, 9);
});

test("mini-batches follow the seed", async () => {
  const residual = async (seed) =>
    (await solveModel(risky(3), { seed, maxIterations: 5, start: "ones" })).admm.residual;
  expect(await residual(1)).toBe(await residual(1));
  expect(await residual(1)).not.toBe(await residual(2));
});

test.each([
  [undefined, 8],
  [20, 1],
])("the step reaches the closed-form minimiser (batch %s)", (batch, digits) => {
  // Σ (w − a)² + (x − a)² + ρ/2 (w − t)² with x ≤ 0.3
  const centres = costs.map((row) => row[0]);
  const squares = (scenario, point, gradient) =>
    point.reduce((sum, value, i) => {
      gradient[i] += 2 * (value - centres[scenario]);
      return sum + (value - centres[scenario]) ** 2;
    }, 0);
  const project = (point) => point.set([Math.min(0.3, point[1])], 1);
  const point = new Float64Array(2);
  const step = projectedGradientStep({ scenarios: 40, term: squares, project, batch, steps: 200 }, new Random(1));
  expect(step.solve(Float64Array.of(1), 100, point, budget)).toBe(true);
  expect(point[0]).toBeCloseTo((2 * centres.reduce((sum, a) => sum + a) + 100) / 180, digits);
  expect(point[1]).toBe(0.3);
});

test("a user's own step and violation are honoured", async () => {
  const [cost] = costs;
  const solve = (target, rho, relaxed) =>
    relaxed.set(target.map((t, e) => Math.min(1, Math.max(0, t - cost[e] / rho))));
  const judge = (chosen) => ({
    objective: cost.reduce((sum, c, e) => sum + c * chosen[e], 0),
    violation: 2 - chosen[0] - chosen[1],
  });
  const best = enumerate(12, (z) => (projection.contains(z) && z[0] && z[1] ? judge(z).objective : Infinity));
  const result = await solveModel(defineModel({ graph, projection, step: () => ({ solve }), evaluate: judge }));
  expect(result).toMatchObject({ model: "own", status: "feasible", objective: best });
});

test.each([
  [{ evaluate: () => Number.NaN }, "evaluate: gave the objective NaN"],
  [{ evaluate: () => undefined }, "evaluate: gave the objective undefined"],
  [{ step: () => ({ solve: (_target, _rho, relaxed) => relaxed.fill(Number.NaN) }) }, "step: wrote NaN to entry 0"],
  [
    { step: (seeded) => projectedGradientStep({ scenarios: 40, term, batch: 0 }, seeded) },
    "batch: must be a whole number",
  ],
  [
    { step: (seeded) => projectedGradientStep({ scenarios: 1, term: () => Number.NaN }, seeded) },
    "term: gave the value NaN",
  ],
])("a faulty model is named (%#)", async (parts, message) => {
  await expect(solveModel(defineModel({ graph, projection, evaluate, ...parts }))).rejects.toThrow(message);
});
