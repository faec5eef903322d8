// What a second thread gains on a proof by branch and bound, through the command.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { CLI, runNode } from "./support/command.js";
import { figure, geometricMean, median, printTable } from "./table.js";

/** Nodes, density, commodities and hops, with those of the seeds 1 to 8 whose proof takes one thread about 5 to 60 s. */
const KINDS = [
  { size: [20, 0.5, 20, 3], seeds: [5, 6, 7] },
  { size: [22, 0.5, 22, 3], seeds: [1, 3, 7] },
  { size: [30, 0.3, 20, 4], seeds: [7] },
  { size: [40, 0.3, 20, 4], seeds: [7, 8] },
  { size: [60, 0.2, 20, 4], seeds: [3, 5] },
];
/** Shorter proofs are shown, but left out of the mean. */
const LEAST_SECONDS = 5;
const QUICK = [{ size: [12, 0.5, 8, 3], seeds: [1] }];

/** The median seconds on one thread and on two. They take turns, so a busy spell hits both alike. */
function timeProofs(file, flags, runs) {
  const solve = (threads) => JSON.parse(runNode([CLI, "solve", file, ...flags, "--threads", threads, "--json"]));
  const pairs = Array.from({ length: runs }, () => [solve(1), solve(2)]);
  for (const { status, objective } of pairs.flat()) {
    if (status !== "optimal") throw new Error(`${file}: no proof in time`);
    if (Math.abs(objective - pairs[0][0].objective) > 1e-9) throw new Error(`${file}: the proofs disagree`);
  }
  return [0, 1].map((side) => median(pairs.map((pair) => pair[side].seconds)));
}

function measure(flags, runs, quick) {
  const folder = mkdtempSync(join(tmpdir(), "tree-admm-bench-"));
  const rows = (quick ? QUICK : KINDS).flatMap(({ size: [nodes, density, commodities, hops], seeds }) =>
    seeds.map((seed) => {
      const file = join(folder, `n${nodes}-${seed}.json`);
      writeFileSync(file, JSON.stringify(generateRandomGraph({ nodes, density, commodities, hops, seed })));
      const [one, two] = timeProofs(file, flags, quick ? 1 : runs);
      return { label: `n = ${nodes}, p = ${density}, ${commodities} pairs, ${hops} hops, seed ${seed}`, one, two };
    }),
  );
  rmSync(folder, { recursive: true });
  const ratios = rows.filter(({ one }) => one >= LEAST_SECONDS).map(({ one, two }) => one / two);
  printTable(
    `Time to a proof with ${flags.join(" ")}`,
    ["Instance", "1 thread, s", "2 threads, s", "Ratio"],
    [
      ...rows.map(({ label, one, two }) => [label, figure(one), figure(two), `${figure(one / two)}×`]),
      [`**Geometric mean from ${LEAST_SECONDS} s on**`, "", "", `**${figure(geometricMean(ratios))}×**`],
    ],
  );
}

export const exact = ({ quick }) => measure(["--exact"], 1, quick);

export default ({ quick }) => measure(["--time-limit", 120], 3, quick);
