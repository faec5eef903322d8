// Each folder of fixtures was written by the release that it is named after. They are never rewritten.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { workspace } from "../../packages/cli/test/commands/harness.js";

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const stored = (name) => JSON.parse(readFileSync(fixture(name), "utf8"));
const near = (value) => expect.closeTo(value, 6 - Math.log10(value));

const files = readdirSync(fixture("")).flatMap((release) =>
  readdirSync(fixture(release)).map((file) => `${release}/${file}`),
);
const stemsOf = (ending) => files.filter((file) => file.endsWith(ending)).map((file) => file.slice(0, -ending.length));

describe.each(stemsOf(".result.json"))("stored %s files", (stem) => {
  const [instance, result] = [`${stem}.json`, `${stem}.result.json`];
  const { model, objective, edges } = stored(result);

  it("open whole", () => {
    const { stdout, stderr } = workspace().run(["export", fixture(instance), "--to", "json"]);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual(stored(instance));
  });

  it("check to the stored objective, without a warning", () => {
    const { stdout, stderr } = workspace().run(["check", fixture(instance), fixture(result), "--json"]);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toMatchObject({ model, objective: near(objective), edges });
  });

  it("start a search that ends no worse", () => {
    const flags = ["--start", fixture(result), "--restarts", "1", "--max-iterations", "1", "--no-polish"];
    const resumed = workspace().result(["solve", fixture(instance), ...flags]);
    expect(resumed.objective).toBeLessThanOrEqual(objective * (1 + 1e-6));
  });
});

it.each(stemsOf("-shares"))("stored %s shares solve to a tree of their instance", (stem) => {
  const { result } = workspace();
  const { objective } = result(["solve", fixture(`${stem}-shares`), "--restarts", "1", "--out", "tree.json"]);
  expect(result(["check", fixture(`${stem}.json`), "tree.json"]).objective).toEqual(near(objective));
});
