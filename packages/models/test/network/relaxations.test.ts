import { createGraph, EdgeList, qpStep, Random, solveModel } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { generateEuclideanGraph } from "@tree-admm/models/hop";
import { networkPlugin } from "@tree-admm/models/network";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, onTestFinished, test } from "vitest";
import { FlowCurve } from "../../src/network/flows/flow-curve.js";
import { PARAMETERS } from "../../src/network/parameters.js";
import { compileNetwork } from "../../src/network/problem.js";
import { FlowStep } from "../../src/network/splitting/flow-step.js";
import { GreedyRepair } from "../../src/network/splitting/greedy-repair.js";
import { addLoadFlow, loadFlow } from "../../src/network/splitting/load-flow.js";
import { RouteMarginals } from "../../src/shared/graph/route-marginals.js";
import { TreeMarginals } from "../../src/shared/graph/tree-marginals.js";
import { Containment } from "../../src/shared/splitting/containment.js";
import { drawInstance, TERM_PLUGINS } from "./combinations.js";
import { enumerate, objectiveOf } from "./reference-objective.js";

const backend = await loadBackend();
const sum = (values) => values.reduce((total, value) => total + value, 0);
const problemOf = (instance) => compileNetwork(instance, {}, "network");
const allEdges = ({ edges }) => Int32Array.from(edges.keys());
const optimumOf = (instance) => Math.min(...enumerate(instance).map(({ objective }) => objective ?? Infinity));

/** Solves without the enumeration that would settle so small a graph first. */
function search(instance, options) {
  const model = networkPlugin.create(instance, { terms: TERM_PLUGINS });
  const plan = (run) => ({ ...model.plan(run), candidates: undefined });
  return solveModel({ ...model, plan }, { warn() {}, ...options });
}

function override(parameters, values) {
  const before = { ...parameters };
  Object.assign(parameters, values);
  onTestFinished(() => void Object.assign(parameters, before));
}

test.each([5, 0.1])("the edges' chances in a random tree match enumeration at temperature %s", (temperature) => {
  for (let seed = 1; seed <= 5; seed++) {
    const instance = drawInstance([], seed);
    const trees = enumerate(instance).filter(({ objective }) => objective !== null);
    const least = optimumOf(instance);
    const mass = (some) => sum(some.map(({ objective }) => Math.exp((least - objective) / temperature)));
    const marginals = new TreeMarginals(createGraph(instance));
    Array.from(marginals.compute(problemOf(instance).costs, 10, temperature));
    instance.edges.forEach(({ from, to }, e) => {
      const chance = mass(trees.filter(({ rows }) => rows.includes(e + 1))) / mass(trees);
      if (from === to) expect(marginals.logChance[e]).toBeLessThan(-600);
      else expect(marginals.logChance[e]).toBeCloseTo(Math.log(chance), 8);
    });
  }
});

test("the edges' shares of random walks match enumeration", () => {
  for (let seed = 1; seed <= 5; seed++) {
    const { nodes, edges: drawn } = drawInstance([], seed);
    const edges = drawn.filter(({ from, to }) => from !== to);
    const walksFrom = (v, hops) => {
      if (v === 5) return [[]];
      const steps = edges.flatMap(({ from, to }, e) =>
        hops > 0 && (from === v || to === v) ? [[e, from + to - v]] : [],
      );
      return steps.flatMap(([e, next]) => (next === 0 ? [] : walksFrom(next, hops - 1).map((rest) => [e, ...rest])));
    };
    const walks = walksFrom(0, 5);
    const massOf = (walk) => Math.exp(-sum(walk.map((e) => edges[e].cost)) / 7);
    const marginals = new RouteMarginals(nodes.length, edges.length, 8);
    const block = { graph: createGraph({ nodes, edges }), commodity: { from: 0, to: 5, hops: 5 } };
    const total = marginals.compute(
      block,
      Float64Array.from(edges, ({ cost }) => cost),
      7,
    );
    expect(total).toBeCloseTo(sum(walks.map(massOf)), 12);
    for (const e of edges.keys())
      expect(marginals.mass[e]).toBeCloseTo(
        sum(walks.map((walk) => massOf(walk) * walk.filter((at) => at === e).length)),
        12,
      );
  }
});

test("the flow curve's net cost is never above that of a real flow, and meets it without resistance", () => {
  const cables = [
    [2, 1],
    [3, 1.8],
    [6, 2],
    [8, 3.5],
  ].map(([capacity, factor]) => ({ capacity, factor }));
  const curve = new FlowCurve(cables, 8);
  const flows = Array.from({ length: 81 }, (_, i) => i / 10);
  for (const resistance of [0, 0.3]) {
    for (let price = -1; price < 14; price += 0.37) {
      const real = flows.map((flow) => {
        const { factor } = cables.find(({ capacity }) => flow <= capacity);
        return 5 * (factor - 1) + resistance * flow * flow - price * flow;
      });
      const net = curve.netCost(5, resistance, price, 0, 8);
      expect(net).toBeLessThanOrEqual(Math.min(...real) + 1e-9);
      if (resistance === 0) expect(net).toBeCloseTo(Math.min(...real), 9);
    }
  }
});

test.each(
  [["capacity"], ["cables"], ["resistance"], ["cables", "resistance", "roots"], ["resistance", "arcs"]].map((mix) => [
    mix,
  ]),
)("%s: the flow step agrees with its QP", (features) => {
  // Many tangents, so that both have the same curve.
  override(PARAMETERS.flowStep, { firstTangent: 0.05, tangentRatio: 1.1, mostTangents: 60 });
  const seeds = [1, 2, 3, 4, 5, 6].filter((seed) => optimumOf(drawInstance(features, seed)) < Infinity);
  let moved = 0;
  for (const seed of seeds.slice(0, 3)) {
    const instance = drawInstance(features, seed);
    const flows = loadFlow(problemOf(instance), allEdges(instance), 5);
    if (!flows) continue;
    const none = new Int32Array(0);
    const plain = new Containment(flows.costs, 1, none);
    const builder = plain.program();
    addLoadFlow(builder, flows);
    const program = builder.build();
    const random = new Random(seed);
    const target = flows.costs.map(() => random.next());
    const [without, ours, theirs] = [
      [plain, 1],
      [new FlowStep(flows, 1, none), 30],
      [qpStep(program, backend), 1],
    ].map(([step, calls]) => {
      const relaxed = new Float64Array(program.linear.length);
      for (let call = 0; call < calls; call++)
        step.solve(target, 20, relaxed, { tolerance: 1e-7, remaining: () => Infinity });
      return relaxed.subarray(0, target.length);
    });
    for (const [e, value] of ours.entries()) expect(Math.abs(theirs[e] - value)).toBeLessThan(0.04);
    moved = Math.max(moved, ...ours.map((value, e) => value - without[e]));
  }
  expect(moved).toBeGreaterThan(0.15);
});

describe.each(
  [
    ["hops"],
    ["depth"],
    ["degree"],
    ["diameter"],
    ["capacity"],
    ["hops", "arcs"],
    ["hops", "roots"],
    ["diameter", "roots"],
    ["cables", "depth", "degree"],
  ].map((mix) => [mix]),
)("%s", (features) => {
  test("the greedy repair keeps a feasible tree, and builds only feasible ones", () => {
    let repaired = 0;
    for (let seed = 1; seed <= 8; seed++) {
      const instance = drawInstance(features, seed);
      const problem = problemOf(instance);
      const greedy = new GreedyRepair(problem, allEdges(instance));
      for (const { rows, objective } of enumerate(instance).filter((tree) => tree.objective !== null)) {
        const rebuilt = greedy.rebuild(EdgeList.of(rows.map((row) => row - 1)));
        const rebuiltRows = rebuilt && Array.from(rebuilt.sorted(), (e) => e + 1);
        if (objective < Infinity) expect(rebuiltRows).toEqual(rows);
        else if (rebuilt) expect(objectiveOf(instance, rebuiltRows) ?? Infinity).toBeLessThan(Infinity);
        if (rebuilt && objective === Infinity) repaired++;
      }
    }
    expect(repaired).toBeGreaterThan(0);
  });
});

const MIXES = [
  ["capacity", "degree"],
  ["cables", "hops"],
  ["resistance", "demand"],
  ["demand", "hops", "depth"],
  ["resistance", "within", "forced"],
].map((mix) => [mix]);

test.each(MIXES)(
  "%s: the ADMM alone runs on its own step and on a backend, with a bound above the minimum tree",
  async (features) => {
    let lifted = 0;
    let iterations = 0;
    for (let seed = 1; seed <= 6; seed++) {
      const instance = drawInstance(features, seed);
      const optimum = optimumOf(instance);
      if (optimum === Infinity) continue;
      const own = await search(instance, { polish: false, restarts: 3 });
      const other = await search(instance, { polish: false, backend, maxIterations: 10 });
      expect(own.objective).toBeLessThan(1.25 * optimum);
      for (const { bound } of [own, other]) expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
      const { model, nodes, edges, roots, forced } = instance;
      if (own.bound > optimumOf({ model, nodes, edges, roots, forced }) + 1) lifted++;
      iterations += other.iterations;
    }
    expect(lifted).toBeGreaterThan(0);
    expect(iterations).toBeGreaterThan(0);
  },
);

test.each([[["hops"]], [["hops", "demand"]], [["hops", "demand", "roots", "degree"]]])(
  "%s: the bound holds when it is smoothed and only one pair has a block",
  async (features) => {
    override(PARAMETERS.smoothing, { leastEntries: 1 });
    override(PARAMETERS.blocks, { boundEntries: 1, crowdedBound: { pairs: 0, leastEntries: 1, mostEntries: 1 } });
    for (let seed = 1; seed <= 25; seed++) {
      const instance = drawInstance(features, seed);
      const optimum = optimumOf(instance);
      const { bound, status } = await search(instance, { restarts: 3, polish: seed % 2 === 0 });
      if (optimum === Infinity) continue;
      expect(status).not.toBe("infeasible");
      expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
    }
  },
);

test("among crowded routes the ADMM alone comes near the local search, and the bound closes half of the gap", async () => {
  const instance = generateEuclideanGraph({ nodes: 30, commodities: 60, hops: 5, seed: 1 });
  const { objective: floor } = await solve({ ...instance, hops: 30 });
  const both = await solve(instance, { restarts: 2 });
  const alone = await solve(instance, { restarts: 3, polish: false });
  expect(alone.objective).toBeLessThan(1.12 * both.objective);
  expect(both.bound).toBeGreaterThan((floor + both.objective) / 2);
  expect(both.bound).toBeLessThanOrEqual(Math.min(both.objective, alone.objective));
});

test("all pairs of a complete graph solve, with blocks for a few", async () => {
  const graph = generateEuclideanGraph({ nodes: 100, commodities: 1, hops: 6, seed: 1 });
  const commodities = graph.edges.map(({ from, to }) => ({ from, to }));
  const result = await solve({ ...graph, commodities }, { polish: false, maxIterations: 8 });
  expect(result).toMatchObject({ status: "feasible", iterations: 8 });
  expect(result.details.diameter).toBeLessThanOrEqual(6);
});

test("a term that has no part in a convex step gets a message", async () => {
  await expect(search(drawInstance(["resistance"], 1), { formulation: "flow", backend })).rejects.toThrow(
    /flow cannot take/,
  );
  const warnings = [];
  await search(drawInstance(["terms"], 1), { polish: false, restarts: 1, warn: (message) => warnings.push(message) });
  expect(warnings.join()).toMatch(/convex step has no part for a plugin's terms/);
});
