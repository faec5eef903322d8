// What the agents send, and how they fare under tight limits, noise and a bad network. All figures are counts, not times.
import { Random } from "@tree-admm/core";
import { addNoise, solveDistributed, solveShares, splitInstance } from "@tree-admm/core/consensus";
import { createModel, solve } from "@tree-admm/models";
import { agentPlugins } from "@tree-admm/models/agents";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { TIGHT_KINDS } from "./support/tight-instances.js";
import { figure, mean, printTable } from "./table.js";

const MEAN_DEGREE = 10;
/** Agents, and iterations. The first ones change the most. */
const TRAFFIC = [[100, 20], [300, 20], [1000, 20], [100]];
const NETWORKS = [
  ["synchronous", {}],
  ["asynchronous", { async: true }],
  ["asynchronous, 20% lost, up to 5 rounds late", { async: true, faults: { loss: 0.2, delay: 5 } }],
  ["asynchronous, 50% lost, up to 5 rounds late", { async: true, faults: { loss: 0.5, delay: 5 } }],
];

const byAgents = (instance, options) =>
  solveDistributed(
    instance,
    { polish: false, restarts: 1, ...options },
    { model: createModel(instance), plugins: agentPlugins },
  );

/** Without `maxIterations` it is a whole restart. */
async function trafficRow(nodes, maxIterations) {
  const instance = generateRandomGraph({ nodes, density: MEAN_DEGREE / (nodes - 1), commodities: 5, hops: 5, seed: 1 });
  const { iterations, distributed } = await byAgents(instance, { maxIterations });
  const { bytes } = distributed;
  return [nodes, instance.edges.length, iterations, figure(bytes / 1e6), figure(bytes / 1e3 / nodes / iterations)];
}

export async function traffic({ quick }) {
  const rows = [];
  for (const [nodes, iterations] of quick ? [[12, 20], [12]] : TRAFFIC) rows.push(await trafficRow(nodes, iterations));
  const header = ["Agents", "Edges", "Iterations", "MB in all", "kB per agent and iteration"];
  printTable("Traffic of synchronous agents, one per node", header, rows);
}

export async function faults({ quick }) {
  const [nodes, seeds] = quick ? [10, [1]] : [16, [1, 2, 3]];
  const instances = seeds.map((seed) => generateRandomGraph({ nodes, density: 0.4, commodities: 6, hops: 3, seed }));
  const references = [];
  for (const instance of instances) references.push((await solve(instance)).objective);
  const rows = [];
  for (const [name, options] of NETWORKS) {
    const results = [];
    for (const instance of instances) results.push(await byAgents(instance, options));
    const gaps = results.flatMap(({ objective }, i) =>
      objective === null ? [] : 100 * (objective / references[i] - 1),
    );
    const per = (count) => figure(mean(results.map(({ distributed }) => count(distributed))));
    const quality = [`${gaps.length} of ${results.length}`, mean(gaps).toFixed(2), Math.max(...gaps).toFixed(2)];
    rows.push([name, ...quality, per(({ rounds }) => rounds), per(({ bytes, rounds }) => bytes / rounds / 1e3)]);
  }
  const header = ["Network", "Feasible", "Mean gap %", "Worst gap %", "Rounds", "kB per round"];
  printTable(`${nodes} agents without polish, against the centralized solve`, header, rows);
}

/** The true cost of the tree that four owners find under noise, as its scale grows beside the costs. */
export async function noise({ quick }) {
  const seeds = quick ? [1] : [1, 2, 3, 4, 5];
  const cases = [];
  for (const seed of seeds) {
    const instance = generateRandomGraph({ nodes: quick ? 10 : 16, density: 0.5, commodities: 4, hops: 3, seed });
    const { objective, edges } = await solve(instance);
    cases.push({ instance, seed, best: objective, unit: objective / edges.length });
  }
  const rows = [];
  for (const scale of quick ? [0.1] : [0, 0.1, 0.3, 1, 3]) {
    const [gaps, errors] = [[], []];
    for (const { instance, seed, best, unit } of cases) {
      const random = new Random(seed);
      const hide = (share) => (scale > 0 ? addNoise(share, scale * unit, agentPlugins, () => random.next()) : share);
      const context = { model: createModel(instance), plugins: agentPlugins };
      const shares = splitInstance(instance, agentPlugins, 4).map(hide);
      const { objective, distributed } = await solveShares(shares, { polish: false, restarts: 1 }, context);
      gaps.push(100 * ((objective ?? Infinity) / best - 1));
      errors.push(100 * ((distributed.noisyObjective ?? objective) / objective - 1));
    }
    rows.push([scale, ...[mean(gaps), Math.max(...gaps), mean(errors)].map((value) => value.toFixed(1))]);
  }
  const header = [
    "Scale ÷ mean cost of a tree edge",
    "Mean gap %",
    "Worst gap %",
    "Noisy objective against the true, %",
  ];
  printTable("Four owners under noise, against the centralized solve", header, rows);
}

/** The first instances of a kind on which the centralized constructions alone give a feasible tree. */
async function* constructible(draw, count) {
  for (let seed = 1, found = 0; found < count; seed++) {
    const instance = draw(new Random(seed));
    const { objective } = await solve(instance, { maxIterations: 0, restarts: 1, polish: false });
    if (objective === null) continue;
    found++;
    yield instance;
  }
}

/** Three iterations leave nearly everything to the agents' constructions and their fallback. */
export async function feasibility({ quick }) {
  const count = quick ? 1 : 200;
  const rows = [];
  for (const [kind, draw] of Object.entries(TIGHT_KINDS)) {
    const missed = [0, 0];
    for await (const instance of constructible(draw, count)) {
      for (const disclose of [false, true]) {
        const { objective } = await byAgents(instance, { agents: 4, maxIterations: 3, disclose, warn() {} });
        if (objective === null) missed[Number(disclose)]++;
      }
    }
    rows.push([kind, count, ...missed]);
  }
  const header = ["Limits", "Instances", "No tree with --no-disclose", "No tree by default"];
  printTable("Four agents where a centralized construction is feasible", header, rows);
}

export default async function ({ quick }) {
  await feasibility({ quick });
  await noise({ quick });
  await traffic({ quick });
  await faults({ quick });
}
