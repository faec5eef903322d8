import { setTimeout } from "node:timers/promises";
import { type JetStreamManager, jetstreamManager } from "@nats-io/jetstream";
import { connect, errors, type NatsConnection } from "@nats-io/transport-node";
import { InputError } from "@tree-admm/core";
import type * as z from "zod/mini";
import { Condition } from "../condition.js";
import type { NatsConnectionOptions } from "./access.js";
import { apiErrorOf, diagnose, hasNoResponders, isLeaderless, messageOf } from "./faults.js";
import { decode, encode } from "./protocol.js";
import { checkingAddresses, isWrongName } from "./tls.js";

export interface NatsOptions {
  readonly connection: NatsConnectionOptions;
  /** Receives what the user may want to know: who joined, an outage. Never credentials. */
  readonly log?: (message: string) => void;
}

interface Wait {
  readonly signal: AbortSignal;
  readonly forServer?: boolean;
}

const CLIENT_DEFAULTS = {
  name: "tree-admm",
  maxReconnectAttempts: -1,
  reconnectTimeWait: 250,
  timeout: 10_000,
  pingInterval: 10_000,
  // A stack trace for each request costs more than the request.
  noAsyncTraces: true,
};
/** The client's consumers need it. */
const LEAST_VERSION = "2.9.4";
const REQUEST_MILLISECONDS = 3000;
const SECONDS_TO_FLUSH = 1;
const SECONDS_BETWEEN_TRIES = 0.25;

/** A server's address without any credentials before it. */
const addressOf = ({ servers }: NatsConnectionOptions): string =>
  [servers]
    .flat()
    .map((server) => server.replace(/^.*@/s, ""))
    .join(", ");

/** A connection to a server with JetStream, which comes back by itself after an outage. */
export class Connection {
  readonly client: NatsConnection;
  readonly manager: JetStreamManager;
  readonly address: string;
  readonly log: (message: string) => void;
  /** Notified whenever `online` changes. */
  readonly changed = new Condition();
  online = true;
  /** The first permission that the server has denied for a subscription, or for a message that awaits no reply. */
  denial: string | undefined;
  private knownMaxPayload: number;

  private constructor(client: NatsConnection, manager: JetStreamManager, { connection, log }: NatsOptions) {
    this.client = client;
    this.manager = manager;
    this.address = addressOf(connection);
    this.log = log ?? (() => {});
    this.knownMaxPayload = client.info?.max_payload ?? Infinity;
    void this.watch();
  }

  /** The most bytes in a message. The client forgets that during an outage, when messages are still being prepared. */
  get maxPayload(): number {
    this.knownMaxPayload = this.client.info?.max_payload ?? this.knownMaxPayload;
    return this.knownMaxPayload;
  }

  /**
   * Throws `InputError`. It waits for a cluster to elect a leader until the signal aborts, and with `forServer` also for
   * a server that is not up yet.
   */
  static async open(options: NatsOptions, wait: Wait = { signal: AbortSignal.abort() }): Promise<Connection> {
    const address = addressOf(options.connection);
    if (address === "") throw new InputError("name at least one server", "NATS");
    const client = await connectWithRetry(options, address, wait.forServer ? wait.signal : undefined);
    const manager = await jetstreamManager(client, { timeout: REQUEST_MILLISECONDS, checkAPI: false });
    const connection = new Connection(client, manager, options);
    try {
      const version = client.info?.version ?? LEAST_VERSION;
      if (version.localeCompare(LEAST_VERSION, "en", { numeric: true }) < 0) {
        throw new InputError(
          `the server at ${address} is version ${version}; it must be ${LEAST_VERSION} or later`,
          "NATS",
        );
      }
      await connection.awaitJetStream(wait.signal);
      return connection;
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  /** At most once: for what is repeated anyway. */
  publish(subject: string, message: unknown): void {
    if (this.online && !this.client.isClosed()) this.client.publish(subject, encode(message));
  }

  /** The handler gets null for a message that does not fit the schema. */
  listen<Message>(subject: string, schema: z.ZodMiniType<Message>, handle: (message: Message | null) => void): void {
    this.client.subscribe(subject, {
      callback: (error, message) => (error ? this.noteDenial(error) : handle(decode(schema, message.data))),
    });
  }

  async close(): Promise<void> {
    const timeout = setTimeout(1e3 * SECONDS_TO_FLUSH, undefined, { ref: false });
    if (this.online) await Promise.race([this.client.flush().catch(() => {}), timeout]);
    await this.client.close();
  }

  private async awaitJetStream(signal: AbortSignal): Promise<void> {
    const { address, client } = this;
    for (let attempt = 0; ; attempt++) {
      const error = await this.manager.getAccountInfo().then(
        () => null,
        (error: unknown) => error,
      );
      if (error === null) return;
      const fail = (cause: string) => new InputError(`cannot use JetStream at ${address}: ${cause}`, "NATS");
      this.noteDenial(error);
      if (this.denial) throw new InputError(this.denial, "NATS");
      if (hasNoResponders(error) && !client.info?.jetstream) throw fail("start the server with -js");
      if (client.isClosed() || (apiErrorOf(error) && !isLeaderless(error))) throw fail(messageOf(error));
      if (signal.aborted) throw fail(client.info?.cluster ? "the cluster has elected no leader" : messageOf(error));
      if (attempt === 0) this.log(`waiting for JetStream at ${address} to elect a leader`);
      await this.changed.wait(SECONDS_BETWEEN_TRIES, signal);
    }
  }

  private noteDenial(error: unknown): void {
    // Whoever makes one of these requests gets the error, and can do without some of them.
    if (/"\$JS\.API\.(STREAM|CONSUMER\.(DELETE|INFO))\./.test(messageOf(error))) return;
    this.denial ??= diagnose(error, this.address)?.message;
  }

  private async watch(): Promise<void> {
    for await (const status of this.client.status()) {
      const { type } = status;
      if (status.type === "error") this.noteDenial(status.error);
      if (type !== "disconnect" && type !== "reconnect") continue;
      this.online = type === "reconnect";
      this.log(this.online ? `${this.address} is back` : `lost the connection to ${this.address}; trying again`);
      this.changed.notifyAll();
    }
    this.online = false;
    this.changed.notifyAll();
  }
}

async function dial(options: NatsConnectionOptions): Promise<NatsConnection> {
  try {
    return await connect({ ...CLIENT_DEFAULTS, ...checkingAddresses(options) });
  } catch (error) {
    // The server asked for TLS where the options did not, so the wrong name may have been checked.
    if (isWrongName(error) && !options.tls) return dial({ ...options, tls: {} });
    throw error;
  }
}

async function connectWithRetry(
  { connection, log }: NatsOptions,
  address: string,
  waitUntil?: AbortSignal,
): Promise<NatsConnection> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await dial(connection);
    } catch (error) {
      const absent = error instanceof errors.TimeoutError || /refused/i.test(messageOf(error));
      if (!absent || !waitUntil) throw new InputError(`cannot connect to ${address}: ${messageOf(error)}`, "NATS");
      if (attempt === 0) log?.(`waiting for a server at ${address}`);
      await new Condition().wait(SECONDS_BETWEEN_TRIES, waitUntil);
      waitUntil.throwIfAborted();
    }
  }
}
