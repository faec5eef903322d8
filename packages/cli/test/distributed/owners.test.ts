import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { createNkey, describeWithNats, startNats } from "../../../cluster/test/support/nats-server.js";
import {
  hopFile,
  lockstep,
  resultOf,
  run,
  solve,
  splitInto,
  start,
  startAgent,
  startSolve,
  writeScratch,
} from "./support.js";

const ends = [
  ["plant", "mill"],
  ["plant", "farm"],
  ["mill", "farm"],
].map(([from, to]) => ({ from, to }));
const COMMON = {
  model: "quadratic",
  edges: ends,
  flows: [{ name: "water", root: "plant", capacity: 10 }],
  agents: [["plant", "mill"], ["farm"]],
};

/** The first owner pays for the square of the flow from the plant to the mill. */
async function ownShares(farmPrice) {
  const common = writeScratch("common.json", COMMON);
  const owned = [
    {
      edges: ends.map((edge, e) => ({ ...edge, cost: [4, 9, 3][e] })),
      objective: { squares: [{ terms: [[1, { edge: 1, flow: "water" }]] }] },
    },
    {
      edges: [
        { ...ends[1], cost: 9 },
        { ...ends[2], cost: farmPrice },
      ],
      flows: [{ name: "water", loads: [{ node: "farm", load: 2 }] }],
    },
  ];
  const folder = join(dirname(common), "shares");
  for (const [agent, own] of owned.entries()) {
    const made = await run(
      "split",
      writeScratch("own.json", own),
      "--common",
      common,
      "--agent",
      agent,
      "--out",
      folder,
    );
    expect(made).toMatchObject({ code: 0, stderr: "" });
  }
  return owned.map((_, agent) => join(folder, `agent-${agent}.json`));
}

it("names the file or flag at fault in a share made apart", async () => {
  const [common, own] = [writeScratch("common.json", { ...COMMON, agents: [["plant"]] }), writeScratch("own.json", {})];
  const complaint = async (...flags) =>
    (await run("split", own, "--out", dirname(own), "--common", common, ...flags)).stderr;
  expect(await complaint("--agent", 0)).toContain('common.json: node "mill" has no agent');
  expect(await complaint("--agent", 1)).toContain("--agent: must be a whole number below 1");
});

describeWithNats("owners on their own hosts", () => {
  it("log in by nkey, solve a quadratic model, and learn of a border edge that they price differently", async () => {
    const user = createNkey();
    const { url } = await startNats({ config: `authorization { users: [{ nkey: ${user.key} }] }` });
    const nats = ["--nats", url, "--nats-nkey", writeScratch("user.nk", user.seed)];
    const shares = await ownShares(5);
    for (const share of shares) start(["agent", share, ...nats]);
    const coordinator = startSolve(shares[0], ...nats, "--max-iterations", 20);
    // The mill is fed through the farm, at the mean of the two prices.
    expect((await resultOf(coordinator)).objective).toBeCloseTo(9 + (3 + 5) / 2, 6);
    expect(coordinator.stderr).toContain('disagree about edge 3 ("mill" to "farm")');
  });

  it("may each refuse to disclose their commodities, and the others say that they did", async () => {
    const server = await startNats();
    // No tree keeps every edge of a ring.
    const edges = [0, 1, 2, 3].map((from) => ({ from, to: (from + 1) % 4, cost: 1 }));
    const commodities = edges.map(({ from, to }) => ({ from, to, hops: 1 }));
    const { shares } = await splitInto(writeScratch("ring.json", { model: "hop", edges, commodities }), 2);
    const hosts = [["--no-disclose"], []].map((flags, i) => startAgent(server, shares[i], "--once", ...flags));
    const coordinator = startSolve(shares[0], "--nats", server.url, ...lockstep(5));
    expect(await Promise.all([coordinator, ...hosts].map(({ ended }) => ended))).toEqual([4, 0, 0]);
    const told = ({ stderr }) => stderr.includes("told their coordinator");
    expect([coordinator, ...hosts].map(told)).toEqual([true, false, true]);
  });

  it("keep their noise, and each save the tree and their true cost, also when the coordinator dies", async () => {
    const server = await startNats();
    const file = hopFile();
    const { folder, shares } = await splitInto(file, 2);
    const saved = [0, 1].map((agent) => join(folder, `tree-${agent}.json`));
    const hosts = shares.map((share, i) => startAgent(server, share, "--noise", 0.1, "--once", "--out", saved[i]));
    await Promise.all(hosts.map((host) => host.says(/is ready/)));
    const kept = `${shares[0]}.noise`;
    const noise = readFileSync(kept, "utf8");
    expect(statSync(kept).mode & 0o077).toBe(0);
    const endless = [...lockstep(1e8), "--rho", 0.5, "--verbose", "--agent-timeout", 2];
    const coordinator = startSolve(shares[0], "--nats", server.url, ...endless);
    await coordinator.says(/admm +\d+ +\d\.\d+e/);
    await coordinator.kill("SIGKILL");
    expect(await Promise.all(hosts.map(({ ended }) => ended))).toEqual([0, 0]);
    expect(hosts[0].stdout).toMatch(/Objective +[\d.]+ \(noisy\)\nOwn cost +[\d.]+\n.*Tree +7 edges/s);
    const { edges } = JSON.parse(readFileSync(file, "utf8"));
    const { owner, nodes } = JSON.parse(readFileSync(shares[0], "utf8")).topology;
    for (const [agent, path] of saved.entries()) {
      const result = JSON.parse(readFileSync(path, "utf8"));
      expect(result).toMatchObject({ status: "feasible", stop: "agent-lost", distributed: { noise: 0.1 } });
      const halves = result.edges.flatMap(({ row, from, to }) =>
        [from, to].flatMap((id) => (owner[nodes.indexOf(id)] === agent ? edges[row - 1].cost / 2 : [])),
      );
      expect(result.distributed.ownCost).toBeCloseTo(
        halves.reduce((a, b) => a + b),
        9,
      );
    }
    const again = await run("agent", "--nats", server.url, shares[0], "--noise", 0.2);
    expect(again).toMatchObject({ code: 2, stderr: expect.stringContaining("has noise of scale 0.1 already") });
    expect(readFileSync(kept, "utf8")).toBe(noise);
  });
});

describeWithNats("more threads or hosts", () => {
  it("are never worse than one thread", async () => {
    const { url } = await startNats();
    start(["agent", "--nats", url]);
    const size = ["--nodes", 14, "--density", 0.5, "--commodities", 12, "--hops", 3];
    const file = writeScratch("random.json", (await run("generate", "random", ...size)).stdout);
    for (const seed of [1, 2]) {
      const one = await solve(file, "--seed", seed, "--restarts", 3, "--threads", 1);
      for (const more of [
        ["--threads", 3],
        ["--nats", url],
      ]) {
        const { objective, bound } = await solve(file, "--seed", seed, "--restarts", 3, ...more);
        expect(objective).toBeLessThanOrEqual(one.objective);
        expect(bound).toBeGreaterThanOrEqual(one.bound);
      }
    }
  });
});
