import { readFileSync } from "node:fs";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { connectionOptions, serveOverNats, solveRestartsOverNats, solveSharesOverNats } from "@tree-admm/cluster/nats";
import { solveShares } from "@tree-admm/core/consensus";
import { agentPlugins } from "@tree-admm/models/agents";
import { expect, it, onTestFinished, vi } from "vitest";
import { hopCase, sharesOf } from "../../models/test/agents/cases.js";
import { lottery, openLottery, withoutClock } from "./support/lottery.js";
import { createNkey, describeWithNats, planCluster, startNats } from "./support/nats-server.js";

const SHARES = sharesOf(hopCase(8, 3), 2);
const ROUNDS = { restarts: 1, tolerance: 0, maxIterations: 150 };
const ENDLESS = { ...ROUNDS, maxIterations: 1e8, rho: 0.5 };
const essence = ({ edges, objective, stop, iterations }) => ({ edges, objective, stop, iterations });
const undisturbed = async () => essence(await solveShares(SHARES, ROUNDS, { plugins: agentPlugins }));

function startHost(connection, more = {}) {
  const lines = [];
  const controller = new AbortController();
  const work = { openAgents: () => ({ plugins: agentPlugins }), openProblem: openLottery };
  const log = (line) => lines.push(line);
  const serving = serveOverNats({ connection, ...work, log, signal: controller.signal, ...more });
  const ended = serving.catch((error) => error);
  onTestFinished(async () => controller.abort() ?? void (await ended));
  const says = (pattern) => vi.waitFor(() => expect(lines.join("\n")).toMatch(pattern), { timeout: 60_000 });
  return { ended, says };
}

function solveOnTwoHosts(connection, options = ROUNDS, more = {}) {
  for (const share of SHARES) startHost(connection, { shares: [share] });
  return solveSharesOverNats(SHARES.slice(0, 1), options, { connection, ...more });
}

function underWay(server) {
  let batches = 0;
  return server.overhear("tree-admm.*.stream.mail.*", () => ++batches === 40);
}

describeWithNats("a stream that is lost", () => {
  it("leaves the restarts to the coordinator, with the same result", async () => {
    const server = await startNats();
    const { connection } = server;
    const job = { slices: 50, restarts: 3 };
    const expected = await solveRestartsOverNats(lottery(job), { connection, job });
    let released = false;
    const held = () => {
      const { model, options } = lottery(job);
      function* presolve() {
        while (!released) yield Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      }
      return { model: { ...model, plan: (run) => ({ ...model.plan(run), presolve }) }, options };
    };
    const host = startHost(connection, { openProblem: () => held() });
    const solving = solveRestartsOverNats(held(), { connection, job, timeout: 1e4 });
    await host.says(/working as worker 1/);
    await server.stop("SIGKILL");
    server.loseStorage();
    await server.start();
    await host.says(/is back/);
    released = true;
    expect(withoutClock(await solving)).toEqual(withoutClock(expected));
  });

  it("ends a run among agents at once, and is named", async () => {
    const server = await startNats();
    const running = underWay(server);
    const solving = solveOnTwoHosts(server.connection, ENDLESS, { timeout: 1e4 });
    await running;
    await server.stop("SIGKILL");
    server.loseStorage();
    await server.start();
    expect(await solving).toMatchObject({ stop: "storage-failed", reason: expect.stringMatching(/stream is gone/) });
  });
});

describeWithNats("a cluster of three servers", () => {
  it("is waited for until it has a leader, and ends on the same tree after losing the stream's", async () => {
    const [first, ...others] = await planCluster();
    const servers = [await first()];
    const { connection } = servers[0];
    const hosts = SHARES.map((share) => startHost(connection, { shares: [share] }));
    await hosts[0].says(/waiting for JetStream .* to elect a leader/);
    for (const start of others) servers.push(await start());
    await Promise.all(hosts.map(({ says }) => says(/is ready/)));
    const manager = await jetstreamManager(await servers[0].client());
    const running = underWay(servers[0]);
    const solving = solveSharesOverNats(SHARES.slice(0, 1), ROUNDS, { connection, timeout: 60 });
    await running;
    const [{ config, cluster }] = await manager.streams.list().next();
    await servers[cluster.leader].stop("SIGKILL");
    expect(config.num_replicas).toBe(3);
    expect(essence(await solving)).toEqual(await undisturbed());
  });
});

describeWithNats("an account's limits", () => {
  const account = (limits) =>
    `accounts { A { jetstream { ${limits} }, users: [{ user: ann, password: x }] } }\nno_auth_user: ann`;

  it("may require max_bytes, and keep it small", async () => {
    const server = await startNats({
      config: account("max_file: 40M, max_bytes_required: true, disk_max_stream_bytes: 5M"),
    });
    expect(essence(await solveOnTwoHosts(server.connection))).toEqual(await undisturbed());
  });

  it.each([
    ["the account's", account("max_file: 20K")],
    ["the server's", "jetstream { max_file_store: 20K }"],
  ])("a full store is named: %s", async (_, config) => {
    const { connection } = await startNats({ config });
    const result = await solveOnTwoHosts(connection, ENDLESS, { timeout: 2 });
    expect(result).toMatchObject({ stop: "storage-failed", reason: expect.stringMatching(/store at .* is full/) });
  });

  it("may rule out JetStream, which is no fault of the server's flags", async () => {
    const config = "accounts { A { users: [{ user: ann, password: x }] } }\nno_auth_user: ann";
    const { message } = await startHost((await startNats({ config })).connection).ended;
    expect(message).toMatch(/not enabled for account/);
  });
});

describeWithNats("the permissions in the manual", () => {
  const manual = readFileSync(new URL("../../../docs/cluster.md", import.meta.url), "utf8");
  const [ofOwner, permissions] = manual.match(/^permissions \{[^}]*\}/gm);

  async function login(granted = permissions) {
    const user = createNkey();
    const config = `max_payload: 4096\nauthorization { users: [{ nkey: ${user.key}, ${granted} }] }`;
    const { url } = await startNats({ config });
    return connectionOptions({ url, nkey: `# a comment\n${user.seed}\n` });
  }

  it("suffice for agents and restarts, with a login by nkey", async () => {
    const connection = await login();
    const lines = [];
    const log = (line) => lines.push(line);
    expect(essence(await solveOnTwoHosts(connection, ROUNDS, { log }))).toEqual(await undisturbed());
    startHost(connection);
    const job = { finds: 1, proves: 1, endless: true, options: { timeLimit: 1e4 } };
    expect(await solveRestartsOverNats(lottery(job), { connection, job, log })).toMatchObject({ status: "optimal" });
    expect(lines.filter((line) => !line.includes(" takes "))).toEqual([]);
  });

  it.each([
    "$JS.API.INFO",
    "$JS.API.STREAM.CREATE.*",
    "$JS.API.CONSUMER.CREATE.>",
    "$JS.API.CONSUMER.MSG.NEXT.>",
    "tree-admm.>",
    "_INBOX.>",
    "tree-admm.*.answers",
  ])("name %s when it is missing", async (subject) => {
    const connection = await login(permissions.replace(`"${subject}"`, '"other"'));
    const [stem] = subject.split(/[*>]/);
    const { message } = await solveOnTwoHosts(connection, ENDLESS).catch((error) => error);
    expect(message).toContain("no permission to");
    expect(message).toContain(stem);
  });

  it("let owners work, and keep each from the others' messages", async () => {
    const users = { boss: permissions, 0: ofOwner.replaceAll("1", "0"), 1: ofOwner };
    const logins = Object.entries(users).map(([name, granted]) => `{ user: u${name}, password: p, ${granted} }`);
    const { address } = await startNats({ config: `max_payload: 4096\nauthorization { users: [${logins}] }` });
    const as = (name) => ({ servers: address, user: `u${name}`, pass: "p" });
    const results = [];
    // The second owner answers first, so its slot is not its agent's number.
    for (const share of SHARES.toReversed()) {
      await startHost(as(share.agent), { shares: [share], onResult: (own) => results.push(own) }).says(/is ready/);
    }
    const result = await solveSharesOverNats([SHARES[0]], ROUNDS, { connection: as("boss") });
    expect(essence(result)).toEqual(await undisturbed());
    await vi.waitFor(() => expect(results.map(essence)).toEqual([essence(result), essence(result)]));
    expect(results[0].distributed.ownCost + results[1].distributed.ownCost).toBeCloseTo(result.objective, 9);

    const [boss, owner] = [await connect(as("boss")), await connect({ ...as(1), inboxPrefix: "_INBOX.agent-1" })];
    onTestFinished(() => Promise.all([boss.close(), owner.close()]));
    const subject = (topic) => `tree-admm.run.stream.${topic}`;
    await (await jetstreamManager(boss)).streams.add({ name: "run", subjects: [subject(">")] });
    const { streams, consumers } = await jetstreamManager(owner);
    const read = (topic) =>
      consumers.add("run", { name: "reader", ack_policy: "none", filter_subject: subject(topic) });
    for (const topic of ["mail.0", "mail.10", "mail.*", ">", "brief.0", "checkpoint.0", "mail.0.part.a.*", "reports"]) {
      await expect(read(topic), topic).rejects.toThrow(/permission/i);
    }
    await expect(consumers.add("run", { ack_policy: "none" })).rejects.toThrow(/permission/i);
    await expect(streams.getMessage("run", { seq: 1 })).rejects.toThrow(/permission/i);
    await expect(streams.add({ name: "copy", mirror: { name: "run" } })).rejects.toThrow(/permission/i);
    const mismatched = {
      stream_name: "run",
      config: { name: "a", ack_policy: "none", filter_subject: subject("mail.0") },
    };
    const reply = await owner.request(`$JS.API.CONSUMER.CREATE.run.a.${subject("mail.1")}`, JSON.stringify(mismatched));
    expect(reply.json().error.description).toMatch(/did not match/);
    for (const other of ["_INBOX.>", "_INBOX.agent-0.>", subject("mail.0")]) {
      expect(await owner.subscribe(other).closed, other).toMatchObject({
        message: expect.stringMatching(/permission/i),
      });
    }
    await expect(read("mail.1")).resolves.toMatchObject({ name: "reader" });
  });

  it("are named by a host that may not listen", async () => {
    const { message } = await startHost(await login(permissions.replace('"tree-admm.calls"', '"other"'))).ended;
    expect(message).toMatch(/no permission to subscribe to tree-admm.calls/);
  });

  it("refuse a seed that is none, without repeating it", () => {
    expect(() => connectionOptions({ url: "127.0.0.1", nkey: `SU${"A".repeat(56)}` })).toThrow(/^NATS: the nkey must/);
  });
});

describeWithNats("shares that do not fit together", () => {
  it("are named with the edge, and give the same objective as in one process", async () => {
    const { connection } = await startNats();
    const shares = structuredClone(SHARES);
    const edited = shares[1].data.edges.find(({ edge }) => shares[0].data.edges.some((own) => own.edge === edge));
    edited.cost -= 7;
    for (const share of shares) startHost(connection, { shares: [share] });
    const [remote, local] = [[], []];
    const result = await solveSharesOverNats(
      [shares[0]],
      { ...ROUNDS, warn: (text) => remote.push(text) },
      { connection },
    );
    const expected = await solveShares(
      shares,
      { ...ROUNDS, warn: (text) => local.push(text) },
      { plugins: agentPlugins },
    );
    expect(remote).toEqual([expect.stringContaining(`agents 0 and 1 disagree about edge ${edited.edge + 1} (`)]);
    expect([local, essence(expected)]).toEqual([remote, essence(result)]);
  });

  it("are named by the host of another split, and by the coordinator", async () => {
    const { connection } = await startNats();
    startHost(connection, { shares: [SHARES[0]] });
    const host = startHost(connection, { name: "site-b", shares: [sharesOf(hopCase(8, 4), 2)[1]] });
    await host.says(/is ready/);
    const { reason } = await solveSharesOverNats([SHARES[0]], ROUNDS, { connection, timeout: 2 });
    expect(reason).toMatch(/^agent 1 .*; site-b has the shares of another split$/);
    await host.says(/another split/);
  });
});
