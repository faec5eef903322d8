// Capacities, cables, flow costs and routing costs: time to a good tree, beside HiGHS.
import { besideHighs, OURS, SEEDS } from "./support/beside-highs.js";
import { isolated } from "./support/isolated.js";
import { networkInstances, windFarm } from "./support/network-instances.js";
import { figure, median } from "./table.js";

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
