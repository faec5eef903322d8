import { type Adjacency, adjacency, EdgeList, RootedTree, subgraph } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";
import { fits } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";

/**
 * Builds a tree within the limits on hops, depth, diameter, degree and capacity, after the pattern of one that breaks
 * them. As in Prim's method it adds one node at a time and never goes back: by the pattern's own edges while those keep
 * the limits among the nodes so far, and then by the cheapest edge that does.
 */
export class GreedyRepair {
  private readonly problem: NetworkProblem;
  /** The edges to fall back on, and the commodities at each node. */
  private readonly edges: Int32Array;
  private readonly leaving: Adjacency;
  private readonly partners: Adjacency;
  private readonly pattern: RootedTree;
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;
  private readonly heap: MinHeap;
  private readonly slotTail: Int32Array;
  /** The tree so far. A node that is not yet in it has depth −1. */
  private readonly tree: EdgeList;
  private readonly order: Int32Array;
  private placed = 0;
  private readonly depth: Int32Array;
  private readonly parent: Int32Array;
  private readonly parentEdge: Int32Array;
  private readonly degree: Int32Array;
  private readonly flow: Float64Array;
  /** Each node's root, and for each root the two ends of its tree's longest route. */
  private readonly rootOf: Int32Array;
  private readonly ends: Int32Array;

  constructor(problem: NetworkProblem, edges: Int32Array) {
    const { commodities } = problem;
    const { nodeCount } = problem.graph;
    this.problem = problem;
    this.edges = edges;
    this.leaving = adjacency(subgraph(problem.graph, edges), "out");
    const [tail, head] = (["from", "to"] as const).map((end) => Int32Array.from(commodities, (own) => own[end]));
    this.partners = adjacency({ nodeCount, edgeCount: tail.length, tail, head, directed: false });
    this.pattern = new RootedTree(problem.graph, problem.roots);
    this.heap = new MinHeap(this.leaving.edge.length);
    this.slotTail = new Int32Array(this.leaving.edge.length);
    for (let v = 0; v < nodeCount; v++) this.slotTail.fill(v, this.leaving.start[v], this.leaving.start[v + 1]);
    this.tree = new EdgeList(nodeCount);
    this.firstChild = new Int32Array(nodeCount);
    this.nextSibling = new Int32Array(nodeCount);
    this.order = new Int32Array(nodeCount);
    this.depth = new Int32Array(nodeCount);
    this.parent = new Int32Array(nodeCount);
    this.parentEdge = new Int32Array(nodeCount);
    this.degree = new Int32Array(nodeCount);
    this.rootOf = new Int32Array(nodeCount);
    this.ends = new Int32Array(2 * nodeCount);
    this.flow = new Float64Array(nodeCount);
  }

  /** Null if some node is left that no edge can take. Each call overwrites the last one's list. */
  rebuild(after: EdgeList): EdgeList | null {
    const { pattern, order, depth, heap, leaving, edges, problem } = this;
    if (!this.orient(after)) return null;
    this.placed = 0;
    this.tree.length = 0;
    depth.fill(-1);
    heap.clear();
    for (let i = 0; i < pattern.rootCount; i++) {
      if (!this.keepsRoutes(pattern.order[i], -1)) return null;
      this.place(pattern.order[i], -1, -1);
    }
    for (let followed = 0, scanned = 0; this.placed < order.length; ) {
      while (followed < this.placed) this.follow(order[followed++]);
      if (this.placed === order.length) break;
      for (; scanned < this.placed; scanned++) {
        for (let slot = leaving.start[order[scanned]]; slot < leaving.start[order[scanned] + 1]; slot++)
          if (depth[leaving.node[slot]] < 0) heap.push(slot, problem.costs[edges[leaving.edge[slot]]]);
      }
      // Limits only tighten as the tree grows, so an edge that fails once is done with.
      while (followed === this.placed) {
        if (heap.size === 0) return null;
        const slot = heap.pop();
        this.attach(leaving.node[slot], this.slotTail[slot], edges[leaving.edge[slot]]);
      }
    }
    return this.tree;
  }

  /** Roots the pattern, at its centroid if the root is free, so that what gets refused lies at the fringe. */
  private orient(after: EdgeList): boolean {
    const { pattern, firstChild, nextSibling, flow: size } = this;
    const { order, parent } = pattern;
    if (!pattern.assign(after)) return false;
    if (this.problem.roots.length === 0 && !pattern.graph.directed) {
      size.fill(1);
      let i = order.length - 1;
      for (; 2 * size[order[i]] <= order.length; i--) size[parent[order[i]]] += size[order[i]];
      pattern.assign(after, order[i]);
    }
    firstChild.fill(-1);
    for (let i = pattern.rootCount; i < order.length; i++) {
      nextSibling[order[i]] = firstChild[parent[order[i]]];
      firstChild[parent[order[i]]] = order[i];
    }
    return true;
  }

  private follow(v: number): void {
    const { parent, parentEdge, graph } = this.pattern;
    for (let child = this.firstChild[v]; child >= 0; child = this.nextSibling[child])
      this.attach(child, v, parentEdge[child]);
    if (parent[v] >= 0 && !graph.directed) this.attach(parent[v], v, parentEdge[v]);
  }

  private attach(v: number, above: number, edge: number): void {
    if (this.depth[v] < 0 && this.keepsShape(above) && this.carries(v, above, edge) && this.keepsRoutes(v, above))
      this.place(v, above, edge);
  }

  private keepsShape(above: number): boolean {
    const { depth, mostEdges, diameter } = this.problem;
    if (this.depth[above] >= depth || this.degree[above] >= (mostEdges?.[above] ?? Infinity)) return false;
    const first = 2 * this.rootOf[above];
    return (
      diameter === Infinity ||
      Math.max(this.hops(above, this.ends[first]), this.hops(above, this.ends[first + 1])) < diameter
    );
  }

  private carries(v: number, above: number, edge: number): boolean {
    const { loads, capacities } = this.problem;
    if (!loads || !capacities) return true;
    for (let u = above; this.parent[u] >= 0; u = this.parent[u])
      if (!fits(this.flow[u] + loads[v], capacities[this.parentEdge[u]])) return false;
    return fits(loads[v], capacities[edge]);
  }

  private keepsRoutes(v: number, above: number): boolean {
    const { start, edge, node } = this.partners;
    const { depth, rootOf } = this;
    const { directed } = this.problem.graph;
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      const other = node[slot];
      const { to, hops } = this.problem.commodities[edge[slot]];
      // On arcs the origin comes first, and must lie above the destination.
      if (depth[other] < 0 && directed && to === v) return false;
      if (depth[other] < 0) continue;
      if (above < 0 || rootOf[other] !== rootOf[above]) return false;
      if (!directed && depth[above] + depth[other] < hops) continue;
      const taken = this.hops(above, other);
      if (taken >= hops || (directed && taken !== depth[above] - depth[other])) return false;
    }
    return true;
  }

  /** Between two nodes of one tree. */
  private hops(from: number, to: number): number {
    const { depth, parent } = this;
    let hops = 0;
    for (let a = from, b = to; a !== b; hops++) {
      if (depth[a] >= depth[b]) a = parent[a];
      else b = parent[b];
    }
    return hops;
  }

  private place(v: number, above: number, edge: number): void {
    const { depth, parent, degree, flow, rootOf, ends } = this;
    const { loads, diameter } = this.problem;
    this.order[this.placed++] = v;
    parent[v] = above;
    this.parentEdge[v] = edge;
    depth[v] = above < 0 ? 0 : depth[above] + 1;
    degree[v] = above < 0 ? 0 : 1;
    rootOf[v] = above < 0 ? v : rootOf[above];
    flow[v] = 0;
    const first = 2 * rootOf[v];
    if (above < 0) {
      ends.fill(v, first, first + 2);
      return;
    }
    this.tree.push(edge);
    degree[above]++;
    for (let u = v; loads && u >= 0; u = parent[u]) flow[u] += loads[v];
    for (let end = 0; end < 2 && diameter < Infinity; end++)
      if (this.hops(v, ends[first + end]) > this.hops(ends[first], ends[first + 1])) ends[first + 1 - end] = v;
  }
}
