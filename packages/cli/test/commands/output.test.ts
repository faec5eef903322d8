import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeWhole } from "../../src/output/files.js";
import { CLI, EDGES, example, RING, workspace } from "./harness.js";

describe("output files", () => {
  it("hold the result, the tree and the report", () => {
    const { result, read, list } = workspace();
    const printed = result("solve ring.json -o r.json -o t.csv -o t.graphml -o t.dot --report r.html");
    expect(JSON.parse(read("r.json"))).toEqual(printed);
    expect(result("project t.csv --onto spanning-tree").objective).toBe(5);
    expect(result("project t.graphml --onto spanning-tree").objective).toBe(5);
    expect(read("t.dot")).toMatch(/"a" -- "c"/);
    expect(read("r.html")).toContain("tree-admm solve ring.json");
    expect(list()).toEqual(["r.html", "r.json", "ring.json", "t.csv", "t.dot", "t.graphml"]);
  });

  it("hold a picture when the report is named so", () => {
    const { run, read } = workspace();
    run("project ring.json --onto spanning-tree --report t.svg");
    expect(read("t.svg")).toMatch(/^(<\?xml.*\s*)?<svg/);
  });

  it.each([
    ["--out nowhere/r.json", /folder does not exist/],
    ["--out .", /is a folder/],
    ["--out r.xlsx", /must end in/],
    ["--report r.html --out r.html", /two outputs/],
    ["--out broken.json", /is an input/],
  ])("are checked before the input is read: %s", (flags, message) => {
    expect(workspace({ "broken.json": "{" }).refusal(`solve broken.json ${flags}`)).toMatch(message);
  });

  it("never hold an infeasible tree without saying so", () => {
    const { run, list } = workspace({ "path.json": { ...RING, edges: EDGES.slice(0, 3) } });
    expect(run("solve path.json -o t.csv -o r.json").stderr).toContain("t.csv was not written");
    expect(list()).toEqual(["path.json", "r.json", "ring.json"]);
  });

  it("stay as they were when writing fails halfway", () => {
    const { cwd, read, list } = workspace({ "old.lp": "old" });
    function* failing() {
      yield "new";
      throw new Error("halfway");
    }
    expect(() => writeWhole(join(cwd, "old.lp"), failing())).toThrow("halfway");
    expect(read("old.lp")).toBe("old");
    expect(list()).toEqual(["old.lp", "ring.json"]);
  });

  it("keep their links and permissions", () => {
    const { cwd, read } = workspace({ real: "old" });
    chmodSync(join(cwd, "real"), 0o600);
    symlinkSync("real", join(cwd, "link"));
    writeWhole(join(cwd, "link"), "new");
    expect([read("real"), lstatSync(join(cwd, "link")).isSymbolicLink()]).toEqual(["new", true]);
    expect(statSync(join(cwd, "real")).mode & 0o777).toBe(0o600);
  });
});

describe("--write-back", () => {
  const feeder = () => `% Süd\n${readFileSync(example("feeder.m"), "utf8").replace(/[^\n -~\t]/g, "?")}`;

  it.each([
    ["UTF-8", (text) => Buffer.from(text)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["a code page", (text) => Buffer.from(text, "latin1")],
  ])("changes only the switches of a file in %s", (_, encode) => {
    const original = encode(feeder());
    const { result, read } = workspace({ "in.m": original });
    const solved = result("solve in.m --restarts 1 --write-back out.m");
    expect(result("check out.m")).toMatchObject({ edges: solved.edges, objective: solved.objective });
    const written = read("out.m", null);
    const changed = [...original.keys()].filter((i) => original[i] !== written[i]);
    expect(written.length).toBe(original.length);
    expect(new Set(changed.map((i) => String.fromCharCode(original[i], written[i])))).toEqual(new Set(["01", "10"]));
  });
});

it("writes the switches back into a JSON feeder", () => {
  const { run, result } = workspace();
  run("generate feeder --nodes 30 --out in.json");
  const { edges } = result("solve in.json --restarts 1 --write-back out.json");
  expect(result("check in.json").edges).not.toEqual(edges);
  expect(result("check out.json").edges).toEqual(edges);
});

describe("the terminal", () => {
  const name = "\x1b]0;title\x07\x9b2J\u202e\n";
  const UNSAFE = /[^\P{Cc}\n]|\u202e/u;

  it("gets users' names as text, and JSON keeps them", () => {
    const named = { ...RING, edges: [...EDGES, { from: "a", to: name, cost: 1 }] };
    const { run, result, refusal } = workspace({ "named.json": named });
    const { stdout } = run("solve named.json");
    expect(stdout).toContain("\\u001b]0;title");
    expect(stdout).not.toMatch(UNSAFE);
    expect(refusal(["solve", name])).not.toMatch(UNSAFE);
    expect(result("solve named.json").edges.at(-1).to).toBe(name);
  });

  it("takes a reader that stops early for no failure", () => {
    const line = 'set -o pipefail; "$0" "$1" generate random --nodes 300 | head -c 1';
    const run = spawnSync("bash", ["-c", line, process.execPath, CLI], { encoding: "utf8" });
    expect(run).toMatchObject({ status: 0, stdout: "{", stderr: "" });
  });
});
