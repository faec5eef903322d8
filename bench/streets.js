// Pipes along the streets of generated towns: time to a good tree beside HiGHS, and growth with the town's size.
import { createSource, readInstance } from "@tree-admm/formats";
import { solve } from "@tree-admm/models";
import { besideHighs } from "./support/beside-highs.js";
import { isolated } from "./support/isolated.js";
import { makeTown } from "./support/town.js";
import { figure, printTable } from "./table.js";

/** In kW and EUR/m. Each type carries three times as much as the last. */
const PIPES = Array.from({ length: 10 }, (_, i) => ({ capacity: 50 * 3 ** i, factor: Math.round(200 * 1.35 ** i) }));
/** What a house would pay for each kW, at which about two in three are worth joining. */
const PRIZE_PER_KW = 900;

const layersOf = (buildings) => Object.values(makeTown(buildings)).map((layer) => Buffer.from(JSON.stringify(layer)));

/** The trench is each edge's fixed cost, and the pipes are priced by its length. */
async function heatNetwork(layers) {
  const [streets, sites, supplies] = await Promise.all(layers.map((bytes) => createSource("", bytes)));
  const { instance } = await readInstance(streets, { sites, supplies, model: "network", warn() {} });
  const { root, terminals, loads } = instance;
  const edges = instance.edges.map(({ from, to, cost, length }) => ({ from, to, cost: length, fixedCost: cost }));
  return { model: "network", root, terminals, loads, edges, cables: PIPES };
}

function withPrizes({ terminals: _, ...instance }) {
  return { ...instance, prizes: instance.loads.map(({ node, load }) => ({ node, prize: PRIZE_PER_KW * load })) };
}

export default async function ({ quick }) {
  const [sizes, cap, searchSeconds] = quick ? [[30], 2, 0.2] : [[30, 100, 300, 1000], 8, 1.5];
  const towns = await Promise.all(
    sizes.map(async (size) => ({ label: `${size} buildings`, instance: await heatNetwork(layersOf(size)) })),
  );
  const { label, instance } = towns[towns.length >> 1];
  towns.push({ label: `${label}, each optional`, instance: withPrizes(instance) });
  await besideHighs("Streets", towns, cap, searchSeconds, { percent: 0.1, noun: "Town" });
}

/** From the layers' bytes on. */
export async function readAndSolve({ buildings, seconds }) {
  const layers = layersOf(buildings);
  const began = performance.now();
  const elapsed = () => (performance.now() - began) / 1e3;
  const instance = await heatNetwork(layers);
  let first = null;
  const onProgress = ({ objective }) => {
    if (objective !== null) first ??= { seconds: elapsed(), objective };
  };
  const { objective, gap } = await solve(instance, { timeLimit: Math.max(0, seconds - elapsed()), onProgress });
  return { edges: instance.edges.length, first, objective, gap, megabytes: process.resourceUsage().maxRSS / 1024 };
}

export function growth({ quick }) {
  const [sizes, seconds] = quick ? [[200], 1] : [[1250, 5000, 20_000], 5];
  const rows = sizes.map((buildings) => {
    const { edges, first, objective, gap, megabytes } = isolated(import.meta.url, "readAndSolve", {
      buildings,
      seconds,
    });
    if (!first) return [buildings, edges, `> ${seconds}`, "", "", Math.round(megabytes)];
    const gained = `${figure(100 * (1 - objective / first.objective))}%`;
    return [buildings, edges, figure(first.seconds), gained, `${figure(100 * gap)}%`, Math.round(megabytes)];
  });
  const header = [
    "Buildings",
    "Edges",
    "First tree, s",
    `Saved by ${seconds} s`,
    "Over the bound then",
    "Peak memory, MB",
  ];
  printTable("Streets: growth, reading included", header, rows);
}
