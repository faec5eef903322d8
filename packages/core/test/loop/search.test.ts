import { check, createGraph, EdgeList, InfeasibleError, Search, solveModel } from "@tree-admm/core";
import { describe, expect, test, vi } from "vitest";
import { toyModel } from "./toy.js";

const costs = [3, 1, 2];
const row = (number) => ({ row: number, from: "a", to: 7 });

function* endless() {
  for (;;) yield;
}

describe("the status", () => {
  test("is feasible without a bound, and optimal only when one meets the tree", async () => {
    expect(await solveModel(toyModel(costs))).toMatchObject({
      status: "feasible",
      stop: "restarts",
      objective: 1,
      bound: null,
      gap: null,
      edges: [row(2)],
    });
    const bounded = (bound) =>
      toyModel(costs, {
        plan: (run) => ({
          *bound() {
            run.raiseBound(bound);
            yield;
          },
        }),
      });
    expect(await solveModel(bounded(1))).toMatchObject({ status: "optimal", stop: "gap", gap: 0 });
    expect(await solveModel(bounded(0.75), { gap: 0.3 })).toMatchObject({ status: "feasible", stop: "gap", gap: 0.25 });
  });

  test("is unknown when the evaluation rejects every iterate", async () => {
    const result = await solveModel(toyModel(costs, { barred: [0, 1, 2] }));
    expect(result).toMatchObject({ status: "unknown", objective: null, violations: ["barred"] });
    expect(result.admm.lastIterateFeasible).toBe(false);
  });

  test("is infeasible, with the reason, on a model's proof", async () => {
    const split = () => {
      throw new InfeasibleError("no room");
    };
    const result = await solveModel(toyModel(costs, { plan: () => ({ split }) }));
    expect(result).toMatchObject({ status: "infeasible", reason: "no room", edges: [], bound: null });
  });
});

test("a feasible tree outlives cheaper iterates that are not", async () => {
  const result = await solveModel(toyModel(costs, { barred: [1] }), { start: { edges: [row(3)] }, rho: 0.1 });
  expect(result).toMatchObject({ objective: 2, edges: [row(3)], admm: { lastIterateFeasible: false } });
});

test("the iteration limit counts over all restarts", async () => {
  const result = await solveModel(toyModel(costs), { maxIterations: 55, tolerance: 0 });
  expect(result).toMatchObject({ iterations: 55, stop: "iterations", admm: { restarts: 2 } });
});

test("a lone run stops on its residual", async () => {
  const result = await solveModel(toyModel(costs), { restarts: 1 });
  expect(result.stop).toBe("converged");
  expect(result.admm.residual).toBeLessThan(1e-4);
});

describe.each(["presolve", "polish", "bound"])("in a %s that never ends", (phase) => {
  const stuck = () => toyModel(costs, { plan: () => ({ [phase]: endless }) });

  test("the time limit holds", async () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now++);
    const result = await solveModel(stuck(), { timeLimit: 1 });
    clock.mockRestore();
    expect(result.stop).toBe("time-limit");
    expect(result.seconds).toBeLessThan(1.02);
  });

  test("an abort from the event loop gets through", async () => {
    const result = await solveModel(stuck(), { signal: AbortSignal.timeout(5), start: { edges: [row(1)] } });
    expect(result).toMatchObject({ stop: "interrupted", status: "feasible" });
  });
});

test("the convex step is disposed of when a search is cut short", () => {
  const dispose = vi.fn();
  const controller = new AbortController();
  const model = toyModel(costs, { splitting: { convex: { solve: () => true, dispose }, iterations: 1e9 } });
  const search = new Search(model, { signal: controller.signal, tolerance: 0 });
  while (search.advance()) if (search.progress().iteration > 0) controller.abort();
  expect(dispose).toHaveBeenCalledOnce();
});

test("progress passes through the phases, and polish can be switched off", async () => {
  const model = toyModel(costs, {
    plan: (run) => ({
      *polish() {
        run.offer(EdgeList.of([1]));
        yield;
      },
    }),
  });
  const phases = async (options) => {
    const seen = new Set();
    await solveModel(model, { ...options, onProgress: ({ phase }) => seen.add(phase) });
    return [...seen];
  };
  expect(await phases({})).toEqual(["presolve", "admm", "polish"]);
  expect(await phases({ polish: false })).toEqual(["presolve", "admm"]);
});

test.each([
  [{ timeLimit: -1 }, "timeLimit: must be a number of seconds"],
  [{ rho: Number.NaN }, "rho: must be above 0"],
  [{ seed: "7" }, "seed: must be a whole number"],
  [{ penalty: "rising" }, "penalty: must be fixed or growing or balancing"],
  [{ exact: true }, "exact: the toy model has no exact method"],
  [{ start: { edges: [row(4)] } }, "edges[0]: the instance has no edge in row 4"],
])("%j is refused", async (options, message) => {
  await expect(solveModel(toyModel(costs), options)).rejects.toThrow(message);
});

test("check gives the objective of a tree that breaks a limit, and refuses another instance's result", () => {
  const model = toyModel(costs, { barred: [0] });
  expect(check(model, { edges: [{ row: 1, from: "7", to: "a" }] })).toMatchObject({ status: "unknown", objective: 3 });
  expect(() => check(model, { edges: [{ row: 1, from: "a", to: "b" }] })).toThrow('the result has "a" to "b"');
  expect(() => check(model, { edges: [row(1), row(1)] })).toThrow("row 1 is listed twice");
});

test("7 and '7' are one node, and 007 and __proto__ are others", () => {
  const graph = createGraph({
    edges: [
      { from: 7, to: "007" },
      { from: "7", to: "__proto__" },
    ],
  });
  expect(graph.ids).toEqual([7, "007", "__proto__"]);
  expect(() => createGraph({ nodes: [1], edges: [{ from: 1, to: 2 }] })).toThrow("edges[0].to: unknown node 2");
});
