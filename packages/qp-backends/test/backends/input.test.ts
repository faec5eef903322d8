import { InputError, ProgramBuilder, Random } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { backendPlugins } from "@tree-admm/qp-backends";
import { loadBackend as loadHighs } from "@tree-admm/qp-backends/highs";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { expect, test, vi } from "vitest";
import { kktResidual } from "../../../core/src/testing/qp-optimality.js";
import { randomProgram } from "../../../core/src/testing/qp-programs.js";

const native = await loadBackend();
const builder = new ProgramBuilder();
const sum = builder.row(1, 1);
for (const cost of [1, 2]) builder.entry(sum, builder.column({ cost, penalized: 1 }), 1);
const program = builder.build();
const request = { linear: program.linear, rho: 1, tolerance: 1e-6, timeLimit: Infinity };
const below = { rows: 2, columns: 2, start: Int32Array.of(0, 1, 1), row: Int32Array.of(1), value: Float64Array.of(1) };

test.each([
  [{ linear: Float64Array.of(1, Number.NaN) }, "linear[1]: must be a finite number, not NaN"],
  [{ upper: Float64Array.of(1) }, "upper: must have 2 entries, not 1"],
  [{ rowLower: Float64Array.of(Infinity) }, "rowLower[0]: must be a number or −∞, not Infinity"],
  [{ penalized: Float64Array.of(-1, 1) }, "penalized[0]: must be finite and at least 0, not -1"],
  [{ hessian: below }, "hessian: column 0 must list rising rows from 0 to 0"],
  [{ constraints: { ...below, rows: 1 } }, "constraints: column 0 must list rising rows from 0 to 0"],
])("a faulty program is refused with its place: %#", (changes, message) => {
  expect(() => native.prepare({ ...program, ...changes })).toThrow(message);
});

test.each([
  [{ rho: -1 }, "rho: must be finite and at least 0, not -1"],
  [{ tolerance: 0 }, "tolerance: must be above 0, not 0"],
  [{ timeLimit: Number.NaN }, "timeLimit: must be a number, not NaN"],
  [{ linear: Float64Array.of(1) }, "linear: must have 2 entries, not 1"],
])("a faulty request is refused with its place: %#", (changes, message) => {
  expect(() => native.prepare(program).solve({ ...request, ...changes }, new Float64Array(2))).toThrow(message);
});

test.each(backendPlugins)("$name may be disposed of twice, and then solves no more", async ({ name, load }) => {
  const backend = await load();
  const solver = backend.prepare(program);
  solver.dispose();
  solver.dispose();
  expect(backend.name).toBe(name);
  expect(() => solver.solve(request, new Float64Array(2))).toThrow("disposed of");
});

test("highs solves programs with a singular Hessian", async () => {
  const highs = await loadHighs();
  for (let seed = 0; seed < 40; seed++) {
    const drawn = randomProgram(new Random(seed), { variables: 40, rows: 30, curvature: "diagonal" });
    const [x, duals] = [new Float64Array(40), new Float64Array(30)];
    const solver = highs.prepare(drawn);
    expect(solver.solve({ ...request, linear: drawn.linear }, x, duals), `seed ${seed}`).toBe("solved");
    expect(kktResidual(drawn, { ...drawn, rho: 1 }, x, duals)).toBeLessThan(1e-5);
    solver.dispose();
  }
});

test("a backend that is too slow stops at the time limit, and the result suggests another", async () => {
  const instance = generateRandomGraph({ nodes: 40, density: 1, commodities: 5, hops: 3, seed: 1 });
  const result = await solve(instance, { preset: "paper", backend: await loadHighs(), timeLimit: 1 });
  expect(result.stop).toBe("time-limit");
  expect(result.reason).toMatch(/highs; another backend/);
});

test("without glpk.js, the message says how to install it", async () => {
  vi.resetModules();
  vi.doMock("glpk.js/node", () => ({
    get default() {
      throw Object.assign(new Error("Cannot find package 'glpk.js'"), { code: "ERR_MODULE_NOT_FOUND" });
    },
  }));
  const glpk = await import("@tree-admm/qp-backends/glpk");
  const error = await glpk.loadBackend().catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain("npm install glpk.js");
});
