import { serveOverNats, solveRestartsOverNats } from "@tree-admm/cluster/nats";
import { expect, it, onTestFinished } from "vitest";
import { lottery, openLottery, withoutClock } from "./support/lottery.js";
import { describeWithNats, startNats } from "./support/nats-server.js";

/** Resolves once the host listens, to the lines of its log. */
function startHost({ connection }, openProblem = openLottery, controller = new AbortController()) {
  return new Promise<string[]>((resolve) => {
    const lines = [];
    const log = (line) => lines.push(line) && resolve(lines);
    const serving = serveOverNats({ connection, openProblem, log, signal: controller.signal });
    onTestFinished(() => controller.abort() ?? serving);
  });
}

const solve = ({ connection }, job) => solveRestartsOverNats(lottery(job), { connection, job });

/** The coordinator's own worker marks time until the hosts have got this far. */
function solveAfter({ connection }, job, condition) {
  const { model, options } = lottery(job);
  function* presolve() {
    while (!condition()) yield;
  }
  const plan = (run) => ({ ...model.plan(run), presolve });
  return solveRestartsOverNats({ model: { ...model, plan }, options }, { connection, job });
}

describeWithNats("the queue of restarts", () => {
  it("takes a tree from one host and a bound from another, with a job of over 1 MiB", async () => {
    const server = await startNats();
    await Promise.all([startHost(server), startHost(server)]);
    const job = { finds: 1, proves: 2, endless: true, options: { timeLimit: 1e4 }, ballast: "x".repeat(1_500_000) };
    expect(await solve(server, job)).toMatchObject({ status: "optimal", stop: "gap", objective: 1 });
    expect(await server.streams()).toEqual([]);
  });

  it("gives the same result with hosts and without", async () => {
    const server = await startNats();
    const job = { slices: 100, restarts: 5 };
    const alone = await solve(server, job);
    const log = await startHost(server);
    const result = await solveAfter(server, job, () => log.some((line) => line.includes("working as worker 2")));
    expect(withoutClock(result)).toEqual(withoutClock(alone));
  });

  it("does the work of a host that has gone", async () => {
    const server = await startNats();
    const leaving = new AbortController();
    await startHost(server, (job) => leaving.abort() ?? openLottery(job), leaving);
    const result = await solveAfter(server, { restarts: 2, finds: 1 }, () => leaving.signal.aborted);
    expect(result.objective).toBe(1);
  });

  it.each([false, true])("shares the nodes of a proof, and does them again if the host is lost: %s", async (lost) => {
    const server = await startNats();
    const leaving = new AbortController();
    const [atHost, here] = [[], []];
    const onNode = (path) => atHost.push(path.join()) === 20 && lost && leaving.abort();
    await startHost(server, (job) => openLottery({ ...job, onNode }), leaving);
    const job = { depth: 8, endless: true, options: { timeLimit: 1e4 } };
    const problem = lottery({ ...job, onNode: (path) => void here.push(path.join()) });
    const result = await solveRestartsOverNats(problem, { connection: server.connection, job });
    expect(result).toMatchObject({ status: "optimal", objective: 1 });
    expect(atHost.length).toBeGreaterThanOrEqual(20);
    expect(new Set([...here, ...atHost]).size).toBe(511);
    if (!lost) expect(here.length).toBeLessThan(450);
  });

  it.each([false, true])(
    "shares an exact solve's nodes without a time limit; the solver ends it: %s",
    async (givesUp) => {
      const server = await startNats();
      const atHost = [];
      await startHost(server, (job) => openLottery({ ...job, onNode: (path) => void atHost.push(path) }));
      const result = await solve(server, { depth: 9, givesUp, restarts: 3, slices: 0, options: { exact: true } });
      expect(result).toMatchObject({ status: "optimal", objective: 1 });
      expect(atHost.length).toBeGreaterThan(20);
      expect(await server.streams()).toEqual([]);
    },
  );

  it("passes work on when its host cannot do it", async () => {
    const server = await startNats();
    await startHost(server, () => {
      throw new Error("no such model here");
    });
    const solving = solve(server, { finds: 1, proves: 1, endless: true, options: { timeLimit: 1e4 } });
    await server.overhear("tree-admm.*.answers", (answer) => answer.json().failure);
    await startHost(server);
    expect(await solving).toMatchObject({ status: "optimal" });
  });
});
