// Time to a proof of optimality, beside HiGHS on the whole model.
import { solve } from "@tree-admm/models";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { hopFiles, labelledInstances } from "./support/hop-instances.js";
import { isolated } from "./support/isolated.js";
import { figure, printTable } from "./table.js";

const PEER = new URL("support/highs-peer.js", import.meta.url);
const CAP = 60;
const SIZES = [
  [10, 1, 4, 2],
  [20, 0.5, 10, 3],
  [25, 1, 8, 3],
  [30, 0.2, 8, 4],
  [50, 0.1, 8, 5],
  [50, 0.5, 5, 3],
  [50, 1, 5, 4],
  [100, 0.1, 5, 5],
  [100, 0.5, 5, 4],
];

export async function prove(instance) {
  const { solveMilp } = await loadBackend();
  const began = performance.now();
  const { status, objective } = await solve(instance, { exact: true, milp: solveMilp, timeLimit: CAP });
  return { seconds: (performance.now() - began) / 1e3, objective, proven: status === "optimal" };
}

function compare(title, instances) {
  const totals = [0, 0];
  const rows = instances.map(({ label, instance }) => {
    const runs = [isolated(import.meta.url, "prove", instance), isolated(PEER, "highsAlone", { instance, cap: CAP })];
    if (runs.every(({ proven }) => proven) && Math.abs(runs[0].objective - runs[1].objective) > 1e-5) {
      throw new Error(`${label}: the two proofs disagree: ${JSON.stringify(runs)}`);
    }
    for (const [i, { seconds }] of runs.entries()) totals[i] += seconds;
    const times = runs.map(({ seconds, proven }) => (proven ? figure(seconds) : `> ${CAP}`));
    return [label, ...times, `${figure(runs[1].seconds / runs[0].seconds)}×`];
  });
  rows.push(["**Total**", ...totals.map(figure), `**${figure(totals[1] / totals[0])}×**`]);
  printTable(title, ["Instance", "`--exact`, s", "HiGHS alone, s", "Ratio"], rows);
}

export default async function ({ data, quick }) {
  compare("Hop model: time to a proof", await labelledInstances(quick ? SIZES.slice(0, 1) : SIZES));
  const files = hopFiles(data, 1, quick ? 10 : 50);
  if (files.length > 0) compare("Hop model: time to a proof, on the given files", files);
}
