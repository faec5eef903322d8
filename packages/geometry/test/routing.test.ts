import { centroid, pointsOfArc, polylineLength } from "@tree-admm/geometry";
import { FreeSpace, Router } from "@tree-admm/geometry/routing";
import fc from "fast-check";
import { expect, it } from "vitest";

const points = (text) => text.split(",").map((point) => point.trim().split(" ").map(Number));
const box = (x, y, width, height) => [
  points(`${x} ${y}, ${x + width} ${y}, ${x + width} ${y + height}, ${x} ${y + height}`),
];

function way(areas, ends) {
  const [from, to] = points(ends);
  return new Router(new FreeSpace(areas, [from, to])).shortestWay(from, to);
}

it.each([
  ["round an obstacle", { obstacles: [box(4, -1, 2, 3)] }, "0 0, 4 -1, 6 -1, 10 0"],
  ["along its side", { obstacles: [box(4, 0, 2, 3)] }, "0 0, 10 0"],
  ["not through it from corner to corner", { obstacles: [[points("0 0, 3 1, 4 4, 0 4")]] }, "0 0, 3 1, 4 4"],
  ["not through it from side to side", { obstacles: [box(4, -1, 2, 3)] }, "4 0, 4 -1, 6 -1, 6 0"],
  ["not between two that touch", { obstacles: [box(4, -1, 2, 1), box(4, 0, 2, 3)] }, "0 0, 4 -1, 6 -1, 10 0"],
  ["inside a border of two parts", { border: [box(0, 0, 9, 2), box(7, 0, 2, 9)] }, "1 1, 7 2, 8 8"],
  ["round a hole in the border", { border: [[...box(-9, -9, 30, 30), ...box(4, -1, 2, 3)]] }, "0 0, 4 -1, 6 -1, 10 0"],
])("goes %s", (_, areas, path) => {
  expect(way(areas, `${points(path)[0].join(" ")}, ${points(path).at(-1).join(" ")}`)).toEqual(points(path));
});

it("finds no way between parts that do not meet", () => {
  expect(way({ border: [box(0, 0, 9, 2)], obstacles: [box(4, -1, 1, 9)] }, "1 1, 8 1")).toBeUndefined();
});

it("lets in a point that rounding has put just outside, and no other", () => {
  const space = new FreeSpace({ border: [[points("0 0, 7 3, 0 9")]] }, []);
  expect(polylineLength([space.entry([3.5, 1.4], 0.5), [3.5, 1.4]])).toBeLessThan(0.1);
  expect(space.entry([3.5, 0.4], 0.5)).toBeUndefined();
});

it("is as short as the best way between any corners, among boxes that overlap", () => {
  const [place, size] = [fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 4 })];
  const property = fc.property(
    fc.array(fc.tuple(place, place, size, size), { minLength: 1, maxLength: 4 }),
    place,
    (drawn, y) => {
      // A point is blocked if the unit cells on all its sides are.
      const isCovered = (px, py) => drawn.some(([x, y, w, h]) => px > x && px < x + w && py > y && py < y + h);
      const isBlocked = (px, py) =>
        [-1e-6, 1e-6].every((dx) => [-1e-6, 1e-6].every((dy) => isCovered(px + dx, py + dy)));
      const isClear = (a, b) => {
        for (let t = 0.002; t < 1; t += 0.004)
          if (isBlocked(a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]))) return false;
        return true;
      };
      const obstacles = drawn.map((numbers) => box(...numbers));
      const stops = [[0, y], [12, 5], ...obstacles.flat(2)];
      const legs = stops.map((a) => stops.map((b) => (isClear(a, b) ? polylineLength([a, b]) : Infinity)));
      let least = legs[0];
      for (const _ of stops)
        least = stops.map((_, to) => Math.min(...least.map((length, via) => length + legs[via][to])));
      expect(polylineLength(way({ obstacles }, `0 ${y}, 12 5`))).toBeCloseTo(least[1], 9);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it("weighs a polygon's centroid by area, without its holes and whichever way its rings run", () => {
  expect(centroid([[...box(0, 0, 4, 4), ...box(0, 0, 2, 4)]])).toEqual([3, 2]);
  expect(centroid([box(0, 0, 3, 1), [box(7, 0, 1, 1)[0].reverse()]])).toEqual([3, 0.5]);
});

it.each([
  ["1 0, 0 1, -1 0", 1],
  ["1 0, 0 -1, 0 1", 1.5],
  ["1 0, -1 0, 1 0", 2],
])("follows the arc %s", (text, halfTurns) => {
  const [start, middle, end] = points(text);
  expect(polylineLength([start, ...pointsOfArc(start, middle, end)]) / Math.PI).toBeCloseTo(halfTurns, 2);
});
