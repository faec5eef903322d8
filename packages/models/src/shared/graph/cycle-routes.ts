import type { Cycle, RootedTree } from "@tree-admm/core";

/**
 * Which pairs of nodes have their route over each edge of the tree, as a bit set for each slot. Several roots count as
 * one node. A route shares one stretch with a cycle. It is rerouted exactly when an edge of that stretch leaves, and
 * then takes the rest of the cycle instead, whichever edge that was.
 */
export class CycleRoutes {
  /** After `collect`: pair `pair[k]` runs over the cycle's positions from `first[k]` up to `end[k]`. */
  readonly pair: Int32Array;
  readonly first: Int32Array;
  readonly end: Int32Array;
  /** The words of one bit set. A call takes about this many steps for each position of the cycle. */
  readonly words: number;
  private readonly pairs: readonly { readonly from: number; readonly to: number }[];
  private readonly bits: Int32Array;
  /** Where each position's bit set begins, and the same for the positions asked for. */
  private readonly rows: Int32Array;
  private readonly wanted: Int32Array;
  private readonly joinedAt = new Int32Array(32);

  constructor(nodeCount: number, pairs: CycleRoutes["pairs"]) {
    this.pairs = pairs;
    this.words = Math.ceil(pairs.length / 32);
    this.bits = new Int32Array(nodeCount * this.words);
    this.pair = new Int32Array(pairs.length);
    this.first = new Int32Array(pairs.length);
    this.end = new Int32Array(pairs.length);
    this.rows = new Int32Array(nodeCount);
    this.wanted = new Int32Array(nodeCount);
  }

  /** A route takes a node's parent edge if exactly one of its ends is in that node's subtree. */
  reset({ order, parent, rootCount }: RootedTree, parentSlot: Int32Array): void {
    const { bits, words } = this;
    bits.fill(0);
    this.pairs.forEach(({ from, to }, f) => {
      if (parent[from] >= 0) bits[parentSlot[from] * words + (f >> 5)] ^= 1 << f;
      if (parent[to] >= 0) bits[parentSlot[to] * words + (f >> 5)] ^= 1 << f;
    });
    for (let i = order.length - 1; i >= rootCount; i--) {
      const up = parent[order[i]];
      if (parent[up] >= 0) this.toggle(parentSlot[up], parentSlot[order[i]]);
    }
  }

  /** Lists the pairs that run over a position whose `change` is finite, and returns their number. */
  collect(cycle: Cycle, change: Float64Array): number {
    let count = 0;
    for (let j = 0; j < cycle.length; j++) if (change[j] < Infinity) this.wanted[count++] = cycle.slots[j] * this.words;
    return this.list(cycle, count);
  }

  /** Follows an exchange. Lists the pairs that it rerouted, with their old stretches, and returns their number. */
  exchange(cycle: Cycle, position: number): number {
    const { slots, length } = cycle;
    this.wanted[0] = slots[position] * this.words;
    const count = this.list(cycle, 1);
    for (let j = 0; count > 0 && j < length; j++) if (j !== position) this.toggle(slots[j], slots[position]);
    return count;
  }

  private toggle(slot: number, by: number): void {
    const { bits, words } = this;
    for (let w = 0; w < words; w++) bits[slot * words + w] ^= bits[by * words + w];
  }

  private list({ slots, length }: Cycle, wantedCount: number): number {
    const { bits, words, rows, wanted, joinedAt, pair, first, end } = this;
    for (let j = 0; j < length; j++) rows[j] = slots[j] * words;
    let count = 0;
    for (let w = 0; w < words; w++) {
      let mask = 0;
      for (let i = 0; i < wantedCount; i++) mask |= bits[wanted[i] + w];
      for (let j = 0, before = 0; mask !== 0; j++) {
        const here = j < length ? bits[rows[j] + w] & mask : 0;
        for (let joining = here & ~before; joining !== 0; joining &= joining - 1) {
          joinedAt[31 - Math.clz32(joining & -joining)] = j;
        }
        const parting = before & ~here;
        for (let rest = parting; rest !== 0; rest &= rest - 1) {
          const bit = 31 - Math.clz32(rest & -rest);
          pair[count] = 32 * w + bit;
          first[count] = joinedAt[bit];
          end[count++] = j;
        }
        mask ^= parting;
        before = here;
      }
    }
    return count;
  }
}
