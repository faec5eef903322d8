import { Random } from "@tree-admm/core";
import { RowMatrix } from "@tree-admm/local-search";
import { solve } from "@tree-admm/models";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { expect, test } from "vitest";
import { Containment } from "../../src/shared/splitting/containment.js";
import { RowStep } from "../../src/shared/splitting/row-step.js";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const NO_ROUTES = new Int32Array(0);

/** Dykstra's method: the nearest point of the box within the half-spaces. */
function nearestPoint(point, rows) {
  const onto = [
    (x) => x.map((value) => Math.max(0, Math.min(1, value))),
    ...rows.map(({ edges, coefficients, upper }) => (x) => {
      const a = x.map((_, e) => coefficients[edges.indexOf(e)] ?? 0);
      const surplus = Math.max(
        0,
        a.reduce((sum, value, e) => sum + value * x[e], -upper),
      );
      return x.map((value, e) => value - (surplus * a[e]) / a.reduce((sum, own) => sum + own * own, 0));
    }),
  ];
  const corrections = onto.map(() => point.map(() => 0));
  let x = point;
  for (let sweep = 0; sweep < 300; sweep++) {
    for (const [k, project] of onto.entries()) {
      const shifted = x.map((value, e) => value + corrections[k][e]);
      x = project(shifted);
      corrections[k] = shifted.map((value, e) => value - x[e]);
    }
  }
  return x;
}

test("repeated row steps reach the nearest point within the rows", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 10; trial++) {
    const costs = Float64Array.from(range(8), () => random.next() - 0.5);
    const target = Float64Array.from(range(8), () => 1.5 * random.next());
    const rows = range(4).map((r) => ({
      edges: [r, r + 1, r + 4],
      coefficients: [1, 0.5 + random.next(), random.next() - 0.4],
      upper: 0.8,
    }));
    const priced = { matrix: new RowMatrix(8, rows), multipliers: new Float64Array(4), excessCost: 1e6 };
    const step = new RowStep(new Containment(costs, 1, NO_ROUTES), priced, 8, 1);
    const relaxed = new Float64Array(8);
    for (let call = 0; call < 200; call++) step.solve(target, 2, relaxed, {});
    const truth = nearestPoint(
      Array.from(target, (value, e) => value - costs[e] / 2),
      rows,
    );
    expect([...relaxed]).toEqual(truth.map((value) => expect.closeTo(value, 4)));
  }
});

/** A ladder in which each cheap rung excludes a cheap rail beside it. */
function ladder(count) {
  const edges = range(count).flatMap((i) => [
    { from: `a${i}`, to: `b${i}`, cost: 1 },
    { from: `a${i}`, to: `a${i + 1}`, cost: 1.5 },
    { from: `b${i}`, to: `a${i + 1}`, cost: 4 },
  ]);
  return { model: "network", edges, conflicts: range(count).map((i) => [3 * i + 1, 3 * i + 2]) };
}

test.each([
  ["its own step", {}],
  ["a backend", { backend: await loadBackend() }],
])("without search or repair, the ADMM keeps rows by %s, and the bound sees them", async (_, given) => {
  const result = await solve(ladder(14), { ...given, polish: false, repair: false, restarts: 2, warn() {} });
  expect(result).toMatchObject({ objective: 14 * 5, bound: expect.closeTo(14 * 5, 6) });
});

test.each([
  [
    { rows: [{ edges: [0, 99], upper: 1 }] },
    "the term own's rows[0].edges[1] must be an edge's number from 0 to 5, not 99",
  ],
  [{ rows: [{ edges: [0], max: 1 }] }, 'rows[0] has "max", but neither lower nor upper'],
  [{ rows: [{ edges: [0, 1], coefficients: [1], upper: 1 }] }, "rows[0].coefficients must be a list of 2"],
  [{ separate: () => [{ edges: [0], upper: Number.NaN }] }, "separate()[0].upper must be a number, not NaN"],
])("a faulty row is named: %#", async (term, message) => {
  const terms = [{ name: "own", description: "", prepare: () => term }];
  await expect(solve({ ...ladder(2), terms: [{ name: "own" }] }, { terms })).rejects.toThrow(message);
});

test("beside evaluate, a member called rows that holds none only earns a warning, and details reach the result", async () => {
  const term = { rows: 3, onlyLimits: true, evaluate: () => ({ violation: 0 }), details: ({ height }) => ({ height }) };
  const warnings = [];
  const options = {
    terms: [{ name: "own", description: "", prepare: () => term }],
    warn: (text) => warnings.push(text),
  };
  const { details } = await solve({ ...ladder(1), root: "a0", terms: [{ name: "own" }] }, options);
  expect(warnings).toEqual(["the term own's rows must be a list of rows, so its rows are left out"]);
  expect(details.terms).toEqual({ own: { height: 2 } });
});
