import { setMaxListeners } from "node:events";
import { AckPolicy, type ConsumerMessages, type JetStreamClient, type JsMsg } from "@nats-io/jetstream";
import { headers, nanos } from "@nats-io/transport-node";
import { InputError } from "@tree-admm/core";
import type * as z from "zod/mini";
import { now } from "../condition.js";
import type { Connection } from "./connection.js";
import { createStream } from "./create-stream.js";
import { API_ERROR, apiErrorOf, diagnose, type Fault, hasNoResponders, messageOf } from "./faults.js";
import { decode, newIdentifier } from "./protocol.js";

const RUN_HEADER = "Tree-Admm-Run";
/** "id count": the content is stored apart, in that many parts. */
const PARTS_HEADER = "Tree-Admm-Parts";
const LARGEST_PART = 512 * 1024;
const SECONDS_BETWEEN_TRIES = 0.2;
const TRIES_BEFORE_COMPLAINT = 10;
/** A server of a cluster that is catching up may not know a stream yet. */
const SECONDS_TO_FIND_STREAM = 2;
/** Two missed heartbeats show that a consumer is lost. */
const CONSUMING = { max_messages: 256, expires: 10_000, idle_heartbeat: 1000 };
/** A consumer that reads a topic once. The server removes it soon after. */
const READING = { ack_policy: AckPolicy.None, inactive_threshold: nanos(2000), mem_storage: true, num_replicas: 1 };
const FETCHING = { most: 16, milliseconds: 3000 };
/** How long the server remembers a message's id, so that a repeated publish is stored once. */
const DUPLICATE_MILLISECONDS = 30_000;

export interface StreamEntry {
  readonly bytes: Uint8Array;
  /** Rises over the whole stream. */
  readonly sequence: number;
}

/** Below the topic, so that whoever may not read that cannot read these either. */
const partsOf = (topic: string, id: string): string => `${topic}.part.${id}`;

/**
 * One run's JetStream stream: ordered topics of messages of any size, on disk. Every operation is tried again through
 * outages until it succeeds, or rejects because `signal` has aborted. Whoever waits on it watches `fault`.
 */
export class RunStream {
  readonly connection: Connection;
  readonly run: string;
  readonly signal: AbortSignal;
  /** Malformed or foreign messages. Readers add those that they refuse. */
  dropped = 0;
  private readonly name: string;
  private readonly jetstream: JetStreamClient;
  /** By the operation that they hold up. */
  private readonly faults = new Map<unknown, Fault>();
  /** The messages seen here that have parts, which `trim` must remove with them. */
  private bulky: { topic: string; sequence: number; id: string }[] = [];

  constructor(connection: Connection, run: string, signal: AbortSignal) {
    this.connection = connection;
    this.run = run;
    this.signal = signal;
    // In an outage, the messages to every other host wait on it.
    setMaxListeners(0, signal);
    this.name = `tree-admm-${run}`;
    this.jetstream = connection.manager.jetstream();
  }

  /** What keeps an operation from succeeding at present. */
  get fault(): Fault | undefined {
    const { denial } = this.connection;
    return denial === undefined ? this.faults.values().next().value : { kind: "denied", message: denial };
  }

  /** It waits for a cluster's leader until `giveUp` aborts. */
  create(giveUp = this.signal): Promise<void> {
    const config = { name: this.name, subjects: [this.subject(">")], duplicate_window: nanos(DUPLICATE_MILLISECONDS) };
    return createStream(this.connection, config, giveUp);
  }

  async destroy(): Promise<void> {
    await this.persist(() =>
      this.connection.manager.streams.delete(this.name).catch((error) => {
        if (apiErrorOf(error) !== API_ERROR.streamNotFound) throw error;
      }),
    );
  }

  /** Stores a message and returns its sequence. A large one goes in parts first, so that it is there whole or not at all. */
  async put(topic: string, bytes: Uint8Array): Promise<number> {
    const size = Math.min(LARGEST_PART, Math.floor(this.connection.maxPayload / 2));
    if (bytes.length <= size) return this.publish(topic, bytes);
    const id = newIdentifier();
    const count = Math.ceil(bytes.length / size);
    for (let part = 0; part < count; part++) {
      await this.publish(`${partsOf(topic, id)}.${part}`, bytes.subarray(part * size, (part + 1) * size));
    }
    const sequence = await this.publish(topic, new Uint8Array(0), `${id} ${count}`);
    this.bulky.push({ topic, sequence, id });
    return sequence;
  }

  /** The last message now in the topic that `read` accepts. */
  async newest<Value>(topic: string, read: (bytes: Uint8Array) => Value | null): Promise<Value | null> {
    let value: Value | null = null;
    for (const stored of await this.read(topic)) {
      const bytes = await this.unwrap(topic, stored);
      const accepted = bytes && read(bytes);
      if (accepted === null) this.dropped++;
      else value = accepted;
    }
    return value;
  }

  /** The instructions that the coordinator has stored for a slot. */
  async instructions<Instructions>(topic: string, schema: z.ZodMiniType<Instructions>): Promise<Instructions> {
    const stored = await this.newest(topic, (bytes) => decode(schema, bytes));
    if (stored === null) throw new InputError("cannot read the run's instructions; are both sides of one release?");
    return stored;
  }

  /** For work on the stream that may be cut off: its operations fail only when nobody needs them any more. */
  async inBackground(work: Promise<unknown>): Promise<void> {
    await work.catch((error) => {
      if (!this.signal.aborted && !this.connection.client.isClosed()) throw error;
    });
  }

  /** Hands over each message after the given sequence, once and in order, until the signal aborts. */
  follow(topic: string, after: number, handle: (entry: StreamEntry) => void): void {
    let position = after;
    const consume = async (recovered: () => void): Promise<never> => {
      const start = { filter_subjects: this.subject(topic), opt_start_seq: position + 1, name_prefix: newIdentifier() };
      const consumer = await this.jetstream.consumers.get(this.name, start);
      const messages = await consumer.consume(CONSUMING);
      recovered();
      // After an outage a new consumer is ready at once, where the client's own recovery may back off for long.
      void Promise.race([this.connection.changed.wait(Infinity, this.signal), untilLost(messages)]).then(() =>
        messages.stop(),
      );
      for await (const message of messages) {
        const bytes = await this.unwrap(topic, message);
        position = message.seq;
        if (bytes) handle({ bytes, sequence: position });
        else this.dropped++;
      }
      throw new Error("the consumer ended");
    };
    void this.inBackground(this.persist(consume));
  }

  /** Removes the topic's messages before the given sequence. */
  async trim(topic: string, before: number): Promise<void> {
    const { streams } = this.connection.manager;
    // To the server, a sequence of 0 or 1 means all of them.
    if (before <= 1) return;
    const spent = this.bulky.filter((message) => message.topic === topic && message.sequence < before);
    this.bulky = this.bulky.filter((message) => !spent.includes(message));
    await this.persist(() => streams.purge(this.name, { filter: this.subject(topic), seq: before }));
    for (const { id } of spent) {
      await this.persist(() => streams.purge(this.name, { filter: this.subject(`${partsOf(topic, id)}.*`) }));
    }
  }

  private subject(topic: string): string {
    return `tree-admm.${this.run}.stream.${topic}`;
  }

  private async publish(topic: string, bytes: Uint8Array, parts?: string): Promise<number> {
    const options = { msgID: newIdentifier(), headers: headers() };
    options.headers.set(RUN_HEADER, this.run);
    if (parts) options.headers.set(PARTS_HEADER, parts);
    return (await this.persist(() => this.jetstream.publish(this.subject(topic), bytes, options))).seq;
  }

  /**
   * The messages that are now in the topic. It takes a consumer, since permissions can hold one to a subject, and a
   * direct request not. Whoever knows a consumer's name can pull from it, so names are random.
   */
  private read(topic: string): Promise<JsMsg[]> {
    const { streams, consumers } = this.connection.manager;
    const subject = this.subject(topic);
    return this.persist(async () => {
      // The stream's leader counts them; the consumer may live on a replica that lags.
      const { state } = await streams.info(this.name, { subjects_filter: subject });
      const count = Object.values(state.subjects ?? {}).reduce((sum, messages) => sum + messages, 0);
      if (count === 0) return [];
      const info = await consumers.add(this.name, { ...READING, name: newIdentifier(), filter_subject: subject });
      const consumer = this.jetstream.consumers.getConsumerFromInfo(info);
      const messages: JsMsg[] = [];
      while (messages.length < count) {
        const batch = {
          max_messages: Math.min(FETCHING.most, count - messages.length),
          expires: FETCHING.milliseconds,
        };
        const before = messages.length;
        for await (const message of await consumer.fetch(batch)) messages.push(message);
        if (messages.length === before) throw new Error("a stored message did not come");
      }
      return messages;
    });
  }

  /** A message's content, or null if it is not this run's or lacks a part. */
  private async unwrap(topic: string, stored: JsMsg): Promise<Uint8Array | null> {
    const header = stored.headers;
    if (header?.get(RUN_HEADER) !== this.run) return null;
    if (!header.has(PARTS_HEADER)) return stored.data;
    const [, id, count] = header.get(PARTS_HEADER).match(/^([0-9a-f]{16}) (\d+)$/) ?? [];
    if (!id) return null;
    // They were stored in order. One that was repeated late is there twice.
    const parts = new Map((await this.read(`${partsOf(topic, id)}.*`)).map(({ subject, data }) => [subject, data]));
    if (parts.size !== Number(count)) return null;
    this.bulky.push({ topic, sequence: stored.seq, id });
    return Buffer.concat([...parts.values()]);
  }

  /** A consumer's attempt never ends, so it calls `recovered` once it is under way. */
  private async persist<Value>(attempt: (recovered: () => void) => Promise<Value>): Promise<Value> {
    const { connection, signal, faults } = this;
    let failures = 0;
    let faultySince = Infinity;
    const recovered = (): void => {
      [failures, faultySince] = [0, Infinity];
      faults.delete(attempt);
    };
    try {
      for (;;) {
        while (!connection.online && !connection.client.isClosed() && !signal.aborted) {
          await connection.changed.wait(Infinity, signal);
        }
        signal.throwIfAborted();
        try {
          return await attempt(recovered);
        } catch (error) {
          if (connection.client.isClosed()) throw error;
          const fault = await this.diagnose(error);
          faultySince = fault ? Math.min(faultySince, now()) : Infinity;
          if (fault && (fault.kind !== "gone" || now() - faultySince >= SECONDS_TO_FIND_STREAM)) {
            if (!this.fault) connection.log(fault.message);
            faults.set(attempt, fault);
          }
          if (++failures === TRIES_BEFORE_COMPLAINT && !fault) {
            connection.log(`${connection.address} keeps refusing a request: ${messageOf(error)}`);
          }
          await connection.changed.wait(SECONDS_BETWEEN_TRIES, signal);
        }
      }
    } finally {
      recovered();
    }
  }

  /** A publish finds no responder while a stream elects its leader, and also once the stream is gone. */
  private async diagnose(error: unknown): Promise<Fault | null> {
    const { manager, address } = this.connection;
    return diagnose(
      hasNoResponders(error) ? await manager.streams.info(this.name).catch((why) => why) : error,
      address,
    );
  }
}

/** A consumer lives on one server, which may fail while this client's own server stays up. */
async function untilLost(messages: ConsumerMessages): Promise<void> {
  for await (const { type } of messages.status()) {
    if (["heartbeats_missed", "consumer_deleted", "stream_not_found", "no_responders"].includes(type)) return;
  }
}
