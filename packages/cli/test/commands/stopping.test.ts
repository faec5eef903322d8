import { describe, expect, it } from "vitest";
import { workspace } from "./harness.js";

const ENDLESS = "solve g.json --time-limit 1000 --json";
const A_TREE_IS_LOGGED = /(admm|polish|bound) +\d+ +\d\.\d+e/;
const interrupt = (child) => child.kill("SIGINT");

/** An instance whose bound stays short of the optimum, so that the search goes on. */
function hardInstance() {
  const space = workspace();
  space.run("generate euclidean --nodes 30 --commodities 25 --hops 3 --out g.json");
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
  const line = "solve g.json --plugin ./stuck.mjs --backend stuck --json";

  it.each([
    ["QP", "--start start.json"],
    ["MILP", "--exact --max-iterations 0 --no-polish --start start.json"],
  ])("from a %s neither holds up Ctrl-C nor loses the tree", async (_, flags) => {
    const { actOn, run, write } = hardInstance();
    write("stuck.mjs", STUCK);
    run("solve g.json --max-iterations 20 --no-polish --gap 0.9 --out start.json");
    const { status, stdout } = await actOn(`${line} ${flags}`, /stuck/, interrupt);
    expect(status).toBe(130);
    expect(JSON.parse(stdout)).toMatchObject({ status: "feasible", stop: "interrupted" });
  });

  it("does not outlast the time limit", () => {
    const { run, write } = hardInstance();
    write("stuck.mjs", STUCK);
    expect(JSON.parse(run(`${line} --time-limit 1`).stdout).stop).toBe("time-limit");
  });
});
