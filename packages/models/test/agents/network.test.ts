import { assembleInstance } from "@tree-admm/core/consensus";
import { agentPlugins } from "@tree-admm/models/agents";
import { describe, expect, test, vi } from "vitest";
import { drawInstance, FEATURES, TERM_PLUGINS } from "../network/combinations.js";
import { objectiveOf } from "../network/reference-objective.js";
import { agentsOf, byAgents, evaluateAmong, runByHand, sharesOf, subsets, treeOf } from "./cases.js";

const environment = { terms: TERM_PLUGINS };
const names = Object.keys(FEATURES);
const rowsOf = (edges) => edges.map((e) => e + 1);
const treesOf = (instance) => [
  ...subsets(instance.edges.length, instance.nodes.length - (instance.roots?.length ?? 1)),
];
const optimumOf = (instance) =>
  Math.min(...treesOf(instance).map((tree) => objectiveOf(instance, rowsOf(tree)) ?? Infinity));

/** The first instance with these keys that has a feasible tree. */
function feasibleInstance(features) {
  for (let seed = 1; ; seed++) {
    const instance = drawInstance(features, seed);
    if (optimumOf(instance) < Infinity) return instance;
  }
}

/** Agents refuse these by name, which the test of combinations checks. */
const REFUSED = ["distance", "losses", "fixedCost", "supplies", "terminals", "prizes", "budget"];

describe.each(
  [
    ...names.filter((name) => !REFUSED.includes(name)).map((name) => [name]),
    ["roots", "depth", "cables", "demand"],
    ["arcs", "capacity", "resistance", "demand"],
  ].map((features) => [features.join(), features]),
)("%s", (_, features) => {
  const instance = feasibleInstance(features);

  test("the agents' parts add up to the objective of every tree, also after assembly", () => {
    const trees = treesOf(instance).filter((tree, i) => objectiveOf(instance, rowsOf(tree)) !== null || i % 20 === 0);
    const expected = trees.map((tree) => objectiveOf(instance, rowsOf(tree)) ?? Infinity);
    const whole = assembleInstance(sharesOf(instance, 3), agentPlugins);
    for (const shares of [sharesOf(instance), sharesOf(whole, 2)]) {
      expect(evaluateAmong(shares, trees, environment)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
    }
  });

  test("three agents reach the optimum", async () => {
    const result = await byAgents(instance, { agents: 3, maxIterations: 100 }, { environment });
    expect(result.objective).toBeCloseTo(optimumOf(instance), 9);
    expect(objectiveOf(instance, rowsOf(treeOf(result)))).toBeCloseTo(result.objective, 9);
  });
});

describe("demands steer the iteration", () => {
  const nodes = [...Array(14).keys()];
  const pairs = nodes.flatMap((to) => nodes.slice(0, to).map((from) => ({ from, to })));
  const hub = 11;
  const edges = pairs.map((pair) => ({ ...pair, cost: 0, length: pair.from === hub || pair.to === hub ? 1 : 1.5 }));
  const instance = { model: "network", nodes, edges, commodities: pairs.map((pair) => ({ ...pair, demand: 3 })) };
  // In any tree 13 pairs are at least 1 apart and the others at least 2, which the star at the hub attains.
  const optimum = 3 * (2 * pairs.length - 13);

  test.each([{ agents: 2 }, { agents: 5 }, { agents: 4, async: true, faults: { loss: 0.2, delay: 3 } }])(
    "to the hub of a communication tree, without polish and with %j",
    async (options) => {
      expect((await byAgents(instance, { ...options, polish: false })).objective).toBe(optimum);
    },
  );
});

describe("the exchange search", () => {
  const instance = feasibleInstance(["resistance", "demand"]);
  const options = { maxIterations: 20 };
  const shares = sharesOf(instance, 3);

  test("is polish, and ends with the iterations without that", async () => {
    const rounds = async (polish) =>
      (await byAgents(instance, { agents: 3, maxIterations: 100, polish })).distributed.rounds;
    expect(await rounds(false)).toBeLessThan(150);
    expect(await rounds(true)).toBeGreaterThan(200);
  });

  test("goes on exactly from checkpoints", () => {
    const agents = agentsOf(shares, options);
    const restored = runByHand(shares, agents, (sweep) => {
      if (sweep % 9 === 4)
        agents.splice(
          0,
          3,
          ...agentsOf(
            shares,
            options,
            agents.map((agent) => agent.checkpoint()),
          ),
        );
    });
    const digest = ({ log }) => Buffer.concat(log.map(({ bytes }) => bytes));
    expect(digest(restored).equals(digest(runByHand(shares, agentsOf(shares, options))))).toBe(true);
  });

  test("gives exact values among asynchronous agents on a bad network", async () => {
    const result = await byAgents(instance, { ...options, async: true, faults: { loss: 0.3, delay: 4 } });
    expect(objectiveOf(instance, rowsOf(treeOf(result)))).toBeCloseTo(result.objective, 9);
  });

  test("is shortened to fit the clock", () => {
    const agents = agentsOf(shares);
    const { result } = runByHand(shares, agents, (sweep) => {
      for (const agent of agents) agent.setClock(sweep, 400);
    });
    expect(result).toMatchObject({ status: "feasible", stop: "time-limit" });
    expect(result.distributed.rounds).toBeLessThan(400);
  });
});

test("a plugin's term that reads the costs is refused", async () => {
  const terms = [{ name: "leaves", description: "Reads the costs", prepare: (_graph, _options, { costs }) => costs }];
  const instance = { ...drawInstance([], 1), terms: [{ name: "leaves" }] };
  await expect(byAgents(instance, {}, { environment: { terms } })).rejects.toThrow("terms[0]: reads the costs");
});

test("the example of a model of one's own prints its best tree", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await import(new URL("../../../../examples/own-models/agents.js", import.meta.url).href);
  const printed = log.mock.calls.map((words) => words.join(" "));
  log.mockRestore();
  expect(printed).toEqual(["feasible 30.00 a-c b-c c-d d-e f-d"]);
});
