import { transportConformance } from "@tree-admm/core/testing";
import fc from "fast-check";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { packBatch, unpackBatch } from "../src/agents/batch.js";
import { Connection } from "../src/nats/connection.js";
import { newIdentifier } from "../src/nats/protocol.js";
import { RunStream } from "../src/nats/run-stream.js";
import { NatsTransport } from "../src/nats/transport.js";
import { ThreadTransport } from "../src/threads/transport.js";
import { connectAll, WorkerPool } from "../src/threads/worker-pool.js";
import { describeWithNats, startNats } from "./support/nats-server.js";

describe("batches", () => {
  const envelope = fc.record({ to: fc.array(fc.nat(), { minLength: 1 }), bytes: fc.uint8Array() });

  it("come back whole from any offset, also when joined", () => {
    const property = fc.property(fc.array(envelope), fc.array(envelope), (first, second) => {
      const joined = Buffer.concat([Buffer.of(7), packBatch(first), packBatch(second)]);
      expect(unpackBatch(joined.subarray(1))).toEqual([...first, ...second]);
    });
    fc.assert(property, { seed: 1 });
  });

  it("are refused when cut short", () => {
    const batch = packBatch([{ to: [1, 2], bytes: Uint8Array.of(1, 2, 3) }]);
    for (let length = 1; length < batch.length; length++) expect(unpackBatch(batch.subarray(0, length))).toBeNull();
  });
});

describe("the thread transport", () => {
  const open = (hosts) => connectAll(hosts.length).map((ports) => new ThreadTransport(new WorkerPool(ports), hosts));
  for (const { name, run } of transportConformance(open)) it(name, run);
});

async function openStream(server, run?) {
  const link = await Connection.open({ connection: server.connection });
  const ending = new AbortController();
  onTestFinished(() => link.close());
  onTestFinished(() => ending.abort());
  const stream = new RunStream(link, run ?? newIdentifier(), ending.signal);
  if (!run) await stream.create();
  return stream;
}

async function nextMail(transport, count) {
  const mail = [];
  while (mail.length < count) {
    await transport.wait(1000);
    transport.receive((_to, bytes) => mail.push(bytes[0]));
  }
  return mail;
}

describeWithNats("the NATS transport", () => {
  let server: Promise<unknown> | undefined;
  afterEach(() => {
    server = undefined;
  });
  const open = async (hosts) => {
    server ??= startNats();
    const { run } = await openStream(await server);
    return Promise.all(
      hosts.map(async (_, slot) => new NatsTransport(await openStream(await server, run), hosts, slot)),
    );
  };
  for (const { name, run } of transportConformance(open)) it(name, run);

  const HOSTS = [[0], [1, 2]];

  it.each(["SIGTERM", "SIGKILL"])("delivers everything once and in order across a server's %s", async (signal) => {
    const server = await startNats();
    const stream = await openStream(server);
    const [sender, receiver] = [0, 1].map((slot) => new NatsTransport(stream, HOSTS, slot));
    const send = (value) => {
      sender.send(0, 1, Uint8Array.of(value));
      sender.flush();
    };
    send(1);
    expect(await nextMail(receiver, 1)).toEqual([1]);
    send(2);
    await server.stop(signal);
    send(3);
    await server.start();
    send(4);
    expect(await nextMail(receiver, 3)).toEqual([2, 3, 4]);
  });

  it("splits a large message that is sent while the server is away", async () => {
    const server = await startNats({ config: "max_payload: 4096" });
    const stream = await openStream(server);
    await server.stop();
    await vi.waitFor(() => expect(stream.connection.client.info).toBeUndefined(), 10_000);
    const stored = stream.put("large", new Uint8Array(20_000));
    await server.start();
    await stored;
    expect(await stream.newest("large", ({ length }) => length)).toBe(20_000);
  });

  it("goes on from a cursor, and frees what lies before it", async () => {
    const stream = await openStream(await startNats({ config: "max_payload: 4096" }));
    const [sender, first] = [0, 1].map((slot) => new NatsTransport(stream, HOSTS, slot));
    sender.send(0, 1, new Uint8Array(20_000).fill(1));
    await sender.settle();
    expect(await nextMail(first, 1)).toEqual([1]);
    first.send(1, 2, Uint8Array.of(2));
    const cursor = first.cursor();
    sender.send(0, 2, Uint8Array.of(3));
    await sender.settle();
    await first.forget(cursor);
    expect(await nextMail(new NatsTransport(stream, HOSTS, 1, cursor), 2)).toEqual([2, 3]);
    expect((await stream.connection.manager.streams.info(`tree-admm-${stream.run}`)).state.messages).toBe(1);
  });

  it("drops and counts what is foreign, malformed or for another host", async () => {
    const server = await startNats();
    const stream = await openStream(server);
    const receiver = new NatsTransport(stream, HOSTS, 1);
    const batchFor = (agent) => packBatch([{ to: [agent], bytes: Uint8Array.of(agent) }]);
    await (await server.client()).request(`tree-admm.${stream.run}.stream.mail.1`, batchFor(1));
    for (const bytes of [Uint8Array.of(1, 2, 3), batchFor(0), batchFor(9), batchFor(2)])
      await stream.put("mail.1", bytes);
    expect(await nextMail(receiver, 1)).toEqual([2]);
    expect(stream.dropped).toBe(4);
  });
});
