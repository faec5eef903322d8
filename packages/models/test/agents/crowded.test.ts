import { Random } from "@tree-admm/core";
import { loadBackend } from "@tree-admm/qp-backends/diagonal";
import { expect, test } from "vitest";
import { agentsOf, byAgents, feederCase, hopCase, hopCost, hopOptimum, runByHand, sharesOf, treeOf } from "./cases.js";

/** Points on a line, every two of them joined, and a limit between every two. */
function crowdedCase(size, seed, extra = {}) {
  const random = new Random(seed);
  const nodes = [...Array(size).keys()];
  const pairs = nodes.flatMap((from) => nodes.slice(from + 1).map((to) => ({ from, to })));
  const edges = pairs.map((pair) => ({ ...pair, cost: pair.to - pair.from + random.next() }));
  return { model: "hop", nodes, edges, commodities: pairs, hops: 3, ...extra };
}

test.each([
  ["only a star keeps the limits", { hops: 2 }],
  [
    "only the root's star keeps the capacity",
    { model: "network", commodities: [], hops: undefined, root: 9, capacity: 1 },
  ],
])("a few iterations end with a feasible tree where %s", async (_, extra) => {
  const options = { agents: 4, maxIterations: 2, polish: false };
  const { status, edges } = await byAgents(crowdedCase(20, 1, extra), options);
  expect(status).toBe("feasible");
  expect(
    edges.filter(({ from, to }) => [edges[0].from, edges[0].to].some((hub) => from === hub || to === hub)),
  ).toHaveLength(19);
});

test.each([1, 2, 3])("the exchange search alone leads from any start to the optimum, with seed %d", async (seed) => {
  const instance = crowdedCase(6, seed);
  // At this penalty the iteration stays at its random start, whatever the costs.
  const result = await byAgents(instance, { agents: 2, polish: false, restarts: 1, rho: 1e9, tolerance: 1e9, seed });
  expect(result.iterations).toBeLessThan(10);
  expect(hopCost(instance, treeOf(result))).toBeCloseTo(hopOptimum(instance), 9);
});

test("a checkpoint from the middle of that search goes on to the same messages", () => {
  const shares = sharesOf(crowdedCase(8, 1), 2);
  const options = { restarts: 1, tolerance: 1e9 };
  const agents = agentsOf(shares, options);
  let saved: { at: number; checkpoints: object[] };
  const { log } = runByHand(shares, agents, (sweep, sent) => {
    if (sweep === 100) saved = { at: sent.length, checkpoints: agents.map((agent) => agent.checkpoint()) };
  });
  expect(saved.checkpoints.some(({ search }) => search?.screened.done > 5)).toBe(true);
  const hex = (messages) => messages.map(({ bytes }) => Buffer.from(bytes).toString("hex"));
  expect(hex(runByHand(shares, agentsOf(shares, options, saved.checkpoints)).log)).toEqual(hex(log.slice(saved.at)));
});

test.each([hopCase(6, 1), feederCase(3, 1)])(
  "$model agents warn once of a backend that they ignore",
  async (instance) => {
    const warnings = [];
    await byAgents(instance, { backend: await loadBackend(), maxIterations: 1, warn: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining("ignore the backend diagonal")]);
  },
);

test("the published form is refused with an estimate where no machine could hold it", async () => {
  const { commodities, ...instance } = crowdedCase(80, 1);
  const run = byAgents({ ...instance, commodities: [...commodities, ...commodities] }, { preset: "paper" });
  await expect(run).rejects.toThrow(/these 80 agents need about \d{3} GB of memory, and [\d.]+ GB are free/);
});
