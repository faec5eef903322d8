import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { backendConformance } from "@tree-admm/core/testing";
import { backendPlugins } from "@tree-admm/qp-backends";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, test } from "vitest";

setFlagsFromString("--expose-gc");
globalThis.gc = runInNewContext("gc");

const native = await loadBackend();
const subjects = [
  ...(await Promise.all(backendPlugins.map(async ({ name, load }) => [name, await load()]))),
  ["native by conjugate gradients", await loadBackend({ factorLimit: 0 })],
];

describe.each(subjects)("%s", (_, backend) => {
  for (const { name, run } of backendConformance(backend)) test(name, run);
});

describe("the suite catches a backend that", () => {
  const hoard = [];
  const around = (solve) => ({
    ...native,
    prepare(program) {
      const solver = native.prepare(program);
      return { solve: (...call) => solve(solver, ...call), dispose: () => solver.dispose() };
    },
  });
  const after = (meddle) =>
    around((solver, request, x, duals) => {
      const status = solver.solve(request, x, duals);
      return meddle(status, duals) ?? status;
    });
  const asked = (changes) => around((solver, request, x, duals) => solver.solve({ ...request, ...changes }, x, duals));

  test.each([
    ["ignores ρ", asked({ rho: 1 }), /solves again.*diagonal/, /optimality conditions/],
    ["is sloppy", asked({ tolerance: 0.01 }), /random programs.*diagonal/, /optimality conditions/],
    ["ignores the time", asked({ timeLimit: Infinity }), /without time/, /not time-limit/],
    ["flips the multipliers", after((_, duals) => duals.set(duals.map((y) => -y))), /a simplex/, /rowDuals/],
    ["calls everything solved", after(() => "solved"), /a saddle/, /not nonconvex/],
    ["leaks", after(() => void hoard.push(new Float64Array(64))), /memory/, /memory grew/],
    [
      "takes more than it declares",
      { ...native, capabilities: { ...native.capabilities, offDiagonalHessian: false } },
      /refuses a product/,
      /against the declared/,
    ],
    [
      "overstates a bound",
      { ...native, solveMilp: async () => ({ status: "optimal", x: null, bound: 0 }) },
      /enumeration/,
      /above the optimum/,
    ],
  ])("%s", async (_, backend, pick, fault) => {
    const { run } = backendConformance(backend).find(({ name }) => pick.test(name));
    await expect(async () => run()).rejects.toThrow(fault);
  });
});
