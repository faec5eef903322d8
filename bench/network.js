// Capacities, cables, flow costs and routing costs: time to a good tree, beside HiGHS.
import { solve } from "@tree-admm/models";
import { isolated } from "./support/isolated.js";
import { networkInstances, windFarm } from "./support/network-instances.js";
import { figure, geometricMean, median, printTable } from "./table.js";

const PEER = new URL("support/highs-peer.js", import.meta.url);
const OURS = new URL("hop.js", import.meta.url);
const SEEDS = [1, 2, 3];
const QUALITY = 1.005;

async function besideHighs(title, instances, cap, searchSeconds) {
  const rows = [];
  const ratios = [];
  for (const { label, instance } of instances) {
    const best = await solve(instance, { timeLimit: searchSeconds, seed: 0 });
    // HiGHS is judged by its own program, whose tangents underrate a flow cost. That can only favour it.
    const target = QUALITY * best.objective;
    const peer = isolated(PEER, "highsAlone", { instance, target, cap }, cap + 15);
    const reached = peer?.objective != null && peer.objective <= target && peer.seconds < cap;
    const ours = median(SEEDS.map((seed) => isolated(OURS, "timeToReach", { instance, target, cap, seed })));
    ratios.push((reached ? peer.seconds : cap) / ours);
    const missed =
      peer?.objective == null ? "no tree" : `${figure(100 * (peer.objective / best.objective - 1))}% above`;
    const theirs = reached ? figure(peer.seconds) : `> ${cap} (${missed})`;
    rows.push([
      label,
      `${figure(100 * best.gap)}%`,
      figure(ours),
      theirs,
      `${reached ? "" : "> "}${figure(ratios.at(-1))}×`,
    ]);
  }
  rows.push(["**Geometric mean**", "", "", "", `**${figure(geometricMean(ratios))}×**`]);
  const header = ["Instance", "Best known over its bound", "tree-admm, s", "HiGHS, s", "Ratio"];
  printTable(`${title}: time to within 0.5% of the best known tree`, header, rows);
}

export default async function ({ quick }) {
  const [sizes, cap, searchSeconds] = quick ? [[12], 2, 0.2] : [[25, 80], 12, 2];
  await besideHighs("Network model", networkInstances(sizes), cap, searchSeconds);
}

const CABLES = [
  { capacity: 4, factor: 1 },
  { capacity: 7, factor: 1.3 },
  { capacity: 10, factor: 1.8 },
];

export async function wind({ quick }) {
  const farms = (quick ? [12] : [30, 60]).flatMap((turbines) => [
    { label: `${turbines} turbines, three cable types`, instance: windFarm(turbines, 1, { cables: CABLES }) },
    {
      label: `${turbines} turbines, strings of 8 on the fewest feeders`,
      instance: windFarm(turbines, 1, { capacity: 8, strings: true, maxFeeders: Math.ceil(turbines / 8) }),
    },
  ]);
  await besideHighs("Wind farms", farms, quick ? 2 : 20, quick ? 0.2 : 2);
  const instance = windFarm(quick ? 40 : 400, 3, { capacity: 8, strings: true, maxFeeders: 18 });
  const times = SEEDS.map((seed) =>
    isolated(OURS, "timeToReach", { instance, target: Number.MAX_VALUE, cap: 5, seed }),
  );
  console.log(
    `A first layout of ${instance.positions.length - 3} turbines on 3 substations: ${figure(median(times))} s`,
  );
}
