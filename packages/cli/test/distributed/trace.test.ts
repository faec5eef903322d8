import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { hopFile, solve, writeScratch } from "./support.js";

async function traced(file, ...flags) {
  const trace = writeScratch("trace.csv", "");
  const result = await solve(
    file,
    "--preset",
    "paper",
    "--tolerance",
    0,
    "--max-iterations",
    12,
    "--trace",
    trace,
    ...flags,
  );
  const [header, ...lines] = readFileSync(trace, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const rows = lines.map((cells) => Object.fromEntries(header.map((key, i) => [key, cells[i]])));
  return { result, header, iterates: rows.filter(({ objective }) => objective !== "") };
}

const counted = Array.from({ length: 12 }, (_, i) => String(i + 1));

it("--trace has each iterate's own objective, and --no-stop-at-bound lets the preset run on", async () => {
  const edges = [1, 2, 5].map((cost, from) => ({ from, to: (from + 1) % 3, cost }));
  const file = writeScratch("slack.json", { model: "hop", edges, hops: 2, commodities: [{ from: 0, to: 2 }] });
  expect(await solve(file, "--preset", "paper", "--tolerance", 0)).toMatchObject({ stop: "gap" });
  const { result, iterates } = await traced(file, "--no-stop-at-bound");
  expect(result).toMatchObject({ status: "optimal", stop: "iterations" });
  expect(iterates.map(({ iteration }) => iteration)).toEqual(counted);
  // A tree of two edges has the norm √2.
  expect(iterates.at(-1)).toMatchObject({ objective: "3", violation: "0", residual: String(result.admm.residual) });
  expect(Number(iterates.at(-1).norm)).toBeCloseTo(Math.SQRT2, 2);
});

it("--trace has a norm for each agent", async () => {
  const { header, iterates } = await traced(hopFile(), "--distributed", "--agents", 3);
  expect(header.slice(-4)).toEqual(["disagreement", "norm0", "norm1", "norm2"]);
  expect(iterates.map(({ iteration }) => iteration)).toEqual(counted);
  expect(iterates.every(({ objective, norm2 }) => objective > 7 && norm2 > 0)).toBe(true);
});
