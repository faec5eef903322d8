import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { placeEvenly, placeTogether } from "../src/agents/placement.js";

const ring = (order) =>
  order
    .map((agent, i) => ({ agent, neighbours: [order.at(i - 1), order[(i + 1) % order.length]], data: "" }))
    .sort((a, b) => a.agent - b.agent);

describe("placing agents", () => {
  it.each([placeEvenly, placeTogether])("%o gives each one host, and equals equal numbers", (place) => {
    const property = fc.property(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 9 }), (agents, hosts) => {
      const all = [...Array(agents).keys()];
      const placement = place(ring(all), hosts);
      const sizes = placement.map(({ length }) => length);
      expect(placement.flat().sort((a, b) => a - b)).toEqual(all);
      expect(placement).toHaveLength(Math.min(agents, hosts));
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    });
    fc.assert(property, { seed: 1 });
  });

  it("parts the heavy agents on threads", () => {
    const shares = ring([0, 1, 2, 3]).map((share) => ({ ...share, data: share.agent % 2 ? "" : "x".repeat(99) }));
    expect(placeEvenly(shares, 2).map((agents) => agents.filter((agent) => agent % 2 === 0))).toEqual([[0], [2]]);
  });

  it("keeps neighbours together on a network", () => {
    expect(placeTogether(ring([0, 5, 1, 3, 2, 4]), 2)).toEqual([
      [0, 4, 5],
      [1, 2, 3],
    ]);
  });
});
