import type { Random } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";

/** A Steiner arborescence problem: reach every terminal from the source. */
export interface ReachProblem {
  readonly source: number;
  readonly terminals: Int32Array;
  /** The links `start[v]` up to `start[v + 1]` enter node v. */
  readonly start: Int32Array;
  readonly from: Int32Array;
  /** At least 0. */
  readonly cost: Float64Array;
}

const LINKS_PER_YIELD = 200_000;
/** A terminal keeps its turn while its cut is at most this much worse than the next one's. */
const PATIENCE = 1.25;

/**
 * Wong's dual ascent. The nodes that reach a terminal over links of zero reduced cost form a cut that every solution
 * enters, so the cheapest entering link's reduced cost can be added to the bound and taken off all of them.
 * Small cuts go first, since they use up the least.
 */
export class DualAscent {
  /** Valid at every yield: a solution costs at least this plus the reduced costs of its links. +∞ if there is none. */
  bound = 0;
  readonly reduced: Float64Array;
  /** How many links it has looked at. */
  work = 0;
  private readonly problem: ReachProblem;
  private readonly inside: Int32Array;
  private readonly stack: Int32Array;
  private readonly cut: Int32Array;
  private cutSize = 0;
  private stamp = 0;

  constructor(problem: ReachProblem) {
    this.problem = problem;
    this.reduced = problem.cost.slice();
    this.inside = new Int32Array(problem.start.length);
    this.stack = new Int32Array(problem.start.length);
    this.cut = new Int32Array(problem.from.length);
  }

  /**
   * `guide` marks the links of a good solution: a cut that it enters twice cannot be part of a proof that it is
   * optimal, so such cuts go last. `random` varies the order.
   */
  *ascend(guide?: Uint8Array, random?: Random): Generator<void, void, void> {
    const { terminals } = this.problem;
    const queue = new MinHeap(terminals.length);
    const bias = Float64Array.from(terminals, () => 1 + (random?.next() ?? 0));
    for (let t = 0; t < terminals.length; t++) queue.push(t, bias[t] - 2);
    for (let pause = LINKS_PER_YIELD; queue.size > 0 && this.bound < Infinity; ) {
      const t = queue.pop();
      this.stamp++;
      this.cutSize = 0;
      for (let open = this.absorb(terminals[t]); open && this.trimCut(); open = this.raise()) {
        const rank = this.rankCut(guide) * bias[t];
        if (queue.size > 0 && rank > PATIENCE * queue.least) {
          queue.push(t, rank);
          break;
        }
      }
      if (this.work < pause) continue;
      pause = this.work + LINKS_PER_YIELD;
      yield;
    }
  }

  /** Each node's distance from the source under the reduced costs: what reaching it adds to the bound. */
  distances(): Float64Array {
    const { start, from, source } = this.problem;
    const distance = new Float64Array(start.length - 1).fill(Infinity);
    distance[source] = 0;
    for (let changed = true; changed; ) {
      changed = false;
      for (let v = 0; v < distance.length; v++) {
        for (let link = start[v]; link < start[v + 1]; link++) {
          if (distance[from[link]] + this.reduced[link] >= distance[v]) continue;
          distance[v] = distance[from[link]] + this.reduced[link];
          changed = true;
        }
      }
    }
    return distance;
  }

  /** Adds the node and all that reach it for nothing. Returns false once the source is among them. */
  private absorb(first: number): boolean {
    const { inside, stack, cut, reduced, stamp } = this;
    const { start, from, source } = this.problem;
    inside[first] = stamp;
    stack[0] = first;
    for (let height = 1; height > 0; ) {
      const v = stack[--height];
      if (v === source) return false;
      let size = this.cutSize;
      for (let link = start[v], end = start[v + 1]; link < end; link++) {
        if (inside[from[link]] === stamp) continue;
        if (reduced[link] > 0) {
          cut[size++] = link;
        } else {
          inside[from[link]] = stamp;
          stack[height++] = from[link];
        }
      }
      this.cutSize = size;
      this.work += start[v + 1] - start[v];
    }
    return true;
  }

  /** Drops the links that no longer come from outside. Returns false if none is left: there is no solution. */
  private trimCut(): boolean {
    const { cut, inside, stamp, cutSize } = this;
    const { from } = this.problem;
    let kept = 0;
    for (let i = 0; i < cutSize; i++) if (inside[from[cut[i]]] !== stamp) cut[kept++] = cut[i];
    this.work += cutSize;
    this.cutSize = kept;
    if (kept === 0) this.bound = Infinity;
    return kept > 0;
  }

  private rankCut(guide: Uint8Array | undefined): number {
    const { cut, cutSize } = this;
    let entries = 0;
    for (let i = 0; guide && i < cutSize; i++) entries += guide[cut[i]];
    return cutSize + Math.max(0, entries - 1) * cut.length;
  }

  private raise(): boolean {
    const { cut, cutSize, reduced, inside, stamp } = this;
    const { from } = this.problem;
    let step = Infinity;
    for (let i = 0; i < cutSize; i++) if (reduced[cut[i]] < step) step = reduced[cut[i]];
    for (let i = 0; i < cutSize; i++) reduced[cut[i]] -= step;
    this.bound += step;
    for (let i = 0; i < cutSize; i++) {
      if (reduced[cut[i]] <= 0 && inside[from[cut[i]]] !== stamp && !this.absorb(from[cut[i]])) return false;
    }
    return true;
  }
}
