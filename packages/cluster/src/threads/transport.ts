import type { AgentReport } from "@tree-admm/core/consensus";
import { BatchTransport } from "../agents/batch-transport.js";
import type { Placement } from "../agents/placement.js";
import type { Crew } from "./crew.js";

/** A batch, the request to stop, or a thread's last word. */
export type ThreadMessage = Uint8Array | "stop" | AgentReport[];

/** Hands batches from thread to thread without copying them. */
export class ThreadTransport extends BatchTransport {
  /** The reports of the threads that have finished. */
  readonly reports: AgentReport[][] = [];
  /** Aborts when another thread asks this one to stop. */
  readonly stopping = new AbortController();
  private readonly crew: Crew<ThreadMessage>;

  constructor(crew: Crew<ThreadMessage>, placement: Placement) {
    super(placement, crew.self);
    this.crew = crew;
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

  protected post(host: number, batch: Uint8Array<ArrayBuffer>): void {
    this.crew.post(host, batch, [batch.buffer]);
  }

  protected sleep(seconds: number): Promise<void> {
    return this.crew.wait(seconds);
  }
}
