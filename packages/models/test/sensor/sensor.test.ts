import { readFileSync } from "node:fs";
import { check, Random, solveModel } from "@tree-admm/core";
import { generateSensorField, sensorPlugin } from "@tree-admm/models/sensor";
import { describe, expect, test } from "vitest";
import { lifetimeOf, longestLifetime } from "./reference.js";

const create = (field) => sensorPlugin.create(field, {});
const solve = (field, options = {}) => solveModel(create(field), options);
const parentsOf = ({ details }) => new Map(details.sensors.map(({ node, parent }) => [node, parent]));
const line = (xs, rest = {}) => ({
  model: "sensor",
  nodes: xs.map((x, id) => ({ id, x, y: 0 })),
  sinks: [0],
  ...rest,
});

function smallField(seed, limits) {
  const random = new Random(seed);
  const side = [60, 200, 400][seed % 3];
  const variation = seed % 2 ? 0.6 : 0;
  const field = generateSensorField({ sensors: 7, side, range: 0.42 * side, variation, seed, ...limits });
  if (seed % 5 === 0) field.nodes.at(-1 - random.below(7)).traffic = 0;
  if (seed % 7 === 0) field.nodes.at(-1 - random.below(7)).traffic = 1234.5;
  return field;
}

describe("against enumeration", () => {
  test.each([
    {},
    { sinks: 2 },
    { hops: 2 },
    { maxDegree: 2 },
    { sinks: 2, hops: 2, maxDegree: 2 },
    { hops: 3, maxDegree: 3 },
  ])("the lifetime is the longest and the bound holds under %j", async (limits) => {
    let solvable = 0;
    for (let seed = 1; seed <= 15; seed++) {
      const field = smallField(seed, limits);
      const longest = longestLifetime(field);
      const result = await solve(field);
      if (longest === null) {
        expect(["infeasible", "unknown"]).toContain(result.status);
        continue;
      }
      solvable++;
      expect(result.details.lifetime / longest, `seed ${seed}`).toBeCloseTo(1, 9);
      expect(lifetimeOf(field, parentsOf(result)) / longest).toBeCloseTo(1, 9);
      // A poor tree must not be proven optimal either.
      const unpolished = await solve(field, { polish: false, maxIterations: 0 });
      for (const { bound } of [result, unpolished]) expect(bound * longest).toBeLessThanOrEqual(1 + 1e-9);
    }
    expect(solvable).toBeGreaterThan(4);
  });
});

describe("the search", () => {
  const field = generateSensorField({ sensors: 120, sinks: 2, variation: 0.4, seed: 3 });
  const greedy = (instance) => solve(instance, { polish: false, maxIterations: 0 });

  test("ADMM alone far outlives the greedy start", async () => {
    const { details } = await solve(field, { polish: false, restarts: 1 });
    expect(details.lifetime).toBeGreaterThan(1.5 * (await greedy(field)).details.lifetime);
  });

  test("ADMM alone keeps hop and degree limits", async () => {
    const limited = { ...field, hops: 6, maxDegree: 4 };
    const result = await solve(limited, { polish: false, restarts: 2 });
    expect(lifetimeOf(limited, parentsOf(result)) * result.objective).toBeCloseTo(1, 9);
  });

  test("local search works without a splitting", async () => {
    const model = create(field);
    const plan = (run) => ({ ...model.plan(run), split: () => null });
    const { details, iterations } = await solveModel({ ...model, plan }, { restarts: 1 });
    expect(iterations).toBe(0);
    expect(details.lifetime).toBeGreaterThan(1.5 * (await greedy(field)).details.lifetime);
  });

  test("a seed repeats its result, and a warm start loses nothing", async () => {
    const small = generateSensorField({ sensors: 40, variation: 0.5, seed: 2 });
    const first = await solve(small, { restarts: 2 });
    expect((await solve(small, { restarts: 2 })).edges).toEqual(first.edges);
    expect((await solve(small, { start: first, restarts: 1, polish: false })).objective).toBeLessThanOrEqual(
      first.objective,
    );
  });

  test("whole loads prove that three relays cannot share ten sensors' traffic better than four to one of them", async () => {
    const result = await solve(line([0, 10, 10, 10, 20, 20, 20, 20, 20, 20, 20], { range: 10 }));
    expect(result.status).toBe("optimal");
    expect(Math.max(...result.details.sensors.map(({ load }) => load))).toBe(4 * 4000);
  });

  test("sensors at one spot are solved", async () => {
    const result = await solve(line([0, 0, 10, 10, 20, 20, 20], { range: 10 }));
    expect(result.details.lifetime).toBeCloseTo(longestLifetime(line([0, 0, 10, 10, 20, 20, 20], { range: 10 })), 6);
  });

  test("the example is solved and summarized", async () => {
    const example = JSON.parse(readFileSync(new URL("../../../../examples/orchard.json", import.meta.url), "utf8"));
    const result = await solve(example, { restarts: 1 });
    expect(lifetimeOf(example, parentsOf(result)) * result.objective).toBeCloseTo(1, 9);
    expect(sensorPlugin.summarize(result)[0]).toMatch(/^Lifetime: [\d.]+ rounds, until node .+ dies/);
  });
});

describe("evaluation", () => {
  test("a chain's energies follow the radio model on both sides of the crossover", async () => {
    const { details } = await solve(line([0, 100, 150], { range: 100 }));
    const relay = 8000 * (50e-9 + 0.0013e-12 * 100 ** 4) + 4000 * 50e-9;
    expect(details.sensors[0].energy).toBeCloseTo(relay, 12);
    expect(details.sensors[1].energy).toBeCloseTo(4000 * (50e-9 + 10e-12 * 50 ** 2), 12);
    expect(details).toMatchObject({ firstToDie: 1, depth: 2 });
  });

  test("degrees of longitude shrink towards the pole, and wrap", () => {
    const nodes = [179.9995, -179.9995].map((x, id) => ({ id, x, y: 60 }));
    const links = (range) => create({ model: "sensor", geographic: true, nodes, sinks: [0], range }).graph.edgeCount;
    expect([links(55), links(56)]).toEqual([0, 1]);
  });

  test("a saved tree's broken limits are named", async () => {
    const saved = await solve(line([0, 10, 20], { range: 10 }));
    expect(check(create(line([0, 10, 20], { range: 10, hops: 1, maxDegree: 1 })), saved).violations).toEqual([
      "node 1 has 2 links; the limit is 1",
      "node 2 is 2 hops from its sink; the limit is 1",
    ]);
    expect(check(create(line([0, 10, 20], { range: 10 })), { edges: saved.edges.slice(1) }).status).toBe("unknown");
  });

  test.each([
    [line([0, 10, 50], { range: 10 }), "node 2 cannot reach a sink"],
    [line([0, 10, 20], { range: 10, hops: 1 }), "node 2 needs 2 hops"],
    [line([0, 1, 2, 3], { hops: 1, maxDegree: 2 }), "room for 2 of the 3"],
  ])("infeasibility is proven (%#)", async (field, reason) => {
    expect(await solve(field)).toMatchObject({ status: "infeasible", reason: expect.stringContaining(reason) });
  });

  test.each([
    [line([0, 1], { sinks: ["x"] }), 'sinks[0]: unknown node "x"'],
    [line([0, 1], { sinks: [0, "0"] }), "sinks[1]: sink"],
    [line([0, 1], { traffic: 0 }), "no sensor has anything to send"],
    [line([0, 1], { battery: 0 }), "battery: must be above 0"],
    [line([0, 1e200]), "check the units"],
    [line([0, 400], { geographic: true }), "nodes[1]: (400, 0) is no longitude"],
    [line([0, 1], { rnage: 3 }), 'unknown key "rnage"'],
    [line(Array.from({ length: 2100 }, (_, x) => x)), "range: more than 2000000 pairs"],
  ])("bad input is refused (%#)", (field, message) => {
    expect(() => create(field)).toThrow(message);
  });
});

test("a generated field is connected even at a short range, and repeats with its seed", () => {
  const options = { sensors: 200, side: 300, range: 18, seed: 5 };
  const field = generateSensorField(options);
  expect(field).toEqual(generateSensorField(options));
  expect(field.nodes).toHaveLength(201);
  return expect(solve(field, { polish: false, maxIterations: 0 })).resolves.toMatchObject({ status: "feasible" });
});
