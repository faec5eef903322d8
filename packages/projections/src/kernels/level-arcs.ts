import {
  type Adjacency,
  adjacency,
  type EdgeList,
  type Graph,
  hopDistances,
  RootedTree,
  subgraph,
  type Work,
} from "@tree-admm/core";
import { KeySorter } from "./key-sorter.js";

const SLOTS_PER_YIELD = 30_000;

/** A depth below the roots or, where there are none, a diameter. */
export interface DepthOrDiameter {
  readonly roots: readonly number[];
  readonly depth: number;
  readonly diameter: number;
}

/**
 * A depth or diameter limit as levels: every node has one from 0 to `deepest`, and hangs from a node on a shallower
 * one. Level 0 holds the roots or, for a diameter, the one centre node; for an odd diameter, level 1 holds only the
 * other end of the centre edge. It keeps only the arcs that a lightest tree under this limit alone can use.
 */
export class LevelArcs {
  readonly nodeCount: number;
  readonly deepest: number;
  /** 0 with roots; else how many levels hold a single node. */
  readonly centreLevels: number;
  /** The shallowest level that each node can have; 0 only for one that may be a root or the centre. */
  readonly shallowest: Int32Array;
  readonly leaving: Adjacency;
  /** After `assign`: the arcs `start[v]` up to `start[v + 1]` enter node v, cheapest first. */
  readonly start: Int32Array;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly edge: Int32Array;
  readonly cost: Float64Array;
  private readonly graph: Graph;
  private readonly roots: readonly number[];
  private readonly entering: Adjacency;
  private readonly sorter: KeySorter;
  private readonly lastHead: Int32Array;

  constructor(
    graph: Graph,
    { roots, depth, diameter }: DepthOrDiameter,
    leaving: Adjacency = adjacency(graph, "out"),
    entering: Adjacency = graph.directed ? adjacency(graph, "in") : leaving,
  ) {
    const { nodeCount } = graph;
    const rooted = roots.length > 0;
    this.graph = graph;
    this.roots = roots;
    this.leaving = leaving;
    this.entering = entering;
    this.nodeCount = nodeCount;
    this.deepest = Math.min(rooted ? depth : Math.ceil(diameter / 2), nodeCount - 1);
    this.centreLevels = rooted ? 0 : 1 + (diameter % 2);
    this.shallowest = rooted ? hopDistances(leaving, roots) : new Int32Array(nodeCount);
    this.start = new Int32Array(nodeCount + 1);
    [this.tail, this.head, this.edge] = [0, 1, 2].map(() => new Int32Array(entering.edge.length));
    this.cost = new Float64Array(entering.edge.length);
    this.lastHead = new Int32Array(nodeCount);
    this.sorter = new KeySorter(
      this.lastHead.reduce((most, _, v) => Math.max(most, entering.start[v + 1] - entering.start[v]), 0),
    );
  }

  get count(): number {
    return this.start[this.nodeCount];
  }

  /** Lists the arcs under these weights of the edges. */
  *assign(weights: Float64Array): Work {
    const { start, entering } = this;
    this.lastHead.fill(-1);
    for (let v = 0, yielded = 0; v < this.nodeCount; v++) {
      start[v + 1] = this.isRoot(v) ? start[v] : this.listArcs(v, weights);
      if (entering.start[v] - yielded < SLOTS_PER_YIELD) continue;
      yielded = entering.start[v];
      yield;
    }
  }

  /** The cheapest arc into v from a level shallower than its own, or −1. */
  cheapestParent(level: Int32Array, v: number): number {
    const { tail, start } = this;
    for (let arc = start[v], end = start[v + 1]; arc < end; arc++) if (level[tail[arc]] < level[v]) return arc;
    return -1;
  }

  /** Writes the cheapest tree with these levels. Returns false if some node has no shallower neighbour. */
  writeTree(level: Int32Array, tree: EdgeList): boolean {
    tree.length = 0;
    for (let v = 0; v < level.length; v++) {
      const arc = this.cheapestParent(level, v);
      if (arc >= 0) tree.push(this.edge[arc]);
      else if (level[v] > 0) return false;
    }
    return true;
  }

  /** The levels of a tree's nodes, with any that are too deep lifted to the deepest level. */
  levelsOf(tree: EdgeList): Int32Array {
    const { graph, centreLevels, deepest } = this;
    const around = adjacency(subgraph(graph, tree.sorted()), "both");
    if (centreLevels === 0) return hopDistances(around, this.roots).map((depth) => Math.min(depth, deepest));
    // The centre is the middle of a longest route.
    const rooted = new RootedTree({ ...graph, directed: false });
    rooted.assign(tree);
    rooted.assign(tree, rooted.deepest());
    const longest = rooted.route(rooted.order[0], rooted.deepest());
    const centre = longest.slice((longest.length - 1) >> 1).slice(0, centreLevels);
    const level = hopDistances(around, centre).map((depth) => Math.min(depth + centreLevels - 1, deepest));
    level[centre[0]] = 0;
    return level;
  }

  private isRoot(v: number): boolean {
    return this.centreLevels === 0 && this.shallowest[v] === 0;
  }

  /** Returns where the node's arcs end. */
  private listArcs(v: number, weights: Float64Array): number {
    const { entering, sorter, lastHead, shallowest, deepest } = this;
    const { keys } = sorter;
    const first = entering.start[v];
    const degree = entering.start[v + 1] - first;
    for (let i = 0; i < degree; i++) keys[i] = weights[entering.edge[first + i]];
    const order = sorter.sort(degree);
    let arc = this.start[v];
    for (let i = 0; i < degree; i++) {
      const from = entering.node[first + order[i]];
      if (lastHead[from] === v || shallowest[from] >= deepest) continue;
      lastHead[from] = v;
      this.tail[arc] = from;
      this.head[arc] = v;
      this.cost[arc] = keys[order[i]];
      this.edge[arc++] = entering.edge[first + order[i]];
      // A root's arc serves on every level, so no dearer one is of use.
      if (this.isRoot(from)) break;
    }
    return arc;
  }
}
