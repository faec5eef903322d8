// Kinds of instance on which a claim has been false, each small enough to solve by hand or by the claims' own truth.
import { solveDistributed } from "@tree-admm/core/consensus";
import { createModel, solve } from "@tree-admm/models";
import { agentPlugins } from "@tree-admm/models/agents";
import { builtInModels } from "@tree-admm/models/catalog";
import { expect, test } from "vitest";
import { checkSeed } from "./runs.js";

const edgesOf = (...rows) => rows.map(([from, to, cost, more]) => ({ from, to, cost, ...more }));

test.each([
  [1646, "capacities that differ in the eighth digit"],
  [1946, "small loads that decide beside a large one"],
])("seed %i of the loads: %s", async (seed) => {
  expect((await checkSeed("loads", seed)).faults).toEqual([]);
});

test("export warns of loads that a solver cannot tell apart", async () => {
  const plugin = await builtInModels.find(({ name }) => name === "network").load();
  const warningsFor = (large) => {
    const loads = [large, 2].map((load, i) => ({ node: i + 1, load }));
    const edges = edgesOf([0, 1, 1], [1, 2, 1], [0, 2, 5]);
    const warnings = [];
    plugin.formulate(
      { model: "network", root: 0, capacity: large + 1, loads, edges },
      { warn: (text) => warnings.push(text) },
    );
    return warnings;
  };
  expect(warningsFor(50)).toEqual([]);
  expect(warningsFor(2e5)).toEqual([expect.stringContaining("the loads differ")]);
});

const twoRoots = {
  model: "network",
  roots: ["a", "d"],
  edges: edgesOf(["a", "b", 1], ["b", "c", 2], ["c", "d", 4], ["a", "c", 3]),
};

test.each([
  [{ name: "degree-bounded-tree", maxDegree: { b: 1, a: 1 } }, 5],
  [{ name: "depth-bounded-tree", hops: 1 }, 4],
  [{ name: "spanning-tree", forced: [3] }, 5],
  [{ name: "arborescence", forbidden: [2] }, 4],
  [{ name: "multi-root-forest", forbidden: [1] }, 5],
])("within %j takes the instance's roots", async (set, objective) => {
  expect(await solve({ ...twoRoots, within: [set] })).toMatchObject({ status: "optimal", objective });
});

test("within refuses a set of single trees for a forest", async () => {
  const within = [{ name: "diameter-bounded-tree", diameter: 2 }];
  await expect(solve({ ...twoRoots, within })).rejects.toThrow("2 roots make a forest");
});

test.each([undefined, 1, 2])(
  "%s agents solve a forest in pieces, and refute a piece without a root",
  async (agents) => {
    const edges = edgesOf(["a", "b", 1], ["b", "c", 2], ["a", "c", 4], ["d", "e", 8], ["f", "g", 16]);
    const byAgents = (roots) => {
      const instance = { model: "network", roots, capacity: 1, edges };
      return solveDistributed(instance, { agents }, { plugins: agentPlugins, model: createModel(instance) });
    };
    expect(await byAgents(["a", "d", "g"])).toMatchObject({ objective: 29 });
    expect(await byAgents(["a", "d"])).toMatchObject({ status: "infeasible" });
  },
);
