// The published experiment on random graphs, with `--preset paper` beside the default.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solve } from "@tree-admm/models";
import { bindingInstance } from "./support/hop-instances.js";
import { figure, mean, printTable } from "./table.js";

const CLI = fileURLToPath(new URL("../packages/cli/bin/tree-admm.js", import.meta.url));
const CAP = 3;
const SEEDS = 2;
const METHODS = [
  ...[0.1, 1, 10].map((rho) => [`Published, ρ = ${rho}`, ["--preset", "paper", "--rho", String(rho)]]),
  ["Default", []],
];

function hopLimit(nodes, density) {
  if (density === 0.1) return nodes === 10 ? 3 : 5;
  return nodes === 10 ? 2 : 4;
}

/** The work is bounded by counts; at the cap the run is interrupted, and gives its best tree so far. */
function run(instance, flags) {
  const began = performance.now();
  const { stdout, status, error } = spawnSync(process.execPath, [CLI, "solve", "-", "--json", "--quiet", ...flags], {
    input: JSON.stringify(instance),
    encoding: "utf8",
    timeout: 1e3 * CAP,
    killSignal: "SIGINT",
    maxBuffer: 2 ** 28,
  });
  const { objective = null } = stdout ? JSON.parse(stdout) : {};
  return {
    objective,
    seconds: (performance.now() - began) / 1e3,
    capped: error?.code === "ETIMEDOUT",
    refused: status === 2,
  };
}

function cell(cases, flags) {
  const runs = cases.map(({ instance, best }) => ({ best, ...run(instance, flags) }));
  if (runs.every(({ refused }) => refused)) return "too large";
  const gaps = runs.flatMap(({ objective, best }) => (objective === null ? [] : [100 * (objective / best - 1)]));
  const gap = gaps.length > 0 ? `${mean(gaps).toFixed(1).replace("-0.0", "0.0")}%` : "–";
  const time = `${figure(Number(mean(runs.map(({ seconds }) => seconds)).toFixed(1)))} s`;
  return `${gaps.length}/${runs.length}, ${gap}, ${time}${runs.some(({ capped }) => capped) ? " †" : ""}`;
}

async function row(nodes, density, slack) {
  const hops = hopLimit(nodes, density);
  const cases = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const binding = await bindingInstance({
      nodes,
      density,
      commodities: nodes === 10 ? 3 : 5,
      hops,
      seed: 1000 * seed,
    });
    const instance = slack ? { ...binding, hops: nodes - 1 } : binding;
    cases.push({ instance, best: (await solve(instance, { restarts: 12, seed: 0 })).objective });
  }
  return { label: [nodes, density, slack ? `${nodes - 1} (slack)` : hops], cases };
}

export default async function ({ quick }) {
  const rows = [];
  for (const nodes of quick ? [] : [10, 50, 100, 200]) {
    for (const density of [0.1, 0.5, 1]) rows.push(await row(nodes, density, false));
  }
  rows.push(await row(10, 0.5, true));
  for (const [title, mode] of [
    ["Centralized", []],
    ["Distributed, one agent per node", ["--distributed"]],
  ]) {
    printTable(
      `${title}: feasible answers of ${SEEDS}, their mean gap, mean time († hit the cap of ${CAP} s)`,
      ["n", "p", "Hops", ...METHODS.map(([name]) => name)],
      rows.map(({ label, cases }) => [...label, ...METHODS.map(([, flags]) => cell(cases, [...mode, ...flags]))]),
    );
  }
}
