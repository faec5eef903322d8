import { existsSync, readFileSync } from "node:fs";
import { solveRestartsOverNats } from "@tree-admm/cluster/nats";
import { hopPlugin } from "@tree-admm/models/hop";
import { expect, it } from "vitest";
import { describeWithNats, startNats } from "../../../cluster/test/support/nats-server.js";
import {
  hopFile,
  lockstep,
  outcome,
  resultOf,
  solve,
  splitInto,
  startAgent,
  startSolve,
  writeScratch,
} from "./support.js";

describeWithNats("runs over NATS", () => {
  it("gives the same tree as in process and on threads, also beside another run", async () => {
    const server = await startNats();
    const files = [hopFile(1), hopFile(2)];
    const early = startAgent(server);
    await early.says(/is ready/);
    const runs = files.map((file) => startSolve(file, ...lockstep(100), "--nats", server.url, "--hosts", 2));
    await server.overhear("tree-admm.calls");
    const late = startAgent(server);
    const overNats = await Promise.all(runs.map((child) => resultOf(child)));
    for (const [i, file] of files.entries()) {
      expect(outcome(overNats[i])).toEqual(outcome(await solve(file, ...lockstep(100))));
      expect(overNats[i]).toMatchObject({ status: "feasible", distributed: { agreed: 8, dropped: 0 } });
    }
    expect(outcome(await solve(files[0], ...lockstep(100), "--threads", 3))).toEqual(outcome(overNats[0]));
    expect(late.stderr).toContain("starting with 4 of 8 agents");
    expect(await server.streams()).toEqual([]);
    expect(await early.kill("SIGINT")).toBe(0);
  });

  it("works from the shares alone, which never cross the network", async () => {
    const server = await startNats();
    const { folder, shares } = await splitInto(hopFile(), 3);
    const briefs = [];
    const listener = await server.client();
    listener.subscribe("tree-admm.*.stream.brief.*", { callback: (_, brief) => void briefs.push(brief.json()) });
    await listener.flush();
    const agents = [startAgent(server, shares[0], "--once"), startAgent(server, shares[1], shares[2], "--once")];
    const result = await solve(shares[0], ...lockstep(100), "--nats", server.url);
    const expected = await solve(folder, ...lockstep(100));
    expect(result.edges).toEqual(expected.edges);
    expect(result.objective).toBeCloseTo(expected.objective, 9);
    expect(briefs.map((brief) => Object.keys(brief))).toEqual(
      Array(2).fill(["formatVersion", "job", "settings", "placement"]),
    );
    expect(await Promise.all(agents.map(({ ended }) => ended))).toEqual([0, 0]);
  });

  it("sends shares of over 1 MiB, and keeps to a time limit", async () => {
    const server = await startNats();
    const nodes = ["a", "b", "c"].map((letter) => letter.repeat(400_000));
    const edges = nodes.map((from, i) => ({ from, to: nodes[(i + 1) % 3], cost: i + 1 }));
    const file = writeScratch("long-names.json", { model: "hop", edges, root: nodes[0], hops: 1 });
    startAgent(server);
    const flags = ["--nats", server.url, "--hosts", 1, "--quiet"];
    expect(await solve(file, ...lockstep(100), ...flags)).toMatchObject({ objective: 4 });
    const cutShort = startSolve(hopFile(), ...lockstep(1e8), ...flags, "--time-limit", 1.5);
    await cutShort.ended;
    expect(JSON.parse(cutShort.stdout).stop).toBe("time-limit");
  });

  it("counts foreign messages, and prints the best tree on Ctrl-C", async () => {
    const server = await startNats();
    const stranger = await server.client();
    const called = server.overhear("tree-admm.calls");
    startAgent(server);
    const child = startSolve(hopFile(), ...lockstep(1e8), "--rho", 0.5, "--async", "--nats", server.url, "--verbose");
    const { run } = (await called).json();
    await child.says(/admm +\d+ +\d\.\d+e/);
    const counted = server.overhear(`tree-admm.${run}.answers`, (answer) => answer.string().includes('"dropped":1'));
    stranger.publish(`tree-admm.${run}.answers`, "not JSON");
    for (const topic of ["reports", "mail.0"]) await stranger.request(`tree-admm.${run}.stream.${topic}`, "{}");
    await counted;
    child.kill("SIGINT");
    expect(await resultOf(child, 130)).toMatchObject({ status: "feasible", distributed: { dropped: 3 } });
    expect(await server.streams()).toEqual([]);
  });

  it("takes restarts from the queue, and loads no plugin that a job names", async () => {
    const server = await startNats();
    const plugin = writeScratch(
      "plugin.mjs",
      `import { writeFileSync } from "node:fs"; writeFileSync(new URL(import.meta.url + ".loaded"), ""); export default {};`,
    );
    const agent = startAgent(server);
    await agent.says(/is ready/);
    const instance = JSON.parse(readFileSync(hopFile(), "utf8"));
    const job = { instance, options: {}, plugins: [plugin] };
    // The coordinator's own lane finds nothing and never ends, so any tree is the agent's.
    const plan = () => ({
      restarts: 2,
      split: () => null,
      *presolve() {
        for (;;) yield;
      },
    });
    const model = { ...hopPlugin.create(instance, {}), plan };
    const found = new AbortController();
    const options = { timeLimit: 1e4, signal: found.signal, onProgress: ({ objective }) => objective && found.abort() };
    const result = await solveRestartsOverNats({ model, options }, { connection: server.connection, job });
    expect(result.objective).toBeGreaterThan(0);
    expect(existsSync(`${plugin}.loaded`)).toBe(false);
    expect(await solve(hopFile(), "--nats", server.url, "--exact")).toMatchObject({ status: "optimal" });
    expect(await server.streams()).toEqual([]);
  });
});
