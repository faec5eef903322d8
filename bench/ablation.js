// What ADMM and local search each contribute, at equal time.
import { Random, solveModel } from "@tree-admm/core";
import { createModel } from "@tree-admm/models";
import { generateEuclideanGraph, generateRandomGraph } from "@tree-admm/models/hop";
import { generateFeeder } from "@tree-admm/models/radial";
import { generateSensorField } from "@tree-admm/models/sensor";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { networkInstances } from "./support/network-instances.js";
import { hardSteinerGraph } from "./support/steiner-instances.js";
import { mean, printTable } from "./table.js";

/** A spanning tree that pays for missing each of several budgets. */
function budgetedTree(seed) {
  const { nodes, edges } = generateRandomGraph({ nodes: 30, density: 0.3, seed });
  const random = new Random(seed, 1);
  const budget = () => ({ weight: 0.2, constant: -10, terms: edges.map((_, e) => [random.next(), { edge: e + 1 }]) });
  return { model: "quadratic", nodes, edges, objective: { squares: Array.from({ length: 6 }, budget) } };
}

const KINDS = [
  [
    "Hop, 200 nodes, 10 pairs",
    (seed) => generateRandomGraph({ nodes: 200, density: 0.5, commodities: 10, hops: 4, seed }),
  ],
  [
    "Hop, 60 nodes, 25 pairs",
    (seed) => generateRandomGraph({ nodes: 60, density: 0.4, commodities: 25, hops: 4, seed }),
  ],
  ["Hop, 100 points, 100 pairs", (seed) => generateEuclideanGraph({ nodes: 100, commodities: 100, hops: 6, seed })],
  ["Hop, 40 points, 400 pairs", (seed) => generateEuclideanGraph({ nodes: 40, commodities: 400, hops: 6, seed })],
  // The size is these instances' seed.
  ...["capacity", "cables", "flow cost", "routing cost"].map((kind) => [
    `Network, ${kind}, about 80 nodes`,
    (seed) => networkInstances([78 + seed]).find(({ label }) => label.startsWith(kind)).instance,
  ]),
  ["Hop, rooted, 150 nodes", (seed) => generateEuclideanGraph({ nodes: 150, commodities: 0, hops: 5, seed })],
  ["Feeder, 1,000 buses", (seed) => generateFeeder({ buses: 1000, seed })],
  ["Steiner, 300 nodes", hardSteinerGraph],
  ["Sensors, 200", (seed) => generateSensorField({ sensors: 200, seed })],
  ["Sensors, 1,000", (seed) => generateSensorField({ sensors: 1000, seed })],
  ["Quadratic, 30 nodes", budgetedTree],
];

const withoutAdmm = (model) => ({
  ...model,
  evaluate: (tree) => model.evaluate(tree),
  explain: (tree) => model.explain(tree),
  plan: (run) => Object.assign(model.plan(run), { prepareSplit: undefined, split: () => null }),
});
const VARIANTS = [
  ["Local search alone", withoutAdmm, {}],
  ["Both", (model) => model, {}],
  ["ADMM alone", (model) => model, { polish: false }],
];

/** +∞ where a variant finds no tree. */
async function objectives(instance, variants, timeLimit, backend) {
  const found = [];
  for (const [, adapt, options] of variants) {
    const needs = instance.model === "quadratic" ? { backend } : {};
    const model = createModel(instance, needs);
    found.push((await solveModel(adapt(model), { ...options, ...needs, timeLimit })).objective ?? Infinity);
    model.dispose?.();
  }
  return found;
}

function meanAndError(values) {
  const centre = mean(values);
  const variance = mean(values.map((value) => (value - centre) ** 2)) / Math.max(1, values.length - 1);
  return `${centre.toFixed(2)} ± ${Math.sqrt(variance).toFixed(2)}%`;
}

async function compare(kinds, quick) {
  // The ADMM alone is far enough behind to show on a few instances.
  const [seeds, admmSeeds, timeLimit] = quick ? [1, 1, 0.1] : [14, 3, 0.5];
  const backend = await loadBackend();
  const rows = [];
  for (const [label, generate] of kinds) {
    // The first variant should not pay for compiling what all three use.
    await objectives(generate(0), VARIANTS, timeLimit / 2, backend);
    const gaps = VARIANTS.slice(1).map(() => []);
    for (let seed = 1; seed <= seeds; seed++) {
      const variants = seed <= admmSeeds ? VARIANTS : VARIANTS.slice(0, 2);
      const [alone, ...others] = await objectives(generate(seed), variants, timeLimit, backend);
      for (const [i, objective] of others.entries()) gaps[i].push(100 * (objective / alone - 1));
    }
    const cells = gaps.map((own) => {
      const known = own.filter(Number.isFinite);
      const missing = known.length < own.length ? ` (${known.length} of ${own.length} feasible)` : "";
      return (known.length > 0 ? meanAndError(known) : "–") + missing;
    });
    rows.push([label, ...cells]);
  }
  const title = `Distance above local search alone, with its standard error, after ${timeLimit} s on one thread`;
  printTable(title, ["Model", `Both, ${seeds} instances`, `ADMM alone, ${admmSeeds} instances`], rows);
}

/** The halves can run side by side: pnpm bench ablation:first, and ablation:second. */
export const first = ({ quick }) => compare(KINDS.slice(0, KINDS.length / 2), quick);
export const second = ({ quick }) => compare(KINDS.slice(KINDS.length / 2), quick);

export default ({ quick }) => compare(KINDS, quick);
