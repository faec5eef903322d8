import { describe, expect, it } from "vitest";
import { EDGES, example, RING, RING_CSV, workspace } from "./harness.js";

describe("solve", () => {
  it("prints a summary for people, and nothing else", () => {
    const { status, stdout, stderr } = workspace().run("solve ring.json");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    for (const line of [/^Objective +5$/m, /^Bound +\d.*gap \d/m, /^Tree +3 edges/m, /a – c/])
      expect(stdout).toMatch(line);
  });

  it("reads standard input", () => {
    expect(JSON.parse(workspace().run("solve - --json", JSON.stringify(RING)).stdout).objective).toBe(5);
  });

  it.each([
    ["", 3],
    [" --root a --hops 1", 9],
    [" --root a --root d --hops 1", 2],
    [" --commodities pairs.csv --hops 1", 7],
    [" --diameter 2", 5],
    [" --model steiner --terminal a --terminal c", 2],
  ])("takes a plain edge list with the flags '%s'", (flags, objective) => {
    const { result } = workspace({ "ring.csv": RING_CSV, "pairs.csv": "from,to\na,d\n" });
    expect(result(`solve ring.csv${flags}`).objective).toBe(objective);
  });

  it("puts flags in place of what the file says", () => {
    const { result } = workspace({ "star.csv": "from,to,cost\nhub,a,1\nhub,b,1\nhub,c,1\nb,c,4\n" });
    expect(result("solve ring.json --hops 3").objective).toBe(3);
    expect(result("solve ring.json --root b").objective).toBe(3);
    expect(result("solve star.csv --max-degree 2").objective).toBe(6);
  });

  it("takes a sensor field from a list of positions", () => {
    const { result } = workspace({ "field.csv": "id,x,y\nbase,0,0\nnear,10,0\nfar,20,0\n" });
    const { model, edges } = result("solve field.csv --model sensor --root base --range 15 --battery 2");
    expect(model).toBe("sensor");
    expect(edges.map(({ from, to }) => [from, to].sort().join()).sort()).toEqual(["base,near", "far,near"]);
  });

  it("exits with 3 and the reason when nothing can be feasible", () => {
    const { result } = workspace({ "path.json": { ...RING, edges: EDGES.slice(0, 3) } });
    expect(result("solve path.json", 3)).toMatchObject({
      status: "infeasible",
      reason: expect.stringMatching(/"a".*"d"/),
    });
  });

  it("gives one result for one seed", () => {
    const { run, result } = workspace();
    run("generate random --nodes 25 --hops 2 --out g.json");
    const solve = () => ({ ...result("solve g.json --seed 7 --max-iterations 200"), seconds: 0 });
    expect(solve()).toEqual(solve());
  });

  it("starts from a saved result, which it may replace", () => {
    const { run, result } = workspace();
    const { edges } = result("solve ring.json --out best.json");
    expect(result("solve ring.json --start best.json --out best.json --time-limit 0").edges).toEqual(edges);
    expect(run("solve ring.json --start ones").status).toBe(0);
  });

  it.each(["--preset paper", "--formulation flow --backend highs", "--exact", "--exact --backend glpk"])(
    "finds the optimum with %s",
    (flags) => expect(workspace().result(`solve ring.json ${flags}`).objective).toBe(5),
  );

  it("keeps the columns of --verbose fixed", () => {
    const lines = workspace()
      .run(["solve", example("campus.json"), "--verbose"])
      .stderr.trimEnd()
      .split("\n");
    expect(lines[0]).toMatch(/seconds +restart +phase +iteration +objective +bound +gap/);
    expect(lines.length).toBeGreaterThan(2);
    expect(new Set(lines.map(({ length }) => length)).size).toBe(1);
  });

  it("warns on standard error, unless it is to be quiet", () => {
    const { run } = workspace({ "bare.csv": "from,to\na,b\n" });
    expect(run("solve bare.csv").stderr).toMatch(/^warning: bare\.csv: /);
    expect(run("solve bare.csv --quiet").stderr).toBe("");
  });
});

describe("check", () => {
  it("confirms a result, and exits with 4 where it breaks a limit", () => {
    const { run, result } = workspace();
    run("solve ring.json --out best.json");
    expect(result("check ring.json best.json")).toMatchObject({ status: "feasible", stop: "evaluated", objective: 5 });
    expect(result("check ring.json best.json --hops 1", 4)).toMatchObject({
      objective: 5,
      violations: [expect.any(String)],
    });
  });

  it("trusts only a result's edges", () => {
    const { write, result } = workspace();
    write("forged.json", { ...result("solve ring.json"), objective: 1 });
    expect(result("check ring.json forged.json").objective).toBe(5);
  });

  it("names the result when it belongs to another instance", () => {
    const { run, refusal } = workspace({ "other.json": { ...RING, edges: EDGES.toReversed() } });
    run("solve ring.json --out best.json");
    expect(refusal("check other.json best.json")).toMatch(/^best\.json: edges\[0\]: /);
  });
});

describe("project", () => {
  it.each([
    ["spanning-tree", 3, "optimal"],
    ["spanning-tree --option forced=[4]", 7, "optimal"],
    ["arborescence --directed --root b", 7, "optimal"],
    ["multi-root-forest --root a --root d", 2, "optimal"],
    ["hop-path --option from=a --option to=d --hops 2", 4, "optimal"],
    ["depth-bounded-tree --root a --hops 1", 9, "feasible"],
  ])("onto %s costs %i", (flags, objective, status) => {
    expect(workspace({ "ring.csv": RING_CSV }).result(`project ring.csv --onto ${flags}`)).toMatchObject({
      objective,
      status,
    });
  });

  it("takes the root or the terminals from the file, unless flags give them", () => {
    const { result } = workspace({
      "arcs.json": { model: "hop", directed: true, root: "b", edges: EDGES },
      "steiner.json": { model: "steiner", terminals: ["a", "c"], prizes: [{ node: "d", prize: 0.5 }], edges: EDGES },
    });
    expect(result("project arcs.json --onto arborescence").objective).toBe(7);
    expect(result("project arcs.json --onto arborescence --root a").objective).toBe(3);
    expect(result("project steiner.json --onto steiner-tree").objective).toBe(2.5);
  });

  it("exits with 3 when the set is empty", () => {
    const { result } = workspace({ "apart.csv": "from,to,cost\na,b,1\nc,d,1\n" });
    expect(result("project apart.csv --onto spanning-tree", 3).status).toBe("infeasible");
  });
});

describe("generate", () => {
  it.each([
    ["random", "hop"],
    ["euclidean", "hop"],
    ["feeder", "radial"],
    ["sensor", "sensor"],
  ])("makes a seeded %s instance that solves", (kind, model) => {
    const { run } = workspace();
    const [first, again, other] = [3, 3, 4].map((seed) => run(`generate ${kind} --nodes 12 --seed ${seed}`).stdout);
    expect(again).toBe(first);
    expect(other).not.toBe(first);
    const solved = run("solve - --restarts 1 --json", first);
    expect(solved.status).toBe(0);
    expect(JSON.parse(solved.stdout).model).toBe(model);
  });
});

describe("export", () => {
  it("writes the instance with the flags merged in", () => {
    const { stdout } = workspace({ "ring.csv": RING_CSV }).run("export ring.csv --root a --hops 2");
    expect(JSON.parse(stdout)).toMatchObject({ formatVersion: 1, model: "hop", edges: EDGES, root: "a", hops: 2 });
  });

  it("writes the model as LP or MPS", () => {
    const { run, read } = workspace();
    expect(run("export ring.json --to lp").stdout).toMatch(/^minimize$[\s\S]*^end$/im);
    run("export ring.json --out ring.mps");
    expect(read("ring.mps")).toMatch(/^ROWS$[\s\S]*^ENDATA$/m);
  });
});
