import { check } from "@tree-admm/core";
import { createModel, solve } from "@tree-admm/models";
import { networkPlugin } from "@tree-admm/models/network";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { describe, expect, test } from "vitest";

const edges = [
  { from: "plant", to: "mill", cost: 4 },
  { from: "mill", to: "farm", cost: 1 },
  { from: "plant", to: "farm", cost: 6 },
  { from: "farm", to: "barn", cost: 2 },
];
const BASE = { model: "network", root: "plant", edges };
const loads = (farm, barn = 1) => [
  { node: "mill", load: 1 },
  { node: "farm", load: farm },
  { node: "barn", load: barn },
];
const termOf = (prepared) => [{ name: "own", description: "", prepare: () => prepared }];

test.each([
  [{ loads: loads(-1) }, "loads[1].load: must be at least 0, not -1"],
  [{ loads: loads(1), root: undefined }, "loads: needs a root, from which the loads are fed"],
  [{ edges: [{ ...edges[0], resistance: 1 }], root: undefined }, "edges[0].resistance: needs a root"],
  [{ loads: [{ node: "shed", load: 1 }] }, /^loads\[0\].node: .*"shed"/],
  [{ loads: [...loads(1), { node: "mill", load: 2 }] }, 'loads[3].node: node "mill" is listed twice'],
  [{ cables: [] }, "cables: must not be empty"],
  [{ cables: [{ capacity: 3, factor: 0 }] }, "cables[0].factor: must be above 0, not 0"],
  [{ cables: [{ capacity: 3, factor: 1 }], edges: [{ ...edges[0], cost: -1 }] }, "edges[0].cost: must be at least 0"],
  [{ commodities: [{ from: "mill", to: "barn" }] }, "hops: is missing: commodity 1 has no limit"],
  [{ commodities: [{ from: "plant", to: "mill", demand: 1 }], edges: [{ ...edges[0], cost: -1 }] }, "edges[0].length"],
  [{ forced: [5] }, "forced[0]: there is no edge in row 5; the last is 4"],
  [{ forced: [2], forbidden: [2] }, "forced[0]: row 2 is forbidden too"],
  [{ within: [{ name: "ring" }] }, 'within[0].name: unknown projection "ring"; there are spanning-tree'],
  [{ within: [{ name: "degree-bounded-tree" }] }, "within[0].maxDegree: "],
  [{ terms: [{ name: "own" }] }, 'terms[0].name: unknown term "own"; load the plugin'],
  [{ model: "hop", hops: 2, capacity: 3 }, 'unknown key "capacity"'],
])("bad input %# is refused with its place and cause", (keys, message) => {
  expect(() => createModel({ ...BASE, ...keys })).toThrow(message);
});

test.each([
  [{}, /own.prepare\(\) must return \{ evaluate \}/],
  [{ evaluate: () => 3 }, /the term own must return \{ objective, violation \}/],
  [{ evaluate: () => ({ objective: Number.NaN }) }, /gave the objective NaN/],
  [{ evaluate: () => ({ violation: true }) }, /gave the violation true/],
  [{ evaluate: () => ({ objective: 1 }), onlyLimits: true }, /declares onlyLimits, but gave the objective 1/],
  [{ evaluate: () => ({ objective: -1 }), leastObjective: 0 }, /below its leastObjective 0/],
])("a term that breaks its contract is named: %#", async (prepared, message) => {
  await expect(solve({ ...BASE, terms: [{ name: "own" }] }, { terms: termOf(prepared) })).rejects.toThrow(message);
});

test.each([
  [{ loads: loads(9), capacity: 8 }, 'node "farm" draws 9, but no route from a root can bring it more than 8'],
  [{ loads: loads(5, 4), capacity: 8 }, 'node "barn" draws 4, but no route from a root can bring it more than 3'],
  [{ loads: loads(9), cables: [{ capacity: 7, factor: 1 }] }, 'node "farm" draws 9'],
  [{ capacity: 2, forbidden: [3] }, 'node "barn" draws 1'],
  [{ capacity: 2, maxFeeders: 1 }, 'the loads sum to 3, but the edges at the root "plant" carry at most 2'],
  [{ forced: [1, 2, 3] }, "closes a cycle of forced edges"],
  [{ forbidden: [4] }, '"barn"'],
  [{ within: [{ name: "hop-path", from: "plant", to: "barn", hops: 1 }] }, "hop-path admits no tree"],
])("infeasible instance %# gets its reason", async (keys, reason) => {
  expect(await solve({ ...BASE, ...keys })).toMatchObject({
    status: "infeasible",
    reason: expect.stringContaining(reason),
  });
});

test("loads that fill a capacity only up to rounding fit it", async () => {
  const keys = { loads: loads(0.1, 0.2).slice(1), capacity: 0.3 };
  expect(await solve({ ...BASE, ...keys })).toMatchObject({ status: "optimal", objective: 7 });
});

describe("a result", async () => {
  const instance = {
    ...BASE,
    edges: edges.map((edge) => ({ ...edge, resistance: 0.5 })),
    loads: loads(2),
    cables: [
      { name: "thin", capacity: 1, factor: 1 },
      { name: "thick", capacity: 3, factor: 2 },
    ],
    commodities: [{ from: "mill", to: "barn", demand: 0.25 }],
  };
  const result = await solve(instance);

  test("bears its instance's name, each edge's flow and type, and the objective by term", () => {
    expect(result).toMatchObject({ model: "network", status: "optimal", objective: 26.5 });
    expect(result.details.objectiveByTerm).toEqual({ edges: 12, cables: 6, flowCost: 5.5, routingCost: 3 });
    expect(result.details.flows[1]).toEqual({
      row: 3,
      from: "plant",
      to: "farm",
      flow: 3,
      type: "thick",
      capacity: 3,
      traffic: 0.25,
    });
  });

  test("shows them in the summary and the view", () => {
    const summary = networkPlugin.summarize(result);
    expect(summary).toContain("By term: edges 12, larger cables 6, flow cost 5.5, routing cost 3");
    expect(summary).toContain("  plant → farm  (flow 3 of 3, thick, traffic 0.25)");
    const { edgeColumns, tables } = networkPlugin.view(instance, result);
    expect(edgeColumns).toContainEqual({ title: "Type", values: ["thin", "thick", "thin"] });
    const { rows } = tables.find(({ title }) => title === "Objective by term");
    expect(rows.map(({ cells }) => cells[1])).toEqual([12, 6, 5.5, 3]);
  });

  test("fails a check once one of its edges is forbidden", () => {
    expect(check(createModel({ ...instance, forbidden: [3] }), result).violations).toEqual([
      'edge 3 ("plant" to "farm") is forbidden',
    ]);
  });
});

test("an exported flow cost is a lower bound within the share that the warning names", async () => {
  const instance = { ...BASE, edges: edges.map((edge) => ({ ...edge, resistance: 9 })), loads: loads(0.037, 1.9) };
  const warnings = [];
  const program = networkPlugin.formulate(instance, { warn: (message) => warnings.push(message) });
  const share = Number(/by up to ([\d.]+)%/.exec(warnings[0])[1]) / 100;
  const { bound } = await (await loadBackend()).solveMilp(program, { gap: 0, timeLimit: Infinity });
  const optimum = 12 + 9 * (1 + 1.937 ** 2 + 1.9 ** 2);
  expect(bound).toBeLessThan(optimum);
  expect(bound).toBeGreaterThan((1 - share) * optimum);
});
