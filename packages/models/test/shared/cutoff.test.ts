import { EdgeList, InfeasibleError } from "@tree-admm/core";
import { expect, test } from "vitest";
import { costGranularity, gapTolerance } from "../../src/shared/cost-scale.js";
import { Cutoff } from "../../src/shared/cutoff.js";
import { sumOver } from "../../src/shared/rounding.js";

/** The run's bound after `act`, with a best tree of this objective, or none. */
function after(costs, objective, act, options) {
  const run = {
    best: { feasible: objective !== null, objective },
    raiseBound: (bound) => Object.assign(run, { bound }),
  };
  act(new Cutoff(run, Float64Array.from(costs), 2, options));
  return run.bound;
}
const raised = (costs, objective, ...call) => after(costs, objective, (cutoff) => cutoff.raise(...call));

test.each([[[1, 2, 4]], [[1, Math.PI, 4]]])("an infinite bound is a proof, with the costs %j", (costs) => {
  expect(raised(costs, 5, Infinity)).toBe(5);
  expect(raised(costs, 5, -Infinity)).toBe(-Infinity);
  expect(() => raised(costs, null, Infinity)).toThrow(InfeasibleError);
});

test("a bound is rounded up to the costs' last digit, but not for rounding's sake", () => {
  expect(raised([1, 2, 4], 6, 3.2)).toBe(4);
  expect(raised([1, 2, 4], 6, 3 + 1e-12)).toBe(3);
  expect(raised([0.2, 0.21, 1e20], 0.5, 0.405)).toBe(0.41);
  expect(after([1, 2, 4], 6, (cutoff) => cutoff.raise(3.2), { linear: false })).toBeCloseTo(3.2, 9);
});

test("noise proves nothing when all costs are 0", () => {
  expect(raised([0, 0, 0], null, 3e-16)).toBe(0);
  expect(() => raised([0, 0, 0], null, 1)).toThrow(InfeasibleError);
});

test("a fee that was added and taken off again widens the margin", () => {
  const fee = 1e13;
  const noisy = fee + 0.4 - fee;
  expect(noisy).toBeGreaterThan(0.4);
  expect(raised([0.2, 0.21], 0.41, noisy, 2 * fee)).toBeLessThanOrEqual(0.4);
  after([0.2, 0.21], 0.41, (cutoff) => expect(cutoff.room(noisy, 2 * fee)).toBeGreaterThan(0));
});

test("a solver's error is taken off where it could hide a cent", () => {
  const bySolver = (costs, value, error) => after(costs, value, (cutoff) => cutoff.raiseBySolver(value, error));
  expect(bySolver([0.2, 0.21, 1e12], 1e12 + 0.21, 1e5)).toBeLessThan(1e12);
  expect(bySolver([0.2, 0.21, 0.5], 0.41, 1e-7)).toBe(0.41);
  expect(bySolver([Math.E, Math.PI], 5.8, 1e-8)).toBeCloseTo(5.8, 9);
});

test("the last digit is found beside huge costs", () => {
  const digit = (...costs) => costGranularity(Float64Array.from(costs));
  expect([digit(0.07, 1e20), digit(1e9 + 0.25, 1e9), digit(300, 500), digit(Math.PI, Math.E, Math.LN2)]).toEqual([
    0.01, 0.01, 100, 0,
  ]);
});

test("neither a huge cost nor a common offset widens the gap tolerance", () => {
  const cents = [0.49, 0.34, 0.81, 0.71];
  for (const costs of [[...cents, 1e9], cents.map((cost) => cost + 1e9), [0.01, 1e15, 2e15, 3e15]]) {
    expect(gapTolerance(Float64Array.from(costs), 5)).toBeLessThan(1e-4);
  }
});

test("a compensated sum keeps the cents between huge terms", () => {
  expect(sumOver(Float64Array.of(0.25, 1e20, 0.5, -1e20), EdgeList.of([0, 1, 2, 3]))).toBe(0.75);
});

test.each([0, 1e4])("beside a flow cost, edge costs of %d excuse no error of a solver", (cost) => {
  const bySolver = (error) =>
    after([cost, cost, cost], 3e4, (cutoff) => cutoff.raiseBySolver(3e4, error), { linear: false });
  expect(bySolver(90)).toBeCloseTo(3e4 - 90);
  expect(bySolver(1e-6)).toBeCloseTo(3e4, 5);
});
