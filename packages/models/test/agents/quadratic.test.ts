import { EdgeList } from "@tree-admm/core";
import { assembleInstance, createShare, solveShares } from "@tree-admm/core/consensus";
import { createModel } from "@tree-admm/models";
import { agentPlugins } from "@tree-admm/models/agents";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, test } from "vitest";
import { drawInstance } from "../network/combinations.js";
import { objectiveOf } from "../network/reference-objective.js";
import { coupledEdges, supplyNetwork } from "../quadratic/cases.js";
import { byAgents, evaluateAmong, sharesOf, spanningTrees, treeOf } from "./cases.js";

const backend = await loadBackend();
const maskOf = (instance, tree) => EdgeList.of(tree).toMask(instance.edges.length);

/** A network with resistances and a capacity, with its flow stated directly or as one variable for each direction. */
function pipes(stated) {
  const network = { ...drawInstance(["resistance"], 5), capacity: 3 };
  network.loads = network.nodes.map((node) => ({ node, load: node / 4 }));
  const { nodes, loads, capacity } = network;
  const edges = network.edges.map(({ from, to, cost }) => ({ from, to, cost }));
  const ways = (e) => (stated ? [{ edge: e + 1, flow: "water" }] : [`${e}+`, `${e}-`]);
  const squares = network.edges.flatMap(({ resistance = 0 }, e) =>
    ways(e).map((way) => ({ weight: resistance, terms: [[1, way]] })),
  );
  const inflow = (node) =>
    edges.flatMap(({ from, to }, e) =>
      ways(e).map((way, k) => [(Number(to === node) - Number(from === node)) * (1 - 2 * k), way]),
    );
  const written = () => ({
    variables: edges.flatMap((_, e) => ways(e).map((name) => ({ name, lower: 0 }))),
    constraints: [
      ...edges.flatMap((_, e) =>
        ways(e).map((way) => ({
          terms: [
            [1, way],
            [-capacity, { edge: e + 1 }],
          ],
          upper: 0,
        })),
      ),
      ...loads.slice(1).map(({ node, load }) => ({ terms: inflow(node).filter(([sign]) => sign !== 0), equals: load })),
    ],
  });
  const flow = stated ? { flows: [{ name: "water", root: 0, loads, capacity }] } : written();
  const value = (chosen) =>
    objectiveOf(
      network,
      [...chosen.keys()].filter((e) => chosen[e]).map((e) => e + 1),
    );
  return { instance: { model: "quadratic", nodes, edges, objective: { squares }, ...flow }, value };
}

const coupled = coupledEdges(3);

describe.each([
  ["signed flows", supplyNetwork(2, 7, 4)],
  ["a stated flow", pipes(true)],
  ["a flow for each direction", pipes(false)],
  ["variables that need a solver", { instance: coupled.builder.build(), value: coupled.value }],
])("%s", (_, { instance, value }) => {
  const nodes = [...new Set(instance.edges.flatMap(({ from, to }) => [from, to]))];
  const trees = spanningTrees({ ...instance, nodes });
  const values = trees.map((tree) => value(maskOf(instance, tree)));

  test.each([undefined, 3])("the parts of %s regions add up to the objective of every tree", (agents) => {
    expect(evaluateAmong(sharesOf(instance, agents), trees, { backend })).toEqual(
      values.map((sum) => expect.closeTo(sum, 5)),
    );
  });

  test("the shares put together are the instance", () => {
    const model = createModel(assembleInstance(sharesOf(instance, 3), agentPlugins), { backend });
    const evaluations = trees.map((tree) => ({ ...model.evaluate(EdgeList.of(tree)) }));
    expect(evaluations.map(({ objective, violation }) => (violation > 0 ? Infinity : objective))).toEqual(
      values.map((sum) => expect.closeTo(sum, 5)),
    );
  });

  test("three agents reach the optimum", async () => {
    const result = await byAgents(instance, { agents: 3, maxIterations: 20, backend });
    expect(result.objective).toBeCloseTo(Math.min(...values), 5);
    expect(value(maskOf(instance, treeOf(result)))).toBeCloseTo(result.objective, 5);
  });
});

test.each([supplyNetwork(2, 7, 4), pipes(false)])("a node's balance is in its own share alone", ({ instance }) => {
  const balances = instance.constraints.filter(({ equals }) => equals !== undefined);
  for (const { agent, topology, data } of sharesOf(instance)) {
    const node = topology.nodes[agent];
    expect(data.own.constraints.filter(({ equals }) => equals !== undefined)).toEqual(
      node === 0 ? [] : [balances[node - 1]],
    );
  }
});

test("owners who make their shares apart agree on a variable that no tree decides", async () => {
  const edges = [
    { from: "a", to: "b" },
    { from: "a", to: "b" },
  ];
  const common = { model: "quadratic", edges, variables: [{ name: "x" }], agents: [["a"], ["b"]] };
  const priced = edges.map((edge, e) => ({ ...edge, cost: 3 - e }));
  const shares = [1, 5].map((wish, agent) => {
    const own = { edges: priced, objective: { squares: [{ terms: [[1, "x"]], constant: -wish }] } };
    return createShare(common, own, agent, agentPlugins);
  });
  const result = await solveShares(shares, { backend }, { plugins: agentPlugins });
  // The cheaper edge, and x = 3.
  expect(result.objective).toBeCloseTo(2 + 8, 4);
});

test.each([1, 2])(
  "without polish, agents come near the optimum of pipes as a network and as a quadratic model, seed %d",
  async (seed) => {
    const { instance, value } = supplyNetwork(seed, 10, 6, 1);
    const best = Math.min(
      ...spanningTrees({ ...instance, nodes: [...Array(10).keys()] }).map((tree) => value(maskOf(instance, tree))),
    );
    const balances = instance.constraints.filter(({ equals }) => equals !== undefined);
    const network = {
      model: "network",
      root: 0,
      loads: balances.map(({ equals }, i) => ({ node: i + 1, load: equals })),
      edges: instance.edges.map((edge, e) => ({ ...edge, resistance: instance.objective.squares[e].weight })),
    };
    for (const stated of [network, instance]) {
      const result = await byAgents(stated, { agents: 3, polish: false, maxIterations: 100, backend });
      expect(value(maskOf(instance, treeOf(result)))).toBeCloseTo(result.objective, 6);
      expect(result.objective).toBeLessThan(1.02 * best);
    }
  },
);
