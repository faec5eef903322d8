import { check, EdgeList, Random, solveModel } from "@tree-admm/core";
import { networkPlugin } from "@tree-admm/models/network";
import { describe, expect, test } from "vitest";
import { SubtreeSearch } from "../../src/network/optional/moves/subtree-search.js";
import { OPTIONAL } from "../../src/network/optional/parameters.js";
import { compileNetwork } from "../../src/network/problem.js";
import { objectiveOf } from "./reference-objective.js";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const quiet = { warn() {} };
const create = (instance) => networkPlugin.create({ model: "network", ...instance }, quiet);
const rowsOf = ({ edges }) => edges.map(({ row }) => row);
/** More, for a longer run by hand. */
const SEEDS = Number(process.env.SEEDS ?? 40);

/** Streets with a few cycles, long chains, dead ends and a stray node, under any mix of limits that a leaf cannot help. */
function drawStreets(seed) {
  const random = new Random(seed);
  const often = (chance) => random.next() < chance;
  const nodes = range(10);
  const pairs = [
    ...range(8).map((v) => [often(0.6) ? v : random.below(v + 1), v + 1]),
    ...range(2 + random.below(2)).map(() => [random.below(9), random.below(9)]),
  ];
  const [resists, isLimited, hasTrenches] = [often(0.25), often(0.2), often(0.3)];
  const edges = pairs.map(([from, to]) => ({
    ...{ from, to, cost: random.below(20) },
    ...(resists && { resistance: random.below(8) / 4 }),
    ...(isLimited && often(0.4) && { capacity: random.below(8) }),
    ...(hasTrenches && { fixedCost: random.below(20) }),
  }));
  const prized = often(0.5) ? nodes.filter(() => often(0.4)) : [];
  const loads = nodes.map((node) => ({
    node,
    load: often(0.6) && (node < 9 || prized.includes(9)) ? random.below(7) / 2 : 0,
  }));
  const losses = often(0.2) ? random.next() / 10 : 0;
  const roots = often(0.3) ? [0, 5] : [0];
  return {
    ...{ model: "network", nodes, edges, roots, loads, terminals: [random.below(9)] },
    prizes: prized.map((node) => ({ node, prize: random.below(60) })),
    cables: [1, 3, 6, 14].map((capacity, i) => ({ capacity, factor: 1 + i * 0.75, resistance: losses / (1 + i) })),
    supplies: roots.map((node) => ({
      node,
      cost: random.below(30),
      ...(often(0.3) && { capacity: 2 + random.below(8) }),
    })),
    ...(often(0.15) && { directed: true }),
    ...(often(0.25) && { maxDistance: 25 + random.below(40) }),
    ...(often(0.15) && { depth: 3 + random.below(3) }),
    ...(often(0.15) && { maxDegree: 2 }),
    ...(often(0.15) && { forced: [1 + random.below(8)] }),
    ...(often(0.15) && { conflicts: [[1 + random.below(8), 9]] }),
    ...(often(0.15) && { commodities: [{ from: 0, to: random.below(9), demand: 1 }] }),
    ...(often(0.25) && { budget: 40 + random.below(200) }),
  };
}

function optimumOf(instance) {
  const rows = instance.edges.map((_, e) => e + 1);
  const objectives = range(2 ** rows.length).map((set) =>
    objectiveOf(
      instance,
      rows.filter((_, e) => (set >> e) & 1),
    ),
  );
  return Math.min(...objectives.filter((objective) => objective !== null));
}

describe.each(range(SEEDS))("random streets %i", (seed) => {
  const instance = drawStreets(seed);

  test("branching alone finds the optimum and proves it, with fine groups of loads and with coarse ones", async () => {
    const model = create(instance);
    const alone = { ...model, plan: (run) => ({ ...model.plan(run), candidates: undefined, polish: undefined }) };
    const tuning = { ...OPTIONAL.bound };
    if (seed % 2 === 1) Object.assign(OPTIONAL.bound, { leastGroups: 2, mostGroups: 2 });
    const result = await solveModel(alone, { ...quiet, maxIterations: 0 }).finally(() =>
      Object.assign(OPTIONAL.bound, tuning),
    );
    const optimum = optimumOf(instance);
    expect(result.status).toBe(optimum < Infinity ? "optimal" : "infeasible");
    if (optimum < Infinity) expect(result.objective).toBeCloseTo(optimum, 9);
  });

  test("moves keep the objective and the violation of the exact evaluation, and can be taken back", async () => {
    const model = create(instance);
    const { edges } = await solveModel(model, { ...quiet, maxIterations: 0, polish: false });
    const problem = compileNetwork(instance, quiet, "network");
    const random = new Random(seed);
    const search = new SubtreeSearch(problem, problem.optional, problem.roots, random);
    const tree = new EdgeList(instance.nodes.length);
    search.load(EdgeList.of(edges.map(({ row }) => row - 1)));
    search.resetPenalties(1);
    search.tree.save();
    const first = search.objective;
    for (let move = 0; move < 200; move++) {
      if (move % 3 > 0) search.tryExchange(random.below(10), 30);
      else search.tryToggle(random.below(10), random.below(10), 30);
      const { objective, violation } = model.evaluate(search.tree.list(tree, false));
      if (Math.abs(objective - search.objective) > 1e-9 || violation === Infinity)
        expect(search.objective).toBe(objective);
      if (violation === 0 && search.violation > 0) expect(search.violation).toBe(0);
      if (violation > 0 && search.violation === 0 && edges.length > 0)
        expect(model.explain(tree).violations).toEqual([]);
    }
    search.restore();
    expect(search.objective).toBeCloseTo(first, 9);
  });
});

describe("a street with a dead end, and a stray one", () => {
  const lane = {
    root: "plant",
    edges: [
      { from: "plant", to: "corner", cost: 100 },
      { from: "corner", to: "ash", cost: 10 },
      { from: "corner", to: "gate", cost: 50 },
      { from: "gate", to: "elm", cost: 50 },
      { from: "quay", to: "pier", cost: 1 },
    ],
    terminals: ["ash"],
    cables: [
      { name: "thin", capacity: 1, factor: 2 },
      { name: "thick", capacity: 5, factor: 3 },
    ],
  };
  const offers = (prize) => ({
    ...lane,
    prizes: [
      { node: "elm", prize },
      { node: "pier", prize: 7 },
    ],
  });

  test("unbuilt edges are in no output and count towards no limit", async () => {
    const result = await solveModel(create({ ...lane, depth: 2, maxDegree: 2, maxDistance: 110 }), quiet);
    expect(result).toMatchObject({
      status: "optimal",
      objective: 220,
      details: { nodes: ["plant", "corner", "ash"], diameter: 2 },
    });
    expect(result.details.flows.map(({ row }) => row)).toEqual([1, 2]);
    expect(result.details.routes.map(({ to }) => to)).toEqual(["corner", "ash"]);
  });

  test("a prize has to pay for the larger cable upstream too", async () => {
    const [low, high] = await Promise.all([250, 350].map((prize) => solveModel(create(offers(prize)), quiet)));
    expect(low).toMatchObject({ objective: 477, details: { leftOut: ["elm", "pier"], prizesCollected: 0 } });
    expect(high).toMatchObject({ objective: 527, details: { leftOut: ["pier"], prizesCollected: 350 } });
  });

  test("a budget leaves prizes out, and says so if the terminals alone are beyond it", async () => {
    expect(rowsOf(await solveModel(create({ ...offers(350), budget: 519 }), quiet))).toEqual([1, 2]);
    const { status, reason } = await solveModel(create({ ...lane, budget: 219 }), quiet);
    expect([status, reason]).toEqual(["infeasible", "every tree costs more than the budget of 219"]);
  });

  test("a terminal on the stray street is named", async () => {
    const { status, reason } = await solveModel(create({ ...lane, terminals: ["ash", "pier"] }), quiet);
    expect([status, reason]).toEqual(["infeasible", 'node "pier" cannot be reached from node "plant"']);
  });

  test.each([
    [[1, 2], undefined],
    [[1, 3], ['node "ash" must be reached, but is left out']],
    [[1, 2, 5], ["the edges do not form one tree that holds the root"]],
  ])("the rows %j can be checked, and started from", async (rows, violations) => {
    const saved = { edges: rows.map((row) => ({ row, ...lane.edges[row - 1] })) };
    expect(check(create(offers(350)), saved).violations).toEqual(violations);
    expect((await solveModel(create(offers(350)), { ...quiet, start: saved })).objective).toBe(527);
  });

  test.each([
    [{ terminals: ["oak"] }, /^terminals\[0\]: /],
    [{ prizes: [1, 2].map((prize) => ({ node: "elm", prize })) }, /^prizes\[1\].node: .* has a prize already/],
    [{ supplies: [{ node: "ash", cost: 1 }] }, /^supplies\[0\].node: .* is not a root/],
    [{ root: undefined, cables: undefined, directed: true }, /^terminals: needs a root/],
    [{ root: undefined, cables: undefined, terminals: [] }, /nothing to connect/],
  ])("%j is refused", (change, message) => {
    expect(() => create({ ...lane, ...change })).toThrow(message);
  });
});
