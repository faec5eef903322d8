import { InfeasibleError } from "@tree-admm/core";
import { now } from "../bell.js";
import { type Link, messageOf } from "./link.js";
import type { Answer, Call } from "./protocol.js";
import { RunStream } from "./run-stream.js";

/** A host's place in a run. */
export interface Post {
  /** Its signal aborts when the host must drop the work at once. */
  readonly stream: RunStream;
  readonly slot: number;
  /** Aborts when the coordinator asks for an orderly end. */
  readonly stop: AbortSignal;
  /** Seconds left of the time limit, possibly infinite. */
  remaining(): number;
}

export type Duty = (post: Post) => Promise<void>;

/** One host's part in one run: it works on whichever slot the latest call gives it. */
export class Attendance {
  readonly run: string;
  worked = false;
  private readonly link: Link;
  private readonly duty: Duty;
  private readonly timeout: number;
  private readonly stopping = new AbortController();
  private readonly streams: RunStream[] = [];
  private current: { slot: number; quitting: AbortController; ended: Promise<void> } | null = null;
  private failure: Answer["failure"];
  private deadline = Infinity;
  private silence = 0;

  constructor(link: Link, { run, timeout }: Call, duty: Duty) {
    this.link = link;
    this.run = run;
    this.timeout = timeout;
    this.duty = duty;
  }

  /** The slot is −1 for none. */
  follow({ phase, remaining }: Call, slot: number): void {
    this.silence = 0;
    this.deadline = Math.min(this.deadline, now() + (remaining ?? Infinity));
    if (phase === "stop") this.stopping.abort();
    if (slot === this.current?.slot) return;
    void this.leave();
    if (slot < 0 || this.failure !== undefined) return;
    const quitting = new AbortController();
    const stream = new RunStream(this.link, this.run, quitting.signal);
    const post = { stream, slot, stop: this.stopping.signal, remaining: () => Math.max(0, this.deadline - now()) };
    const ended = this.duty(post).catch((error) => {
      if (quitting.signal.aborted) return;
      this.failure = { message: messageOf(error), infeasible: error instanceof InfeasibleError };
      this.link.log(`cannot work on run ${this.run}: ${this.failure.message}`);
    });
    this.current = { slot, quitting, ended };
    this.streams.push(stream);
    this.worked = true;
  }

  standing(): Pick<Answer, "dropped" | "failure"> {
    return { dropped: this.streams.reduce((sum, { dropped }) => sum + dropped, 0), failure: this.failure };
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
    const stream = new RunStream(this.link, this.run, signal);
    await stream.inBackground(stream.destroy());
  }
}
