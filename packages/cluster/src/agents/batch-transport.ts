import type { Transport } from "@tree-admm/core/consensus";
import { now } from "../bell.js";
import { type Letter, unpackBatch } from "./batch.js";
import type { Placement } from "./placement.js";

/** A transport that sends each other host one batch per flush, with a message for many of its agents in it once. */
export abstract class BatchTransport implements Transport {
  /** Letters for this host's agents that they have not yet received. */
  protected arrived: Letter[] = [];
  private readonly self: number;
  private readonly hostOf: number[] = [];
  private readonly outgoing: Letter[][];

  constructor(placement: Placement, self: number) {
    this.self = self;
    this.outgoing = placement.map(() => []);
    for (const [host, agents] of placement.entries()) for (const agent of agents) this.hostOf[agent] = host;
  }

  send(_from: number, to: number, bytes: Uint8Array): void {
    const host = this.hostOf[to];
    const letters = host === this.self ? this.arrived : this.outgoing[host];
    const last = letters.at(-1);
    if (last?.bytes === bytes) last.to.push(to);
    else letters.push({ to: [to], bytes });
  }

  flush(): void {
    for (const [host, letters] of this.outgoing.entries()) {
      if (letters.length > 0) this.post(host, letters.splice(0));
    }
  }

  receive(deliver: (to: number, bytes: Uint8Array) => void): void {
    this.poll();
    for (const { to, bytes } of this.arrived.splice(0)) for (const agent of to) deliver(agent, bytes);
  }

  async wait(milliseconds: number): Promise<boolean> {
    const deadline = now() + milliseconds / 1e3;
    for (this.poll(); this.arrived.length === 0; this.poll()) {
      if (now() >= deadline) return false;
      await this.sleep(deadline - now());
    }
    return true;
  }

  abstract close(): Promise<void>;

  protected abstract post(host: number, letters: readonly Letter[]): void;

  /** Accepts the batches that are waiting, and throws if the transport has failed. */
  protected abstract poll(): void;

  /** Resolves when there may be news, or after this long. */
  protected abstract sleep(seconds: number): Promise<void>;

  /** Takes in a batch from another host. False if it is malformed, or for agents that are not here. */
  protected accept(batch: Uint8Array): boolean {
    const letters = unpackBatch(batch);
    if (!letters?.every(({ to }) => to.every((agent) => this.hostOf[agent] === this.self))) return false;
    for (const letter of letters) this.arrived.push(letter);
    return true;
  }
}
