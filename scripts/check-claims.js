// Holds the claims of many seeded runs against the truth in exact arithmetic. It takes minutes, so CI runs only a few.
// node scripts/check-claims.js [SUBJECT[=RUNS]…] [--first SEED] [--show]
import { parseArgs } from "node:util";
import { bundle } from "../test/support/bundle.js";

const RUNS = {
  hop: 22_000,
  network: 18_000,
  loads: 2000,
  steiner: 20_000,
  sensor: 4000,
  radial: 5000,
  quadratic: 4000,
  pieces: 4000,
  agents: 2000,
  projections: 27_000,
};

const { values, positionals } = parseArgs({
  options: { first: { type: "string", default: "0" }, show: { type: "boolean", default: false } },
  allowPositionals: true,
});
const { checkSeed, instanceOf } = await import(await bundle("test/claims/runs.ts"));

for (const wanted of positionals.length > 0 ? positionals : Object.keys(RUNS)) {
  const [name, count = RUNS[name]] = wanted.split("=");
  if (!(name in RUNS)) throw new Error(`there is no subject ${name}; there are ${Object.keys(RUNS).join(", ")}`);
  const first = Number(values.first);
  if (values.show) console.log(JSON.stringify(instanceOf(name, first)));
  const began = performance.now();
  let [seed, made, failed] = [first, 0, 0];
  while (made < Number(count)) {
    const { runs, faults } = await checkSeed(name, seed++);
    for (const fault of faults) console.log(fault);
    made += runs;
    failed += faults.length;
  }
  const seconds = ((performance.now() - began) / 1e3).toFixed(1);
  console.log(`${name}: ${made} runs on the seeds ${first} to ${seed - 1}, ${failed} faults, ${seconds} s`);
  if (failed > 0) process.exitCode = 1;
}
