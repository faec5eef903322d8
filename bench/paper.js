// The published experiments with `--preset paper`, as tables and as the figures of docs/paper.md. Runs are bounded by
// iterations, so their gaps are the same on any machine. Times are the CPU seconds of this process.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { solveDistributed } from "@tree-admm/core/consensus";
import { createModel, solve } from "@tree-admm/models";
import { agentPlugins } from "@tree-admm/models/agents";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { loadBackend } from "@tree-admm/qp-backends/diagonal";
import { highsAlone } from "./support/highs-peer.js";
import { bindingInstance } from "./support/hop-instances.js";
import { isolated } from "./support/isolated.js";
import {
  DENSITIES,
  gapFigure,
  meanGap,
  NODES,
  RHOS,
  runsOf,
  timeFigure,
  traceFigures,
} from "./support/paper-figures.js";
import { figure, mean, printTable } from "./table.js";

const PAPER_SEEDS = 10;
/** The seeds for each number of nodes and each density. `paper:full` takes the paper's everywhere, and days. */
const SEEDS = {
  central: { 10: [10, 10, 10], 50: [10, 10, 10], 100: [10, 10, 10], 200: [10, 1, 1] },
  distributed: { 10: [10, 10, 10], 50: [10, 10, 10], 100: [10, 1, 1], 200: [1, 0, 0] },
  exact: { 10: [10, 10, 10], 50: [10, 10, 10], 100: [10, 10, 10], 200: [10, 1, 1] },
};
const ITERATIONS = { central: 200, distributed: 300 };
const TRACED_ITERATIONS = 200;
const EXACT_SECONDS = 60;
/** Nodes and density of the runs at ρ = 2.5 / n². */
const LARGE = [
  [50, 0.5],
  [100, 0.5],
  [200, 0.5],
];
const LARGE_ITERATIONS = 4000;
/** About that of the paper's two traced instances, so that ρ means the same. */
const TRACED_OPTIMUM = 53;

function folderOf(quick) {
  const folder = quick ? join(tmpdir(), "tree-admm-paper") : fileURLToPath(new URL("../docs/paper", import.meta.url));
  mkdirSync(folder, { recursive: true });
  return folder;
}

function hopLimit(nodes, density) {
  if (density === 0.1) return nodes === 10 ? 3 : 5;
  return nodes === 10 ? 2 : 4;
}

async function timed(work) {
  const before = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return { ...value, seconds: Number(figure((user + system) / 1e6)) };
}

/** The default method's result, which the gaps are measured from. */
const referenceOf = (instance) => solve(instance, { restarts: 12, seed: 0 });
const gapOf = (objective, best) => (objective === null ? null : Number((100 * (objective / best - 1)).toFixed(3)));

async function published(method, instance, options) {
  const iterates = [];
  const onProgress = (progress) => iterates.push(...(progress.iterates ?? []));
  const all = { preset: "paper", stopAtBound: false, trace: true, onProgress, ...options };
  if (method === "central") return { result: await solve(instance, all), iterates };
  const context = { model: createModel(instance), plugins: agentPlugins };
  return { result: await solveDistributed(instance, { ...all, backend: await loadBackend() }, context), iterates };
}

async function runsOn(method, instance) {
  if (method === "exact") {
    const { proven, seconds } = await timed(() => highsAlone({ instance, cap: EXACT_SECONDS }));
    return [{ seconds, finished: proven }];
  }
  const { objective: best, status } = await referenceOf(instance);
  const runs = [];
  for (const rho of RHOS) {
    const options = { rho, maxIterations: ITERATIONS[method] };
    const { result, iterates, seconds } = await timed(() => published(method, instance, options));
    const { objective, violation } = iterates.at(-1);
    const gaps = { gap: gapOf(result.objective, best), lastGap: gapOf(violation === 0 ? objective : null, best) };
    runs.push({ rho, ...gaps, proven: status === "optimal", seconds, finished: result.stop === "converged" });
  }
  return runs;
}

function printGrid(method, runs) {
  const cell = (some) => {
    const count = (holds) => some.filter(holds).length;
    const time = `${figure(mean(some.map(({ seconds }) => seconds)))} s`;
    if (method === "exact") return `${count(({ finished }) => finished)} proven, ${time}`;
    const gap = Number.isNaN(meanGap(some)) ? "–" : `${meanGap(some).toFixed(1)}%`;
    return `${gap} (${count(({ gap }) => gap !== null)}, ${count(({ lastGap }) => lastGap !== null)}), ${time}`;
  };
  const columns = method === "exact" ? [{}] : RHOS.map((rho) => ({ rho }));
  const rows = NODES.flatMap((nodes) => DENSITIES.map((density) => ({ nodes, density }))).flatMap((where) => {
    const cells = columns.map((column) => runsOf(runs, { ...where, ...column }));
    return cells[0].length > 0 ? [[where.nodes, where.density, cells[0].length, ...cells.map(cell)]] : [];
  });
  const header = ["n", "p", "Seeds", ...columns.map(({ rho }) => (rho ? `ρ = ${rho}` : "HiGHS"))];
  printTable(`${method}: mean gap (runs with a feasible result, with a feasible last one), CPU time`, header, rows);
}

/** Measures one method. The figures also show the others, as they were last measured. */
async function grid(method, { quick, full }) {
  const runs = [];
  for (const nodes of quick ? [10] : NODES) {
    for (const [i, density] of DENSITIES.entries()) {
      for (let seed = 1; seed <= (quick ? 1 : full ? PAPER_SEEDS : SEEDS[method][nodes][i]); seed++) {
        const size = { nodes, density, commodities: nodes === 10 ? 3 : 5, hops: hopLimit(nodes, density) };
        const instance = await bindingInstance({ ...size, seed: 1000 * seed });
        for (const run of await runsOn(method, instance)) runs.push({ nodes, density, seed, ...run });
      }
    }
  }
  printGrid(method, runs);
  const folder = folderOf(quick);
  const fileOf = (name) => join(folder, `${name}.jsonl`);
  writeFileSync(fileOf(method), runs.map((run) => `${JSON.stringify(run)}\n`).join(""));
  const read = (name) => readFileSync(fileOf(name), "utf8").trim().split("\n").map(JSON.parse);
  const measured = Object.keys(SEEDS).filter((name) => existsSync(fileOf(name)));
  writeFileSync(join(folder, "time.svg"), timeFigure(Object.fromEntries(measured.map((name) => [name, read(name)]))));
  if (method === "exact") return;
  const name = method === "central" ? "Centralized" : "Distributed";
  writeFileSync(join(folder, `gap-${method}.svg`), gapFigure(name, runs));
}

export const central = (options) => grid("central", options);
export const distributed = (options) => grid("distributed", options);
export const exact = (options) => grid("exact", options);

export async function traces({ quick }) {
  const all = [];
  for (const nodes of quick ? [10] : [10, 25]) {
    const plain = await bindingInstance({ nodes, density: 1, commodities: nodes === 10 ? 2 : 5, hops: 3, seed: 1 });
    const factor = TRACED_OPTIMUM / (await referenceOf(plain)).objective;
    const instance = { ...plain, edges: plain.edges.map((edge) => ({ ...edge, cost: factor * edge.cost })) };
    for (const rho of RHOS) {
      const run = async (method) =>
        (await published(method, instance, { rho, maxIterations: TRACED_ITERATIONS })).iterates;
      all.push({
        nodes,
        rho,
        optimum: TRACED_OPTIMUM,
        central: await run("central"),
        distributed: await run("distributed"),
      });
    }
  }
  for (const [name, svg] of Object.entries(traceFigures(all))) writeFileSync(join(folderOf(quick), `${name}.svg`), svg);
  const ending = (iterates) => {
    const { iteration, objective, violation, residual } = iterates.at(-1);
    const gap = `${gapOf(objective, TRACED_OPTIMUM).toFixed(1)}%${violation > 0 ? ", infeasible" : ""}`;
    return [iteration, gap, residual.toExponential(0)];
  };
  const spread = ({ norms }) => (Math.max(...norms) - Math.min(...norms)).toExponential(0);
  const columns = ["iterations", "last gap", "residual"];
  printTable(
    "The traced runs",
    [
      "n",
      "ρ",
      ...["Centralized", "Distributed"].flatMap((name) => columns.map((of) => `${name}: ${of}`)),
      "Spread of ‖w‖",
    ],
    all.map((run) => [
      run.nodes,
      run.rho,
      ...ending(run.central),
      ...ending(run.distributed),
      spread(run.distributed.at(-1)),
    ]),
  );
}

/** One run under a limit that cannot bind, so that the minimum tree is the optimum. It ends within 1% of that. */
export async function measureLarge([nodes, density]) {
  const instance = generateRandomGraph({ nodes, density, commodities: 5, hops: nodes - 1, seed: 1 });
  const { objective: best } = await solve(instance);
  const near = new AbortController();
  const onProgress = ({ objective }) => objective !== null && objective <= 1.01 * best && near.abort();
  const rho = 2.5 / nodes ** 2;
  const { result, seconds } = await timed(() =>
    published("distributed", instance, { rho, maxIterations: LARGE_ITERATIONS, onProgress, signal: near.signal }),
  );
  const ending = [`${gapOf(result.objective, best)}%`, seconds, figure(process.resourceUsage().maxRSS / 1e6)];
  return [nodes, density, figure(rho), 11 * instance.edges.length, result.iterations, ...ending];
}

export async function large({ quick }) {
  const rows = (quick ? [[12, 0.5]] : LARGE).map((size) => isolated(import.meta.url, "measureLarge", size, 86_400));
  const header = ["n", "p", "ρ", "Variables of an agent", "Iterations", "Gap", "CPU s", "GB"];
  printTable("Distributed at ρ = 2.5 / n², under a limit that cannot bind", header, rows);
}

export default async function all(options) {
  for (const part of [exact, central, distributed, traces, large]) await part(options);
}

export const full = (options) => all({ ...options, full: true });
