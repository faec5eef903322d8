import { expect, it } from "vitest";
import { example, workspace } from "./harness.js";

const line = (from, to, more = {}) => ({ from, to, r: 0.01, x: 0.01, ...more });
/** A ring whose tie carries two of its three loads, and a spur. */
const FEEDER = {
  ...{ model: "radial", baseMVA: 1, sources: [1] },
  buses: [{ id: 1 }, { id: 2, p: 0.3 }, { id: 3, p: 0.2 }, { id: 4, p: 0.1 }, { id: 5, p: 0.05 }],
  branches: [
    line(1, 2),
    line(2, 3),
    line(3, 4),
    line(4, 1, { closed: false, iMax: 0.35 }),
    line(1, 5, { name: "=spur, <b>" }),
  ],
};

it("restores each outage in turn, as a table, CSV, JSON and a report", () => {
  const { run, result, read } = workspace({ "feeder.json": FEEDER });
  const { status, stdout } = run(
    "contingencies feeder.json --objective operations -o n1.csv -o n1.json --report n1.html",
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining("4 outages: 2 leave no load dark, 2 leave some")]);
  const saved = JSON.parse(read("n1.json"));
  expect(
    saved.contingencies.map(({ row, unservedKw, operations }) => [row, Math.round(unservedKw), operations]),
  ).toEqual([
    [1, 300, 2],
    [2, 0, 1],
    [3, 0, 1],
    [5, 50, 0],
  ]);
  expect(result("contingencies feeder.json --objective operations --threads 2 --quiet")).toEqual(saved);
  expect(read("n1.csv").split("\n")[4]).toMatch(/^5,1,5,50,50,0,.*,optimal,"'=spur, <b>"$/);
  for (const grade of ["sound", "weak", "failing"]) expect(read("n1.html")).toContain(`class="edges ${grade}"`);
});

it("refuses what has no outages, and says what a time limit left out", () => {
  const { run, refusal } = workspace({ "feeder.json": FEEDER });
  expect(refusal("contingencies ring.json")).toMatch(/hop model has no contingencies/);
  expect(run("contingencies feeder.json -t 0")).toMatchObject({
    status: 4,
    stdout: expect.stringContaining("4 of 4 outages were not"),
  });
});

it("takes an outage, a lock, limits and a profile together, and writes the switches back", () => {
  const { result, refusal } = workspace({ "day.csv": "time,hours,load\nnight,10,0.4\nday,14,0.9\n" });
  const flags = ["--v-min", "0.9", "--v-max", "1.1", "--profiles", "day.csv"];
  const solved = result([
    "solve",
    example("feeder.m"),
    "--outage",
    "103-104",
    "--lock",
    "15",
    ...flags,
    "--write-back",
    "new.m",
  ]);
  const rows = solved.edges.map(({ row }) => row);
  expect([rows.includes(4), rows.includes(15), solved.details.unservedKw]).toEqual([false, false, 0]);
  expect(result(["check", "new.m", ...flags]).objective).toBe(solved.objective);
  expect(refusal(["solve", example("feeder.m"), "--outage", "99"])).toMatch(/^--outage.*no branch "99"/);
});

it("studies faults, with priorities and emergency limits from flags, and checks a saved plan", () => {
  const { run, result, refusal } = workspace({ "feeder.json": FEEDER, "first.csv": "Bus,Weight\n3,0\n" });
  const darkAfterFirst = (flags) =>
    result(`contingencies feeder.json --faults --quiet ${flags}`).contingencies[0].darkBuses;
  expect(darkAfterFirst("--priorities first.csv")).toEqual([2, 3]);
  expect(darkAfterFirst("--emergency-loading 1.8 --emergency-v-min 0.9")).toEqual([]);
  expect(result("solve feeder.json --fault-bus 3 --out plan.json").details).toMatchObject({ unfed: [3] });
  expect(run("check feeder.json plan.json --fault-bus 3").status).toBe(0);
  expect(refusal("solve feeder.json --fault 1 --priority 9=2")).toMatch(/^--priority.*no bus "9"/);
});
