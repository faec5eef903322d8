import { type Adjacency, adjacency, type Random } from "@tree-admm/core";
import { PARAMETERS } from "./parameters.js";
import { CONFLICT, DEGREE, OVERLOAD, type PartialForest } from "./partial-forest.js";

const TUNING = PARAMETERS.ruinRecreate;

/**
 * Attaches a piece of a forest where that costs least: by any of its nodes, as a leaf or in the middle of an edge.
 * On strings that gives the moves of vehicle routing: a node is relocated, and tails are exchanged or reversed.
 */
export class CheapestInsertion {
  private readonly entering: Adjacency;
  private readonly leaving: Adjacency;
  /** What the piece's load adds on the way from a root to each node: +∞ where none leads. Valid if the stamp is. */
  private readonly supply: Float64Array;
  private readonly stamp: Int32Array;
  private insertions = 0;
  /** The edge from each node to the one that is being placed, or −1. */
  private readonly edgeFrom: Int32Array;
  /** The piece's nodes, and what it adds to hang it by each. */
  private readonly members: Int32Array;
  private readonly turning: Float64Array;
  private readonly stack: Int32Array;
  /** The best place so far: `node` hangs from `above` by `up`, and `below`, unless −1, from it by `down`. */
  private readonly best = { cost: Infinity, node: 0, above: 0, up: 0, below: 0, down: 0, conflicts: 0 };

  constructor(
    private readonly forest: PartialForest,
    private readonly random: Random,
  ) {
    const { graph } = forest;
    const { nodeCount } = graph;
    this.entering = adjacency(graph, "in");
    this.leaving = graph.directed ? adjacency(graph, "out") : this.entering;
    this.supply = new Float64Array(nodeCount);
    this.stamp = new Int32Array(nodeCount);
    this.edgeFrom = new Int32Array(nodeCount).fill(-1);
    this.members = new Int32Array(nodeCount);
    this.turning = new Float64Array(nodeCount);
    this.stack = new Int32Array(nodeCount);
  }

  /** Returns false if no edge leads to it from a node that is attached. */
  insert(top: number): boolean {
    const { forest, members, turning, best } = this;
    const { firstChild, nextSibling, edge, flow, degree, mostEdges, graph } = forest;
    const load = flow[top];
    this.insertions = (this.insertions + 1) | 0;
    best.cost = Infinity;
    members[0] = top;
    turning[top] = 0;
    for (let i = 0, count = 1; i < count; i++) {
      const v = members[i];
      if (degree[v] < mostEdges[v]) this.tryPlaces(v, load);
      for (let child = graph.directed ? -1 : firstChild[v]; child >= 0; child = nextSibling[child]) {
        const turned = forest.priceOf(edge[child], load - flow[child]) - forest.priceOf(edge[child], flow[child]);
        turning[child] = turning[v] + turned;
        members[count++] = child;
      }
    }
    if (best.cost === Infinity) return false;
    this.makeTop(best.node);
    if (best.below >= 0) {
      forest.cut(best.below);
      forest.link(best.below, best.node, best.down, best.conflicts > 0 ? undefined : 0);
    }
    forest.link(best.node, best.above, best.up, best.conflicts > 0 ? undefined : 0);
    return true;
  }

  private tryPlaces(v: number, load: number): void {
    const { forest, entering, leaving, edgeFrom, best } = this;
    const { parent, edge, flow, degree, mostEdges, isRoot, weights } = forest;
    const turning = this.turning[v];
    const first = entering.start[v];
    const end = entering.start[v + 1];
    for (let slot = first; slot < end; slot++) {
      const above = entering.node[slot];
      const up = entering.edge[slot];
      edgeFrom[above] = up;
      const isFull = degree[above] >= mostEdges[above];
      if (isFull && !isRoot[above]) continue;
      const own = turning + forest.priceOf(up, load) + (isFull ? weights[DEGREE] : 0);
      if (own >= best.cost) continue;
      const cost = own + this.supplyOf(above, load);
      if (cost < best.cost) this.consider(cost, v, above, up, -1, -1);
    }
    const mayRelieve = forest.excess[CONFLICT] > 0;
    for (let slot = leaving.start[v]; degree[v] + 2 <= mostEdges[v] && slot < leaving.start[v + 1]; slot++) {
      const below = leaving.node[slot];
      const above = parent[below];
      if (above < 0 || edgeFrom[above] < 0) continue;
      const down = leaving.edge[slot];
      const carried = flow[below];
      let cost = turning + forest.priceOf(edgeFrom[above], carried + load) + forest.priceOf(down, carried);
      cost -= forest.priceOf(edge[below], carried);
      if (mayRelieve) cost -= weights[CONFLICT] * forest.conflictsOf(edge[below]);
      if (cost >= best.cost) continue;
      cost += this.supplyOf(above, load);
      if (cost < best.cost) this.consider(cost, v, above, edgeFrom[above], below, down);
    }
    for (let slot = first; slot < end; slot++) edgeFrom[entering.node[slot]] = -1;
    forest.steps += 4 * (end - first);
  }

  /** Conflicts are counted only for a place that is the best without them. Now and then one is overlooked, for variety. */
  private consider(known: number, node: number, above: number, up: number, below: number, down: number): void {
    const { forest, best } = this;
    const weight = forest.weights[CONFLICT];
    const replaced = below < 0 ? -1 : forest.edge[below];
    let conflicts = forest.conflictsOf(up, replaced);
    if (below >= 0 && known + weight * conflicts < best.cost) conflicts += forest.conflictsOf(down, replaced);
    if (known + weight * conflicts >= best.cost || this.random.next() < TUNING.blinkRate) return;
    best.cost = known + weight * conflicts;
    best.node = node;
    best.above = above;
    best.up = up;
    best.below = below;
    best.down = down;
    best.conflicts = conflicts;
  }

  private supplyOf(node: number, load: number): number {
    const { forest, supply, stamp, stack, insertions } = this;
    const { parent, edge, flow, isRoot } = forest;
    let size = 0;
    let v = node;
    for (; stamp[v] !== insertions && parent[v] >= 0; v = parent[v]) stack[size++] = v;
    let sum = stamp[v] === insertions ? supply[v] : isRoot[v] ? this.drawCost(v, load) : Infinity;
    forest.steps += 1 + 2 * size;
    while (size > 0) {
      v = stack[--size];
      sum += forest.priceOf(edge[v], flow[v] + load) - forest.priceOf(edge[v], flow[v]);
      supply[v] = sum;
      stamp[v] = insertions;
    }
    return sum;
  }

  private drawCost(root: number, load: number): number {
    const { forest } = this;
    const overdrawn = forest.overdrawnBy(root, load) - forest.overdrawnBy(root, 0);
    return forest.weights[OVERLOAD] * overdrawn + (forest.degree[root] === 0 ? forest.supplyCost[root] : 0);
  }

  /** Turns over the edges from the piece's top down to this node. */
  private makeTop(node: number): void {
    const { forest, stack } = this;
    const { parent, edge, excess } = forest;
    let size = 0;
    for (let v = node; parent[v] >= 0; v = parent[v]) stack[size++] = v;
    while (size > 0) {
      const v = stack[--size];
      const above = parent[v];
      const before = excess[CONFLICT];
      forest.cut(v);
      forest.link(above, v, edge[v], before - excess[CONFLICT]);
    }
  }
}
