import { check, createGraph, EdgeList, Random, solveModel } from "@tree-admm/core";
import { quadraticPlugin } from "@tree-admm/models/quadratic";
import { projectionPlugins, spanningTree } from "@tree-admm/projections";
import { backendPlugins } from "@tree-admm/qp-backends";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, test } from "vitest";
import { coupledEdges, enumerate, supplyNetwork } from "./cases.js";

const backend = await loadBackend();
const create = (instance, environment = {}) => quadraticPlugin.create(instance, { backend, ...environment });
const solve = async (instance, options = {}) => solveModel(create(instance), options);
const triangle = (rest = {}) => ({
  model: "quadratic",
  edges: ["ab", "bc", "ac"].map(([from, to], e) => ({ from, to, cost: e + 1 })),
  ...rest,
});

describe("against enumeration", () => {
  test.each([1, 2, 3, 4, 5, 6])("a supply network (seed %i)", async (seed) => {
    const { instance, value } = supplyNetwork(seed, 7, 5);
    const best = enumerate(12, value);
    const result = await solve(instance, { restarts: 2 });
    expect(result.objective).toBeCloseTo(best, 9);
    expect(result.bound).toBeLessThanOrEqual(best);
    expect(result.bound).toBeGreaterThan(0.5 * best);
  });

  test("the evaluation of every set of edges", () => {
    const { instance, value } = supplyNetwork(9, 6, 4);
    const model = create(instance);
    const tree = new EdgeList(10);
    enumerate(10, (chosen) => {
      tree.assignMask(chosen);
      const { objective, violation } = model.evaluate(tree);
      expect(violation === 0 ? objective : Infinity).toBeCloseTo(value(chosen), 9);
      return 0;
    });
  });

  const sets = [
    ["spanning-tree", { forced: [2] }],
    ["arborescence", {}, true],
    ["spanning-forest", {}],
    ["spanning-forest", { trees: 2 }],
    ["multi-root-forest", { roots: [0, 3] }],
    ["multi-root-forest", { openingCost: 4 }],
    ["multi-root-arborescence", { roots: [0, 3] }, true],
    ["binary", {}],
    ["hop-path", { from: 0, to: 3, hops: 3 }],
    ["degree-bounded-tree", { maxDegree: 2 }],
    ["depth-bounded-tree", { root: 0, hops: 3 }],
    ["diameter-bounded-tree", { diameter: 4 }],
    ["steiner-tree", { terminals: [0, 3], prizes: 2 }],
    ["two-edge-connected", {}],
  ];

  test("the cases below cover every projection", () => {
    expect(new Set(sets.map(([name]) => name))).toEqual(new Set(projectionPlugins.map(({ name }) => name)));
  });

  test.each(sets)("coupled edges within %s %j", async (name, options, directed) => {
    const { builder, value } = coupledEdges(name.length, directed);
    const instance = builder.within(name, options).build();
    const set = projectionPlugins.find((plugin) => plugin.name === name).prepare(createGraph(instance), options);
    const best = enumerate(10, (chosen) =>
      set.contains(chosen) ? value(chosen) + (set.nodeCost?.(chosen) ?? 0) : Infinity,
    );
    const result = await solve(instance);
    expect(result.objective).toBeCloseTo(best, 5);
    if (set.exact) expect(result.bound ?? Infinity).toBeLessThanOrEqual(best);
    else expect(result.bound).toBeNull();
  });

  test.each([1e-6, 1, 1e6])("long squared sums, with coefficients of size %d", async (size) => {
    const random = new Random(4);
    // Two parallel edges between each pair of neighbours on a line: a tree takes one of each pair.
    const edges = Array.from({ length: 18 }, (_, e) => ({ from: e >> 1, to: (e >> 1) + 1, cost: random.next() }));
    const rows = [0, 1, 2].map(() => edges.map(() => random.next()));
    const squares = rows.map((row) => ({
      weight: 2 / size ** 2,
      constant: -3 * size,
      terms: row.map((share, e) => [size * share, { edge: e + 1 }]),
    }));
    const best = enumerate(9, (second) => {
      const sum = (of) => second.reduce((total, bit, pair) => total + of(2 * pair + bit), 0);
      return rows.reduce(
        (total, row) => total + 2 * (sum((e) => row[e]) - 3) ** 2,
        sum((e) => edges[e].cost),
      );
    });
    const result = await solve({ model: "quadratic", edges, objective: { squares } }, { polish: false });
    expect(result.objective).toBeCloseTo(best, 9);
    expect(result.bound).toBeLessThanOrEqual(best);
    expect(result.bound).toBeGreaterThan(0.9 * best);
  });

  test.each(backendPlugins)("on the backend $name", async (plugin) => {
    const { instance, value } = supplyNetwork(3, 5, 2);
    const model = create(instance, { backend: await plugin.load() });
    const result = await solveModel(model, { restarts: 1, maxIterations: 10 });
    expect(result.objective).toBeCloseTo(enumerate(7, value), 9);
    expect(result.bound).toBeLessThanOrEqual(result.objective);
  });
});

describe("the search", () => {
  const { instance } = supplyNetwork(1, 16, 16, 1);
  const first = () => solve(instance, { polish: false, maxIterations: 0 });

  test("ADMM alone and local search alone both improve on the first tree", async () => {
    const { objective } = await first();
    expect((await solve(instance, { polish: false, restarts: 1 })).objective).toBeLessThan(0.9 * objective);
    const model = create(instance);
    const plan = (run) => ({ ...model.plan(run), split: () => null });
    expect((await solveModel({ ...model, plan }, { restarts: 1 })).objective).toBeLessThan(0.9 * objective);
  });

  test("plain costs are solved to a proof", async () => {
    expect(await solve(triangle())).toMatchObject({ status: "optimal", objective: 3 });
  });

  test("a projection of the environment is found by its name", async () => {
    const mine = { name: "mine", prepare: (graph, { skip }) => spanningTree(graph, { forbidden: [skip] }) };
    const model = create(triangle({ projection: { name: "mine", skip: 0 } }), { projections: [mine] });
    expect((await solveModel(model)).objective).toBe(5);
  });

  test.each([
    [triangle({ nodes: ["a", "b", "c", "d"] }), "2 separate pieces"],
    [triangle({ constraints: [{ terms: [[1, { edge: 1 }]], lower: 2 }] }), "even with fractional edges"],
  ])("infeasibility is proven (%#)", async (infeasible, reason) => {
    expect(await solve(infeasible)).toMatchObject({ status: "infeasible", reason: expect.stringContaining(reason) });
  });

  test("a tree that leaves the variables no room is told by how much", async () => {
    const variables = ["x", "__proto__"].map((name) => ({ name, upper: 1 }));
    const terms = [
      [1, "x"],
      [1, "__proto__"],
      [-3, { edge: 1 }],
    ];
    const tight = triangle({ variables, constraints: [{ name: "reserve", terms, lower: 0 }] });
    const { violations, details } = check(create(tight), await solve(triangle()));
    expect(violations).toHaveLength(1);
    expect(violations[0]).toMatch(/^constraint "reserve" is -(1|0\.99999\d*|1\.00000\d*), below 0$/);
    expect(Object.keys(details.variables)).toEqual(["x", "__proto__"]);
    expect((await solve(tight)).objective).toBe(5);
  });
});

test.each([
  [{ objective: { terms: [[1, "x"]] } }, 'objective.terms[0]: unknown variable "x"'],
  [
    { objective: { squares: [{ terms: [[1, { edge: 4 }]] }] } },
    "objective.squares[0].terms[0]: there is no edge in row 4",
  ],
  [{ variables: [{ name: "x" }, { name: "x" }] }, 'variables[1].name: "x" is listed twice'],
  [{ variables: [{ name: "x", lower: 2, upper: 1 }] }, "variables[0]: the lower limit 2 is above"],
  [{ constraints: [{ terms: [] }] }, "constraints[0]: needs either equals"],
  [{ constraints: [{ terms: [], equals: 0, upper: 0 }] }, "constraints[0]: needs either equals"],
  [{ projection: { name: "tre" } }, 'projection.name: unknown projection "tre"'],
  [{ projection: { name: "spanning-tree", hops: 2 } }, "projection.hops: is not an option"],
  [{ variables: [{ name: "x" }], objective: { terms: [[1, "x"]] } }, "no lower limit"],
  [{ objective: { products: [[1, { edge: 1 }, { edge: 2 }]] } }, "not convex"],
])("bad input is refused: %j", async (fields, message) => {
  await expect(solve(triangle(fields))).rejects.toThrow(message);
});
