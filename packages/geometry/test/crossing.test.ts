import { distanceToPolyline, polylineLength, polylinesCross } from "@tree-admm/geometry";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

const line = (text) => text.split(",").map((point) => point.trim().split(" ").map(Number));
const gridPoint = fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -3, max: 3 }));

describe("polylinesCross", () => {
  it.each([
    ["an X", "0 0, 2 2", "0 2, 2 0", true],
    ["a shared end", "0 0, 2 2", "0 0, 2 0", false],
    ["a T", "0 0, 2 0", "1 0, 1 1", false],
    ["an overlap", "0 0, 2 0", "1 0, 3 0", false],
    ["a bend that passes through", "0 0, 2 0", "0 1, 1 0, 0 -1", true],
    ["a bend that touches", "0 0, 2 0", "0 1, 1 0, 2 1", false],
    ["a repeated vertex", "0 0, 2 0", "0 1, 1 0, 1 0, 0 -1", true],
    ["two bends, one within the other", "-2 1, 0 0, 2 1", "-1 2, 0 0, 1 2", false],
    ["two bends that change sides", "-2 1, 0 0, 1 2", "-1 2, 0 0, 2 1", true],
    ["a shared stretch", "0 0, 3 0", "0 1, 1 0, 2 0, 3 -1", false],
    ["an end on a bend", "0 1, 1 0, 2 1", "1 0, 1 -1", false],
  ])("judges %s", (_, first, second, crosses) => {
    for (const a of [line(first), line(first).reverse()]) {
      expect([polylinesCross(a, line(second)), polylinesCross(line(second), a)]).toEqual([crosses, crosses]);
    }
  });

  it("sees an end that passes a line by the last bit", () => {
    const diagonal = line("-12 -12, 24 24");
    const endingAt = (y) => polylinesCross(diagonal, [line("5 0")[0], [0.5, y]]);
    expect([0.5 - 2 ** -53, 0.5, 0.5 + 2 ** -53].map(endingAt)).toEqual([false, false, true]);
  });

  it("agrees with the order of the angles at a shared bend", () => {
    const arm = gridPoint.filter(([x, y]) => x !== 0 || y !== 0);
    const property = fc.property(fc.tuple(arm, arm, arm, arm), (arms) => {
      const [a, b, c, d] = arms.map(([x, y]) => Math.round(1e9 * Math.atan2(y, x)));
      const isWithin = (angle) => Math.min(a, b) < angle && angle < Math.max(a, b);
      const alternate = new Set([a, b, c, d]).size === 4 && isWithin(c) !== isWithin(d);
      return polylinesCross([arms[0], [0, 0], arms[1]], [arms[2], [0, 0], arms[3]]) === alternate;
    });
    fc.assert(property, { seed: 1, numRuns: 800 });
  });
});

describe("distanceToPolyline", () => {
  it("is the least distance to points along the line", () => {
    const property = fc.property(gridPoint, fc.array(gridPoint, { minLength: 2, maxLength: 4 }), (point, path) => {
      const samples = path.slice(1).flatMap(([x, y], i) => {
        const [fromX, fromY] = path[i];
        return Array.from({ length: 201 }, (_, k) => [
          fromX + (k / 200) * (x - fromX),
          fromY + (k / 200) * (y - fromY),
        ]);
      });
      const excess = Math.min(...samples.map((at) => polylineLength([point, at]))) - distanceToPolyline(point, path);
      return excess > -1e-12 && excess < 0.03;
    });
    fc.assert(property, { seed: 1 });
  });
});
