// The published experiment on random graphs, with `--preset paper` beside the default.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solve } from "@tree-admm/models";
import { bindingInstance } from "./support/hop-instances.js";
import { figure, mean, printTable } from "./table.js";

const CLI = fileURLToPath(new URL("../packages/cli/bin/tree-admm.js", import.meta.url));
const CAP = 10;
const SEEDS = 2;
const PUBLISHED = [0.1, 1, 10].map((rho) => [`Published, ρ = ${rho}`, ["--preset", "paper", "--rho", String(rho)]]);
/** A title, the flags of all runs, and those of the default method. */
const MODES = [
  ["Centralized", [], ["--restarts", "8"]],
  ["Distributed, one agent per node", ["--distributed"], ["--no-polish"]],
];

function hopLimit(nodes, density) {
  if (density === 0.1) return nodes === 10 ? 3 : 5;
  return nodes === 10 ? 2 : 4;
}

/** The work is bounded by counts, and the cap only cuts it short. */
function run(instance, flags) {
  const began = performance.now();
  const args = [CLI, "solve", "-", "--json", "--quiet", "--threads", "1", "--time-limit", String(CAP), ...flags];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, {
    input: JSON.stringify(instance),
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (!stdout) throw new Error(`solve ${flags.join(" ")} ended with ${status}: ${stderr}`);
  const { objective, stop } = JSON.parse(stdout);
  const seconds = (performance.now() - began) / 1e3;
  // Agents shorten their schedule to end just before the limit.
  return { objective, seconds, capped: stop === "time-limit" || seconds > 0.85 * CAP };
}

function cell(cases, flags) {
  const runs = cases.map(({ instance, best }) => ({ best, ...run(instance, flags) }));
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
  for (const [title, mode, own] of MODES) {
    const methods = [...PUBLISHED, ["Default", own]];
    printTable(
      `${title}: feasible answers of ${SEEDS}, their mean gap, mean time († hit the cap of ${CAP} s)`,
      ["n", "p", "Hops", ...methods.map(([name]) => name)],
      rows.map(({ label, cases }) => [...label, ...methods.map(([, flags]) => cell(cases, [...mode, ...flags]))]),
    );
  }
}
