import { InputError } from "@tree-admm/core";
import { Bell } from "../bell.js";
import { startHeartbeat } from "./heartbeat.js";
import { Link, type NatsOptions } from "./link.js";
import { answerSchema, answersTo, CALLS, type Call, newIdentifier } from "./protocol.js";
import { Roster, type Slot } from "./roster.js";
import { RunStream } from "./run-stream.js";

export interface CoordinatorOptions extends NatsOptions {
  /** Seconds for which a host or the server may stay away before the run ends without it. The default is 30. */
  readonly timeout?: number;
  /** Plain JSON for the hosts' `openAgents` or `openProblem`. */
  readonly job?: unknown;
}

interface Purpose extends Pick<Call, "work" | "split"> {
  /** Seconds left of the time limit, possibly infinite. */
  remaining(): number;
}

const TIMEOUT = 30;
const SHORTEST_TIMEOUT = 1;
const SECONDS_TO_CLEAN_UP = 3;

/** The side of a run that calls for hosts, hands out the slots and owns the stream. */
export class Coordinator {
  readonly link: Link;
  readonly stream: RunStream;
  readonly timeout: number;
  readonly roster = new Roster();
  /** Rings at each beat, and whenever a host has news. */
  readonly news = new Bell();
  /** Seconds for which it has been able to listen. */
  clock = 0;
  /** By that clock: when a slot last went to a host. */
  lastHandover = 0;
  private readonly purpose: Purpose;
  private readonly ending = new AbortController();
  private phase: Call["phase"] = "work";
  private stopHeartbeat = (): void => {};

  private constructor(link: Link, purpose: Purpose, timeout: number) {
    this.link = link;
    this.purpose = purpose;
    this.timeout = timeout;
    this.stream = new RunStream(link, newIdentifier(), this.ending.signal);
  }

  /** Conducts one run. However `body` ends, the hosts are told, and the stream and the connection are gone. */
  static async conduct<Value>(
    options: CoordinatorOptions,
    purpose: Purpose,
    body: (coordinator: Coordinator) => Promise<Value>,
  ): Promise<Value> {
    const { timeout = TIMEOUT } = options;
    if (!(timeout >= SHORTEST_TIMEOUT && timeout < Infinity)) {
      throw new InputError(`must be a number of seconds, at least ${SHORTEST_TIMEOUT}, not ${timeout}`, "timeout");
    }
    const coordinator = new Coordinator(await Link.open(options), purpose, timeout);
    try {
      await coordinator.begin();
      return await body(coordinator);
    } finally {
      await coordinator.end();
    }
  }

  /** Stores each slot's instructions, and then opens the slots. It returns at once, so that no outage holds it up. */
  offer(slots: readonly Slot[], briefs: ReadonlyMap<string, Uint8Array>): void {
    const open = async (): Promise<void> => {
      for (const [topic, brief] of briefs) await this.stream.put(topic, brief);
      this.roster.slots = slots;
      this.call();
    };
    void this.stream.inBackground(open());
  }

  /** Asks the hosts to bring their work to an end. */
  requestStop(): void {
    this.phase = "stop";
    this.call();
  }

  /** Malformed or foreign messages, here and at the hosts. */
  dropped(): number {
    return this.stream.dropped + this.roster.dropped();
  }

  call(): void {
    const { link, roster, purpose, phase, timeout } = this;
    for (const { label, holder } of phase === "work" ? roster.fill() : []) {
      link.log(`${holder?.answer.name} takes ${label}`);
      this.lastHandover = this.clock;
    }
    const { work, split } = purpose;
    const remaining = purpose.remaining() < Infinity ? purpose.remaining() : null;
    const call: Call = {
      formatVersion: 1,
      run: this.stream.run,
      work,
      split,
      holders: roster.holders(),
      phase,
      remaining,
      timeout,
    };
    link.announce(CALLS, call);
  }

  private async begin(): Promise<void> {
    await this.stream.create();
    this.link.listen(answersTo(this.stream.run), answerSchema, (answer) => {
      if (answer) this.roster.hear(answer);
      else this.stream.dropped++;
      this.news.ring();
    });
    this.stopHeartbeat = startHeartbeat((seconds) => {
      this.clock += seconds;
      this.roster.age(seconds);
      this.call();
      this.news.ring();
    });
    this.call();
  }

  private async end(): Promise<void> {
    const { link, stream } = this;
    this.stopHeartbeat();
    this.ending.abort();
    this.phase = "end";
    this.call();
    await new RunStream(link, stream.run, AbortSignal.timeout(1e3 * SECONDS_TO_CLEAN_UP))
      .destroy()
      .catch(() => link.log(`could not delete the stream of run ${stream.run}; its hosts will, once they can`));
    await link.close();
  }
}
