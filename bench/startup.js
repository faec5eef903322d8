import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLI, runNode } from "./support/command.js";
import { figure, median, printTable } from "./table.js";

function milliseconds(args) {
  const began = performance.now();
  runNode(args);
  return performance.now() - began;
}

/** The whole process's wall-clock time beside bare Node's. The commands take turns, so a busy spell hits all alike. */
export default async function ({ quick }) {
  const folder = mkdtempSync(join(tmpdir(), "tree-admm-bench-"));
  const instances = (quick ? [1] : [1, 2, 3, 4, 5]).map((seed) => {
    const file = join(folder, `${seed}.json`);
    const size = ["--nodes", "10", "--density", "0.5", "--commodities", "3", "--hops", "2"];
    milliseconds([CLI, "generate", "random", ...size, "--seed", String(seed), "--out", file]);
    return { seed, file };
  });
  const commands = [
    { label: "`node -e 0`", args: ["-e", "0"] },
    { label: "`--help`", args: [CLI, "--help"], target: 60 },
    ...instances.map(({ seed, file }) => ({
      label: `10 nodes, seed ${seed}`,
      args: [CLI, "solve", file],
      target: 200,
    })),
  ];
  const rounds = Array.from({ length: quick ? 3 : 21 }, () => commands.map(({ args }) => milliseconds(args)));
  rmSync(folder, { recursive: true });
  const times = commands.map((_, i) => median(rounds.map((round) => round[i])));
  printTable(
    `Start-up: median of ${rounds.length} runs`,
    ["Command", "ms", "ms over bare Node", "Target"],
    commands.map(({ label, target }, i) => [
      label,
      figure(times[i]),
      ...(target ? [figure(times[i] - times[0]), `≤ ${target}`] : ["–", "–"]),
    ]),
  );
}
