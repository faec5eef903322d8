import { Random } from "@tree-admm/core";
import { agentSettings, topologyGraph } from "@tree-admm/core/consensus";
import { agentPlugins } from "@tree-admm/models/agents";
import { expect, test } from "vitest";
import { agentsOf, byAgents, hopCase, hopCost, runByHand, sharesOf, treeOf } from "./cases.js";

/** A random tree of dear edges among cheap ones. Node v's edge to its parent is edge v − 1. */
function plantedGraph(size, seed) {
  const random = new Random(seed);
  const nodes = [...Array(size).keys()];
  const parent = nodes.map((v) => (v === 0 ? -1 : v < 4 ? 0 : 1 + random.below(v - 1)));
  const edges = nodes.slice(1).map((to) => ({ from: parent[to], to, cost: 1 + random.next() }));
  for (const to of nodes.slice(2)) {
    for (let from = 1; from < to; from++) {
      if (from !== parent[to] && random.next() < 4 / size) edges.push({ from, to, cost: random.next() });
    }
  }
  return { random, parent, instance: { nodes, edges } };
}

/** The flow on each edge of a tree, found by taking off one leaf after another. */
function flowsOf({ edges, loads }, tree) {
  const carried = new Map(loads.map(({ node, load }) => [node, load]));
  const flows = new Map();
  for (let left = tree; left.length > 0; left = left.filter((e) => !flows.has(e))) {
    const ends = left.flatMap((e) => [edges[e].from, edges[e].to]);
    const at = ends.findIndex((v) => v !== 0 && ends.indexOf(v) === ends.lastIndexOf(v));
    flows.set(left[at >> 1], carried.get(ends[at]));
    carried.set(ends[at ^ 1], carried.get(ends[at ^ 1]) + carried.get(ends[at]));
  }
  return flows;
}

/** The planted edges have just the capacity that the planted tree needs, and the others little. */
function capacityCase(seed) {
  const { random, instance } = plantedGraph(20, seed);
  const loads = instance.nodes.slice(1).map((node) => ({ node, load: 1 + random.below(9) }));
  const planted = flowsOf({ ...instance, loads }, [...loads.keys()]);
  const edges = instance.edges.map((edge, e) => ({ ...edge, capacity: planted.get(e) ?? 9 }));
  return { model: "network", ...instance, edges, root: 0, loads };
}

const keepsCapacities = (instance, tree) =>
  tree.length === 19 && [...flowsOf(instance, tree)].every(([e, flow]) => flow <= instance.edges[e].capacity);

/** Each commodity may have as many hops as in the planted tree. */
function routeCase(seed) {
  const { random, parent, instance } = plantedGraph(30, seed);
  const hopsBetween = (a, b) => (a === b ? 0 : 1 + hopsBetween(parent[Math.max(a, b)], Math.min(a, b)));
  const commodities = instance.nodes.map((from) => {
    const to = (from + 1 + random.below(29)) % 30;
    return { from, to, hops: hopsBetween(from, to) };
  });
  return { model: "hop", ...instance, commodities };
}

const keepsRoutes = (instance, tree) => tree.length === 29 && hopCost(instance, tree) < Infinity;
const SHORT = { agents: 4, maxIterations: 2, polish: false };

async function withWarnings(instance, options) {
  const warnings = [];
  return { ...(await byAgents(instance, { ...options, warn: (text) => warnings.push(text) })), warnings };
}

test.each([
  ["capacities", capacityCase(3), keepsCapacities],
  ["routes", routeCase(1), keepsRoutes],
])(
  "the fallback keeps tight %s where the agents alone do not, and says what it disclosed",
  async (_, instance, keeps) => {
    const refused = await withWarnings(instance, { ...SHORT, disclose: false });
    expect(keeps(instance, treeOf(refused))).toBe(false);
    expect(refused.status).not.toBe("feasible");
    expect(refused.warnings).toEqual([]);
    const result = await withWarnings(instance, SHORT);
    expect(keeps(instance, treeOf(result))).toBe(true);
    expect(result).toMatchObject({ status: "feasible", distributed: { agreed: 4 } });
    expect(result.warnings).toEqual([expect.stringContaining("told their coordinator their commodities, loads")]);
  },
);

test.each([
  ["an agent for each node", { agents: undefined }],
  ["a lossy network", { async: true, faults: { loss: 0.2, delay: 2 } }],
  ["the exchange search after it", { polish: true }],
])("it works with %s", async (_, options) => {
  const instance = capacityCase(3);
  const result = await withWarnings(instance, { ...SHORT, ...options });
  expect(keepsCapacities(instance, treeOf(result))).toBe(true);
  expect(result.warnings).toHaveLength(1);
});

test("agents that find a feasible tree disclose nothing", async () => {
  expect(await withWarnings(hopCase(8, 1), SHORT)).toMatchObject({ status: "feasible", warnings: [] });
});

test("it ends on an instance that has no feasible tree", async () => {
  const edges = [0, 1, 2, 3].map((from) => ({ from, to: (from + 1) % 4, cost: 1 }));
  const commodities = edges.map(({ from, to }) => ({ from, to, hops: 1 }));
  const result = await withWarnings({ model: "hop", edges, commodities }, SHORT);
  expect(result.status).not.toBe("feasible");
  expect(result).toMatchObject({ stop: "iterations", distributed: { agreed: 4 } });
});

test("what an agent discloses does not depend on its costs", () => {
  const disclosed = (instance) =>
    sharesOf(instance, 4).map((share) => {
      const context = { graph: topologyGraph(share.topology), settings: agentSettings({}), warn() {} };
      const plugin = agentPlugins.find(({ name }) => name === share.model);
      return [...plugin.localize(share, context).fallback.disclose()];
    });
  for (const instance of [capacityCase(3), routeCase(1)]) {
    const edges = instance.edges.map((edge) => ({ ...edge, cost: 3 - edge.cost }));
    expect(disclosed(instance).flat().length).toBeGreaterThan(100);
    expect(disclosed({ ...instance, edges })).toEqual(disclosed(instance));
  }
});

test("a checkpoint from its beginning or its end goes on to the same messages", () => {
  const shares = sharesOf(capacityCase(3), 2);
  const saved = [];
  const agents = agentsOf(shares, SHORT);
  const { log } = runByHand(shares, agents, (_, sent) => {
    const checkpoints = agents.map((agent) => agent.checkpoint());
    if (checkpoints.some(({ fallback }) => fallback?.disclosed)) saved.push({ at: sent.length, checkpoints });
  });
  expect(saved.length).toBeGreaterThan(1);
  const hex = (messages) => messages.map(({ bytes }) => Buffer.from(bytes).toString("hex"));
  for (const { at, checkpoints } of [saved[0], saved.at(-1)])
    expect(hex(runByHand(shares, agentsOf(shares, SHORT, checkpoints)).log)).toEqual(hex(log.slice(at)));
});

test("under a time limit it starts before the iteration has ended", () => {
  const instance = capacityCase(3);
  const shares = sharesOf(instance, 2);
  const agents = agentsOf(shares, { rho: 1e9, tolerance: 0, polish: false });
  const { result } = runByHand(shares, agents, (sweep) => {
    for (const agent of agents) {
      agent.setClock(sweep < 10 ? 0 : 800, 1000);
      if (sweep === 40) agent.requestStop("time-limit");
    }
  });
  expect(result.stop).toBe("time-limit");
  expect(keepsCapacities(instance, treeOf(result))).toBe(true);
});
