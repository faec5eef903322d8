// Steiner trees: how often the bound proves the tree optimal, and how soon.
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { createSource, readInstance } from "@tree-admm/formats";
import { solve } from "@tree-admm/models";
import { hardSteinerGraph, plainSteinerGraph } from "./support/steiner-instances.js";
import { figure, mean, median, printTable } from "./table.js";

/** The `.stp` files under a folder, by the name of the folder that holds them. */
async function setsIn(folder) {
  const sets = new Map();
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".stp"));
  for (const path of files.sort().map((file) => join(folder, file))) {
    const { instance } = await readInstance(await createSource(path, readFileSync(path)));
    const name = basename(dirname(path));
    sets.set(name, [...(sets.get(name) ?? []), instance]);
  }
  return sets;
}

async function cells(instances, options) {
  const results = [];
  for (const instance of instances) results.push(await solve(instance, options));
  const seconds = results.map((result) => result.seconds);
  const proven = results.filter(({ status }) => status === "optimal").length;
  const gap = `${(100 * mean(results.map((result) => result.gap))).toFixed(2)}%`;
  return [`${proven} of ${results.length}`, gap, figure(median(seconds)), figure(Math.max(...seconds))];
}

export default async function ({ data, quick }) {
  const [seeds, timeLimit] = quick ? [[1], 0.2] : [[1, 2, 3, 4, 5], 2];
  const sets = [
    ["generated, plain", seeds.map(plainSteinerGraph)],
    ["generated, hard", seeds.map(hardSteinerGraph)],
    ...(data && !quick ? await setsIn(data) : []),
  ];
  const rows = [];
  for (const [name, instances] of sets) {
    for (const polish of [true, false]) {
      rows.push([name, polish ? "yes" : "no", ...(await cells(instances, { timeLimit, polish }))]);
    }
  }
  const header = ["Set", "Polish", "Proven optimal", "Mean gap to the bound", "Median s", "Slowest s"];
  printTable(`Steiner trees, within ${timeLimit} s on one thread`, header, rows);
}
