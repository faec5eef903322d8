import {
  edgeLabel,
  type Graph,
  InfeasibleError,
  type Projection,
  Random,
  RootedTree,
  type Work,
} from "@tree-admm/core";
import { type EdgeRules, type FixedEdges, warnOfMisspelling, withFixedEdges } from "./fixed-edges.js";
import { BridgeFinder } from "./kernels/bridges.js";
import { requireUndirected } from "./kernels/checks.js";
import { MinHeap } from "./kernels/min-heap.js";
import { MinimumForest } from "./kernels/minimum-forest.js";
import { piecesOf, requireConnected } from "./kernels/reach.js";
import { mark } from "./kernels/weights.js";

const ROUNDS = 8;
const WALKS_PER_YIELD = 1000;

/**
 * The sets of edges, without self-loops, that still connect all nodes when any one edge fails. Approximate: a tree,
 * a greedy cover of its edges by cycles, and the removal of what became spare. It always finds a member.
 */
export function twoEdgeConnected(graph: Graph, options: FixedEdges = {}): Projection {
  warnOfMisspelling("twoEdgeConnected", options);
  requireUndirected(graph, "a 2-edge-connected subgraph");
  return withFixedEdges(graph, options, (rules) => {
    requireConnected(rules.usable);
    const bridges = new BridgeFinder(rules.usable);
    const bridge = bridges.find(new Uint8Array(graph.edgeCount).fill(1));
    if (bridge >= 0) throw new InfeasibleError(`${edgeLabel(graph, bridge)} is a bridge: no cycle passes through it`);
    const augmentation = new Augmentation(rules, bridges);
    return {
      exact: false,
      *choose(weights, out) {
        yield* augmentation.run(weights, out);
        return true;
      },
      holds: (chosen, point) => piecesOf(chosen).count === 1 && bridges.find(point) < 0,
    };
  });
}

/** The first round starts from the minimum tree, and each later one from another tree inside the best member. */
class Augmentation {
  private readonly rules: EdgeRules;
  private readonly bridges: BridgeFinder;
  private readonly forest: MinimumForest;
  private readonly rooted: RootedTree;
  private readonly heap: MinHeap;
  /** 0 for the edges that are taken anyway: the forced, and those of negative weight. */
  private readonly cost: Float64Array;
  private readonly priority: Float64Array;
  private readonly noise: Float64Array;
  private readonly chosen: Uint8Array;
  /** Leads from a node over the covered tree edges above it. */
  private readonly skip: Int32Array;
  private readonly degree: Int32Array;

  constructor(rules: EdgeRules, bridges: BridgeFinder) {
    const { usable: graph } = rules;
    const random = new Random(0);
    this.rules = rules;
    this.bridges = bridges;
    this.forest = new MinimumForest(graph);
    this.rooted = new RootedTree(graph);
    this.heap = new MinHeap(graph.edgeCount);
    this.cost = new Float64Array(graph.edgeCount);
    this.priority = new Float64Array(graph.edgeCount);
    this.noise = Float64Array.from({ length: graph.edgeCount + ROUNDS }, () => random.next());
    this.chosen = new Uint8Array(graph.edgeCount);
    this.skip = new Int32Array(graph.nodeCount);
    this.degree = new Int32Array(graph.nodeCount);
  }

  *run(weights: Float64Array, out: Uint8Array): Work {
    const { cost, priority, noise, chosen, forest } = this;
    const { tail, head } = this.rules.usable;
    const pinned = this.rules.pinned(weights);
    for (let e = 0; e < cost.length; e++) cost[e] = Math.max(0, pinned[e]);
    priority.set(pinned);
    let least = Infinity;
    for (let round = 0; round < ROUNDS; round++) {
      for (let e = 0; e < cost.length; e++) chosen[e] = pinned[e] < 0 && tail[e] !== head[e] ? 1 : 0;
      forest.compute(priority);
      mark(forest, chosen);
      yield* this.cover();
      const total = yield* this.thin(pinned);
      if (total <= least) out.set(chosen);
      least = Math.min(least, total);
      for (let e = 0; e < cost.length; e++) priority[e] = out[e] ? cost[e] * noise[e + round] ** 2 : Infinity;
    }
  }

  /** Adds the edge of least cost per newly covered tree edge until all are covered. Ratios only rise, so they are lazy. */
  private *cover(): Work {
    const { heap, cost, chosen, skip, rooted, forest } = this;
    rooted.assign(forest);
    for (let v = 0; v < skip.length; v++) skip[v] = v;
    const { tail, head } = this.rules.usable;
    heap.clear();
    for (let e = 0; e < cost.length; e++) {
      if (tail[e] === head[e] || rooted.parentEdge[tail[e]] === e || rooted.parentEdge[head[e]] === e) continue;
      heap.push(e, chosen[e] ? -1 : cost[e] / (rooted.depth[tail[e]] + rooted.depth[head[e]]));
    }
    for (let uncovered = forest.length, walks = 1; uncovered > 0; walks++) {
      if (walks % WALKS_PER_YIELD === 0) yield;
      const e = heap.pop();
      const count = this.walk(e, false);
      if (count === 0) continue;
      if (!chosen[e] && heap.size > 0 && cost[e] / count > heap.least) {
        heap.push(e, cost[e] / count);
        continue;
      }
      chosen[e] = 1;
      uncovered -= this.walk(e, true);
    }
  }

  /** Counts the uncovered tree edges on the edge's cycle, and covers them if asked. */
  private walk(edge: number, covering: boolean): number {
    const { depth, parent } = this.rooted;
    const { tail, head } = this.rules.usable;
    let count = 0;
    for (let a = this.above(tail[edge]), b = this.above(head[edge]); a !== b; count++) {
      const deeper = depth[a] >= depth[b] ? a : b;
      if (covering) this.skip[deeper] = parent[deeper];
      a = a + b - deeper;
      b = this.above(parent[deeper]);
    }
    return count;
  }

  private above(v: number): number {
    const { skip } = this;
    let at = v;
    while (skip[at] !== at) {
      skip[at] = skip[skip[at]];
      at = skip[at];
    }
    return at;
  }

  /** Drops the spare edges, heaviest first, and returns the cost of the rest. */
  private *thin(pinned: Float64Array): Work<number> {
    const { heap, chosen, degree } = this;
    const { tail, head } = this.rules.usable;
    heap.clear();
    degree.fill(0);
    for (let e = 0; e < chosen.length; e++) {
      if (!chosen[e]) continue;
      degree[tail[e]]++;
      degree[head[e]]++;
      if (pinned[e] >= 0) heap.push(e, -pinned[e]);
    }
    let total = 0;
    while (heap.size > 0) {
      const e = heap.pop();
      chosen[e] = 0;
      const mayBeSpare = degree[tail[e]] > 2 && degree[head[e]] > 2;
      if (mayBeSpare) yield;
      if (mayBeSpare && this.bridges.find(chosen, tail[e]) < 0) {
        degree[tail[e]]--;
        degree[head[e]]--;
      } else {
        chosen[e] = 1;
        total += pinned[e];
      }
    }
    return total;
  }
}
