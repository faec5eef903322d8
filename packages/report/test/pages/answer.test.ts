import { Random } from "@tree-admm/core";
import { renderNetworkSvg, renderReport } from "@tree-admm/report";
import { renderParts } from "@tree-admm/report/parts";
import { expect, test } from "vitest";
import { placeLabels } from "../../src/labels.js";
import { solved } from "./runs.js";

const edges = [
  { from: "hub", to: "a", cost: 1.2 },
  { from: "a", to: "b", cost: 9 },
];

test("leads with the answer in its units, with the prizes left out apart from the cost", async () => {
  const input = await solved({
    model: "network",
    root: "hub",
    edges,
    terminals: ["a"],
    prizes: [{ node: "b", prize: 50 }],
    loads: ["a", "b"].map((node) => ({ node, load: 30 })),
    cables: [{ name: "thin", capacity: 100, factor: 1e6 }],
    units: { cost: "km", load: "kW", factor: "EUR/km" },
  });
  expect(renderParts(input, false).answer.map(({ title, value, unit }) => `${title}: ${value} ${unit}`)).toEqual([
    "Cost: 1200000 EUR",
    "Length: 1200 m",
    "Prizes left out: 50 EUR",
    "Connected: 1 of 2 sites",
    "Load served: 30 kW",
  ]);
  const page = renderReport(input);
  expect(page.indexOf("1,200,000 <small>EUR</small>")).toBeGreaterThan(0);
  expect(page.indexOf("Iterations")).toBeGreaterThan(page.indexOf("<details>"));
  expect(page).toMatch(/Length \(m\).*Cost \(EUR\).*Flow \(kW\)/);
});

test("a Steiner tree counts its sites without the root and the junctions", async () => {
  const input = await solved({ model: "steiner", root: "hub", edges, terminals: ["b"] });
  expect(renderParts(input, false).answer).toMatchObject([{ value: 10.2 }, { value: 1, unit: "of 1 site" }]);
});

test("many unused edges are drawn on request in a page, and not in a picture", async () => {
  const positions = Array.from({ length: 8 }, (_, node) => ({ node, x: node, y: node * node }));
  const all = positions.flatMap((_, from) => positions.slice(0, from).map((_, to) => ({ from, to, cost: from - to })));
  const input = await solved({ model: "hop", edges: all, positions });
  expect(renderReport(input)).toMatch(/class="edges unused".*id="unused"/s);
  expect(renderNetworkSvg(input)).not.toContain("edges unused");
});

test("no two labels overlap, and none but the first covers a node", () => {
  const random = new Random(1);
  const names = Array.from({ length: 150 }, (_, v) => "n".repeat(1 + (v % 12)));
  const [x, y] = [600, 400].map((side) => names.map(() => side * random.next()));
  const nodes = [...names.keys()];
  const labels = placeLabels(
    { x, y, names },
    nodes,
    nodes,
    { size: 12, length: 20 },
    { x: 0, y: 0, width: 600, height: 400 },
  );
  const boxes = labels.map((label) => ({
    left: label.x - 3.6 * label.text.length,
    right: label.x + 3.6 * label.text.length,
    top: label.y - 10,
    bottom: label.y + 2,
  }));
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const dots = nodes.map((v) => ({ left: x[v], right: x[v], top: y[v], bottom: y[v] }));
  expect(boxes.length).toBeGreaterThan(75);
  expect(
    boxes.filter((box, i) => [...boxes.slice(0, i), ...(i > 0 ? dots : [])].some((other) => meet(box, other))),
  ).toEqual([]);
});
