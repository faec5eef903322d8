import { serialize } from "node:v8";
import { EdgeList, Random } from "@tree-admm/core";
import {
  Agent,
  addNoise,
  agentSettings,
  noisyShare,
  parseShare,
  replicasOf,
  solveShares,
} from "@tree-admm/core/consensus";
import { createModel } from "@tree-admm/models";
import { agentPlugins } from "@tree-admm/models/agents";
import { describe, expect, it } from "vitest";
import { agentsOf, feederCase, hopCase, hopCost, runByHand, sharesOf, treeOf, withSplitting } from "./cases.js";

const SCALE = 0.5;
const OPTIONS = { restarts: 1, maxIterations: 40 };

function hide(shares) {
  const random = new Random(5);
  return shares.map((share) => addNoise(share, SCALE, agentPlugins, () => random.next()));
}

const costsOf = ({ data }) => data.edges.map(({ cost }) => cost);
const meanDistance = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

/** Loads and cables make an evaluation need the neighbours. */
function cableCase() {
  const { nodes, edges } = hopCase(7, 2);
  const cables = [
    { capacity: 2, factor: 1 },
    { capacity: 6, factor: 1.7 },
  ];
  return { model: "network", nodes, edges, root: 0, cables };
}

/** What agent 0 of two works out of the other's inner edges, from the first values that it receives. */
function recoverCosts(shares) {
  let known: object;
  const plugins = withSplitting((splitting, agent) => {
    if (agent === 0) known = splitting;
    return splitting;
  });
  const agents = shares.map((share) => new Agent(share, agentSettings(OPTIONS), plugins));
  const loopOf = () => agents[0].checkpoint().bench.loop;
  while (loopOf()?.status.iteration !== 2) for (const agent of agents) agent.step((to, b) => agents[to].receive(b));
  const { start, edges, coupling, rho } = known;
  const received = loopOf().state[5];
  const { owner, tail, head } = shares[0].topology;
  const inner = [...edges.entries()].filter(([, e]) => owner[tail[e]] === 1 && owner[head[e]] === 1);
  return new Map(inner.map(([i, e]) => [e, (start[i] - received[i] / coupling) * rho[0] * (1 + coupling)]));
}

describe("noise on the costs", () => {
  it("is all that a neighbour recovers from the first message, where without it that gives the costs", () => {
    const plain = sharesOf(hopCase(24, 1), 2);
    const noisy = hide(plain);
    const error = (sent, truth) => {
      const recovered = recoverCosts(sent);
      expect(recovered.size).toBeGreaterThan(20);
      const held = truth.data.edges.filter(({ edge }) => recovered.has(edge));
      return meanDistance(costsOf({ data: { edges: held } }), [...recovered.values()]);
    };
    expect(error(plain, plain[1])).toBeLessThan(0.1);
    expect(error(noisy, noisyShare(noisy[1], agentPlugins))).toBeLessThan(0.1);
    expect(error(noisy, plain[1])).toBeGreaterThan(0.6 * SCALE);
  });

  it.each([hopCase(8, 3), cableCase()])("leaves no trace of the true costs in what is sent: $model", (instance) => {
    const shares = hide(sharesOf(instance, 3));
    // Other true costs that have the same noisy ones.
    const twins = structuredClone(shares);
    for (const { data, noise } of twins) {
      for (const [i, edge] of data.edges.entries()) {
        edge.cost += ((i % 3) * 700 * SCALE) / 1024;
        noise.steps[i] -= (i % 3) * 700;
      }
    }
    const [first, second] = [shares, twins].map((own) => {
      const agents = agentsOf(own, OPTIONS);
      const { log } = runByHand(own, agents);
      const stored = agents.map((agent) => [agent.checkpoint(), agent.report()]);
      const replicas = own.map((share) => replicasOf(share, agentPlugins));
      return { sent: serialize(log.map(({ bytes }) => [...bytes])), stored, replicas, own: agents[0].ownCost() };
    });
    expect(second.own).toBeGreaterThan(first.own);
    expect(second.sent.equals(first.sent)).toBe(true);
    expect([second.stored, second.replicas]).toEqual([first.stored, first.replicas]);
  });

  it.each([hopCase(8, 3), cableCase(), feederCase(4, 1)])("is not in the owners' parts: $model", (instance) => {
    const plain = sharesOf(instance, 3);
    const shares = instance.model === "radial" ? plain : hide(plain);
    const agents = agentsOf(shares, OPTIONS);
    const { result } = runByHand(shares, agents);
    const restored = agentsOf(shares, OPTIONS, structuredClone(agents.map((agent) => agent.checkpoint())));
    const { objective } = createModel(instance).evaluate(EdgeList.of(treeOf(result)));
    for (const owners of [agents, restored]) {
      expect(owners.reduce((sum, agent) => sum + agent.ownCost(), 0) / objective).toBeCloseTo(1, 5);
    }
  });

  it("marks the objective, and allows neither a polish nor a bound", async () => {
    const instance = hopCase(8, 3);
    const shares = hide(sharesOf(instance, 3));
    const apart = await solveShares(shares, OPTIONS, { plugins: agentPlugins });
    const whole = await solveShares(shares, OPTIONS, { plugins: agentPlugins, model: createModel(instance) });
    const distributed = { noise: SCALE, noisyObjective: apart.objective };
    expect(apart).toMatchObject({ reason: expect.stringMatching(/objective is noisy/), bound: null, distributed });
    expect(whole).toMatchObject({ status: "feasible", edges: apart.edges, bound: null, distributed });
    expect(whole.objective).toBeCloseTo(hopCost(instance, treeOf(whole)), 9);
    expect(whole.objective).not.toBeCloseTo(apart.objective, 3);
  });

  it("is secret, has the Laplace distribution's spread, and is drawn once", () => {
    const [share] = sharesOf(hopCase(140, 1), 1);
    const [noisy, other] = [0, 1].map(() => addNoise(share, SCALE, agentPlugins));
    expect(noisy.noise.steps).not.toEqual(other.noise.steps);
    // The mean of 4,000 draws is within 15% of the scale, by nine standard deviations.
    const spread = meanDistance(costsOf(noisyShare(noisy, agentPlugins)), costsOf(share));
    expect(Math.abs(spread / SCALE - 1)).toBeLessThan(0.15);
    expect(addNoise(parseShare(JSON.parse(JSON.stringify(noisy))), SCALE, agentPlugins).noise).toEqual(noisy.noise);
    expect(() => addNoise(noisy, 1, agentPlugins)).toThrow("has noise of scale 0.5 already");
    expect(() => noisyShare({ ...noisy, noise: { scale: 1, steps: [1] } }, agentPlugins)).toThrow("noise.steps");
    expect(() => parseShare({ ...share, noise: null })).toThrow("noise.scale");
    expect(() => addNoise(sharesOf(feederCase(3, 1), 2)[0], 1, agentPlugins)).toThrow("a radial model lack");
  });
});
