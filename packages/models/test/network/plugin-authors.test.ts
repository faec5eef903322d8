import { termConformance } from "@tree-admm/local-search/testing";
import { solve } from "@tree-admm/models";
import { amendInstance } from "@tree-admm/models/catalog";
import { expect, test } from "vitest";
import { byAgents } from "../agents/cases.js";

const edges = [
  { from: "a", to: "b", cost: 1, colour: "red", draw() {} },
  { from: "b", to: "c", cost: 1, fields: { colour: "blue" } },
  { from: "a", to: "c", cost: 3, colour: "red", length: 7 },
];
const termOf = (prepare) => ({ terms: [{ name: "own", description: "", prepare }] });
const instance = { model: "network", edges, terms: [{ name: "own" }] };

test("a term reads the edges' keys and their own fields", async () => {
  let seen = [];
  const colours = termOf((_graph, _options, context) => {
    seen = context.edges;
    const count = (tree) => new Set(Array.from(tree.edges, (e) => seen[e].colour)).size;
    return { leastObjective: 0, evaluate: (tree) => ({ objective: 10 * count(tree) }) };
  });
  expect(await solve(instance, colours)).toMatchObject({ status: "optimal", objective: 14 });
  expect(seen).toEqual([
    { from: "a", to: "b", cost: 1, colour: "red" },
    { from: "b", to: "c", cost: 1, colour: "blue" },
    edges[2],
  ]);
});

test("agents take edges with fields, but refuse a term that reads them", async () => {
  const plain = { ...instance, edges: edges.map(({ from, to, cost }) => ({ from, to, cost, fields: { n: 1 } })) };
  const free = { onlyLimits: true, evaluate: () => ({ violation: 0 }) };
  expect(await byAgents(plain, {}, { environment: termOf(() => free) })).toMatchObject({ objective: 2 });
  const reading = termOf((_graph, _options, context) => context.edges && free);
  await expect(byAgents(plain, {}, { environment: reading })).rejects.toThrow("reads the edges");
});

const termFrom = async (text) =>
  (await amendInstance({ model: "network" }, { texts: { term: [text] } })).instance.terms[0];

test.each([
  ["acme:rule", { name: "acme:rule" }],
  ["acme:rule:most=3", { name: "acme:rule", most: 3 }],
  [
    'rule:at=["a,b",2], by={"x":1,"y":2},hub=Old Mill',
    { name: "rule", at: ["a,b", 2], by: { x: 1, y: 2 }, hub: "Old Mill" },
  ],
  ["rule:from=08:30,to=x=y", { name: "rule", from: "08:30", to: "x=y" }],
])("--term %s", async (text, entry) => expect(await termFrom(text)).toEqual(entry));

test.each([
  ["rule:at=a,b", "write a list as"],
  ["rule:at=[a,b]", "at must be JSON"],
  ["rule:n=1,n=2", "n is given twice"],
])("--term %s is refused", (text, fault) => expect(termFrom(text)).rejects.toThrow(fault));

const conform = (term) => termConformance({ create: () => term })[0].run;

test.each([
  { evaluate: ({ degree }) => ({ objective: degree[0] }) },
  { evaluate: ({ degree }) => ({ violation: degree[0] }) },
  { separate: ({ edges }) => [{ edges, upper: edges.length - 1 }] },
])("termConformance takes a term that leaves parts out, %#", (term) => expect(conform(term)).not.toThrow());

test.each([
  [{ evaluate: () => ({}) }, "neither objective nor violation"],
  [{ leastObjective: 1, evaluate: () => ({ objective: 0 }) }, "below leastObjective"],
  [{ separate: () => [{ edges: [0], upper: 1 }] }, "a row that the tree keeps"],
  [{ rows: [{ edges: [-1], upper: 1 }] }, "names the edge -1"],
])("termConformance refuses a faulty term, %#", (term, fault) => expect(conform(term)).toThrow(fault));

test("an objective that is not convex gets a shift that mends it, and not much more", async () => {
  const z = (edge) => ({ edge });
  const withShift = (c) => ({
    model: "quadratic",
    edges: edges.map(({ from, to, cost }) => ({ from, to, cost: cost - c })),
    variables: [{ name: "x", lower: 0, upper: 1 }],
    objective: {
      products: [
        [6, z(1), z(2)],
        [6, z(2), z(3)],
        [2, z(1), "x"],
        [1, "x", "x"],
        ...[1, 2, 3].map((e) => [c, z(e), z(e)]),
      ],
    },
  });
  const shiftFor = (c) =>
    solve(withShift(c), { polish: false }).then(
      () => 0,
      ({ message }) => Number(/add (\S+)·/.exec(message)[1]),
    );
  const shift = await shiftFor(0);
  expect(await shiftFor(shift)).toBe(0);
  expect(await shiftFor(0.9 * shift)).toBeGreaterThan(0);
});
