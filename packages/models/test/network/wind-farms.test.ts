import { compareEvaluations, EdgeList, Random, runToEnd } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { networkPlugin } from "@tree-admm/models/network";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { expect, test } from "vitest";
import { LoadIndexedBound } from "../../src/network/bound/load-indexed/load-indexed-bound.js";
import { ComponentSearch } from "../../src/network/capacity/component-search.js";
import { Lookups } from "../../src/network/graph/lookups.js";
import { minimumTree } from "../../src/network/graph/trees.js";
import { compileNetwork } from "../../src/network/problem.js";
import { NetworkEvaluator } from "../../src/network/result/evaluator.js";
import { Cutoff } from "../../src/shared/cutoff.js";

const { solveMilp } = await loadBackend();
const range = (count) => Array.from({ length: count }, (_, i) => i);
const quiet = { warn() {} };

function farmOf(points, keys) {
  const positions = points.map(([x, y], node) => ({ node, x, y }));
  const edges = positions.flatMap((b) =>
    positions.slice(0, b.node).map((a) => ({ from: a.node, to: b.node, cost: Math.hypot(a.x - b.x, a.y - b.y) })),
  );
  return { model: "network", root: 0, nodes: range(points.length), edges, positions, ...keys };
}

/** Sites on a grid, so that many lie in one line. */
function gridFarm(count, seed, keys) {
  const cells = range(30);
  new Random(seed).shuffle(cells);
  return farmOf(
    cells.slice(0, count).map((cell) => [3 * (cell % 6), 5 * Math.floor(cell / 6)]),
    keys,
  );
}

const CABLES = [
  { name: "thin", capacity: 2, factor: 2, resistance: 0.1 },
  { name: "thick", capacity: 4, factor: 3 },
];
const KINDS = {
  "a capacity": { capacity: 2, noCrossings: true },
  "cables with losses": { cables: CABLES, noCrossings: true, maxFeeders: 3 },
  strings: { capacity: 4, strings: true, maxFeeders: 3, noCrossings: true },
  "a substation's capacity": {
    root: undefined,
    roots: [0, 1],
    capacity: 3,
    noCrossings: true,
    supplies: [{ node: 0, capacity: 1 }],
  },
  "two roots and unequal loads": {
    root: undefined,
    roots: [0, 1],
    capacity: 1.2,
    noCrossings: true,
    loads: range(6).map((node) => ({ node, load: 0.2 * (1 + (node % 3)) })),
  },
};

/** Every feasible tree, by each node's choice of a parent, cheapest first. */
function feasibleTrees(problem) {
  const { nodeCount } = problem.graph;
  const evaluator = new NetworkEvaluator(problem);
  const nodes = range(nodeCount).filter((v) => !problem.roots.includes(v));
  const edgeOf = (a, b) => (Math.max(a, b) * (Math.max(a, b) - 1)) / 2 + Math.min(a, b);
  return range((nodeCount - 1) ** nodes.length)
    .flatMap((code) => {
      const edges = nodes.map((v, i) =>
        edgeOf(v, (v + 1 + (Math.floor(code / (nodeCount - 1) ** i) % (nodeCount - 1))) % nodeCount),
      );
      if (new Set(edges).size < edges.length) return [];
      const tree = EdgeList.of(edges);
      const { objective, violation } = evaluator.evaluate(tree);
      return violation === 0 ? { tree, objective } : [];
    })
    .sort((a, b) => a.objective - b.objective);
}

test.each(Object.entries(KINDS))("the load-indexed bound is close, and rules out no better tree: %s", (_, keys) => {
  for (let seed = 0; seed < 4; seed++) {
    const problem = compileNetwork(gridFarm(6, seed, keys), {}, "network");
    const trees = feasibleTrees(problem);
    const best = { ...trees[8], feasible: true };
    const run = { best, bound: -Infinity, raiseBound: (bound) => (run.bound = Math.max(run.bound, bound)) };
    const bound = LoadIndexedBound.for({ problem, run, cutoff: new Cutoff(run, problem.costs, 5, { linear: false }) });
    runToEnd(bound.improve(true));
    expect(run.bound).toBeLessThanOrEqual(trees[0].objective);
    expect(run.bound).toBeGreaterThan((keys.supplies ? 0.8 : 0.93) * trees[0].objective);
    const { edges, cuts } = bound.scope();
    for (const { tree } of trees.filter(({ objective }) => objective < best.objective - 1e-9)) {
      const held = [...tree.sorted()];
      expect(held.filter((e) => !edges.includes(e))).toEqual([]);
      expect(cuts.filter((cut) => held.filter((e) => cut.edges.includes(e)).length > cut.upper)).toEqual([]);
    }
  }
});

test.each(Object.entries(KINDS))("ruin and recreate, a proof and the exported program agree: %s", async (_, keys) => {
  const instance = gridFarm(keys.loads ? 6 : keys.capacity === 2 ? 9 : 10, 5, keys);
  const program = networkPlugin.formulate(instance, quiet);
  const { x } = await solveMilp(program, { gap: 0, timeLimit: Infinity });
  const optimum = program.linear.reduce((sum, cost, column) => sum + cost * x[column], 0);

  const problem = compileNetwork(instance, {}, "network");
  const evaluator = new NetworkEvaluator(problem);
  const tree = minimumTree({ ...problem, costs: problem.costs.map((cost) => -cost) });
  const offered = [{ ...evaluator.evaluate(tree) }];
  const run = {
    random: new Random(1),
    best: { tree },
    offer: (found) => offered.push({ ...evaluator.evaluate(found) }),
  };
  runToEnd(ComponentSearch.for(problem, run, new Lookups(problem)).improve(tree, 2e6));
  expect(offered[0].violation).toBeGreaterThan(0);
  expect(offered.toSorted(compareEvaluations)[0]).toEqual({ objective: expect.closeTo(optimum, 5), violation: 0 });

  const options = { ...quiet, exact: true, milp: solveMilp, polish: false, restarts: 1, maxIterations: 0 };
  expect(await solve(instance, options)).toMatchObject({ status: "optimal", objective: expect.closeTo(optimum, 5) });
});

test("where every string must be full, the sweep lays them without a search", async () => {
  const random = new Random(3);
  const turbines = range(96).map((i) => [
    10 * (i % 12) + 3 * random.next(),
    10 * Math.floor(i / 12) + 3 * random.next(),
  ]);
  const keys = { root: undefined, roots: [0, 1], capacity: 6, strings: true, maxFeeders: 8, noCrossings: true };
  const farm = farmOf([[25, 35], [66, 36], ...turbines], keys);
  const options = { ...quiet, polish: false, restarts: 1, maxIterations: 0 };
  expect(await solve(farm, options)).toMatchObject({ status: "feasible", details: { crossingEdges: 0, maxDegree: 8 } });
});

const SQUARE = [
  [0, 0],
  [4, 4],
  [0, 4],
  [4, 0],
];
const rowsOf = (result) => result.edges.map(({ row }) => row);

test("the result counts the edges that cross, and a bent edge is judged on its path", async () => {
  const crossed = farmOf(SQUARE, { capacity: 3, forced: [1, 6] });
  const result = await solve(crossed, quiet);
  expect(result.details.crossingEdges).toBe(2);
  expect(networkPlugin.summarize(result)).toContain("2 edges cross; --no-crossings keeps them apart");
  expect((await solve({ ...crossed, noCrossings: true }, quiet)).status).toBe("infeasible");
  const path = [
    [0, 0],
    [5, -1],
    [4, 4],
  ];
  const bent = await solve(
    { ...crossed, root: 1, noCrossings: true, edges: crossed.edges.with(0, { ...crossed.edges[0], path }) },
    quiet,
  );
  expect(bent.details).toMatchObject({ crossingEdges: 0 });
  expect(bent.details.flows[0]).toMatchObject({ from: 1, to: 0, path: path.toReversed() });
});

test("a clearance keeps an edge from passing a node, in km where positions are degrees", async () => {
  const inLine = farmOf(
    [
      [0, 0],
      [0.01, 0.0004],
      [0.02, 0],
    ],
    { capacity: 1, geographic: true },
  );
  // The middle node lies 44 m beside the long edge.
  expect(rowsOf(await solve({ ...inLine, clearance: 0.044 }, quiet))).toEqual([1, 2]);
  expect((await solve({ ...inLine, clearance: 0.045 }, quiet)).status).toBe("infeasible");
  const { violations } = networkPlugin.create({ ...inLine, clearance: 0.045 }).explain(EdgeList.of([0, 1]));
  expect(violations).toEqual(["edge 2 (0 to 2) passes node 1 within the clearance of 0.045 km"]);
});

test("in Web Mercator a clearance is in metres on the ground, which at 60° are half of the map's", async () => {
  const north = 8_399_738;
  const inLine = farmOf(
    [
      [0, north],
      [500, north + 100],
      [1000, north],
    ],
    { capacity: 1, crs: "EPSG:3857" },
  );
  expect((await solve({ ...inLine, clearance: 49 }, quiet)).status).toBe("optimal");
  expect((await solve({ ...inLine, clearance: 51 }, quiet)).status).toBe("infeasible");
});

test.each([
  [{ noCrossings: true, positions: undefined }, "noCrossings: needs the nodes' positions, and there are none"],
  [
    { clearance: 1, positions: [{ node: 0, x: 0, y: 0 }] },
    "clearance: needs the nodes' positions, and node 1 has none",
  ],
  [{ maxFeeders: 2, root: undefined }, "maxFeeders: needs a root"],
  [{ conflicts: [[2, 7]] }, "conflicts[0][1]: there is no edge in row 7; the last is 6"],
  [{ conflicts: [[2, 2]] }, "conflicts[0]: names row 2 twice"],
  [{ degrees: [{ node: 9, max: 1 }] }, "degrees[0].node: unknown node 9"],
])("%j is refused", (keys, message) => {
  expect(() => networkPlugin.create(farmOf(SQUARE, keys))).toThrow(message);
});

test("losses are exact on loads that share no unit, which no program states", async () => {
  const loads = [0, Math.SQRT2, 1, Math.PI / 4].map((load, node) => ({ node, load }));
  const instance = farmOf(
    [
      [0, 0],
      [1, 0],
      [2, 0],
      [3, 0],
    ],
    { cables: CABLES, loads },
  );
  const { objective, details } = await solve(instance, quiet);
  // Beyond a flow of 2 the thick type is needed.
  expect(objective).toBeCloseTo(3 + (2 + 0.1 * (1 + Math.PI / 4) ** 2) + (2 + 0.1 * (Math.PI / 4) ** 2), 12);
  expect(details.flows.map(({ type }) => type)).toEqual(["thick", "thin", "thin"]);
  expect(() => networkPlugin.formulate(instance, quiet)).toThrow(/cannot state cables/);
});
