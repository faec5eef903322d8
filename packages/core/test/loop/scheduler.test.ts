import { EdgeList, Search } from "@tree-admm/core";
import { afterEach, describe, expect, test, vi } from "vitest";
import { toyModel } from "./toy.js";

const COSTS = Array.from({ length: 250 }, (_, e) => 1000 - e);

afterEach(() => vi.unstubAllGlobals());

/**
 * Runs a search whose parts take a millisecond for each slice of a simulated clock, and returns what each has had.
 * `gains` names the parts that gain in every turn.
 */
function divide(shares, gains, options = { timeLimit: 10 }, { lane, isolated, tick = 1 } = {}) {
  const had = { admm: 0, polish: 0, bound: 0, loops: 0, disposed: 0, turns: [] };
  let now = 0;
  vi.stubGlobal("performance", { now: () => now });
  function* work(part, slices) {
    if (had.turns.at(-1) !== part) had.turns.push(part);
    for (let i = 0; i < slices; i++) {
      now += tick;
      had[part]++;
      yield;
    }
  }
  const plan = (run) => {
    let found = 0;
    const find = () => run.offer(EdgeList.of([Math.min(COSTS.length - 1, found++)]));
    const convex = {
      isolated,
      solve: () => true,
      *steps() {
        yield* work("admm", isolated === undefined ? 1 : 30);
        return true;
      },
      dispose: () => had.disposed++,
    };
    const { split } = toyModel(COSTS).plan(run);
    return {
      shares,
      *presolve() {
        find();
        run.raiseBound(0);
        yield;
      },
      split() {
        had.loops++;
        const repair = ({ iteration }) => iteration === 40 && gains.includes("admm") && find();
        return { ...split(), convex, promising: () => false, repair };
      },
      *polish() {
        yield* work("polish", 50);
        if (gains.includes("polish")) find();
      },
      *bound() {
        yield* work("bound", 50);
        if (gains.includes("bound")) run.raiseBound(run.bound + 0.03 * (run.best.objective - run.bound));
      },
    };
  };
  const search = new Search(toyModel(COSTS, { plan }), { tolerance: 0, ...options }, lane);
  while (search.advance());
  return had;
}

describe("under a time limit", () => {
  test("parts that gain get their shares", () => {
    const { admm, polish, bound } = divide({ admm: 0.25, bound: 0.5 }, ["admm", "polish", "bound"]);
    expect(admm / polish).toBeCloseTo(0.25, 1);
    expect(bound / polish).toBeCloseTo(0.5, 1);
  });

  test("time goes to the part that gains", () => {
    const shares = { admm: 0.25, bound: 1 };
    expect(divide(shares, ["bound"]).bound).toBeGreaterThan(7500);
    expect(divide({ bound: 1, admm: 0 }, ["polish"]).polish).toBeGreaterThan(9400);
    const idle = divide(shares, []);
    expect(idle.polish).toBeGreaterThan(8500);
    expect(Math.min(idle.admm, idle.bound)).toBeGreaterThan(100);
  });

  test("a part that cannot see the problem gets next to none, unless it gains after all", () => {
    const blind = divide({ admm: 0, bound: 0 }, []);
    expect(blind.admm + blind.bound).toBeLessThan(300);
    expect(divide({ admm: 0, bound: 0 }, ["polish", "bound"]).bound).toBeGreaterThan(1000);
  });

  test("a further worker leaves most of the bound to the first", () => {
    const lane = { index: 1, count: 2 };
    const { polish, bound } = divide({ admm: 0, bound: 1 }, ["polish", "bound"], undefined, { lane });
    expect(bound / polish).toBeCloseTo(0.1, 1);
  });

  test("a loop pauses within its convex step only if that is isolated, and is disposed of", () => {
    const [inside, between] = [true, false].map((isolated) =>
      divide({ admm: 0.1 }, [], { timeLimit: 1 }, { isolated }),
    );
    expect(between.admm % 30).toBe(0);
    expect(inside.admm % 30).not.toBe(0);
    for (const had of [inside, between]) expect(had).toMatchObject({ loops: 1, disposed: 1 });
  });
});

test("without a time limit the clock has no say", () => {
  const [slow, fast] = [100, 0].map((tick) => divide({ admm: 0.1, bound: 0.1 }, [], { restarts: 30 }, { tick }));
  expect(slow).toEqual(fast);
  expect(slow).toMatchObject({ polish: 1500, bound: 1500 });
  expect(slow.admm).toBeLessThan(200);
});

test.each([
  ["no shares", undefined, { restarts: 3 }],
  ["a count of iterations", { admm: 0 }, { maxIterations: 120 }],
])("with %s every restart has each part once", (_, shares, options) => {
  const round = ["admm", "polish", "bound"];
  expect(divide(shares, [], options)).toMatchObject({ admm: 120, turns: [...round, ...round, ...round] });
});
