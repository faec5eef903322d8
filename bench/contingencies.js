// Every single fault and outage of a feeder: how long the study takes, and how much more load its second pass restores.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { openJob, runContingencies } from "@tree-admm/cluster/jobs";
import { createSource, readInstance } from "@tree-admm/formats";
import { generateFeeder } from "@tree-admm/models/radial";
import { figure, printTable } from "./table.js";

const PUBLIC = ["matpower/case33bw.m", "pandapower/mv_oberrhein.json"];

async function study(instance, faults, options) {
  const began = performance.now();
  const rows = await runContingencies(await openJob({ instance, plugins: [], options }), { faults });
  return { rows, seconds: (performance.now() - began) / 1e3 };
}

async function row([name, instance], faults) {
  const first = await study(instance, faults, { restarts: 1 });
  const { rows, seconds } = await study(instance, faults, {});
  const gained = Math.max(0, ...rows.map(({ unservedKw }, i) => (first.rows[i].unservedKw ?? unservedKw) - unservedKw));
  const count = (holds) => rows.filter(holds).length;
  const outcomes = [count(({ unservedKw }) => unservedKw === 0), count(({ status }) => status === "optimal")];
  const times = [figure(seconds), figure(first.seconds)];
  return [
    name,
    instance.buses.length,
    `${rows.length} ${faults ? "faults" : "outages"}`,
    ...outcomes,
    ...times,
    gained.toFixed(0),
  ];
}

export default async function ({ data, quick }) {
  const feeders = [["generated", generateFeeder({ buses: 16, seed: 16 })]];
  for (const name of data && !quick ? PUBLIC : []) {
    const path = join(data, name);
    if (existsSync(path))
      feeders.push([name, (await readInstance(await createSource(path, readFileSync(path)))).instance]);
  }
  const rows = [];
  for (const feeder of feeders) for (const faults of [true, false]) rows.push(await row(feeder, faults));
  printTable(
    "Contingencies on all cores: every closed branch in turn",
    [
      "Feeder",
      "Buses",
      "Cases",
      "No load dark",
      "Proven",
      "Seconds",
      "First pass alone",
      "Most kW that the second restores",
    ],
    rows,
  );
}
