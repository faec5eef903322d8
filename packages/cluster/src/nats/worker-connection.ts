import { InfeasibleError } from "@tree-admm/core";
import { abortAfter, now } from "../condition.js";
import type { Connection } from "./connection.js";
import { messageOf } from "./faults.js";
import type { Announcement, HostAnswer } from "./protocol.js";
import { RunStream } from "./run-stream.js";

/** A slot of a run, as assigned to this host. */
export interface Assignment {
  /** Its signal aborts when the host must drop the work at once. */
  readonly stream: RunStream;
  readonly slot: number;
  /** The number under which the slot's topics are stored. */
  readonly mailbox: number;
  /** Aborts when the coordinator asks for an orderly end. */
  readonly stop: AbortSignal;
  /** Seconds left of the time limit, possibly infinite. */
  remaining(): number;
}

const SECONDS_TO_CLEAN_UP = 30;

export type Task = (assignment: Assignment) => Promise<void>;

/** One host's connection to one run: it works on whichever slot the latest announcement assigns to it. */
export class WorkerConnection {
  readonly run: string;
  worked = false;
  private readonly connection: Connection;
  private readonly task: Task;
  private readonly timeout: number;
  private readonly stopping = new AbortController();
  private readonly streams: RunStream[] = [];
  private current: { slot: number; quitting: AbortController; ended: Promise<void> } | null = null;
  private failure: HostAnswer["failure"];
  private deadline = Infinity;
  private silence = 0;

  constructor(connection: Connection, { run, timeout }: Announcement, task: Task) {
    this.connection = connection;
    this.run = run;
    this.timeout = timeout;
    this.task = task;
  }

  /** The slot is −1 for none. */
  follow({ phase, remaining, mailboxes }: Announcement, slot: number): void {
    this.silence = 0;
    this.deadline = Math.min(this.deadline, now() + (remaining ?? Infinity));
    if (phase === "stop") this.stopping.abort();
    if (slot === this.current?.slot) return;
    void this.leave();
    if (slot < 0 || this.failure !== undefined) return;
    const quitting = new AbortController();
    const stream = new RunStream(this.connection, this.run, quitting.signal);
    const assignment = {
      stream,
      slot,
      mailbox: mailboxes?.[slot] ?? slot,
      stop: this.stopping.signal,
      remaining: () => Math.max(0, this.deadline - now()),
    };
    const ended = this.task(assignment).catch((error) => {
      if (quitting.signal.aborted) return;
      this.failure = { message: messageOf(error), infeasible: error instanceof InfeasibleError };
      this.connection.log(`cannot work on run ${this.run}: ${this.failure.message}`);
    });
    this.current = { slot, quitting, ended };
    this.streams.push(stream);
    this.worked = true;
  }

  status(): Pick<HostAnswer, "dropped" | "failure" | "fault"> {
    const dropped = this.streams.reduce((sum, stream) => sum + stream.dropped, 0);
    return { dropped, failure: this.failure, fault: this.streams.at(-1)?.fault };
  }

  /** Whether the coordinator has now been silent for too long. */
  age(seconds: number): boolean {
    this.silence += seconds;
    return this.silence > this.timeout;
  }

  async leave(): Promise<void> {
    const { current } = this;
    this.current = null;
    current?.quitting.abort();
    await current?.ended;
  }

  /** Deletes the stream of a run whose coordinator could not. */
  async cleanUp(signal: AbortSignal): Promise<void> {
    const stream = new RunStream(this.connection, this.run, abortAfter(SECONDS_TO_CLEAN_UP, signal));
    await stream.inBackground(stream.destroy());
  }
}
