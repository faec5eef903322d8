import { createHash } from "node:crypto";
import {
  type AgentPlugin,
  describeDisagreements,
  type Replica,
  replicasOf,
  type Share,
} from "@tree-admm/core/consensus";
import * as z from "zod/mini";
import type { Placement } from "../agents/placement.js";
import { mailboxOf } from "./agent-protocol.js";
import { count, decode, encode, formatVersion } from "./protocol.js";
import type { RunStream } from "./run-stream.js";

const schema = z.object({
  formatVersion,
  slot: count,
  replicas: z.array(z.object({ from: count, to: count, item: z.string(), value: z.string() })),
});

/** Compares the data that a host's agents have in common with their neighbours. Only hashes of it leave the host. */
export class ReplicaCheck {
  private readonly stream: RunStream;
  private readonly slot: number;
  /** Each slot's topic. */
  private readonly topics: readonly string[];
  /** By the slot of the neighbour that they are for, and by the slot that they came from. */
  private readonly own = new Map<number, Replica[]>();
  private readonly received = new Map<number, readonly Replica[]>();

  constructor(
    stream: RunStream,
    placement: Placement,
    slot: number,
    shares: readonly Share[],
    plugins: readonly AgentPlugin[],
  ) {
    const slotOf = new Map(placement.flatMap((agents, slot) => agents.map((agent) => [agent, slot])));
    this.stream = stream;
    this.slot = slot;
    this.topics = placement.map((agents) => `replicas.${mailboxOf(agents)}`);
    for (const replica of shares.flatMap((share) => replicasOf(share, plugins))) {
      const to = slotOf.get(replica.to) ?? slot;
      const value = createHash("sha256")
        .update(stream.run + replica.item + replica.value)
        .digest("base64url");
      if (!this.own.has(to)) this.own.set(to, []);
      this.own.get(to)?.push({ ...replica, value });
    }
  }

  /** It comes before the agents' first messages, so that every host has it by the end of the run. */
  async publish(): Promise<void> {
    const { stream, slot } = this;
    for (const [to, replicas] of this.own) {
      if (to === slot) this.received.set(slot, replicas);
      else await stream.put(this.topics[to], encode({ formatVersion: 1, slot, replicas }));
    }
  }

  /** One sentence for each disagreement with the hosts that have published so far. */
  async warnings(): Promise<string[]> {
    const { received } = this;
    if (received.size < this.own.size) {
      await this.stream.newest(this.topics[this.slot], (bytes) => {
        const message = decode(schema, bytes);
        return message && received.set(message.slot, message.replicas);
      });
    }
    const own = [...this.own].flatMap(([slot, replicas]) => (received.has(slot) ? replicas : []));
    return describeDisagreements(own, [...received.values()].flat());
  }
}
