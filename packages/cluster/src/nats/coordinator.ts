import { InputError } from "@tree-admm/core";
import { abortAfter, Condition } from "../condition.js";
import { Connection, type NatsOptions } from "./connection.js";
import type { Fault } from "./faults.js";
import { startHeartbeat } from "./heartbeat.js";
import { Membership, type Slot } from "./membership.js";
import { ANNOUNCEMENTS, type Announcement, answerSchema, answersTo, newIdentifier } from "./protocol.js";
import { RunStream } from "./run-stream.js";

export interface CoordinatorOptions extends NatsOptions {
  /** Seconds for which a host or the server may stay away before the run ends without it. The default is 30. */
  readonly timeout?: number;
  /** Plain JSON for the hosts' `openAgents` or `openProblem`. */
  readonly job?: unknown;
}

interface RunSpec extends Pick<Announcement, "work" | "split"> {
  /** Seconds left of the time limit, possibly infinite. */
  remaining(): number;
  readonly signal?: AbortSignal;
}

const TIMEOUT = 30;
const SHORTEST_TIMEOUT = 1;
const SECONDS_TO_CLEAN_UP = 3;

/** The side of a run that announces it, assigns the slots to hosts and owns the stream. */
export class NatsCoordinator {
  readonly connection: Connection;
  readonly stream: RunStream;
  readonly timeout: number;
  readonly membership = new Membership();
  /** Notified at each heartbeat, and whenever a host reports a change. */
  readonly changed = new Condition();
  /** Seconds for which it has been able to listen. */
  clock = 0;
  /** By that clock: when a slot last went to a host. */
  lastHandover = 0;
  private readonly spec: RunSpec;
  private readonly ending = new AbortController();
  private phase: Announcement["phase"] = "work";
  private hasStream = false;
  private stopHeartbeat = (): void => {};

  private constructor(connection: Connection, spec: RunSpec, timeout: number) {
    this.connection = connection;
    this.spec = spec;
    this.timeout = timeout;
    this.stream = new RunStream(connection, newIdentifier(), this.ending.signal);
  }

  /** Coordinates one run. However `body` ends, the hosts are told, and the stream and the connection are gone. */
  static async run<Value>(
    options: CoordinatorOptions,
    spec: RunSpec,
    body: (coordinator: NatsCoordinator) => Promise<Value>,
  ): Promise<Value> {
    const { timeout = TIMEOUT } = options;
    if (!(timeout >= SHORTEST_TIMEOUT && timeout < Infinity)) {
      throw new InputError(`must be a number of seconds, at least ${SHORTEST_TIMEOUT}, not ${timeout}`, "timeout");
    }
    const signal = abortAfter(Math.min(timeout, spec.remaining()), spec.signal);
    const coordinator = new NatsCoordinator(await Connection.open(options, { signal }), spec, timeout);
    try {
      await coordinator.begin(signal);
      return await body(coordinator);
    } finally {
      await coordinator.end();
    }
  }

  /** Stores each slot's instructions, and then opens the slots. It returns at once, so that no outage holds it up. */
  offer(slots: readonly Slot[], instructions: ReadonlyMap<string, Uint8Array>): void {
    const open = async (): Promise<void> => {
      for (const [topic, stored] of instructions) await this.stream.put(topic, stored);
      this.membership.slots = slots;
      this.announce();
    };
    void this.stream.inBackground(open());
  }

  /** Asks the hosts to bring their work to an end. */
  requestStop(): void {
    this.phase = "stop";
    this.announce();
  }

  /** Why the server refuses this coordinator, or else one of the hosts that have a slot. */
  fault(): Fault | undefined {
    const { fault, name } =
      this.membership.slots.find(({ closed, holder }) => !closed && holder?.answer.fault)?.holder?.answer ?? {};
    return this.stream.fault ?? (fault && { ...fault, message: `${name}: ${fault.message}` });
  }

  /** Malformed or foreign messages, here and at the hosts. */
  dropped(): number {
    return this.stream.dropped + this.membership.dropped();
  }

  announce(): void {
    const { connection, membership, spec, phase, timeout } = this;
    for (const { label, holder } of phase === "work" ? membership.fill() : []) {
      connection.log(`${holder?.answer.name} takes ${label}`);
      this.lastHandover = this.clock;
    }
    const { work, split } = spec;
    const remaining = spec.remaining() < Infinity ? spec.remaining() : null;
    const state = { run: this.stream.run, work, split, holders: membership.holders(), phase, remaining, timeout };
    const mailboxes = membership.slots.map(({ mailbox }, slot) => mailbox ?? slot);
    connection.publish(ANNOUNCEMENTS, { formatVersion: 1, ...state, mailboxes } satisfies Announcement);
  }

  private async begin(giveUp: AbortSignal): Promise<void> {
    await this.stream.create(giveUp);
    this.hasStream = true;
    this.connection.listen(answersTo(this.stream.run), answerSchema, (answer) => {
      if (answer) this.membership.receive(answer);
      else this.stream.dropped++;
      this.changed.notifyAll();
    });
    this.stopHeartbeat = startHeartbeat((seconds) => {
      this.clock += seconds;
      this.membership.age(seconds);
      this.announce();
      this.changed.notifyAll();
    });
    this.announce();
  }

  private async end(): Promise<void> {
    const { connection, stream } = this;
    this.stopHeartbeat();
    this.ending.abort();
    this.phase = "end";
    if (!this.hasStream) return connection.close();
    this.announce();
    await new RunStream(connection, stream.run, abortAfter(SECONDS_TO_CLEAN_UP))
      .destroy()
      .catch(() => connection.log(`could not delete the stream of run ${stream.run}; its hosts will, once they can`));
    await connection.close();
  }
}
