import { EdgeList } from "@tree-admm/core";
import { assembleInstance, solveDistributed } from "@tree-admm/core/consensus";
import { agentPlugins } from "@tree-admm/models/agents";
import { radialPlugin } from "@tree-admm/models/radial";
import { describe, expect, test } from "vitest";
import { byAgents, feederCase, sharesOf, subsets, treeOf } from "./cases.js";

function equipped() {
  const feeder = feederCase(4, 2, { vSource: 1.02, objective: { voltageDeviation: 50, loadBalance: 0.5 } });
  const { buses, branches } = feeder;
  Object.assign(buses[2], { b: 0.03, g: 0.002 });
  Object.assign(buses[5], { vSet: 1.01 });
  Object.assign(branches[0], { tap: 0.98, shift: 30, switchable: false, sMax: 2 });
  Object.assign(branches[5], { from: "b2", to: "b1", tap: 1.01, b: 0.01, iMax: 1 });
  for (const branch of branches.slice(-2)) Object.assign(branch, { g: 0.001, b: 0.02, opensAt: "to" });
  buses.push({ id: "idle", inService: false });
  const scenarios = [{ weight: 2 }, { scale: 0.5, loads: [{ bus: "b3", p: -0.1, q: 0 }] }];
  return { ...feeder, scenarios };
}

function evaluations(instance, environment = {}) {
  const model = radialPlugin.create(instance, environment);
  const trees = [...subsets(instance.branches.length, instance.branches.length - 2)];
  return trees
    .map((tree) => ({ tree, ...model.evaluate(EdgeList.of(tree)) }))
    .filter(({ violation }) => violation < Infinity);
}

const optimum = (instance) =>
  Math.min(...evaluations(instance).map(({ objective, violation }) => (violation ? Infinity : objective)));

describe.each([
  ["a plain feeder", feederCase(4, 1)],
  ["a feeder with taps, shunts, stubs and scenarios", equipped()],
])("%s", (_, instance) => {
  test.each([{}, { agents: 3 }, { agents: 1 }, { async: true, maxIterations: 1500, faults: { loss: 0.2, delay: 3 } }])(
    "agents with %o find the optimum, and their sweeps give its AC value",
    async (options) => {
      const result = await byAgents(instance, { maxIterations: 600, ...options });
      const exact = radialPlugin.create(instance, {}).evaluate(EdgeList.of(treeOf(result)));
      expect(result.objective / exact.objective).toBeCloseTo(1, 6);
      expect(exact.objective).toBeCloseTo(optimum(instance), 9);
      expect(result.distributed.agreed).toBe(result.distributed.agents);
    },
  );

  test("the shares put together are the instance", () => {
    const whole = assembleInstance(sharesOf(instance), agentPlugins);
    expect(whole).toMatchObject(instance);
    expect(evaluations(whole)).toEqual(evaluations(instance));
  });
});

test("a share holds its own loads and branches and no others", () => {
  const instance = feederCase(4, 1);
  for (const share of sharesOf(instance)) {
    const [text, own] = [JSON.stringify(share), instance.buses[share.agent].id];
    for (const { id, p } of instance.buses) if (p) expect(text.includes(String(p))).toBe(id === own);
    for (const { from, to, r } of instance.branches) expect(text.includes(String(r))).toBe(from === own || to === own);
  }
});

test("agents heed a voltage limit unless told not to", async () => {
  const instance = feederCase(4, 1, { vMin: 0.9999 });
  expect((await byAgents(instance, { maxIterations: 50 })).status).toBe("unknown");
  expect((await byAgents(instance, { maxIterations: 50 }, { environment: { ignoreLimits: true } })).status).toBe(
    "feasible",
  );
});

test("a load that no configuration can carry gives no result", async () => {
  const instance = feederCase(4, 1, { scenarios: [{ scale: 1000 }] });
  expect(await byAgents(instance, { maxIterations: 50 })).toMatchObject({ status: "unknown", objective: null });
});

test("only with polish does anything central improve the agents' tree", async () => {
  const instance = feederCase(6, 3);
  const solve = (polish) =>
    solveDistributed(
      instance,
      { polish, repair: false, maxIterations: 1 },
      { model: radialPlugin.create(instance, {}), plugins: agentPlugins },
    );
  const [plain, polished] = [await solve(false), await solve(true)];
  expect(treeOf(plain)).toEqual(treeOf(await byAgents(instance, { repair: false, maxIterations: 1 })));
  expect(polished.distributed.objective).toBe(plain.objective);
  expect(polished.objective).toBeLessThan(plain.objective);
  expect(polished.objective).toBeCloseTo(optimum(instance), 9);
});

test("a bus that no branch reaches is proof of infeasibility", async () => {
  const instance = feederCase(3, 1);
  instance.buses.push({ id: "far", p: 0.1 });
  const result = await solveDistributed(
    instance,
    {},
    { model: radialPlugin.create(instance, {}), plugins: agentPlugins },
  );
  expect(result).toMatchObject({ status: "infeasible", reason: expect.stringContaining('"far"') });
});

test("refuses a PV bus and a cap on switching", () => {
  const instance = feederCase(3, 1);
  expect(() => sharesOf({ ...instance, maxSwitching: 2 })).toThrow("maxSwitching: ");
  instance.buses[2].vSet = 1;
  expect(() => sharesOf(instance)).toThrow("buses[2].vSet: ");
});
