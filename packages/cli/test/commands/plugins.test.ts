import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { EDGES, example, RING, workspace } from "./harness.js";

/** A format of lines "a b", and a model whose one feasible tree is all the edges. */
const WHOLE = `
const create = ({ pairs }) => ({
  name: "whole",
  graph: { nodeCount: 3, edgeCount: pairs.length, directed: false,
    tail: Int32Array.from(pairs, ([a]) => a), head: Int32Array.from(pairs, ([, b]) => b) },
  evaluate: ({ length }) => ({ objective: length, violation: pairs.length - length }),
  explain: () => ({ details: {}, violations: [] }),
  plan: () => ({ restarts: 1, split: () => ({
    blocks: [{ size: pairs.length, exact: true, project: (_, out) => !!out.fill(1), contains: () => true }],
    convex: { solve: (target, _, relaxed) => !relaxed.set(target) },
    penalty: { initial: 1, next: () => 1 }, iterations: 1, start: "ones" }) }),
});
const read = ({ text }) => ({ model: "whole", pairs: text.split("\\n").slice(1).map((line) => line.split(" ")) });
export default {
  models: [{ name: "whole", description: "All edges", create, summarize: () => ["nothing left out"] }],
  formats: [{ name: "pairs", description: "Pairs", detect: ({ text }) => text.startsWith("PAIRS"), read }],
};`;

const projecting = (
  project,
  name = "mine",
) => `export default { projections: [{ name: "${name}", description: "", exact: true,
  prepare: ({ edgeCount }) => ({ size: edgeCount, exact: true, contains: (z) => z[0] === 0, project: ${project} }) }] };`;

describe("a plugin", () => {
  it("adds a model and a format from a package, and is listed", () => {
    const { run, result } = workspace({
      "node_modules/whole/package.json": { name: "whole", type: "module", exports: { import: "./main.js" } },
      "node_modules/whole/main.js": WHOLE,
      "line.txt": "PAIRS\n0 1\n1 2",
    });
    expect(run("solve line.txt --plugin whole").stdout).toMatch(/^Objective +2$[\s\S]*nothing left out/m);
    const { models, formats, backends } = result("plugins --plugin whole --plugin whole");
    expect(models.map(({ name }) => name)).toEqual([
      "hop",
      "network",
      "radial",
      "steiner",
      "sensor",
      "quadratic",
      "whole",
    ]);
    expect(formats).toContainEqual({ name: "pairs", description: "Pairs" });
    expect(backends.map(({ name }) => name).sort()).toEqual(["diagonal", "glpk", "highs", "native", "scs"]);
  });

  it.each([
    ["export const a = 1;", /default export must be an object/],
    ["export default { projection: [] };", /has the key "projection"/],
    ["export default { models: {} };", /models must be a list/],
    ['export default { backends: [{ name: "b", description: "" }] };', /backends\[0\]\.load must be a function/],
    ["export default {", /failed to load: /],
    [projecting("() => true", "spanning-tree"), /the projection "spanning-tree" is already defined by tree-admm/],
    [projecting("(_, out) => !!out.fill(1)"), /mine returned a point that is not in its set/],
    [projecting("(_, out) => !!out.fill(2, 1)"), /neither 0 nor 1/],
    [projecting("() => {}"), /must return true or false/],
    [projecting("() => false"), /declared exact/],
  ])("is refused for %s", (source, message) => {
    const refusal = workspace({ "p.mjs": source }).refusal("project ring.json --onto mine --plugin ./p.mjs");
    expect(refusal).toMatch(/^--plugin \.\/p\.mjs: /);
    expect(refusal).toMatch(message);
  });

  it("is refused when it is missing, or clashes with another", () => {
    const { refusal } = workspace({ "p.mjs": projecting("null"), "q.mjs": projecting("null") });
    expect(refusal("plugins --plugin ./gone.js")).toMatch(/no such file/);
    expect(refusal("plugins --plugin not-installed")).toMatch(/no such package/);
    expect(refusal("plugins --plugin p.mjs --plugin q.mjs")).toMatch(/^--plugin q\.mjs: .*already defined by p\.mjs/);
  });

  it.each([
    { ...RING, model: "./marker.mjs" },
    { ...RING, plugin: "./marker.mjs", plugins: ["./marker.mjs"] },
    { model: "quadratic", edges: EDGES, projection: { name: "./marker.mjs" } },
  ])("is never loaded by an input file (%#)", (instance) => {
    const marker = 'import { writeFileSync } from "node:fs"; writeFileSync("loaded", "");';
    const { refusal, list } = workspace({ "marker.mjs": marker, "in.json": instance });
    refusal("solve in.json");
    expect(list()).not.toContain("loaded");
    refusal("plugins --plugin ./marker.mjs");
    expect(list()).toContain("loaded");
  });
});

describe("the example plugin", () => {
  const files = [example("plugin/office.json"), "--plugin", example("plugin/leaf-tree.js")];

  it("passes its conformance test", () => {
    const run = spawnSync(process.execPath, ["--test-reporter=tap", example("plugin/leaf-tree.test.js")], {
      encoding: "utf8",
    });
    expect(run).toMatchObject({ status: 0, stdout: expect.stringMatching(/^# pass [1-9]/m) });
  });

  it("projects, and serves a model", () => {
    const { result } = workspace();
    // router–hall, hall–lab, printer–hall and camera–lab. With two ports in the hall, the printer moves to the router.
    expect(
      result(["project", ...files, "--onto", "leaf-tree", "--option", 'leaves=["printer","camera"]']).objective,
    ).toBe(14);
    expect(result(["solve", ...files]).objective).toBeCloseTo(15);
  });
});
