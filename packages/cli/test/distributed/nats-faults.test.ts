import { expect, it } from "vitest";
import { describeWithNats, startNats } from "../../../cluster/test/support/nats-server.js";
import {
  hopFile,
  lockstep,
  outcome,
  resultOf,
  run,
  solve,
  splitInto,
  startAgent,
  startSolve,
  writeScratch,
} from "./support.js";

const ROUNDS = lockstep(600);
const ENDLESS = [...lockstep(1e8), "--rho", 0.5, "--verbose"];
const A_FEASIBLE_TREE = /admm +\d+ +\d\.\d+e/;

/** Two hosts with a share each, in the middle of a run. One is frozen, so the run cannot end before the test acts. */
async function frozenRun(...flags) {
  // So small that a checkpoint goes in parts.
  const server = await startNats({ config: "max_payload: 4096" });
  const { folder, shares } = await splitInto(hopFile(), 2);
  const hosts = shares.map((share) => startAgent(server, share));
  let letters = 0;
  const underWay = server.overhear("tree-admm.*.stream.mail.*", () => ++letters === 40);
  const coordinator = startSolve(folder, ...ROUNDS, ...flags, "--nats", server.url, "--agent-timeout", 100);
  await underWay;
  hosts[1].kill("SIGSTOP");
  return { server, folder, shares, hosts, coordinator };
}

describeWithNats("faults over NATS", () => {
  it.each([[[]], [["--async"]]])("an agent killed with SIGKILL rejoins from its checkpoint, with %j", async (flags) => {
    const { server, folder, shares, hosts, coordinator } = await frozenRun(...flags);
    // A report follows each checkpoint.
    await server.overhear("tree-admm.*.stream.reports", (report) => report.json().reports[0].agent === 0);
    await hosts[0].kill("SIGKILL");
    hosts[1].kill("SIGCONT");
    await startAgent(server, shares[0]).says(/rejoining from round [1-9]/);
    const result = await resultOf(coordinator);
    expect(result).toMatchObject({ status: "feasible", stop: "iterations", distributed: { agreed: 2 } });
    if (flags.length === 0) expect(outcome(result)).toEqual(outcome(await solve(folder, ...ROUNDS)));
    expect(await server.streams()).toEqual([]);
  });

  it("a run survives a restart of the server", async () => {
    const { server, folder, hosts, coordinator } = await frozenRun();
    await server.stop();
    hosts[1].kill("SIGCONT");
    await coordinator.says(/lost the connection/);
    await server.start();
    expect(outcome(await resultOf(coordinator))).toEqual(outcome(await solve(folder, ...ROUNDS)));
    expect(await server.streams()).toEqual([]);
  });

  it("an agent that stays away is named, and the best tree is returned", async () => {
    const server = await startNats();
    const { folder, shares } = await splitInto(hopFile(), 2);
    const hosts = shares.map((share, i) => startAgent(server, share, "--name", `site-${i}`));
    await Promise.all(hosts.map((host) => host.says(/is ready/)));
    const coordinator = startSolve(folder, ...ENDLESS, "--nats", server.url, "--agent-timeout", 4);
    await coordinator.says(A_FEASIBLE_TREE);
    await hosts[1].kill("SIGKILL");
    const result = await resultOf(coordinator);
    expect(result).toMatchObject({ status: "feasible", stop: "agent-lost", distributed: { lost: [1] } });
    expect(result.reason).toMatch(/^agent 1 \(node "n\d"\) on site-1 stayed away for 4 s$/);
    expect(await server.streams()).toEqual([]);
  });

  it("hosts whose coordinator is killed leave the run, and delete its stream", async () => {
    const server = await startNats();
    const host = startAgent(server, "--once");
    await host.says(/is ready/);
    const coordinator = startSolve(hopFile(), ...ENDLESS, "--nats", server.url, "--hosts", 1, "--agent-timeout", 4);
    await coordinator.says(A_FEASIBLE_TREE);
    expect(await server.streams()).toHaveLength(1);
    await coordinator.kill("SIGKILL");
    await host.ended;
    expect(await server.streams()).toEqual([]);
  });

  it("a host that lacks the backend says so through the coordinator", async () => {
    const server = await startNats();
    const plugin = writeScratch(
      "plugin.mjs",
      `const capabilities = { offDiagonalHessian: true, warmStart: false, finestTolerance: 1e-9 };
      export default { backends: [{ name: "own", description: "Unused", load: async () => ({ name: "own", capabilities, prepare() {} }) }] };`,
    );
    startAgent(server, "--name", "plain");
    const flags = ["--plugin", plugin, "--backend", "own", "--nats", server.url, "--hosts", 1];
    const { code, stderr } = await run("solve", hopFile(), "--distributed", ...flags);
    expect(stderr).toMatch(/--nats: plain cannot run its agents: .*no backend "own"/);
    expect(code).toBe(2);
    expect(await server.streams()).toEqual([]);
  });

  it("agents that never come are named", async () => {
    const server = await startNats();
    const child = startSolve(hopFile(), "--distributed", "--agents", 2, "--nats", server.url, "--agent-timeout", 1);
    const result = await resultOf(child, 4);
    expect(result).toMatchObject({ status: "unknown", stop: "agent-lost", distributed: { lost: [0, 1] } });
    expect(await server.streams()).toEqual([]);
  });

  it("a server that stays away ends the run, and a host cleans up when it is back", async () => {
    const server = await startNats();
    await server.stop();
    const host = startAgent(server, "--once");
    await host.says(/waiting for a server/);
    await server.start();
    await host.says(/is ready/);
    const coordinator = startSolve(hopFile(), ...ENDLESS, "--nats", server.url, "--hosts", 1, "--agent-timeout", 3);
    await coordinator.says(A_FEASIBLE_TREE);
    await server.stop();
    const result = await resultOf(coordinator);
    expect(result).toMatchObject({ status: "feasible", stop: "agent-lost", reason: expect.stringContaining("server") });
    await server.start();
    expect(await host.ended).toBe(0);
    expect(await server.streams()).toEqual([]);
  });
});
