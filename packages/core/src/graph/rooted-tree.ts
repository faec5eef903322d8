import type { Graph } from "./graph.js";

/** A spanning tree, or a forest with one root in each tree, as parent pointers in reusable buffers. */
export class RootedTree {
  readonly graph: Graph;
  /** −1 at a root. */
  readonly parent: Int32Array;
  /** The edge between a node and its parent; −1 at a root. */
  readonly parentEdge: Int32Array;
  /** Hops from the node's root. */
  readonly depth: Int32Array;
  readonly degree: Int32Array;
  /** All nodes: the roots first, and every other node after its parent. */
  readonly order: Int32Array;
  readonly rootCount: number;
  /** The tree's edges: `edges[i]` joins `order[rootCount + i]` to its parent. */
  readonly edges: Int32Array;
  private readonly roots: readonly number[];
  private readonly isRoot: Uint8Array;
  /** Each node's degree while leaves are peeled off. */
  private readonly unpeeled: Int32Array;

  /** Without roots, the root is the one node that no arc enters, or on an undirected graph any node. */
  constructor(graph: Graph, roots: readonly number[] = []) {
    const { nodeCount } = graph;
    this.graph = graph;
    this.roots = [...new Set(roots)];
    this.rootCount = Math.min(nodeCount, Math.max(1, this.roots.length));
    this.parent = new Int32Array(nodeCount);
    this.parentEdge = new Int32Array(nodeCount);
    this.depth = new Int32Array(nodeCount);
    this.degree = new Int32Array(nodeCount);
    this.order = new Int32Array(nodeCount);
    this.edges = new Int32Array(nodeCount - this.rootCount);
    this.unpeeled = new Int32Array(nodeCount);
    this.isRoot = new Uint8Array(nodeCount);
    for (const root of roots) this.isRoot[root] = 1;
  }

  /**
   * Takes these edges, in O(n). Returns false, leaving the buffers undefined, unless they span the graph with one root
   * in each tree and any arcs point away from it. An undirected tree without given roots is rooted at `defaultRoot`.
   */
  assign(tree: { readonly edges: ArrayLike<number>; readonly length: number }, defaultRoot = 0): boolean {
    const { parent, parentEdge, depth, degree, order, edges, isRoot, unpeeled } = this;
    const { nodeCount, tail, head, directed } = this.graph;
    if (tree.length !== edges.length) return false;
    // Each node keeps the XOR of its neighbours and of its edges: once it is a leaf, those are its parent's.
    parent.fill(0);
    parentEdge.fill(0);
    degree.fill(0);
    let freeRoot = directed ? 0 : defaultRoot;
    for (let i = 0; i < tree.length; i++) {
      const e = tree.edges[i];
      parent[tail[e]] ^= head[e];
      parent[head[e]] ^= tail[e];
      parentEdge[tail[e]] ^= e;
      parentEdge[head[e]] ^= e;
      degree[tail[e]]++;
      degree[head[e]]++;
      // All nodes but the root are heads, so the XOR of the heads and of all nodes leaves the root.
      if (directed) freeRoot ^= head[e] ^ (i + 1);
    }
    if (this.roots.length > 0) freeRoot = -1;
    unpeeled.set(degree);
    let place = nodeCount;
    for (let first = 0; first < nodeCount; first++) {
      for (let v = first; unpeeled[v] === 1 && !isRoot[v] && v !== freeRoot; v = parent[v]) {
        if (directed && head[parentEdge[v]] !== v) return false;
        unpeeled[v] = 0;
        order[--place] = v;
        unpeeled[parent[v]]--;
        parent[parent[v]] ^= v;
        parentEdge[parent[v]] ^= parentEdge[v];
      }
    }
    if (place !== nodeCount - tree.length) return false;
    for (let i = 0; i < place; i++) {
      const root = freeRoot < 0 ? this.roots[i] : freeRoot;
      order[i] = root;
      parent[root] = -1;
      parentEdge[root] = -1;
      depth[root] = 0;
    }
    for (let i = place; i < nodeCount; i++) {
      depth[order[i]] = depth[parent[order[i]]] + 1;
      edges[i - place] = parentEdge[order[i]];
    }
    return true;
  }

  /** A node of the greatest depth. */
  deepest(): number {
    const { depth } = this;
    let deepest = 0;
    for (let v = 1; v < depth.length; v++) if (depth[v] > depth[deepest]) deepest = v;
    return deepest;
  }

  /** The greatest depth. */
  get height(): number {
    return this.depth[this.deepest()] ?? 0;
  }

  /** −1 for nodes in different trees. */
  lowestCommonAncestor(a: number, b: number): number {
    const { parent, depth } = this;
    let x = a;
    let y = b;
    while (x !== y && x >= 0) {
      if (depth[x] >= depth[y]) x = parent[x];
      else y = parent[y];
    }
    return x;
  }

  /** The nodes from `a` to `b`, which lie in one tree. */
  route(a: number, b: number): number[] {
    const top = this.lowestCommonAncestor(a, b);
    const climb = (from: number): number[] => {
      const nodes: number[] = [];
      for (let v = from; v !== top; v = this.parent[v]) nodes.push(v);
      return nodes;
    };
    return [...climb(a), top, ...climb(b).reverse()];
  }
}
