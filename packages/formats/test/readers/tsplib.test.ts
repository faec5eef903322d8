import { expect, it } from "vitest";
import { fixture, read, refusal, triples } from "../support.js";

const explicit = (format, entries) =>
  `TYPE: TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: ${format}\nEDGE_WEIGHT_SECTION\n${entries}\nEOF`;
const pair = (type, a, b) => `DIMENSION: 2\nEDGE_WEIGHT_TYPE: ${type}\nNODE_COORD_SECTION\n1 ${a}\n2 ${b}\n`;

// The entry of nodes i < j is the number ij.
it.each([
  ["FULL_MATRIX", "0 12 13 14 12 0 23 24 13 23 0 34 14 24 34 0"],
  ["UPPER_ROW", "12 13 14 23 24 34"],
  ["LOWER_ROW", "12 13 23 14 24 34"],
  ["UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"],
  ["LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"],
  ["UPPER_COL", "12 13 23 14 24 34"],
  ["LOWER_COL", "12 13 14 23 24 34"],
  ["UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"],
  ["LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"],
])("reads the layout %s", async (format, entries) => {
  const edges = triples(await read(explicit(format, entries)));
  expect(edges).toEqual([12, 13, 14, 23, 24, 34].map((cost) => [Math.floor(cost / 10), cost % 10, cost]));
});

it.each([
  ["EUC_2D", "0 0", "1 1", 1],
  ["EUC_2D", "0 0", "1.5e0 2", 3],
  ["EUC_3D", "0 0 0", "2 3 6", 7],
  ["CEIL_2D", "0 0", "1 1", 2],
  ["MAN_2D", "0 0", "-3 4", 7],
  ["MAX_3D", "0 0 0", "3 4 -5", 5],
  ["ATT", "0 0", "10 0", 4],
  ["ATT", "0 0", "30 10", 10],
  // A degree is 111.32 km, and the length is cut off after adding 1.
  ["GEO", "0.00 0.00", "0.00 1.00", 112],
  ["GEO", "-0.30 0.00", "0.30 0.00", 112],
  ["GEO", "0.00 0.00", "0.00 0.90", 167],
])("measures %s from %s to %s as %d", async (type, a, b, cost) => {
  expect(triples(await read(pair(type, a, b)))).toEqual([[1, 2, cost]]);
});

it("draws GEO nodes at their longitude and latitude", async () => {
  const { positions, geographic } = await read(pair("GEO", "10.30 -20.15", "0 0"));
  expect(geographic).toBe(true);
  expect([positions[0].x, positions[0].y]).toEqual([expect.closeTo(-20.25), expect.closeTo(10.5)]);
});

it("reads an asymmetric matrix as arcs, with those that cost nothing", async () => {
  const instance = await read(fixture("arcs.atsp"));
  expect(instance.directed).toBe(true);
  expect(triples(instance)).toEqual([
    [1, 2, 0],
    [1, 3, 5],
    [2, 1, 7],
    [2, 3, 2],
    [3, 1, 1],
    [3, 2, 8],
  ]);
});

it.each([
  [explicit("UPPER_ROW", "12 13 14 23 24"), 'line 7: expected an entry of row 3 of 4, not "EOF"'],
  [explicit("UPPER_ROW", "12 13 14 23 24 34 35"), "line 6: more data than DIMENSION 4 calls for"],
  [fixture("arcs.atsp").replace("ATSP", "TSP"), "the matrix is asymmetric, which needs TYPE: ATSP"],
  [pair("EUC_2D", "0 0", "1,5 2"), "this format takes a decimal point"],
  [pair("EUC_2D", "0 0", "1 2").replace("\n2", "\n1"), "line 5: node 1 is listed twice"],
  [pair("XRAY1", "0 0", "1 2"), "line 2: EDGE_WEIGHT_TYPE must be"],
  ["TYPE: TOUR\nDIMENSION: 3", "line 1: this is a tour, not a graph"],
])("refuses case %#", async (text, message) => {
  expect(await refusal(text)).toContain(message);
});
