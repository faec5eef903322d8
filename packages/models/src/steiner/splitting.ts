import {
  type Adjacency,
  adjacency,
  type Graph,
  growingPenalty,
  type Iterate,
  type ProximalStep,
  type Splitting,
} from "@tree-admm/core";
import { arborescence, steinerTree } from "@tree-admm/projections";
import type { Region } from "./region.js";

const ITERATIONS = 150;
/** In units of the best tree's mean cost per node. */
const PENALTY = { first: 0.3, last: 3 };

/**
 * Two blocks over the arcs 2e and 2e + 1 of each edge e must agree: a Steiner arborescence, and a spanning one in
 * which a node may hang on a bypass from the root, at the cost of its prize. The convex step keeps a bypassed node
 * from having children. Variables: the first block's arcs, the second's, and the bypasses in node order.
 */
export function steinerSplitting(region: Region, root: number, scale: number): Splitting {
  const { graph, terminals, required } = region.problem;
  const arcCount = 2 * graph.edgeCount;
  const tail = new Int32Array(arcCount + graph.nodeCount).fill(root);
  const head = tail.map((_, arc) => (arc < arcCount || required[arc - arcCount] ? root : arc - arcCount));
  for (let e = 0; e < graph.edgeCount; e++) {
    tail[2 * e] = head[2 * e + 1] = graph.tail[e];
    head[2 * e] = tail[2 * e + 1] = graph.head[e];
  }
  const bypassed: Graph = { nodeCount: graph.nodeCount, edgeCount: tail.length, tail, head, directed: true };
  const arcs = { ...bypassed, edgeCount: arcCount, tail: tail.slice(0, arcCount), head: head.slice(0, arcCount) };
  return {
    blocks: [steinerTree(arcs, { root, terminals }), arborescence(bypassed, { root })],
    edges: arcs.tail.map((_, arc) => region.edges[arc >> 1]),
    convex: new NodeStep(region, arcs, root),
    penalty: growingPenalty(PENALTY.first * scale, PENALTY.last * scale, ITERATIONS),
    iterations: ITERATIONS,
    start: "random",
    repair: repairer(region, arcs, root),
  };
}

/**
 * Minimises Σ cost·x + Σ prize·(1 − y) + the penalties over 0 ≤ x ≤ y ≤ 1, where y is 1 less the bypass of the arc's
 * tail. It separates by node: with t = each arc's free minimiser and a = y's, y solves y − a = 2 Σ max(t − y, 0).
 */
class NodeStep implements ProximalStep {
  private readonly costs: Float64Array;
  private readonly prizes: Float64Array;
  private readonly fixed: Uint8Array;
  private readonly leaving: Adjacency;
  private readonly arcCount: number;

  constructor({ problem }: Region, arcs: Graph, root: number) {
    this.costs = problem.costs;
    this.prizes = problem.prizes;
    this.fixed = problem.required.with(root, 1);
    this.leaving = adjacency(arcs, "out");
    this.arcCount = arcs.edgeCount;
  }

  solve(target: Float64Array, rho: number, relaxed: Float64Array): boolean {
    const { costs, prizes, fixed, arcCount } = this;
    const { start, edge } = this.leaving;
    for (let arc = 0; arc < arcCount; arc++) {
      relaxed[arc] = (target[arc] + target[arcCount + arc] - costs[arc >> 1] / rho) / 2;
    }
    for (let v = 0; v < fixed.length; v++) {
      const used = fixed[v] ? 1 : this.balance(v, 1 - target[2 * arcCount + v] + prizes[v] / rho, relaxed);
      relaxed[2 * arcCount + v] = 1 - used;
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        const arc = edge[slot];
        relaxed[arc] = relaxed[arcCount + arc] = relaxed[arc] <= 0 ? 0 : Math.min(relaxed[arc], used);
      }
    }
    return true;
  }

  /** Newton's method from below, which is exact here: each round drops an arc from the sum, or ends. */
  private balance(v: number, free: number, arcs: Float64Array): number {
    const { start, edge } = this.leaving;
    for (let used = 0; ; ) {
      let sum = free;
      let weight = 1;
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        if (arcs[edge[slot]] <= used) continue;
        sum += 2 * arcs[edge[slot]];
        weight += 2;
      }
      if (sum / weight <= used) return used;
      used = sum / weight;
      if (used >= 1) return 1;
    }
  }
}

/** Settles the nodes of each block, and those of a tree grown along the arcs that the relaxation uses. */
function repairer(region: Region, arcs: Graph, root: number): (iterate: Iterate) => void {
  const { builder } = region;
  const { graph, costs, required, prizes } = region.problem;
  const guided = new Float64Array(graph.edgeCount);
  const wanted = new Uint8Array(graph.nodeCount);
  const bypasses = 2 * arcs.edgeCount;
  return ({ discrete, relaxed }) => {
    builder.member.fill(0);
    for (let arc = 0; arc < arcs.edgeCount; arc++) if (discrete[arc]) builder.member[arcs.head[arc]] = 1;
    region.settle(root);
    for (let v = 0; v < wanted.length; v++) builder.member[v] = 1 - discrete[bypasses + v];
    region.settle(root);
    for (let e = 0; e < guided.length; e++) guided[e] = costs[e] * Math.max(0, 1 - relaxed[2 * e] - relaxed[2 * e + 1]);
    for (let v = 0; v < wanted.length; v++)
      wanted[v] = required[v] || (prizes[v] > 0 && relaxed[bypasses + v] < 0.5) ? 1 : 0;
    builder.grow(guided, root, wanted);
    region.settle(root);
  };
}
