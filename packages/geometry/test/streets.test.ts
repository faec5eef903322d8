import { distanceToPolyline, polylineLength } from "@tree-admm/geometry";
import { buildStreetGraph } from "@tree-admm/geometry/streets";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

const points = (text) => text.split(",").map((point) => point.trim().split(" ").map(Number));
const lines = (...texts) => texts.map(points);
const places = (role, text) => points(text).map((at) => ({ at, role }));
const drops = ({ edges }) => edges.filter(({ line }) => line === undefined).map(({ path }) => polylineLength(path));

/** By Bellman and Ford. */
function distancesFrom({ nodes, edges }, start) {
  const distances = nodes.map((_, node) => (node === start ? 0 : Infinity));
  for (const _ of nodes) {
    for (const { from, to, path } of edges) {
      distances[to] = Math.min(distances[to], distances[from] + polylineLength(path));
      distances[from] = Math.min(distances[from], distances[to] + polylineLength(path));
    }
  }
  return distances;
}

const way = (streets, ends, options) => distancesFrom(buildStreetGraph(streets, places("mark", ends), options), 0)[1];

describe("joining", () => {
  it.each([
    ["a shared vertex", "150 -100, 150 0, 100 0, 100 100", {}, 300],
    ["an end on a segment", "100 0, 100 100", {}, 200],
    ["an end that falls short", "100 0.05, 100 100", { snap: 0.1 }, 200],
    ["an end that overshoots", "100 -0.05, 100 100", { snap: 0.1 }, 200],
    ["no end beyond the tolerance", "100 0.2, 100 100", { snap: 0.1 }, Infinity],
    ["no bridge", "100 -100, 100 100", {}, Infinity],
    ["a crossing on request", "100 -100, 100 100", { joinCrossings: true }, 200],
    ["within the tolerance on the ground", "100 1, 100 100", { snap: 0.1, scale: [1, 0.05] }, 200],
  ])("joins %s", (_, side, options, length) => {
    expect(way(lines("0 0, 150 0, 200 0", side), "0 0, 100 100", options)).toBe(length);
  });

  it("counts bridges, also at a vertex of one line, and no overshoot", () => {
    const streets = lines("0 0, 9 0", "1 -1, 1 1", "2 -1, 2 0, 2 1", "3 -0.05, 3 1", "4 1, 5 0, 6 1");
    expect(buildStreetGraph(streets, [], { snap: 0.1 }).crossings.places.toSorted()).toEqual(points("1 0, 2 0"));
  });

  it("leaves lines whole that coincide, close on themselves or are shorter than the tolerance", () => {
    const streets = lines("0 0, 5 1, 9 0", "9 0, 5 1, 0 0", "9 0, 9.05 0", "9.05 0, 20 0", "20 0, 25 5, 25 -5, 20 0");
    expect(buildStreetGraph(streets, [], { snap: 0.1 }).edges.map(({ path }) => path)).toEqual(streets);
  });

  it("gives the distances of the unit grid, for any lines along it", () => {
    const coordinate = fc.integer({ min: 0, max: 5 });
    const street = fc.tuple(coordinate, coordinate, coordinate, fc.boolean()).filter(([, a, b]) => a !== b);
    const property = fc.property(fc.array(street, { minLength: 2, maxLength: 9 }), (drawn) => {
      const at = (level, along, upright) => (upright ? [level, along] : [along, level]);
      const streets = drawn.map(([level, a, b, upright]) => [at(level, a, upright), at(level, b, upright)]);
      const steps = drawn.flatMap(([level, a, b, upright]) =>
        Array.from({ length: Math.abs(a - b) }, (_, i) =>
          [0, 1].map((k) => at(level, Math.min(a, b) + i + k, upright)),
        ),
      );
      const cell = ([x, y]) => 6 * x + y;
      const grid = {
        nodes: Array(36).fill(0),
        edges: steps.map((path) => ({ from: cell(path[0]), to: cell(path[1]), path })),
      };
      const expected = distancesFrom(grid, cell(streets[0][0]));
      const graph = buildStreetGraph(streets, [], { joinCrossings: true });
      const found = distancesFrom(graph, 0).map((length) => length.toFixed(9));
      expect(found).toEqual(graph.nodes.map((node) => expected[cell(node.map(Math.round))].toFixed(9)));
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });
});

describe("attaching", () => {
  it("keeps the lines' length, and reaches every site by its shortest drop", () => {
    const point = fc.tuple(fc.integer({ min: 0, max: 12 }), fc.integer({ min: 0, max: 12 }));
    const branches = fc.array(fc.array(point, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 });
    const property = fc.property(branches, fc.array(point, { minLength: 1, maxLength: 6 }), (tails, sites) => {
      const streets = tails.map((tail) => [[-1, -1], ...tail]);
      const graph = buildStreetGraph(
        streets,
        sites.map((at) => ({ at, role: "site" })),
      );
      const total = (paths) => paths.reduce((sum, path) => sum + polylineLength(path), 0);
      const nearest = sites.map((site) => Math.min(...streets.map((street) => distanceToPolyline(site, street))));
      expect(total(graph.edges.map(({ path }) => path))).toBeCloseTo(
        total(streets) + nearest.reduce((a, b) => a + b),
        9,
      );
      expect(Math.max(...distancesFrom(graph, 0))).toBeLessThan(Infinity);
      for (const { from, to, path } of graph.edges)
        expect([path[0], path.at(-1)]).toEqual([graph.nodes[from], graph.nodes[to]]);
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  const town = lines("0 0, 100 0", "40 20, 40 30");

  it("takes a site on a lane of its own to the lines that reach the root", () => {
    const graph = buildStreetGraph(town, [...places("root", "0 0"), ...places("site", "40 30")]);
    expect([drops(graph), graph.leftOut]).toEqual([[30], [{ lines: [1], at: [40, 20], sites: 1 }]]);
  });

  it("uses the root's piece though another is longer, and without a root the longest", () => {
    expect(drops(buildStreetGraph(town, [...places("root", "40 30"), ...places("site", "40 1")]))).toEqual([19]);
    expect(drops(buildStreetGraph(town, places("site", "40 19")))).toEqual([19]);
  });

  it("does not let a plant's driveway stand for the town", () => {
    const sites = places("site", "10 1, 20 2, 41 30");
    expect(drops(buildStreetGraph(town, [...places("root", "40 31"), ...sites]))).toEqual([31, 1, 2, 30]);
  });

  it("serves two villages from a plant each", () => {
    const all = [...places("root", "40 31, 0 3"), ...places("site", "10 1, 20 2, 41 30")];
    expect(drops(buildStreetGraph(town, all))).toEqual([1, 3, 1, 2, 1]);
  });

  it("splits both copies of a street that is listed twice", () => {
    const graph = buildStreetGraph(lines("0 0, 9 0", "9 0, 0 0"), places("site", "3 1"));
    expect(graph.edges.map(({ path }) => polylineLength(path))).toEqual([3, 6, 6, 3, 1]);
  });
});
