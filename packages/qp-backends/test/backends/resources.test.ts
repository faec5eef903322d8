import { ProgramBuilder, runToEnd } from "@tree-admm/core";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { expect, test } from "vitest";
import { loadScs } from "../../src/scs/runtime.js";
import { ScsSolver } from "../../src/scs/solver.js";
import { solveWithCappedCosts } from "../../src/shared/cost-cap.js";

/** Minimises Σ ½x² + cost·x. */
function separable(costs, bounds) {
  const builder = new ProgramBuilder();
  for (const cost of costs) builder.column({ cost, penalized: 1, ...bounds });
  builder.entry(builder.row(-Infinity, 9), 0, 1);
  const program = builder.build();
  const request = { linear: program.linear, rho: 1, tolerance: 1e-3, timeLimit: Infinity };
  return { program, request, x: new Float64Array(costs.length) };
}

test("highs fails on a program beyond its memory, and goes on to solve the next", async () => {
  const backend = await loadBackend();
  const statuses = [17_000, 5].map((size) => {
    const { program, request, x } = separable(Array(size).fill(-2), { lower: -Infinity });
    const solver = backend.prepare(program);
    const status = solver.solve(request, x);
    solver.dispose();
    return [status, x[0]];
  });
  expect(statuses).toEqual([
    ["failed", 0],
    ["solved", 2],
  ]);
});

test("scs keeps nothing of solvers that were disposed of", async () => {
  const scs = await loadScs();
  const { program, request, x } = separable(Array(2000).fill(-2), { upper: 1 });
  const heapAfter = (solvers) => {
    for (let k = 0; k < solvers; k++) {
      const solver = new ScsSolver(scs, program);
      solver.solve({ ...request, timeLimit: 0 }, x);
      solver.dispose();
    }
    // Memory that was never used is still 0.
    return scs.HEAP8.findLastIndex((byte) => byte !== 0);
  };
  const before = heapAfter(3);
  expect(heapAfter(20) - before).toBeLessThan(2 ** 18);
});

test("a huge cost that the constraints force makes the solver give up only once", () => {
  const { program, request, x } = separable([1, 2, 3, 1e20], { upper: 1 });
  let failures = 0;
  function* solve({ linear }, point) {
    yield;
    point.set([0, 0, 0, 1]);
    return linear[3] > 1e9 && ++failures ? "failed" : "solved";
  }
  const history = { failsAfter: Infinity };
  for (let step = 0; step < 3; step++)
    expect(runToEnd(solveWithCappedCosts(program, solve, request, x, new Float64Array(1), history))).toBe("inaccurate");
  expect(failures).toBe(1);
});
