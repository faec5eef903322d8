import { availableParallelism } from "node:os";
import type { AgentReport } from "@tree-admm/core/consensus";
import { type Letter, packBatch } from "../agents/batch.js";
import { BatchTransport } from "../agents/batch-transport.js";
import type { Placement } from "../agents/placement.js";
import { now } from "../bell.js";
import type { Crew } from "./crew.js";

/** A batch, the request to stop, or a thread's last word. */
export type ThreadMessage = Uint8Array | "stop" | AgentReport[];

const HEADROOM = 0.125;
/** In lockstep the other thread is seldom further behind than this, and waking from a sleep takes about as long. */
const SPIN_SECONDS = 5e-4;

/** Carries batches over the channels of a crew. */
export class ThreadTransport extends BatchTransport {
  /** The reports of the threads that have finished. */
  readonly reports: AgentReport[][] = [];
  /** Aborts when another thread asks this one to stop. */
  readonly stopping = new AbortController();
  private readonly crew: Crew<ThreadMessage>;
  /** Waiting actively pays only while every thread has a core. */
  private readonly spin: number;
  private readonly buffers: Uint8Array[] = [];

  constructor(crew: Crew<ThreadMessage>, placement: Placement) {
    super(placement, crew.self);
    this.crew = crew;
    this.spin = placement.length <= availableParallelism() ? SPIN_SECONDS : 0;
  }

  close(): Promise<void> {
    return this.crew.dismiss();
  }

  poll(): void {
    this.crew.poll();
    for (const inbox of this.crew.inboxes) {
      for (const message of inbox.splice(0)) {
        if (message === "stop") this.stopping.abort();
        else if (Array.isArray(message)) this.reports.push(message);
        else this.accept(message);
      }
    }
  }

  /**
   * The batch is copied, not transferred: once a thread has given a buffer away, V8 adds a check to every access to any
   * typed array there, which costs the agents more than the copy.
   */
  protected post(host: number, letters: readonly Letter[]): void {
    const reuse = (size: number): Uint8Array => {
      // The copy takes the whole buffer, so one is kept only while it nearly fits.
      const spare = this.buffers[host]?.length - size;
      if (!(spare >= 0 && spare <= 2 * HEADROOM * size))
        this.buffers[host] = new Uint8Array(Math.ceil((1 + HEADROOM) * size));
      return this.buffers[host].subarray(0, size);
    };
    this.crew.post(host, packBatch(letters, reuse));
  }

  protected async sleep(seconds: number): Promise<void> {
    const { crew } = this;
    for (const end = now() + Math.min(seconds, this.spin); now() < end; ) {
      crew.poll();
      if (crew.inboxes.some((inbox) => inbox.length > 0)) return;
    }
    await crew.wait(seconds);
  }
}
