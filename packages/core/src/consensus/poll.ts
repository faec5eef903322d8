import type { Message, Rider } from "./message.js";
import type { Query, Reply } from "./poll-format.js";

function add(sum: Reply, part: Reply): void {
  for (const key of ["figures", "parts", "survey"] as const) {
    const [target, source] = [sum[key], part[key]];
    for (let i = Math.min(target.length, source.length) - 1; i >= 0; i--) target[i] += source[i];
  }
  sum.proposals.push(...part.proposals);
}

/**
 * One agent's place in the polls: it passes a query on to its children, and the sum of their replies and its own back
 * to its parent. Where messages may be lost, it repeats both until the other side shows that they came.
 */
export class Poll {
  readonly status = {
    query: null as Query | null,
    own: null as Reply | null,
    /** Whether `own` has become the sum. */
    summed: false,
    replies: new Map<number, Reply>(),
    /** The neighbours that need the query or the sum no more. */
    served: new Set<number>(),
  };
  private readonly parent: number;
  private readonly children: readonly number[];
  private readonly lossless: boolean;

  constructor(parent: number, children: readonly number[], lossless: boolean) {
    this.parent = parent;
    this.children = children;
    this.lossless = lossless;
  }

  pose(query: Query): void {
    Object.assign(this.status, { query, own: null, summed: false });
    this.status.replies.clear();
    this.status.served.clear();
  }

  hear({ from, query, reply, holds }: Message): void {
    const { status } = this;
    if (query && from === this.parent && query.id !== status.query?.id) this.pose(query);
    if (reply && reply.id === status.query?.id) status.replies.set(from, reply);
    if (this.lossless || from === this.parent) return;
    if (holds === status.query?.id) status.served.add(from);
    else status.served.delete(from);
  }

  /** The sum over this agent and all below it, once all have replied. The order of the terms is fixed. */
  sum(): Reply | null {
    const { status, children } = this;
    const { own, replies } = status;
    if (!own || status.summed) return own;
    if (!children.every((child) => replies.has(child))) return null;
    for (const child of children) add(own, replies.get(child) as Reply);
    status.summed = true;
    return own;
  }

  /** What is to ride on this round's message to a neighbour, or null. */
  rider(neighbour: number): Rider | null {
    const { query, own, summed, served } = this.status;
    if (!query || served.has(neighbour)) return null;
    const rider =
      neighbour === this.parent ? summed && own && { reply: own } : this.children.includes(neighbour) && { query };
    if (rider && this.lossless) served.add(neighbour);
    return rider || null;
  }
}
