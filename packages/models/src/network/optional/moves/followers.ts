import type { RowMatrix } from "@tree-admm/local-search";
import { tolerated } from "../../flows/loads.js";
import type { Reach } from "../../limits/contract.js";
import type { WorkingTree } from "./working-tree.js";

/** A limit that follows a working tree through its journal. */
export interface Follower {
  /** Exactly 0 if the limit holds. */
  readonly excess: number;
  /** Takes in the journal, and returns its steps. It may give up, with the excess +∞, once that is sure to pass `most`. */
  update(most: number): number;
  /** After `update`, and before the tree's own `undo`. */
  undo(): void;
}

/** The excess is the sum of the distances beyond the limit, in typical edges. */
export class ReachFollower implements Follower {
  excess = 0.5;
  /** −∞ outside the tree. */
  private readonly distance: Float64Array;
  private readonly most: number;
  private readonly stack: Int32Array;
  /** The nodes that the last update has moved, with their distances before it. */
  private readonly moved: Int32Array;
  private readonly isMoved: Uint8Array;
  private readonly before: Float64Array;
  private movedCount = 0;
  private broken = 0;
  private brokenBefore = 0;
  private excessBefore = 0.5;

  constructor(
    private readonly tree: WorkingTree,
    private readonly reach: Reach,
  ) {
    const { length } = tree.parent;
    this.excess = 0;
    this.most = tolerated(reach.limit);
    this.distance = new Float64Array(length).fill(-Infinity);
    this.stack = new Int32Array(length);
    this.moved = new Int32Array(length);
    this.isMoved = new Uint8Array(length);
    this.before = new Float64Array(length);
  }

  update(most: number): number {
    const { tree, distance, stack } = this;
    const { parent, edge, changed, firstChild, nextSibling } = tree;
    const { lengths } = this.reach;
    while (this.movedCount > 0) this.isMoved[this.moved[--this.movedCount]] = 0;
    this.brokenBefore = this.broken;
    this.excessBefore = this.excess;
    let steps = tree.changes;
    for (let entry = 0; entry < tree.changes; entry++) {
      if (tree.edgeAfter[entry] === tree.before.edge[entry] && parent[changed[entry]] === tree.before.parent[entry])
        continue;
      stack[0] = changed[entry];
      for (let size = 1; size > 0; steps += 2) {
        const v = stack[--size];
        const up = parent[v];
        const own = up >= 0 ? distance[up] + (lengths ? lengths[edge[v]] : 1) : edge[v] >= 0 ? 0 : -Infinity;
        if (own === distance[v]) continue;
        this.move(v, own);
        if (this.excess > most + this.excessBefore) {
          this.excess = Infinity;
          return steps;
        }
        for (let child = firstChild[v]; child >= 0; child = nextSibling[child]) stack[size++] = child;
      }
    }
    return steps;
  }

  undo(): void {
    const { moved, distance, before } = this;
    for (let i = 0; i < this.movedCount; i++) distance[moved[i]] = before[moved[i]];
    this.broken = this.brokenBefore;
    this.excess = this.excessBefore;
  }

  private move(v: number, to: number): void {
    const { most } = this;
    const from = this.distance[v];
    if (!this.isMoved[v]) {
      this.isMoved[v] = 1;
      this.moved[this.movedCount++] = v;
      this.before[v] = from;
    }
    this.distance[v] = to;
    if (from <= most && to <= most) return;
    const change = (Math.max(to, most) - Math.max(from, most)) / this.reach.unit;
    this.broken += Number(to > most) - Number(from > most);
    this.excess = this.broken > 0 ? Math.max(Number.MIN_VALUE, this.excess + change) : 0;
  }
}

/** The excess is the sum of the rows' excesses. */
export class RowFollower implements Follower {
  excess = 0.5;
  /** a·z − b */
  private readonly surplus: Float64Array;
  private broken = 0;

  constructor(
    private readonly tree: WorkingTree,
    private readonly matrix: RowMatrix,
  ) {
    this.surplus = matrix.limit.map((limit) => -limit);
    this.excess = this.surplus.reduce((sum, own) => sum + Math.max(0, own), 0);
    this.broken = this.surplus.filter((own) => own > 0).length;
  }

  update(): number {
    return this.replay(1);
  }

  undo(): void {
    this.replay(-1);
  }

  private replay(sign: number): number {
    const { changes, before, edgeAfter } = this.tree;
    let steps = changes;
    for (let entry = 0; entry < changes; entry++) {
      if (before.edge[entry] === edgeAfter[entry]) continue;
      steps += this.shift(before.edge[entry], -sign) + this.shift(edgeAfter[entry], sign);
    }
    return steps;
  }

  private shift(e: number, sign: number): number {
    const { surplus } = this;
    const { start, index, value } = this.matrix.byEdge;
    if (e < 0 || e + 1 >= start.length) return 0;
    for (let k = start[e]; k < start[e + 1]; k++) {
      const from = surplus[index[k]];
      const to = from + sign * value[k];
      surplus[index[k]] = to;
      if (from <= 0 && to <= 0) continue;
      this.broken += Number(to > 0) - Number(from > 0);
      this.excess = this.broken > 0 ? Math.max(Number.MIN_VALUE, this.excess + Math.max(0, to) - Math.max(0, from)) : 0;
    }
    return 2 * (start[e + 1] - start[e]);
  }
}
