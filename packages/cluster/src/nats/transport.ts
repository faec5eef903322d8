import { type Letter, packBatch } from "../agents/batch.js";
import { BatchTransport } from "../agents/batch-transport.js";
import type { Placement } from "../agents/placement.js";
import { Bell } from "../bell.js";
import type { RunStream } from "./run-stream.js";

/** Where a host stands in its mail. */
export interface Bookmark {
  /** The last batch that it has taken in. */
  readonly sequence: number;
  /** What its agents have not yet received, as a batch. */
  readonly unread: Uint8Array;
}

const mailOf = (slot: number): string => `mail.${slot}`;

/** Keeps each host's mail in the run's stream, so that a host that comes late or comes back misses nothing. */
export class NatsTransport extends BatchTransport {
  private readonly stream: RunStream;
  private readonly slot: number;
  private readonly bell = new Bell();
  /** For each host: the batches that wait for the one in flight, and the promise that all of them are stored. */
  private readonly outboxes: { waiting: Uint8Array[]; stored: Promise<unknown> }[];
  private sequence: number;

  /** It lives until the stream's signal aborts. */
  constructor(stream: RunStream, placement: Placement, slot: number, bookmark?: Bookmark) {
    super(placement, slot);
    this.stream = stream;
    this.slot = slot;
    this.outboxes = placement.map(() => ({ waiting: [], stored: Promise.resolve() }));
    this.sequence = bookmark?.sequence ?? 0;
    if (bookmark) this.accept(bookmark.unread);
    stream.follow(mailOf(slot), this.sequence, ({ bytes, sequence }) => {
      this.sequence = sequence;
      if (!this.accept(bytes)) stream.dropped++;
      this.bell.ring();
    });
  }

  bookmark(): Bookmark {
    return { sequence: this.sequence, unread: packBatch(this.arrived) };
  }

  /** Resolves once the server has stored all that was sent before the call. */
  async settle(): Promise<void> {
    this.flush();
    await Promise.all(this.outboxes.map(({ stored }) => stored));
    this.stream.signal.throwIfAborted();
  }

  /** Frees the mail up to a bookmark that has been saved. */
  forget({ sequence }: Bookmark): Promise<void> {
    return this.stream.trim(mailOf(this.slot), sequence + 1);
  }

  close(): Promise<void> {
    return this.settle();
  }

  protected post(host: number, letters: readonly Letter[]): void {
    const outbox = this.outboxes[host];
    if (outbox.waiting.push(packBatch(letters)) > 1) return;
    const put = () => this.stream.put(mailOf(host), Buffer.concat(outbox.waiting.splice(0)));
    outbox.stored = this.stream.inBackground(outbox.stored.then(put));
  }

  protected poll(): void {
    this.stream.signal.throwIfAborted();
  }

  protected sleep(seconds: number): Promise<void> {
    return this.bell.wait(seconds, this.stream.signal);
  }
}
