import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { EDGES, RING, RING_CSV, workspace } from "./harness.js";

const FILES = {
  "ring.csv": RING_CSV,
  "typo.json": { ...RING, hopz: 2 },
  "cost.json": { ...RING, edges: EDGES.with(2, { from: "c", to: "d", cost: "1" }) },
  "cost.csv": "from,to,cost\na,b,1\nb,c,dear\n",
  "pairs.csv": "from,to\na,z\n",
  "own.csv": "from,to,hops\na,d,2\n",
  "field.csv": "id,x,y,battery\ns,0,0,\na,1,0,2\n",
  "empty.txt": "",
  "folder/file": "",
};

it.each([
  ["solve gone.json", /^gone\.json: no such file/],
  ["check folder", /^folder: is a folder/],
  ["solve empty.txt", /^empty\.txt: .*empty/],
  ["solve -", /^standard input: .*empty/],
  ["solve typo.json", /^typo\.json: unknown key "hopz"/],
  ["solve cost.json", /^cost\.json: edges\[2\]\.cost: must be a finite number/],
  ["project cost.json --onto spanning-tree", /^cost\.json: edges\[2\]\.cost: /],
  ["solve cost.csv", /^cost\.csv: line 3.*dear/],
  ["solve ring.csv --hops 2 --commodities pairs.csv", /^pairs\.csv: line 2.*"z"/],
  ["solve ring.csv --hops 2 --root z", /^--root: unknown node "z"/],
  ["solve ring.json --hops 2.5", /--hops.*whole number/],
  ["solve ring.json --time-limit 5s", /--time-limit.*a number/],
  ["solve ring.json --seed 1 --seed 2", /^--seed is given twice/],
  ["solve ring.json --hopz 2", /unknown option '--hopz'.*--hops/],
  ["solve ring.json --backend cplex", /^--backend: there is no backend "cplex"; choose from native/],
  ["solve ring.json --model tsp", /^--model: there is no model "tsp"/],
  ["solve ring.csv --model radial", /^--model radial: the file holds a hop instance/],
  ["solve ring.json --format pdf", /^--format: there is no format "pdf"/],
  ["solve ring.json --formulation cut", /^--formulation: /],
  ["check ring.json", /^ring\.json: .*name a result/],
  ["project ring.json --onto ring", /^--onto: there is no projection "ring"/],
  ["project ring.json --onto spanning-tree --option depth", /^--option: expected key=value/],
  ["project ring.json --onto hop-path --hops 2", /^--option from: is missing/],
  ["generate random --density 0", /^--density: must be above 0/],
  ["export ring.json --to lp --out ring.mps", /contradicts/],
])("refuses %s in one line", (line, message) => {
  expect(workspace(FILES).refusal(line)).toMatch(message);
});

it.each([
  ["solve ring.json --ignore-limits", "--ignore-limits"],
  ["solve ring.json --range 5", "--range"],
  ["solve ring.json --cost length", "--cost"],
  ["solve ring.json --sheet links", "--sheet"],
  ["solve ring.json --write-back copy.json", "--write-back"],
  ["solve ring.csv --model steiner --hops 2", "--hops"],
  ["project ring.json --onto spanning-tree --root a", "--root"],
  ["solve ring.csv --commodities own.csv --hops 3", "--hops"],
  ["solve field.csv --model sensor --root s --battery 1", "--battery"],
  ["generate feeder --hops 2", "--hops"],
])("does not ignore the flag that has no effect in %s", (line, flag) => {
  expect(workspace(FILES).refusal(line)).toContain(flag);
});

it("refuses a file past the limit by its size alone", () => {
  const { cwd, refusal } = workspace({ "huge.csv": "" });
  truncateSync(join(cwd, "huge.csv"), 2 ** 33);
  expect(refusal("solve huge.csv")).toMatch(/^huge\.csv: is larger than the limit/);
});

it("shows help with exit code 0 when asked, and 2 without a command", () => {
  const { run } = workspace();
  expect(run("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("Exit codes") });
  expect(run([])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Usage") });
});
