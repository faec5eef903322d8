import { Admm, qpStep, Random } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { backendPlugins } from "@tree-admm/qp-backends";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { expect, test } from "vitest";
import { treeProjection } from "../../src/network/graph/trees.js";
import { compileNetwork } from "../../src/network/problem.js";
import { flowSplitting } from "../../src/network/splitting/arc-flow.js";
import { publishedIterates } from "./transcription.js";

const native = await loadBackend();

/** Each node is joined to the `reach` nodes before it, so the first can send to the last few in two or three hops. */
function band(count, reach, hops, seed, directed = false) {
  const random = new Random(seed);
  const nodes = [...Array(count).keys()];
  const edges = nodes.flatMap((to) =>
    nodes.slice(Math.max(0, to - reach), to).map((from) => ({ from, to, cost: random.next() })),
  );
  const commodities = [
    { from: 0, to: count - 1 },
    { from: 1, to: count - 2 },
  ];
  return { model: "hop", nodes, edges, commodities, hops, directed };
}

function* libraryIterates(instance, backend, rho) {
  const problem = compileNetwork(instance);
  const splitting = flowSplitting(problem, problem.commodities, treeProjection(problem));
  const convex = qpStep(splitting.convex, backend);
  const admm = new Admm({ ...splitting, convex }, rho);
  admm.start(splitting.start, new Random(1));
  try {
    while (admm.step()) yield admm;
  } finally {
    convex.dispose();
  }
}

function expectSameIterates(found, expected, iterations, tolerance) {
  for (let k = 0; k < iterations; k++) {
    const [ours, theirs] = [found.next().value, expected.next().value];
    expect([...ours.discrete], `z and y, iteration ${k + 1}`).toEqual([...theirs.discrete]);
    for (const name of ["relaxed", "dual"]) {
      const apart = Math.max(...ours[name].map((value, i) => Math.abs(value - theirs[name][i])));
      expect(apart, `${name}, iteration ${k + 1}`).toBeLessThan(tolerance);
    }
  }
  found.return();
}

test.each([
  ["an undirected graph", false, 1],
  ["an undirected graph at another ρ", false, 2.5],
  ["a directed graph", true, 1],
])("follows the published equations on %s", (_, directed, rho) => {
  const instance = band(6, 3, 2, 1, directed);
  expectSameIterates(libraryIterates(instance, native, rho), publishedIterates(instance, rho), 6, 1e-6);
});

test("the preset runs those equations, and tells of the last iterate", async () => {
  const instance = band(6, 3, 2, 1);
  const published = publishedIterates(instance, 1);
  for (const maxIterations of [1, 2, 3]) {
    const { discrete } = published.next().value;
    const tree = instance.edges.filter((_, e) => discrete[e]);
    const ends = (node) => tree.flatMap(({ from, to }) => (from === node || to === node ? [from, to] : []));
    const feasible = instance.commodities.every(({ from, to }) => ends(from).some((node) => ends(to).includes(node)));
    const { admm: loop } = await solve(instance, { preset: "paper", backend: native, maxIterations });
    expect(loop.lastIterateObjective).toBeCloseTo(tree.reduce((sum, { cost }) => sum + cost, 0));
    expect(loop.lastIterateFeasible).toBe(feasible);
  }
});

test.each(backendPlugins.slice(1))("$name gives the iterates of native on 10 nodes", async ({ load }) => {
  const instance = band(10, 4, 3, 2);
  expectSameIterates(libraryIterates(instance, await load(), 1), libraryIterates(instance, native, 1), 8, 1e-4);
});

test("the defaults do not depend on the costs' unit", async () => {
  const instance = band(10, 4, 3, 2);
  const run = async (unit) => {
    const edges = instance.edges.map((edge) => ({ ...edge, cost: edge.cost * unit }));
    const options = { formulation: "flow", backend: native, polish: false, maxIterations: 30 };
    const { edges: tree, iterations, admm: loop } = await solve({ ...instance, edges }, options);
    return { tree, iterations, rho: (loop.rho / unit).toPrecision(6), residual: loop.residual.toFixed(2) };
  };
  const plain = await run(1);
  expect(plain.tree).toHaveLength(9);
  for (const unit of [2 ** -30, 2 ** 30]) expect(await run(unit)).toEqual(plain);
});

test("takes self-loops, parallel edges and a commodity that stays where it is", async () => {
  const edges = [
    { from: "a", to: "a", cost: 0 },
    { from: "a", to: "b", cost: 1 },
    { from: "b", to: "c", cost: 1.5 },
    { from: "a", to: "c", cost: 4 },
    { from: "c", to: "a", cost: 3 },
  ];
  const commodities = [
    { from: "a", to: "c" },
    { from: "b", to: "b" },
  ];
  const options = { formulation: "flow", backend: native, polish: false };
  const result = await solve({ model: "hop", edges, commodities, hops: 1 }, options);
  expect(result.edges.map(({ row }) => row)).toEqual([2, 5]);
});

test("refuses an instance with too many flow variables", () => {
  const problem = compileNetwork(band(200, 100, 2, 1));
  const commodities = Array(70).fill(problem.commodities[0]);
  expect(() => flowSplitting(problem, commodities, treeProjection(problem))).toThrow(/^formulation: .* use path$/);
});
