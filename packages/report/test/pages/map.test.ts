import { renderNetworkSvg, renderReport } from "@tree-admm/report";
import { renderParts } from "@tree-admm/report/parts";
import { expect, test } from "vitest";
import { solved } from "./runs.js";

const pairs = (text) => text.split(",").map((point) => point.trim().split(" ").map(Number));
const pointsOf = (path) =>
  Array.from(path.matchAll(/[ML](-?[\d.]+) (-?[\d.]+)/g), ([, x, y]) => [Number(x), Number(y)]);
const drawn = (svg, kind) =>
  Array.from(svg.matchAll(new RegExp(`class="${kind}" d="([^"]*)"([^>]*)`, "g")), ([, path, rest]) => ({
    points: pointsOf(path),
    colour: /stroke="(.*?)"/.exec(rest)[1],
    width: Number(/stroke-width="(.*?)"/.exec(rest)?.[1]),
  }));

const farm = {
  model: "network",
  root: "hub",
  crs: "EPSG:25832",
  edges: [
    { from: "a", to: "hub", cost: 1200, path: pairs("1000 0, 600 -300, 400 -300, 0 0") },
    { from: "a", to: "b", cost: 500 },
  ],
  cables: [
    { name: "<thick>", capacity: 2, factor: 3 },
    { name: "thin", capacity: 1, factor: 2 },
  ],
  positions: pairs("0 0, 1000 0, 1000 500").map(([x, y], i) => ({ node: ["hub", "a", "b"][i], x, y })),
  border: [[pairs("-100 -400, 1100 -400, 1100 600, -100 600")]],
  obstacles: [[pairs("400 -300, 600 -300, 500 200")]],
};

test("draws an edge round its obstacle, inside a border that is all in sight", async () => {
  const svg = renderNetworkSvg(await solved(farm));
  const [[obstacle], [border], [, bent]] = ["obstacle", "border", "edges chosen"].map((kind) => drawn(svg, kind));
  expect(bent.points.slice(1, 3)).toEqual([obstacle.points[1], obstacle.points[0]]);
  const [width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(svg).slice(1).map(Number);
  expect(border.points.every(([x, y]) => x > 0 && x < width && y > 0 && y < height)).toBe(true);
});

test("tells the cables apart by width and colour, and names them as text", async () => {
  const svg = renderNetworkSvg(await solved(farm));
  const [thin, thick] = drawn(svg, "edges chosen");
  expect(thick.width).toBeGreaterThan(2 * thin.width);
  expect(thick.colour).not.toBe(thin.colour);
  expect(svg).toMatch(/>thin<.*>&lt;thick&gt;</s);
});

test.each([
  [{}, 1, "m"],
  // Half as long on the ground at 60° north.
  [{ crs: "EPSG:3857", positions: farm.positions.map((at) => ({ ...at, y: at.y + 8_399_738 })) }, 0.5, "m"],
  [{ crs: undefined }, 1, ""],
])("has a true scale, case %#", async (keys, stretch, unit) => {
  const straight = farm.edges.map(({ path, ...edge }) => edge);
  const svg = renderNetworkSvg(await solved({ ...farm, edges: straight, border: [], obstacles: [], ...keys }));
  const [, length, shownUnit, pixels] = /data-length="(.*?)" data-unit="(.*?)".*?v5h([\d.]+)/.exec(svg);
  const [a, b] = drawn(svg, "edges chosen")[0].points;
  expect((((a[1] - b[1]) / pixels) * length) / (500 * stretch)).toBeCloseTo(1, 2);
  expect(shownUnit).toBe(unit);
});

test("gives the page the bends from a node to its parent, and lists the bill", async () => {
  const input = await solved(farm);
  const { data } = renderParts(input, false);
  const [, bent] = drawn(renderNetworkSvg(input), "edges chosen");
  expect(data.bends).toEqual({ [data.names.indexOf("a")]: bent.points.slice(1, 3).map((at) => at.join(" ")) });
  expect(renderReport(input)).toMatch(/Bill of quantities.*>total<\/th><td>2<\/td><td>1,700<\/td><td>4,600</s);
});
