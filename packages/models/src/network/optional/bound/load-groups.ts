import type { Core } from "./core.js";

/**
 * The core's loads in groups of neighbours, each of which is a commodity. A group is a run of places in the core's
 * order. Each source has up to `most` of them, of about equal load.
 */
export class LoadGroups {
  /** Each group's load. */
  readonly sizes: number[] = [];
  /** By place: the group, and the load of all places before it. */
  private readonly groupAt: Int32Array;
  private readonly loadBefore: Float64Array;
  /** Each group's first place, and the place after its last. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(
    private readonly core: Core,
    most: number,
  ) {
    const { order, loads, isSource, end } = core;
    const { sizes, starts, ends } = this;
    this.groupAt = new Int32Array(order.length);
    this.loadBefore = new Float64Array(order.length + 1);
    for (const [at, v] of order.entries()) this.loadBefore[at + 1] = this.loadBefore[at] + loads[v];
    let [room, isFresh] = [0, true];
    for (const [at, v] of order.entries()) {
      if (isSource[v]) [room, isFresh] = [(this.loadBefore[end[v]] - this.loadBefore[at]) / most, true];
      if (loads[v] > 0 && (isFresh || sizes[sizes.length - 1] + loads[v] / 2 > room)) {
        sizes.push(0);
        starts.push(at);
        isFresh = false;
      }
      this.groupAt[at] = sizes.length - 1;
      if (loads[v] === 0) continue;
      sizes[sizes.length - 1] += loads[v];
      ends[sizes.length - 1] = at + 1;
    }
  }

  /** For a node with a load. */
  groupOf(v: number): number {
    return this.groupAt[this.core.place[v]];
  }

  /** The first group that the node can feed, and the one after the last. */
  fedBy(v: number): [first: number, end: number] {
    const { first, end } = this.core;
    const lowest = this.groupAt[first[v]];
    return [lowest >= 0 && this.ends[lowest] > first[v] ? lowest : lowest + 1, this.groupAt[end[v] - 1] + 1];
  }

  /** How much of a group the node can feed. */
  loadFedBy(v: number, group: number): number {
    const { first, end } = this.core;
    return (
      this.loadBefore[Math.min(end[v], this.ends[group])] - this.loadBefore[Math.max(first[v], this.starts[group])]
    );
  }
}
