import { copyFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hopFile, lockstep, outcome, resultOf, run, solve, splitInto, startSolve, writeScratch } from "./support.js";

const FOREVER = 1e8;

describe("solve --threads", () => {
  it("proves the same optimum as one thread", async () => {
    const file = hopFile();
    const [one, two] = [await solve(file, "--exact"), await solve(file, "--exact", "--threads", 2)];
    expect(two).toMatchObject({ status: "optimal", objective: one.objective });
  });

  it("keeps to --max-iterations over all threads", async () => {
    const result = await solve(hopFile(1, 16), "--threads", 3, "--max-iterations", 11, "--no-polish");
    expect(result).toMatchObject({ iterations: 11, stop: "iterations", admm: { restarts: 3 } });
  });

  it("loads the plugins on every thread", async () => {
    const plugin = writeScratch(
      "plugin.mjs",
      `const graph = { nodeCount: 2, edgeCount: 2, tail: Int32Array.of(0, 0), head: Int32Array.of(1, 1), directed: false };
      const plan = (run) => ({ restarts: 2, split: () => null, *bound(_, edge) { run.offer({ edges: Int32Array.of(edge), length: 1 }); } });
      const evaluate = (tree) => ({ objective: 2 - tree.edges[0], violation: 0 });
      const create = () => ({ name: "pair", graph, plan, evaluate, explain: () => ({ details: {}, violations: [] }) });
      export default { models: [{ name: "pair", description: "Restart r offers edge r", create }] };`,
    );
    const result = await solve(writeScratch("pair.json", { model: "pair" }), "--plugin", plugin, "--threads", 2);
    expect(result).toMatchObject({ objective: 1, edges: [{ row: 2 }] });
  });

  it("prints the agents' best tree on Ctrl-C", async () => {
    const child = startSolve(hopFile(), ...lockstep(FOREVER), "--rho", 0.5, "--threads", 2, "--verbose");
    await child.says(/admm +\d+ +\d\.\d+e/);
    child.kill("SIGINT");
    expect(await resultOf(child, 130)).toMatchObject({ status: "feasible", stop: "interrupted" });
  });
});

describe("solve --distributed", () => {
  it("ends feasible with --async on a network that loses and delays", async () => {
    const result = await solve(hopFile(), ...lockstep(300), "--async", "--loss", 0.2, "--delay", 3);
    expect(result).toMatchObject({ status: "feasible", distributed: { agents: 8, agreed: 8 } });
  });

  it("reports a graph in two pieces as infeasible", async () => {
    const edges = [{ from: 1, to: 2, cost: 1 }];
    const file = writeScratch("apart.json", { model: "hop", nodes: [1, 2, 3], edges, root: 1, hops: 2 });
    expect(await resultOf(startSolve(file, "--distributed", "--threads", 2), 3)).toMatchObject({
      status: "infeasible",
    });
  });

  it.each([
    [["--async"], "--async needs --distributed"],
    [["--no-disclose"], "--no-disclose needs --distributed"],
    [["--distributed", "--hosts", 2], "--hosts needs --nats"],
    [["--distributed", "--exact"], "--exact cannot go with --distributed"],
    [["--distributed", "--threads", 2, "--loss", 0.1], "--loss cannot go with --threads"],
    [["--distributed", "--agents", 9], "--agents: must be a whole number from 1 to 8"],
    [["--threads", 999], "--threads: must be a whole number from 1 to"],
  ])("refuses %j", async (flags, message) => {
    expect(await run("solve", hopFile(), ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("split", () => {
  it("writes shares from which a run works alone", async () => {
    const file = hopFile();
    const expected = await solve(file, ...lockstep(100), "--agents", 3);
    const { folder, shares } = await splitInto(file, 3);
    rmSync(file);
    expect(readdirSync(folder)).toHaveLength(3);
    expect(JSON.parse(readFileSync(shares[2], "utf8"))).toMatchObject({ formatVersion: 1, agent: 2 });
    expect(outcome(await solve(folder, ...lockstep(100)))).toEqual(outcome(expected));
  });

  it("refuses to mix splits, to change one, or to run part of one", async () => {
    const file = hopFile();
    const { folder, shares } = await splitInto(file, 3);
    const refuses = async (args, message) =>
      expect(await run(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    await refuses(["split", file, "--out", folder, "--agents", 2], "agent-2.json: is left from a split with more");
    await refuses(["solve", folder, "--hops", 3], "--hops cannot change the shares");
    await refuses(["solve", shares[0]], "holds 1 of 3 shares");
    copyFileSync((await splitInto(hopFile(2), 3)).shares[1], shares[1]);
    await refuses(["solve", folder], "is not of the same split as");
  });
});
