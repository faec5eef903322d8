import { type Adjacency, adjacency, EdgeList, type Random, type Work } from "@tree-admm/core";
import type { Region } from "./region.js";

/** In units of the scale of the costs. */
const FIRST_TEMPERATURE = 0.15;
const INSERTION_SHARE = 0.4;
const LARGEST_RUIN = 6;
/** While rebuilding, an edge seems dearer by up to this share; one that was just torn out, by up to the second. */
const NOISE = 0.3;
const AVERSION = 1;
const MOVES_PER_NOISE = 8;
const INSERTION_TRIES = 32;
const EDGES_PER_YIELD = 20_000;

/**
 * Annealing over two moves, each followed by the best subtree of the new nodes' minimum tree: add a node, or tear out
 * a few nodes with their paths and rejoin the pieces by shortest paths. The second covers key-path exchange and
 * key-node elimination.
 */
export class SteinerPolish {
  private readonly region: Region;
  private readonly random: Random;
  private readonly around: Adjacency;
  /** The present tree. */
  private readonly tree: EdgeList;
  private readonly member: Uint8Array;
  private top = 0;
  private objective = Infinity;
  /** What is left of it during a move. */
  private readonly kept: Uint8Array;
  private readonly degree: Int32Array;
  private readonly noisy: Float64Array;
  private readonly weights: Float64Array;
  private readonly wanted: Uint8Array;
  private readonly queue: Int32Array;

  constructor(region: Region, random: Random) {
    const { graph } = region.problem;
    this.region = region;
    this.random = random;
    this.around = adjacency(graph);
    this.tree = new EdgeList(graph.nodeCount);
    this.member = new Uint8Array(graph.nodeCount);
    this.kept = new Uint8Array(graph.edgeCount);
    this.degree = new Int32Array(graph.nodeCount);
    this.noisy = new Float64Array(graph.edgeCount);
    this.weights = new Float64Array(graph.edgeCount);
    this.wanted = new Uint8Array(graph.nodeCount);
    this.queue = new Int32Array(graph.nodeCount + 1);
  }

  *anneal(moves: number, scale: number): Work {
    const { region, random, noisy } = this;
    const { costs, lone } = region.problem;
    const stride = Math.ceil(EDGES_PER_YIELD / (costs.length + 100));
    region.builder.member.set(region.inTree);
    this.accept(region.settle(lone));
    for (let move = 0; move < moves; move++) {
      if (move % MOVES_PER_NOISE === 0) {
        for (let e = 0; e < costs.length; e++) noisy[e] = costs[e] * (1 + NOISE * random.next());
      }
      const objective = random.next() < INSERTION_SHARE && this.insert() ? region.settle(this.top) : this.rebuild();
      const temperature = FIRST_TEMPERATURE * scale * (1 - move / moves);
      if (objective <= this.objective - temperature * Math.log(1 - random.next())) this.accept(objective);
      if (move % stride === 0) yield;
    }
  }

  private accept(objective: number): void {
    const { builder } = this.region;
    if (objective === Infinity) return;
    this.tree.assign(builder.tree);
    this.member.set(builder.member);
    this.top = builder.top;
    this.objective = objective;
  }

  /** Gives the builder the tree's nodes and one more that has several neighbours among them, if it finds one. */
  private insert(): boolean {
    const { member, random } = this;
    const { builder } = this.region;
    const { start, node } = this.around;
    for (let tries = 0; tries < INSERTION_TRIES; tries++) {
      const v = random.below(member.length);
      if (member[v]) continue;
      let neighbours = 0;
      for (let slot = start[v]; slot < start[v + 1]; slot++) neighbours += member[node[slot]];
      if (neighbours < 2) continue;
      builder.member.set(member);
      builder.member[v] = 1;
      return true;
    }
    return false;
  }

  private rebuild(): number {
    const { region, random, tree, member, kept, degree, weights, wanted } = this;
    const { graph, required, prizes, terminals } = region.problem;
    weights.set(this.noisy);
    degree.fill(0);
    kept.fill(0);
    for (let i = 0; i < tree.length; i++) {
      const e = tree.edges[i];
      kept[e] = 1;
      weights[e] = 0;
      degree[graph.tail[e]]++;
      degree[graph.head[e]]++;
    }
    if (tree.length > 0) this.ruin(tree.edges[random.below(tree.length)], 1 + random.below(LARGEST_RUIN));
    // Prizes that pay only together get their chance when a share of those left out is wanted too.
    const greed = random.next() ** 4;
    let root = terminals.length > 0 ? terminals[random.below(terminals.length)] : this.top;
    for (let v = 0, seen = 0; v < wanted.length; v++) {
      wanted[v] = required[v] || (prizes[v] > 0 && (member[v] || random.next() < greed)) ? 1 : 0;
      if (terminals.length === 0 && wanted[v] && random.below(++seen) === 0) root = v;
    }
    region.builder.grow(weights, root, wanted);
    return region.settle(root);
  }

  /** Tears out up to `size` edges, spreading from the given one, and then the paths that lead nowhere. */
  private ruin(first: number, size: number): void {
    const { queue, kept } = this;
    const { start, edge, node } = this.around;
    const { tail, head } = this.region.problem.graph;
    let count = 0;
    this.tear(first);
    queue[count++] = this.retreat(tail[first]);
    queue[count++] = this.retreat(head[first]);
    for (let next = 0; next < count && count <= size; next++) {
      const v = queue[next];
      for (let slot = start[v]; slot < start[v + 1]; slot++) {
        if (!kept[edge[slot]]) continue;
        this.tear(edge[slot]);
        queue[count++] = this.retreat(node[slot]);
      }
    }
  }

  /** Tears out the path that ends at a node of no use, and returns the node where that stops. */
  private retreat(from: number): number {
    const { start, edge, node } = this.around;
    const { required, prizes } = this.region.problem;
    let v = from;
    while (this.degree[v] === 1 && !required[v] && prizes[v] === 0) {
      let slot = start[v];
      while (!this.kept[edge[slot]]) slot++;
      this.tear(edge[slot]);
      v = node[slot];
    }
    return v;
  }

  private tear(e: number): void {
    const { tail, head } = this.region.problem.graph;
    this.kept[e] = 0;
    this.degree[tail[e]]--;
    this.degree[head[e]]--;
    this.weights[e] = this.noisy[e] * (1 + AVERSION * this.random.next());
  }
}
