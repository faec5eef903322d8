import type { Run, Work } from "@tree-admm/core";
import { costUnit } from "./cost-unit.js";
import { type ArcProblem, DualAscent } from "./dual-ascent.js";
import type { SteinerProblem } from "./problem.js";

/** Shares of the best objective: what rounding may add to a bound, and the least gain that counts as one. */
const ROUNDING = 1e-11;
const LEAST_GAIN = 1e-10;

/** The instance as a directed problem. Arcs 2i and 2i + 1 are `edges[i]`; then comes an arc for each prize forgone. */
interface Directed extends ArcProblem {
  readonly edges: readonly number[];
  readonly prized: readonly number[];
  /** What every solution costs more than its tree does. */
  readonly surcharge: number;
}

/**
 * Bounds the trees that beat the best one, and narrows down where they can be: an edge is closed, and a node with a
 * prize becomes a terminal, once the reduced costs show that no such tree does otherwise.
 */
export class SteinerBound {
  /** 1 for the edges that a better tree may have. */
  readonly open: Uint8Array;
  private readonly problem: SteinerProblem;
  private readonly run: Run;
  private readonly terminals: Set<number>;
  private readonly unit: number;

  constructor(problem: SteinerProblem, run: Run) {
    const { graph, costs, prizes } = problem;
    this.problem = problem;
    this.run = run;
    this.open = Uint8Array.from(graph.tail, (tail, e) => (tail === graph.head[e] ? 0 : 1));
    this.terminals = new Set(problem.terminals);
    this.unit = costUnit([...costs, ...prizes]);
  }

  /** Ascents from random roots, until `patience` of them have achieved nothing or the steps are spent. */
  *improve(patience: number, mostSteps: number): Work {
    const { run } = this;
    for (let idle = 0, steps = 0; idle < patience && steps < mostSteps; ) {
      const before = run.bound;
      const { objective } = run.best;
      const directed = this.direct(objective);
      const ascent = new DualAscent(directed);
      for (const _ of ascent.ascend(run.random, mostSteps - steps)) {
        this.report(ascent.bound - directed.surcharge, objective);
        yield;
      }
      const bound = ascent.bound - directed.surcharge;
      this.report(bound, objective);
      yield;
      const narrowed = this.narrow(directed, ascent, this.ceiling(objective) - bound);
      if (!narrowed && run.bound === before) idle++;
      steps += ascent.steps + directed.costs.length + 1;
    }
  }

  /** The most that a tree may cost to count as better than one of this objective. */
  private ceiling(objective: number): number {
    return objective - Math.max(this.unit - ROUNDING * objective, LEAST_GAIN * objective);
  }

  /** Every objective is a whole number of units, so a bound rounds up to the next. */
  private report(bound: number, objective: number): void {
    const { unit } = this;
    const safe = Math.min(bound - ROUNDING * objective, this.ceiling(objective));
    const rounded = unit > LEAST_GAIN * objective ? Math.ceil(safe / unit) * unit : safe;
    this.run.raiseBound(Math.min(rounded, objective));
  }

  /**
   * A prize becomes a new terminal, reached for free from its node or at the prize's cost from the root. Without a
   * terminal to be the root, a new node is: it enters the graph at any prize, at a surcharge so high that it does so
   * once, and a last terminal behind all prizes makes sure that it does.
   */
  private direct(objective: number): Directed {
    const { graph, costs: edgeCosts, prizes } = this.problem;
    const edges = Array.from(this.open.keys()).filter((e) => this.open[e]);
    const prized = Array.from(prizes.keys()).filter((v) => prizes[v] > 0 && !this.terminals.has(v));
    const rooted = this.terminals.size > 0;
    const terminals = [...this.terminals];
    const spare = graph.nodeCount + prized.length;
    const root = rooted ? terminals[this.run.random.below(terminals.length)] : spare;
    const edgeCount = 2 * edges.length + (rooted ? 2 : 4) * prized.length;
    const [tail, head, costs] = [new Int32Array(edgeCount), new Int32Array(edgeCount), new Float64Array(edgeCount)];
    let count = 0;
    const add = (from: number, to: number, cost: number): void => {
      tail[count] = from;
      head[count] = to;
      costs[count++] = cost;
    };
    for (const e of edges) {
      add(graph.tail[e], graph.head[e], edgeCosts[e]);
      add(graph.head[e], graph.tail[e], edgeCosts[e]);
    }
    for (const [i, v] of prized.entries()) add(root, graph.nodeCount + i, prizes[v]);
    for (const [i, v] of prized.entries()) {
      terminals.push(graph.nodeCount + i);
      add(v, graph.nodeCount + i, 0);
      if (rooted) continue;
      add(root, v, objective);
      add(v, spare + 1, 0);
    }
    if (!rooted) terminals.push(spare + 1);
    const arcs = { nodeCount: spare + 2, edgeCount, tail, head, directed: true };
    return { graph: arcs, costs, root, terminals, edges, prized, surcharge: rooted ? 0 : objective };
  }

  /** A solution with an arc costs the bound, plus the reduced cost of a path from the root over it to a terminal. */
  private narrow({ graph, edges, prized }: Directed, ascent: DualAscent, slack: number): boolean {
    const [before, after] = [ascent.distances("root"), ascent.distances("terminals")];
    const useless = (arc: number): boolean =>
      before[graph.tail[arc]] + ascent.reduced[arc] + after[graph.head[arc]] > slack;
    const closed = edges.filter((_, i) => useless(2 * i) && useless(2 * i + 1));
    const promoted = prized.filter((_, i) => useless(2 * edges.length + i));
    for (const e of closed) this.open[e] = 0;
    for (const v of promoted) this.terminals.add(v);
    return closed.length + promoted.length > 0;
  }
}
