// What ten times the edges, or the commodities, costs.
import { solve } from "@tree-admm/models";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { isolated } from "./support/isolated.js";
import { figure, printTable } from "./table.js";

const BASE = { nodes: 300, density: 0.1, commodities: 10, hops: 4 };
const CASES = [
  ["base", {}],
  ["10× the edges, on the same nodes", { density: 1 }],
  ["10× the edges and nodes", { nodes: 3000, density: 0.01 }],
  ["10× the commodities", { commodities: 100 }],
];

export async function measure({ size, restarts }) {
  const instance = generateRandomGraph(size);
  const before = process.memoryUsage().rss;
  let inLoop = 0;
  let last = 0;
  const onProgress = ({ phase, seconds }) => {
    if (phase === "admm") inLoop += seconds - last;
    last = seconds;
  };
  const { iterations, seconds } = await solve(instance, { restarts, polish: false, onProgress });
  const megabytes = (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20;
  return {
    edges: instance.edges.length,
    costs: [(1e3 * inLoop) / iterations, (1e3 * seconds) / iterations, megabytes],
  };
}

export default async function ({ quick }) {
  const runs = CASES.slice(0, quick ? 2 : undefined).map(([label, change]) => ({
    label,
    ...isolated(import.meta.url, "measure", { size: { ...BASE, ...change }, restarts: quick ? 1 : 6 }),
  }));
  printTable(
    `Hop model: growth from ${BASE.nodes} nodes, ${BASE.commodities} commodities and ${BASE.hops} hops`,
    ["Case", "Edges", "ms per iteration", "With pricing and bound", "Memory added, MB"],
    runs.map(({ label, edges, costs }, row) => [
      label,
      edges,
      ...costs.map((cost, i) => figure(cost) + (row > 0 ? ` (${figure(cost / runs[0].costs[i])}×)` : "")),
    ]),
  );
}
