import { type Envelope, packBatch } from "../agents/batch.js";
import { BatchTransport } from "../agents/batch-transport.js";
import type { Placement } from "../agents/placement.js";
import { Condition } from "../condition.js";
import { mailboxOf } from "./agent-protocol.js";
import type { RunStream } from "./run-stream.js";

/** A host's position in its incoming messages. */
export interface Cursor {
  /** The last batch that it has taken in. */
  readonly sequence: number;
  /** What its agents have not yet received, as a batch. */
  readonly unread: Uint8Array;
}

/** Keeps each host's incoming messages in the run's stream, so one that is late or restarts misses none. */
export class NatsTransport extends BatchTransport {
  private readonly stream: RunStream;
  private readonly slot: number;
  /** Each slot's topic. */
  private readonly inboxes: readonly string[];
  private readonly changed = new Condition();
  /** For each host: the batches that wait for the one in flight, and the promise that all of them are stored. */
  private readonly outboxes: { waiting: Uint8Array[]; stored: Promise<unknown> }[];
  private sequence: number;

  /** It lives until the stream's signal aborts. */
  constructor(stream: RunStream, placement: Placement, slot: number, cursor?: Cursor) {
    super(placement, slot);
    this.stream = stream;
    this.slot = slot;
    this.inboxes = placement.map((agents) => `mail.${mailboxOf(agents)}`);
    this.outboxes = placement.map(() => ({ waiting: [], stored: Promise.resolve() }));
    this.sequence = cursor?.sequence ?? 0;
    if (cursor) this.accept(cursor.unread);
    stream.follow(this.inboxes[slot], this.sequence, ({ bytes, sequence }) => {
      this.sequence = sequence;
      if (!this.accept(bytes)) stream.dropped++;
      this.changed.notifyAll();
    });
  }

  cursor(): Cursor {
    return { sequence: this.sequence, unread: packBatch(this.arrived) };
  }

  /** Resolves once the server has stored all that was sent before the call. */
  async settle(): Promise<void> {
    this.flush();
    await Promise.all(this.outboxes.map(({ stored }) => stored));
    this.stream.signal.throwIfAborted();
  }

  /** Deletes the messages up to a cursor that has been saved. */
  forget({ sequence }: Cursor): Promise<void> {
    return this.stream.trim(this.inboxes[this.slot], sequence + 1);
  }

  close(): Promise<void> {
    return this.settle();
  }

  protected post(host: number, envelopes: readonly Envelope[]): void {
    const outbox = this.outboxes[host];
    if (outbox.waiting.push(packBatch(envelopes)) > 1) return;
    const put = () => this.stream.put(this.inboxes[host], Buffer.concat(outbox.waiting.splice(0)));
    outbox.stored = this.stream.inBackground(outbox.stored.then(put));
  }

  protected poll(): void {
    this.stream.signal.throwIfAborted();
  }

  protected sleep(seconds: number): Promise<void> {
    return this.changed.wait(seconds, this.stream.signal);
  }
}
