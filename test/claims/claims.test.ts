import { expect, test } from "vitest";
import { checkSeed, SUBJECTS } from "./runs.js";

// scripts/check-claims.js makes the same runs on many more seeds.
const SEEDS = { hop: 27, network: 27, loads: 3, pieces: 9, agents: 9, projections: 270 };

test.each(SUBJECTS)("%s makes no false claim on any kind of cost, and decides small instances", async (name) => {
  const seeds = SEEDS[name] ?? 18;
  let made = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const { runs, faults } = await checkSeed(name, seed);
    expect(faults).toEqual([]);
    made += runs;
  }
  expect(made).toBeGreaterThan((name === "agents" ? 1 : 4) * seeds);
});
