// A table of our time to a good tree beside that of HiGHS, which has `cap` seconds.
import { solve } from "@tree-admm/models";
import { figure, geometricMean, median, printTable } from "../table.js";
import { isolated } from "./isolated.js";

const PEER = new URL("highs-peer.js", import.meta.url);
export const OURS = new URL("../hop.js", import.meta.url);
export const SEEDS = [1, 2, 3];

export async function besideHighs(title, instances, cap, searchSeconds, { percent = 0.5, noun = "Instance" } = {}) {
  const rows = [];
  const ratios = [];
  for (const { label, instance } of instances) {
    const best = await solve(instance, { timeLimit: searchSeconds, seed: 0 });
    // HiGHS is judged by its own program, whose tangents underrate a flow cost. That can only favour it.
    const target = (1 + percent / 100) * best.objective;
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
  const header = [noun, "Best known over its bound", "tree-admm, s", "HiGHS, s", "Ratio"];
  printTable(`${title}: time to within ${percent}% of the best known tree`, header, rows);
}
