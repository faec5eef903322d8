import { Random, runToEnd } from "@tree-admm/core";
import { describe, expect, it } from "vitest";
import { SubgradientAscent } from "../../src/index.js";

/** min c·x over 0 ≤ x ≤ 1 with one row on each of three groups: its sum is ≤ 2, ≥ 5 or = 3. Sorting solves it. */
function groups(seed) {
  const random = new Random(seed);
  const costs = [0, 1, 2].map(() => Array.from({ length: 7 }, () => 20 * random.next() - 10));
  const [sign, side] = [
    [1, -1, 0],
    [2, 5, 3],
  ];
  let optimum = 0;
  costs.forEach((group, g) => {
    const negative = group.filter((cost) => cost < 0).length;
    const count = [Math.min(negative, 2), Math.max(negative, 5), 3][g];
    for (const cost of group.toSorted((a, b) => a - b).slice(0, count)) optimum += cost;
  });
  const multipliers = new Float64Array(3);
  const excess = [0, 0, 0];
  const evaluate = () =>
    costs.reduce((value, group, g) => {
      const taken = group.filter((cost) => cost + multipliers[g] < 0);
      excess[g] = taken.length - side[g];
      return taken.reduce((sum, cost) => sum + cost, value + multipliers[g] * excess[g]);
    }, 0);
  const addSubgradient = (ascent) => {
    for (let g = 0; g < 3; g++) ascent.add(g, excess[g]);
  };
  return { optimum, dual: { multipliers, sign, evaluate, addSubgradient } };
}

const precondition = (slope, direction) => direction.set(slope.map((value, i) => value / (i + 1)));

describe("subgradient ascent", () => {
  it.each([
    ["plain", {}, {}],
    ["deflected", { deflection: 0.7 }, {}],
    ["preconditioned", {}, { precondition }],
    ["from the best", { fromBest: true, deflection: 0.5, growth: 1.1 }, {}],
  ])("reaches a linear program's optimum and keeps the signs: %s", (_, rule, more) => {
    for (let seed = 1; seed <= 20; seed++) {
      const { optimum, dual } = groups(seed);
      const ascent = new SubgradientAscent({ ...dual, ...more }, rule);
      runToEnd(ascent.run(500, () => optimum + 1));
      expect(ascent.value).toBeLessThanOrEqual(optimum + 1e-9);
      expect(ascent.value).toBeGreaterThan(optimum - 0.01);
      ascent.returnToBest();
      expect(dual.evaluate()).toBe(ascent.value);
    }
  });

  it("steps back from where the dual is −∞", () => {
    const multipliers = new Float64Array(1);
    const evaluate = () => (multipliers[0] > 1 ? -Infinity : multipliers[0]);
    const ascent = new SubgradientAscent({ multipliers, sign: 0, evaluate, addSubgradient: (to) => to.add(0, 1) });
    runToEnd(ascent.run(200, () => 5));
    expect(ascent.value).toBeCloseTo(1, 1);
  });
});
