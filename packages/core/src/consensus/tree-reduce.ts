import { roundToShort } from "./bytes.js";
import { type Query, REQUEST, type Reply } from "./control-messages.js";
import type { Message, Piggyback } from "./message.js";

function add(total: Float64Array, part: Float64Array): void {
  for (let i = Math.min(total.length, part.length) - 1; i >= 0; i--) total[i] += part[i];
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/**
 * One agent's part in a broadcast and convergecast: it passes a query on to its children, and the sum of their replies
 * and its own to its parent. Where messages may be lost, it repeats both until they are acknowledged.
 */
export class TreeReduce {
  readonly status = {
    query: null as Query | null,
    own: null as Reply | null,
    /** Whether `own` has become the sum. */
    summed: false,
    replies: new Map<number, Reply>(),
    /** The neighbours that need the query or the sum no more. */
    acknowledged: new Set<number>(),
  };
  private readonly parent: number;
  private readonly children: readonly number[];
  private readonly lossless: boolean;
  /** For the model's `census`. */
  private readonly combine: typeof add;

  constructor(parent: number, children: readonly number[], lossless: boolean, combine = add) {
    this.parent = parent;
    this.children = children;
    this.lossless = lossless;
    this.combine = combine;
  }

  start(query: Query): void {
    Object.assign(this.status, { query, own: null, summed: false });
    this.status.replies.clear();
    this.status.acknowledged.clear();
  }

  receive({ from, query, reply, acknowledges }: Message): void {
    const { status } = this;
    if (query && from === this.parent && query.id !== status.query?.id) this.start(query);
    if (reply && reply.id === status.query?.id) status.replies.set(from, reply);
    if (this.lossless || from === this.parent) return;
    if (acknowledges === status.query?.id) status.acknowledged.add(from);
    else status.acknowledged.delete(from);
  }

  /**
   * The sum over this agent and all below it, once all have replied. The order of the terms is fixed.
   * With `coarse`, the repair's input is rounded for its way to the parent.
   */
  sum(coarse = false): Reply | null {
    const { status, children } = this;
    const { own, replies } = status;
    if (!own || status.summed) return own;
    if (!children.every((child) => replies.has(child))) return null;
    for (const child of children) this.merge(own, replies.get(child) as Reply);
    if (coarse && this.parent >= 0 && !status.query?.initialization) own.vector.set(own.vector.map(roundToShort));
    status.summed = true;
    return own;
  }

  /** What to piggyback on this round's message to a neighbour, or null. */
  piggyback(neighbour: number): Piggyback | null {
    const { query, own, summed, acknowledged } = this.status;
    if (!query || acknowledged.has(neighbour)) return null;
    const piggyback =
      neighbour === this.parent ? summed && own && { reply: own } : this.children.includes(neighbour) && { query };
    if (piggyback && this.lossless) acknowledged.add(neighbour);
    return piggyback || null;
  }

  private merge(sum: Reply, part: Reply): void {
    const request = this.status.query?.initialization;
    add(sum.totals, part.totals);
    add(sum.parts, part.parts);
    if (request === REQUEST.disclosure) sum.vector = joined(sum.vector, part.vector);
    else (request === REQUEST.census ? this.combine : add)(sum.vector, part.vector);
    sum.proposals.push(...part.proposals);
  }
}
