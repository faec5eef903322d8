import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { solveOnThreads } from "@tree-admm/cluster/threads";
import { solveModel } from "@tree-admm/core";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { lottery, withoutClock } from "./support/lottery.js";

const folder = mkdtempSync(join(tmpdir(), "tree-admm-"));
const worker = join(folder, "worker.mjs");
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

beforeAll(async () => {
  const from = { entryPoints: [here("support/lottery.worker.ts")], tsconfig: here("../../../tsconfig.json") };
  await build({ ...from, outfile: worker, bundle: true, platform: "node", format: "esm" });
});
afterAll(() => rmSync(folder, { recursive: true }));

const solve = (job, threads, more = {}) => solveOnThreads(lottery(job, more), { threads, worker, job });

describe("restarts on threads", () => {
  it("is an ordinary solve on one thread", async () => {
    const { model, options } = lottery({});
    expect(withoutClock(await solve({}, 1))).toEqual(withoutClock(await solveModel(model, options)));
  });

  it.each([0, 1, 2, 5])("makes restart %i, on whichever thread", async (finds) => {
    expect(await solve({ finds }, 3)).toMatchObject({ objective: 1, status: "feasible", stop: "restarts" });
  });

  it("makes no restart beyond the plan, even with threads to spare", async () => {
    expect((await solve({ restarts: 2, finds: 2 }, 4)).objective).toBeGreaterThan(1);
  });

  it.each([{}, { timeLimit: 1e4 }])("stops all when one's bound meets another's tree, with %j", async (options) => {
    const result = await solve({ finds: 1, proves: 2, endless: true, options }, 3);
    expect(result).toMatchObject({ status: "optimal", stop: "gap", objective: 1, bound: 1 });
  });

  it("gives one result for one seed, however the threads are delayed", async () => {
    const job = { slices: 1000, options: { seed: 5 } };
    let calls = 0;
    const dawdle = () => ++calls % 500 === 0 && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
    const [quick, slow] = [await solve(job, 3), await solve(job, 3, { onProgress: dawdle })];
    expect(withoutClock(slow)).toEqual(withoutClock(quick));
    expect((await solve({ ...job, options: { seed: 6 } }, 3)).edges).not.toEqual(quick.edges);
  });

  it.each([1, 2, 3, 4, 5, 6])("is never worse than one thread, seed %i", async (seed) => {
    const job = { slices: 300, options: { seed } };
    const offers = async (threads) => {
      const { model, options } = lottery(job);
      const seen = [];
      const plan = (run) =>
        model.plan(Object.create(run, { offer: { value: (tree) => seen.push(tree.edges[0]) && run.offer(tree) } }));
      const { objective } = await solveOnThreads({ model: { ...model, plan }, options }, { threads, worker, job });
      return { seen, objective };
    };
    const [one, three] = [await offers(1), await offers(3)];
    expect(three.seen).toEqual(one.seen);
    expect(three.objective).toBeLessThanOrEqual(one.objective);
  });

  it("ends at the time limit", async () => {
    const result = await solve({ endless: true, options: { timeLimit: 0.3 } }, 2);
    expect(result).toMatchObject({ status: "feasible", stop: "time-limit" });
  });

  it.each([{}, { timeLimit: 1e4 }])("shows another thread's tree, and keeps it on abort, with %j", async (options) => {
    const controller = new AbortController();
    const onProgress = ({ objective }) => objective === 1 && controller.abort();
    const result = await solve({ finds: 1, endless: true, options }, 2, { signal: controller.signal, onProgress });
    expect(result).toMatchObject({ stop: "interrupted", objective: 1 });
  });

  it("proves from the best tree of all threads", async () => {
    expect(await solve({ finds: 3, options: { exact: true } }, 2)).toMatchObject({ status: "optimal", objective: 1 });
  });

  it.each([{ exact: true }, { exact: true, timeLimit: 1e4 }])(
    "shares the nodes of a proof, with %j",
    async (options) => {
      const job = { depth: 9, restarts: 2, slices: 0, options };
      const here = [];
      const problem = lottery({ ...job, onNode: (path) => void here.push(path) });
      expect(await solveOnThreads(problem, { threads: 2, worker, job })).toMatchObject({
        status: "optimal",
        objective: 1,
      });
      expect(here.length).toBeLessThan(1023);
    },
  );

  it("divides a short proof alike, however the threads are delayed", async () => {
    const job = { depth: 7, restarts: 2, slices: 0, options: { exact: true } };
    const nodesHere = async (delay) => {
      const here = [];
      const onNode = (path) =>
        void (here.push(path) % 10 || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay));
      await solveOnThreads(lottery({ ...job, onNode }), { threads: 2, worker, job });
      return here;
    };
    const quick = await nodesHere(0);
    expect(quick.length).toBeLessThan(200);
    expect(await nodesHere(30)).toEqual(quick);
  });

  it("releases a helper that stands by, when the proof falls to the solver", async () => {
    const job = { depth: 5, givesUp: true, restarts: 2, slices: 0, options: { exact: true } };
    expect(await solve(job, 2)).toMatchObject({ status: "optimal", objective: 1 });
  });

  it("takes another thread's proof that nothing is feasible", async () => {
    const result = await solve({ refutes: 1, endless: true }, 2);
    expect(result).toMatchObject({ status: "infeasible", reason: "the script says so" });
  });

  it("throws what another thread throws", async () => {
    await expect(solve({ fails: 1, endless: true }, 2)).rejects.toMatchObject({ name: "InputError", place: "fails" });
  });

  it("does not wait for a worker that serves nothing", async () => {
    const idle = join(folder, "idle.mjs");
    writeFileSync(idle, "");
    await expect(solveOnThreads(lottery({}), { threads: 2, worker: idle })).rejects.toThrow("thread 1 ended early");
  });

  it.each([
    [0, {}, "threads"],
    [1.5, {}, "threads"],
    [2, { timeLimit: -1 }, "timeLimit"],
    [2, { maxIterations: 2.5 }, "maxIterations"],
  ])("refuses %d threads with %j", async (threads, options, place) => {
    await expect(solve({ options }, threads)).rejects.toMatchObject({ place });
  });
});
