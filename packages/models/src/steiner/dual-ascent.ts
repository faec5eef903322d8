import { type Adjacency, adjacency, type Graph, type Random, type Work } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";

/** A directed Steiner problem: the cheapest arcs that lead from the root to every terminal. */
export interface ArcProblem {
  readonly graph: Graph;
  readonly costs: Float64Array;
  readonly root: number;
  readonly terminals: readonly number[];
}

/** A terminal keeps its turn until its cut is this much larger than the next one's. */
const PATIENCE = 1.25;
const STEPS_PER_YIELD = 200_000;

/**
 * Wong's dual ascent. The nodes that reach a terminal at no reduced cost form a set that any solution must enter, so
 * the least reduced cost into it can move from all its entering arcs to the bound. Small cuts go first, since they
 * use up the fewest arcs. The bound and the reduced costs are valid at every moment.
 */
export class DualAscent {
  /** +∞ when a terminal is out of the root's reach. */
  bound = 0;
  readonly reduced: Float64Array;
  /** Arcs looked at so far. */
  steps = 0;
  private readonly problem: ArcProblem;
  private readonly entering: Adjacency;
  private readonly active: Uint8Array;
  /** The set in hand: the nodes that carry the present stamp, and the arcs into them. */
  private readonly stamps: Int32Array;
  private stamp = 0;
  private readonly stack: Int32Array;
  private readonly cut: Int32Array;
  private cutSize = 0;

  constructor(problem: ArcProblem) {
    const { nodeCount, edgeCount } = problem.graph;
    this.problem = problem;
    this.reduced = problem.costs.slice();
    this.entering = adjacency(problem.graph, "in");
    this.active = new Uint8Array(nodeCount);
    this.stamps = new Int32Array(nodeCount);
    this.stack = new Int32Array(nodeCount);
    this.cut = new Int32Array(edgeCount);
  }

  /** Goes on until the root reaches every terminal at no reduced cost, or the steps are spent. */
  *ascend(random: Random, mostSteps: number): Work {
    const { active } = this;
    const { root, terminals, graph } = this.problem;
    const waiting = new MinHeap(graph.nodeCount);
    active[root] = 1;
    for (const terminal of terminals) {
      if (terminal !== root) waiting.push(terminal, random.next());
      active[terminal] = 1;
    }
    let nextYield = STEPS_PER_YIELD;
    while (waiting.size > 0 && this.steps < mostSteps && this.bound < Infinity) {
      const terminal = waiting.pop();
      const largest = waiting.size > 0 ? PATIENCE * waiting.least : Infinity;
      this.stamp++;
      this.cutSize = 0;
      let alone = this.absorb(terminal) && this.tighten();
      const pause = this.steps + STEPS_PER_YIELD;
      while (alone && this.cutSize <= largest && this.bound < Infinity && this.steps < pause) {
        this.raise();
        alone = this.tighten();
      }
      if (alone) waiting.push(terminal, this.cutSize + random.next());
      else active[terminal] = 0;
      if (this.steps <= nextYield) continue;
      nextYield = this.steps + STEPS_PER_YIELD;
      yield;
    }
  }

  /** Each node's least reduced cost from the root, or else to its nearest terminal. */
  distances(from: "root" | "terminals"): Float64Array {
    const { graph, root, terminals } = this.problem;
    const { start, edge, node } = from === "root" ? adjacency(graph, "out") : this.entering;
    const distance = new Float64Array(graph.nodeCount).fill(Infinity);
    const heap = new MinHeap(graph.nodeCount);
    for (const source of from === "root" ? [root] : terminals.filter((v) => v !== root)) {
      distance[source] = 0;
      heap.push(source, 0);
    }
    while (heap.size > 0) {
      const v = heap.pop();
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        const total = distance[v] + this.reduced[edge[slot]];
        if (total >= distance[node[slot]]) continue;
        distance[node[slot]] = total;
        heap.push(node[slot], total);
      }
    }
    return distance;
  }

  /** Adds the node and all that reach it for free. Returns false on meeting the root or another active terminal. */
  private absorb(first: number): boolean {
    const { stamps, stamp, stack, cut, reduced, active } = this;
    const { start, edge, node } = this.entering;
    let { cutSize } = this;
    stamps[first] = stamp;
    stack[0] = first;
    for (let height = 1; height > 0; ) {
      const v = stack[--height];
      this.steps += start[v + 1] - start[v];
      for (let slot = start[v], stop = start[v + 1]; slot < stop; slot++) {
        const from = node[slot];
        if (stamps[from] === stamp) continue;
        if (reduced[edge[slot]] > 0) {
          cut[cutSize++] = slot;
          continue;
        }
        if (active[from]) return false;
        stamps[from] = stamp;
        stack[height++] = from;
      }
    }
    this.cutSize = cutSize;
    return true;
  }

  /** Follows the cut's arcs that have become free, and drops those that now lie inside. False as for `absorb`. */
  private tighten(): boolean {
    const { stamps, stamp, cut, reduced, active } = this;
    const { edge, node } = this.entering;
    for (let i = 0, size = this.cutSize; i < size; i++) {
      const from = node[cut[i]];
      if (reduced[edge[cut[i]]] > 0 || stamps[from] === stamp) continue;
      if (active[from] || !this.absorb(from)) return false;
    }
    let kept = 0;
    for (let i = 0; i < this.cutSize; i++) if (stamps[node[cut[i]]] !== stamp) cut[kept++] = cut[i];
    this.steps += this.cutSize;
    this.cutSize = kept;
    return true;
  }

  private raise(): void {
    const { cut, cutSize, reduced } = this;
    const { edge } = this.entering;
    let least = Infinity;
    for (let i = 0; i < cutSize; i++) if (reduced[edge[cut[i]]] < least) least = reduced[edge[cut[i]]];
    for (let i = 0; i < cutSize; i++) reduced[edge[cut[i]]] -= least;
    this.bound += least;
  }
}
