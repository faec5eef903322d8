import { describe, expect, it } from "vitest";
import { example, workspace } from "./harness.js";

const ENDLESS = "solve g.json --time-limit 1000 --json";
const A_TREE_IS_LOGGED = /(admm|polish|bound) +\d+ +\d\.\d+e/;
const interrupt = (child) => child.kill("SIGINT");

/** An instance whose bound stays short of the optimum, so that the search goes on. */
function hardInstance() {
  const space = workspace();
  space.run("generate euclidean --nodes 60 --commodities 40 --hops 3 --out g.json");
  return space;
}

/** A solver that never returns, as one inside WebAssembly may not for minutes. */
const STUCK = `
import { writeSync } from "node:fs";
const block = () => { writeSync(2, "stuck\\n"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); };
const capabilities = { offDiagonalHessian: true, warmStart: false, finestTolerance: 1e-9 };
const backend = { name: "stuck", capabilities, prepare: () => ({ solve: block, dispose() {} }), solveMilp: block };
export default { backends: [{ name: "stuck", description: "", load: async () => backend }] };`;

describe("Ctrl-C", () => {
  it.each(["", " --threads 1", " --exact"])("prints the best tree so far and exits with 130 (%s)", async (flags) => {
    const { actOn, result } = hardInstance();
    const { status, stdout } = await actOn(`${ENDLESS} --verbose --out r.json${flags}`, A_TREE_IS_LOGGED, interrupt);
    const { stop, objective } = JSON.parse(stdout);
    expect({ status, stop }).toEqual({ status: 130, stop: "interrupted" });
    expect(result("check g.json r.json").objective).toBe(objective);
  });

  it("erases the line of live progress", async () => {
    const terminal = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
    const { stderr } = await hardInstance().actOn(ENDLESS, / s +\w+ +best \d/, interrupt, terminal);
    expect(stderr).not.toContain("\n");
    expect(stderr.endsWith("\r\x1b[K")).toBe(true);
  });
});

describe("the time limit", () => {
  it("ends a search", () => {
    const { stdout } = hardInstance().run("solve g.json --time-limit 0.5 --json");
    expect(JSON.parse(stdout).stop).toBe("time-limit");
  });

  it.each(["formats", "models"])("ends the reading of the input, when one of the %s takes for ever", (kind) => {
    const endless = `const spin = () => { for (;;); };
      export default { ${kind}: [{ name: "endless", description: "", detect: () => true, read: spin, create: spin }] };`;
    const { result } = workspace({ "endless.mjs": endless, "in.json": { model: "endless" } });
    expect(result("solve in.json --plugin endless.mjs -t 0.5", 4)).toMatchObject({
      status: "unknown",
      stop: "time-limit",
    });
  });

  it("ends the wait for standard input", async () => {
    const { status, stdout } = await workspace().actOn("solve - --time-limit 0", /never/, null);
    expect({ status, stdout }).toEqual({ status: 4, stdout: expect.stringContaining("the time ran out") });
  });
});

describe("a solver that does not return", () => {
  const flags = ["solve", example("campus.json"), "--plugin", "./stuck.mjs", "--backend", "stuck", "--json"];

  it.each([[[]], [["--exact", "--max-iterations", "0"]]])(
    "does not hold up Ctrl-C or lose the tree (%j)",
    async (more) => {
      const { actOn, run } = workspace({ "stuck.mjs": STUCK });
      run(["solve", example("campus.json"), "--out", "start.json"]);
      const { status, stdout } = await actOn([...flags, ...more, "--start", "start.json"], /stuck/, interrupt);
      expect(status).toBe(130);
      expect(JSON.parse(stdout)).toMatchObject({ status: "feasible", stop: "interrupted" });
    },
  );

  it("does not outlast the time limit", () => {
    const { stdout } = workspace({ "stuck.mjs": STUCK }).run([...flags, "--time-limit", "1"]);
    expect(JSON.parse(stdout).stop).toBe("time-limit");
  });
});
