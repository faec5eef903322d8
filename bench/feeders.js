// Feeders: the time to the best known loss, beside plain branch exchange; what ADMM reaches without the polish; the bound.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { EdgeList, InputError, Search, solveModel } from "@tree-admm/core";
import { createSource } from "@tree-admm/formats";
import { feederFormats } from "@tree-admm/formats/feeders";
import { createModel } from "@tree-admm/models";
import { generateFeeder } from "@tree-admm/models/radial";
import { isolated } from "./support/isolated.js";
import { figure, median, printTable } from "./table.js";

const MOST_BUSES = 1000;
/** A loss this near to the best known counts as the same. */
const SAME = 1e-6;

const modelOf = (instance) => createModel(instance, { ignoreLimits: true });

async function readFeeder(path) {
  try {
    const source = await createSource(path, readFileSync(path));
    const format = feederFormats.find((plugin) => plugin.detect(source));
    if (format) return await format.read(source, {});
    return /"model"\s*:\s*"radial"/.test(source.text) ? JSON.parse(source.text) : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** The feeders in a folder that have ties and a radial start, each network once. */
async function feedersIn(folder) {
  const found = new Map();
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.(m|json)$/.test(name));
  for (const file of files.sort()) {
    const instance = await readFeeder(join(folder, file));
    if (!instance || instance.buses.length > MOST_BUSES || instance.branches.every(({ closed }) => closed !== false))
      continue;
    const model = modelOf(instance);
    const { objective, violation } = model.evaluate(model.present);
    const key = `${instance.branches.length} ${objective.toPrecision(6)}`;
    if (violation === 0 && !found.has(key)) found.set(key, [basename(file), instance]);
  }
  return [...found.values()].sort(([, a], [, b]) => a.buses.length - b.buses.length);
}

/** The closed branches between the ends of an open one, the sources counting as one bus. */
function loopOf(instance, closed, tie) {
  const sources = new Set(instance.sources.map(String));
  const ends = (e) =>
    [instance.branches[e].from, instance.branches[e].to].map((id) => (sources.has(String(id)) ? "" : String(id)));
  const neighbours = new Map();
  for (const e of closed) {
    const [a, b] = ends(e);
    neighbours.set(a, [...(neighbours.get(a) ?? []), [b, e]]).set(b, [...(neighbours.get(b) ?? []), [a, e]]);
  }
  const [first, last] = ends(tie);
  const routes = new Map([[first, []]]);
  for (const [bus, route] of routes) {
    for (const [next, e] of neighbours.get(bus) ?? []) if (!routes.has(next)) routes.set(next, [...route, e]);
  }
  return routes.get(last) ?? [];
}

/** From the present switches: closes each tie in turn and opens the best branch of its loop, until nothing helps. */
export function branchExchange(instance) {
  const began = performance.now();
  const model = modelOf(instance);
  let closed = [...model.present.sorted()];
  let loss = model.evaluate(model.present).objective;
  for (let before = Infinity; loss < before; ) {
    before = loss;
    for (const tie of [...instance.branches.keys()].filter((e) => !closed.includes(e))) {
      const base = closed;
      for (const open of loopOf(instance, base, tie)) {
        const trial = base.map((e) => (e === open ? tie : e));
        const { objective, violation } = model.evaluate(EdgeList.of(trial));
        if (violation === 0 && objective < loss * (1 - 1e-12)) [closed, loss] = [trial, objective];
      }
    }
  }
  return { loss, seconds: (performance.now() - began) / 1e3 };
}

/** Each new best loss of a search, with its time. */
export function history({ instance, ...options }) {
  const began = performance.now();
  const search = new Search(modelOf(instance), options);
  const steps = [];
  for (let running = true; running; ) {
    running = search.advance();
    const { objective } = search.progress();
    const seconds = (performance.now() - began) / 1e3;
    if (objective !== null && objective !== steps.at(-1)?.loss) steps.push({ loss: objective, seconds });
  }
  return steps;
}

function row([name, instance], seeds, timeLimit) {
  const runs = seeds.map((seed) => isolated(import.meta.url, "history", { instance, seed, timeLimit }));
  const peer = isolated(import.meta.url, "branchExchange", instance);
  const alone = history({ instance, polish: false }).at(-1);
  const best = Math.min(peer.loss, alone.loss, ...runs.map((steps) => steps.at(-1).loss));
  const times = runs.map((steps) => steps.find(({ loss }) => loss <= best * (1 + SAME))?.seconds ?? Infinity);
  const gap = ({ loss }) => (100 * (loss / best - 1)).toFixed(3);
  const reached = `${times.filter(Number.isFinite).length} of ${seeds.length}`;
  const ours = [reached, figure(median(times)), figure(Math.max(...times))];
  return [name, instance.buses.length, best.toFixed(2), ...ours, gap(peer), figure(peer.seconds), gap(alone)];
}

/** `--exact` on one thread. */
export async function prove({ instance, timeLimit }) {
  const { status, gap, seconds } = await solveModel(modelOf(instance), { exact: true, timeLimit });
  return { status, gap, seconds };
}

export async function bound({ data, quick }) {
  const generated = (quick ? [33] : [136]).map((buses) => ["generated", generateFeeder({ buses, seed: buses })]);
  const timeLimit = quick ? 1 : 10;
  const rows = [...generated, ...(data && !quick ? await feedersIn(data) : [])].map(([name, instance]) => {
    const { status, gap, seconds } = isolated(import.meta.url, "prove", { instance, timeLimit });
    const outcome =
      status === "optimal" ? [figure(seconds), "0"] : ["–", gap === null ? "no bound" : (100 * gap).toFixed(2)];
    return [name, instance.buses.length, instance.branches.filter(({ closed }) => closed === false).length, ...outcome];
  });
  printTable(
    `Feeders, limits ignored: --exact for ${timeLimit} s`,
    ["Feeder", "Buses", "Ties", "Seconds to the proof", "Gap %"],
    rows,
  );
}

export default async function ({ data, quick }) {
  const sizes = quick ? [33, 70] : [33, 70, 136, 400];
  const generated = sizes.map((buses) => ["generated", generateFeeder({ buses, seed: buses })]);
  const feeders = [...generated, ...(data && !quick ? await feedersIn(data) : [])];
  const seeds = quick ? [1] : [1, 2, 3];
  const limit = ({ buses }) => (quick ? 0.2 : buses.length > 200 ? 3 : 1);
  printTable(
    "Feeders, limits ignored: the time to the least loss that any run found",
    [
      "Feeder",
      "Buses",
      "Best kW",
      "Seeds that reach it",
      "Median s",
      "Slowest s",
      "Branch exchange: gap %",
      "Branch exchange: s",
      "ADMM alone: gap %",
    ],
    feeders.map((feeder) => row(feeder, seeds, limit(feeder[1]))),
  );
}
