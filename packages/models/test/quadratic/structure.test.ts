import { check, createGraph, EdgeList, InputError, Random, solveModel } from "@tree-admm/core";
import { ExchangeSearch } from "@tree-admm/local-search";
import { defineModel, QuadraticBuilder, quadraticPlugin } from "@tree-admm/models/quadratic";
import { spanningForest, spanningTree } from "@tree-admm/projections";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, test } from "vitest";
import { compileQuadratic } from "../../src/quadratic/problem.js";
import { findStructure } from "../../src/quadratic/structure/structure.js";
import { structureTerms } from "../../src/quadratic/structure/term.js";
import { enumerate, ringWithChords, supplyNetwork } from "./cases.js";

const backend = await loadBackend();
const noSolver = { ...backend, prepare: () => expect.unreachable("the backend was called") };
const refusing = {
  ...backend,
  prepare() {
    throw new InputError("too large");
  },
};
const create = (instance, environment = {}) => quadraticPlugin.create(instance, { backend, ...environment });
/** Enumeration would hide a weak search on graphs this small. */
const searchOnly = (model) => ({ ...model, plan: (run) => ({ ...model.plan(run), candidates: undefined }) });

const NODES = [0, 1, 2, 3, 4, 5];
const EDGES = ringWithChords(6, 4, new Random(2));
const LOADS = [0, 1.5, 2, 0, 1, 3];

/** Each edge's load beyond it, seen from the roots; null unless the edges are a forest with one root in each tree. */
function flowsOf(chosen, roots, loads) {
  const flows = EDGES.map(() => 0);
  const seen = new Set(roots);
  const below = (v) =>
    EDGES.reduce((sum, { from, to }, e) => {
      if (!chosen[e] || (from !== v && to !== v) || seen.has(from + to - v)) return sum;
      seen.add(from + to - v);
      flows[e] = below(from + to - v);
      return sum + flows[e];
    }, loads[v]);
  roots.forEach(below);
  return seen.size === 6 && chosen.reduce((sum, one) => sum + one) === 6 - roots.length ? flows : null;
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const costOf = (chosen) => total(EDGES.map(({ cost }, e) => cost * chosen[e]));

/** A flow as users write it by hand: two variables on each edge under one big M, in rows of any scale and sign. */
function writeFlow(builder, z, name, source, loads) {
  const pairs = EDGES.map((_, e) => ["+", "-"].map((way) => builder.variable(`${name}${way}${e}`, { lower: 0 })));
  pairs.forEach(
    ([up, down], e) =>
      void builder.constrain(
        [
          [1, up],
          [1, down],
          [-50, z[e]],
        ],
        { upper: 0 },
      ),
  );
  for (const v of NODES.filter((v) => v !== source).reverse()) {
    const scale = v % 2 ? -2 : 0.5;
    const terms = EDGES.flatMap(({ from, to }, e) => {
      const sign = scale * (Number(to === v) - Number(from === v));
      return sign === 0
        ? []
        : [
            [sign, pairs[e][0]],
            [-sign, pairs[e][1]],
          ];
    });
    builder.constrain(terms, { equals: scale * loads[v] });
  }
  return pairs;
}

/** Each kind writes its model, and returns its value from the flows alone. */
const KINDS = {
  "a stated flow with losses and a capacity"(builder, z) {
    const loads = NODES.map((node) => ({ node, load: LOADS[node] }));
    const flow = builder.flow("water", { root: 0, loads, capacity: 5 });
    for (const edge of z) builder.addSquare([[1, flow(edge)]], { weight: 0.4, constant: 1 });
    return (chosen) => {
      const flows = flowsOf(chosen, [0], LOADS);
      return flows && Math.max(...flows) <= 5 ? costOf(chosen) + total(flows.map((f) => 0.4 * (f + 1) ** 2)) : Infinity;
    };
  },
  "two roots, and a variable for the largest flow"(builder, z) {
    const flow = builder.within("multi-root-forest", { roots: [0, 3] }).flow("power", { roots: [0, 3] });
    const peak = builder.variable("peak");
    for (const edge of z)
      builder.constrain(
        [
          [1, flow(edge)],
          [-1, peak],
        ],
        { upper: 0 },
      );
    builder.addLinear([[4, peak]]);
    return (chosen) => {
      const flows = flowsOf(chosen, [0, 3], [1, 1, 1, 1, 1, 1]);
      return flows ? costOf(chosen) + 4 * Math.max(...flows) : Infinity;
    };
  },
  "hand-written commodities that share a capacity and a congestion cost"(builder, z) {
    const pairs = [0, 4].map((source) => writeFlow(builder, z, `from ${source}`, source, LOADS));
    EDGES.forEach(({ cost }, e) => {
      const load = pairs.flatMap((own) => own[e].map((variable) => [1, variable]));
      builder.addLinear(load.map(([, variable]) => [0.1 * cost, variable]));
      builder.addSquare(load, { weight: 0.05 }).constrain(load, { upper: 10 });
    });
    return (chosen) => {
      const [a, b] = [0, 4].map((source) => flowsOf(chosen, [source], LOADS));
      const loads = a?.map((f, e) => f + b[e]);
      if (!loads || Math.max(...loads) > 10) return Infinity;
      return costOf(chosen) + total(loads.map((f, e) => 0.1 * EDGES[e].cost * f + 0.05 * f * f));
    };
  },
  "a product of nearly every two edges, some twice, and rows on edges alone"(builder, z) {
    const pairs = z.flatMap((_, e) => z.flatMap((_, f) => (e !== f && (e + 2 * f) % 5 > 0 ? [[e, f]] : [])));
    const price = (e, f) => 0.1 * (((7 * e + f) % 5) - 1);
    for (const [e, f] of pairs) builder.addProduct(price(e, f), z[e], z[f]);
    for (const edge of z) builder.addProduct(3, edge, edge);
    const conflicts = [0, 2, 5].map((e) => [e, e + 1]);
    for (const pair of conflicts)
      builder.constrain(
        pair.map((e) => [1, z[e]]),
        { upper: 1 },
      );
    return (chosen) => {
      const fits = flowsOf(chosen, [0], LOADS) && conflicts.every(([e, f]) => !(chosen[e] && chosen[f]));
      return fits ? costOf(chosen) + 15 + total(pairs.map(([e, f]) => price(e, f) * chosen[e] * chosen[f])) : Infinity;
    };
  },
  "products of edges, and a soft budget"(builder, z) {
    const over = builder.variable("over", { lower: 0 });
    builder
      .addProduct(3, z[0], z[1])
      .addProduct(2, z[0], z[0])
      .addProduct(2, z[1], z[1])
      .addSquare([[1, over]]);
    builder.constrain([...z.map((edge, e) => [e, edge]), [-1, over]], { upper: 14 });
    return (chosen) => {
      const excess = Math.max(0, total(chosen.map((one, e) => one * e)) - 14);
      const products = 3 * chosen[0] * chosen[1] + 2 * chosen[0] + 2 * chosen[1];
      return flowsOf(chosen, [0], LOADS) ? costOf(chosen) + products + excess ** 2 : Infinity;
    };
  },
};

function write(kind) {
  const builder = new QuadraticBuilder({ nodes: NODES });
  const value = KINDS[kind](
    builder,
    EDGES.map(({ from, to, cost }) => builder.edge(from, to, cost)),
  );
  return { instance: builder.build(), value };
}

describe.each([...Object.keys(KINDS), "signed flows under a big M"])("%s", (kind) => {
  const { instance, value } = kind in KINDS ? write(kind) : supplyNetwork(9, 6, 4);
  const roots = instance.projection?.roots ?? [];
  const best = enumerate(10, value);
  const agree = ({ objective, violation }, chosen) =>
    expect(violation === 0 ? objective : Infinity).toBeCloseTo(value(chosen), 7);

  test("is evaluated without a solver", () => {
    const model = create(instance, { backend: noSolver });
    const tree = new EdgeList(10);
    enumerate(10, (chosen) => {
      tree.assignMask(chosen);
      agree(model.evaluate(tree), chosen);
      return 0;
    });
  });

  test("is priced and followed through exchanges", () => {
    const problem = compileQuadratic(instance);
    const structure = findStructure(problem, roots);
    const terms = structureTerms(structure);
    const costs = structure.separable.linear.slice(0, 10);
    const random = new Random(3);
    const search = new ExchangeSearch({ graph: problem.graph, costs, roots, terms }, random);
    const penalised = () => search.objective + search.penalty;
    search.load(EdgeList.of(roots.length > 0 ? [0, 1, 3, 4] : [0, 1, 2, 3, 4]));
    let moves = 0;
    for (let attempt = 0; attempt < 400; attempt++) {
      moves += Number(search.tryEdge(random.below(10), 50));
      agree(
        { objective: search.objective + structure.separable.constant, violation: search.violation },
        search.tree.edges.toMask(10),
      );
      // Until the penalties are summed afresh, the search knows them only from the prices of its moves.
      const priced = penalised();
      search.load(EdgeList.of(search.tree.edges.sorted()));
      expect(priced).toBeCloseTo(penalised(), 7);
    }
    expect(moves).toBeGreaterThan(100);
  });

  test("is solved by local search, with a bound that needs no solver", async () => {
    const warn = () => {};
    const result = await solveModel(searchOnly(create(instance, { backend: refusing, warn })), { restarts: 1 });
    expect(result.objective).toBeCloseTo(best, 8);
    expect(result.bound).toBeLessThanOrEqual(best);
    expect(result.bound).toBeGreaterThan(0.5 * best);
  });
});

describe("a stated flow", () => {
  const path = (flow, rest = {}) => ({
    model: "quadratic",
    edges: ["ab", "cb"].map(([from, to]) => ({ from, to, cost: 1 })),
    flows: [{ name: "gas", root: "a", ...flow }],
    ...rest,
  });

  test("is the load beyond each edge, whichever way the edge is written", async () => {
    const result = await solveModel(create(path({}, { objective: { terms: [[-1, { flow: "gas", edge: 2 }]] } })));
    expect(result).toMatchObject({
      objective: 1,
      details: {
        flows: {
          gas: [
            { row: 1, flow: 2 },
            { row: 2, flow: 1 },
          ],
        },
      },
    });
    expect(check(create(path({ capacity: 1.5 })), { edges: result.edges }).violations).toEqual([
      'the excess of flow "gas" on edge 1 ("a" to "b") is 0.5, above 0',
    ]);
  });

  test.each([
    [path({ root: "z" }), 'flows[0].root: unknown node "z"'],
    [path({ roots: ["b"] }), "flows[0]: needs either root or roots"],
    [path({ loads: [{ node: "b", load: -1 }] }), "flows[0].loads[0].load: must be at least 0"],
    [path({ loads: Array(2).fill({ node: "b", load: 1 }) }), 'flows[0].loads[1].node: node "b" has a load already'],
    [path({}, { objective: { terms: [[1, { flow: "oil", edge: 1 }]] } }), 'objective.terms[0]: unknown flow "oil"'],
  ])("refuses bad input (%#)", (instance, message) => expect(() => create(instance)).toThrow(message));
});

test("the minimum tree and a bound come before any other work", async () => {
  // The square's constant makes edge 1 look free to a start that reads only the linear part.
  const edges = ["ab", "bc", "ac"].map(([from, to], e) => ({ from, to, cost: 3 - e }));
  const squares = [
    {
      weight: 9,
      constant: -0.5,
      terms: [
        [1, { edge: 1 }],
        [1e-9, { edge: 2 }],
      ],
    },
  ];
  const result = await solveModel(create({ model: "quadratic", edges, objective: { squares } }), { timeLimit: 0 });
  expect(result.edges.map(({ row }) => row)).toEqual([2, 3]);
  expect(result.bound).toBeCloseTo(3, 9);
});

describe.each([
  ["fails", { prepare: () => ({ solve: () => "failed", dispose() {} }) }],
  ["claims infeasibility", { prepare: () => ({ solve: () => "infeasible", dispose() {} }) }],
  ["refuses", refusing],
])("a backend that %s", (_, fault) => {
  const warn = () => {};
  const environment = { backend: { ...backend, ...fault }, warn };

  test("does not end the search", async () => {
    const { instance, value } = write("products of edges, and a soft budget");
    const result = await solveModel(searchOnly(create(instance, environment)), { warn, restarts: 1 });
    expect(result.objective).toBeCloseTo(enumerate(10, value), 8);
  });

  test("proves nothing where the evaluation needs it", async () => {
    const variables = ["x", "y"].map((name) => ({ name, lower: 0 }));
    const constraints = [
      {
        terms: [
          [1, "x"],
          [1, "y"],
        ],
        equals: 1,
      },
    ];
    const instance = { model: "quadratic", edges: [{ from: "a", to: "b" }], variables, constraints };
    expect((await solveModel(create(instance, environment), { warn, restarts: 1 })).status).toBe("unknown");
  });
});

test.each([spanningTree, spanningForest])("a model of an evaluation alone is solved (%#)", async (family) => {
  const graph = createGraph({ nodes: NODES, edges: EDGES });
  const projection = family(graph);
  const evaluate = (chosen) => Math.abs(costOf(chosen) - 24) + chosen[2];
  const best = enumerate(10, (chosen) => (projection.contains(chosen) ? evaluate(chosen) : Infinity));
  expect((await solveModel(defineModel({ graph, projection, evaluate }))).objective).toBeCloseTo(best, 9);
});
