import { type Adjacency, adjacency, type Graph, type Work } from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import { Pace } from "../pace.js";
import { steinerProblem } from "../problem.js";
import type { Decisions, Subproblem } from "./subproblem.js";

/**
 * Carries out the decisions, applies the degree tests, and numbers what is left afresh. Of all trees that obey the
 * decisions, a best one survives, unless it is a single node that is no terminal.
 */
export function* shrink(from: Subproblem, decisions: Decisions): Work<Subproblem> {
  const shrinking = new Shrinking(from, decisions);
  yield* shrinking.dropParallelEdges();
  yield* shrinking.peelLeaves();
  return yield* shrinking.joinChains();
}

class Shrinking {
  private readonly from: Subproblem;
  /** After the contractions. An edge that is gone is a self-loop. */
  private readonly graph: Graph;
  private readonly arcs: Adjacency;
  private readonly degree: Int32Array;
  private readonly required: Uint8Array;
  private terminalCount = 0;
  private readonly fixed: number[] = [];
  private offset: number;
  /** 1 at the nodes that every tree has, even if they are merged into others. */
  private readonly certain: Uint8Array;
  private readonly pace = new Pace();

  constructor(from: Subproblem, { deleted, contracted, promoted }: Decisions) {
    const { nodeCount, edgeCount } = from.graph;
    const sets = new UnionFind(nodeCount);
    this.from = from;
    this.offset = from.offset;
    this.required = new Uint8Array(nodeCount);
    this.certain = new Uint8Array(nodeCount);
    for (const e of contracted) if (sets.union(from.graph.tail[e], from.graph.head[e])) this.fix(e);
    const ends = contracted.flatMap((e) => [from.graph.tail[e], from.graph.head[e]]);
    for (const v of [...from.terminals, ...promoted, ...ends]) {
      this.certain[v] = 1;
      this.require(sets.find(v));
    }
    const [tail, head] = [new Int32Array(edgeCount), new Int32Array(edgeCount)];
    for (let e = 0; e < edgeCount; e++) {
      if (deleted[e]) continue;
      tail[e] = sets.find(from.graph.tail[e]);
      head[e] = sets.find(from.graph.head[e]);
    }
    this.graph = { nodeCount, edgeCount, tail, head, directed: false };
    this.arcs = adjacency(this.graph);
    this.degree = this.arcs.start.subarray(1).map((end, v) => end - this.arcs.start[v]);
  }

  *dropParallelEdges(): Work {
    const { start, edge, node } = this.arcs;
    const { costs } = this.from;
    const seenFrom = new Int32Array(this.graph.nodeCount).fill(-1);
    const cheapest = new Int32Array(this.graph.nodeCount);
    for (let v = 0; v < seenFrom.length; v++) {
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        const to = node[slot];
        if (to < v) continue;
        const rival = seenFrom[to] === v ? cheapest[to] : -1;
        seenFrom[to] = v;
        cheapest[to] = rival >= 0 && costs[rival] <= costs[edge[slot]] ? rival : edge[slot];
        if (rival >= 0) this.delete(rival + edge[slot] - cheapest[to]);
      }
      if (this.pace.due(1 + start[v + 1] - start[v])) yield;
    }
  }

  /** A terminal needs its only edge if there is another terminal. Any other leaf goes unless its prize pays for it. */
  *peelLeaves(): Work {
    const { degree, required, graph } = this;
    const { costs, prizes } = this.from;
    for (let first = 0; first < degree.length; first++) {
      for (let v = first; degree[v] === 1; ) {
        const e = this.edgeAt(v, -1);
        const next = graph.tail[e] + graph.head[e] - v;
        if (required[v] ? this.terminalCount === 1 : prizes[v] > costs[e]) break;
        this.delete(e);
        if (required[v]) {
          this.fix(e);
          this.require(next);
          required[v] = 0;
          this.terminalCount--;
        }
        v = next;
        if (this.pace.due(8)) yield;
      }
    }
  }

  /** Makes one edge of each path whose inner nodes have degree 2 and no prize that is worth an edge of its own. */
  *joinChains(): Work<Subproblem> {
    const { from, graph, degree, required, certain } = this;
    const { start, edge } = this.arcs;
    const { costs, prizes } = from;
    const number = new Int32Array(graph.nodeCount).fill(-1);
    const nodes: number[] = [];
    for (let v = 0; v < graph.nodeCount; v++) {
      if (required[v] || (degree[v] > 0 && !this.isInner(v))) number[v] = nodes.push(v) - 1;
      else if (!certain[v]) this.offset += prizes[v];
      if (this.pace.due(4)) yield;
    }
    const [tail, head] = [new Int32Array(graph.edgeCount), new Int32Array(graph.edgeCount)];
    const pathCosts = new Float64Array(graph.edgeCount);
    const pathStart = new Int32Array(graph.edgeCount + 1);
    const original = new Int32Array(from.original.length);
    let count = 0;
    for (const v of nodes) {
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        if (this.isGone(edge[slot])) continue;
        let length = pathStart[count];
        let cost = 0;
        let at = v;
        for (let e = edge[slot]; ; e = this.edgeAt(at, -1)) {
          at = graph.tail[e] + graph.head[e] - at;
          for (let i = from.pathStart[e]; i < from.pathStart[e + 1]; i++) original[length++] = from.original[i];
          this.delete(e);
          cost += number[at] < 0 ? costs[e] - prizes[at] : costs[e];
          if (number[at] >= 0) break;
        }
        if (at === v) continue;
        tail[count] = number[v];
        head[count] = number[at];
        pathCosts[count] = cost;
        pathStart[++count] = length;
      }
      if (this.pace.due(1 + 4 * (start[v + 1] - start[v]))) yield;
    }
    // A problem has a node even if nothing is left.
    const prizesLeft = new Float64Array(Math.max(1, nodes.length));
    for (const v of nodes) if (!required[v]) prizesLeft[number[v]] = prizes[v];
    const terminals = nodes.filter((v) => required[v]).map((v) => number[v]);
    const smaller = {
      nodeCount: prizesLeft.length,
      edgeCount: count,
      tail: tail.slice(0, count),
      head: head.slice(0, count),
      directed: false,
    };
    const fixed = new Int32Array(from.fixed.length + this.fixed.length);
    fixed.set(from.fixed);
    fixed.set(this.fixed, from.fixed.length);
    // A spread would give each subproblem a hidden class of its own, and the hot loops would be compiled anew for each.
    return Object.assign(steinerProblem(smaller, pathCosts.slice(0, count), terminals, prizesLeft), {
      offset: this.offset,
      fixed,
      pathStart: pathStart.slice(0, count + 1),
      original: original.slice(0, pathStart[count]),
    });
  }

  private isInner(v: number): boolean {
    if (this.degree[v] !== 2) return false;
    const { costs, prizes } = this.from;
    const e = this.edgeAt(v, -1);
    return prizes[v] <= Math.min(costs[e], costs[this.edgeAt(v, e)]);
  }

  /** One of the node's edges that are left, other than `except`. */
  private edgeAt(v: number, except: number): number {
    const { start, edge } = this.arcs;
    let slot = start[v];
    while (edge[slot] === except || this.isGone(edge[slot])) slot++;
    return edge[slot];
  }

  private isGone(e: number): boolean {
    return this.graph.tail[e] === this.graph.head[e];
  }

  private delete(e: number): void {
    const { tail, head } = this.graph;
    this.degree[tail[e]]--;
    this.degree[head[e]]--;
    head[e] = tail[e];
  }

  private require(v: number): void {
    this.terminalCount += 1 - this.required[v];
    this.required[v] = 1;
    this.certain[v] = 1;
  }

  private fix(e: number): void {
    const { costs, pathStart, original } = this.from;
    this.offset += costs[e];
    for (let i = pathStart[e]; i < pathStart[e + 1]; i++) this.fixed.push(original[i]);
  }
}
