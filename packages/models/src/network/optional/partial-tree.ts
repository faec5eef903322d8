import { type Graph, RootedTree } from "@tree-admm/core";
import type { Network } from "../problem.js";

/**
 * A rooted tree that need not span the graph. `order` and `edges` list only what it holds. A node outside it has the
 * parent −1, and the depth and degree 0.
 */
export class PartialTree extends RootedTree {
  declare order: Int32Array;
  declare edges: Int32Array;
  private readonly buffers: { readonly order: Int32Array; readonly edges: Int32Array };
  private readonly isTop: Uint8Array;
  /** Each node's degree while leaves are peeled off. */
  private readonly left: Int32Array;

  /** Without roots the tree hangs from `lone` if it holds that node, and is that node if it has no edges. */
  constructor(
    graph: Graph,
    private readonly given: readonly number[],
    private readonly lone = 0,
  ) {
    super(graph, given);
    this.buffers = { order: this.order, edges: this.edges };
    this.isTop = new Uint8Array(graph.nodeCount);
    this.left = new Int32Array(graph.nodeCount);
    for (const root of given) this.isTop[root] = 1;
    this.order.set(given);
  }

  /** Returns false, leaving the buffers undefined, unless each edge is joined to exactly one root by one route. */
  override assign(tree: { readonly edges: ArrayLike<number>; readonly length: number }): boolean {
    const { parent, parentEdge, depth, degree, isTop, left, rootCount, lone } = this;
    const { order, edges } = this.buffers;
    const { nodeCount, tail, head, directed } = this.graph;
    if (tree.length > edges.length) return false;
    // Each node keeps the XOR of its neighbours and of its edges, from −1: once it is a leaf, those give its parent's.
    parent.fill(-1);
    parentEdge.fill(-1);
    degree.fill(0);
    depth.fill(0);
    for (let i = 0; i < tree.length; i++) {
      const e = tree.edges[i];
      parent[tail[e]] ^= head[e];
      parent[head[e]] ^= tail[e];
      parentEdge[tail[e]] ^= e;
      parentEdge[head[e]] ^= e;
      degree[tail[e]]++;
      degree[head[e]]++;
    }
    if (this.given.length === 0) {
      isTop[order[0]] = 0;
      order[0] = tree.length === 0 || degree[lone] > 0 ? lone : tail[tree.edges[0]];
      isTop[order[0]] = 1;
    }
    left.set(degree);
    const size = rootCount + tree.length;
    let place = size;
    for (let first = 0; first < nodeCount; first++) {
      for (let v = first; left[v] === 1 && !isTop[v]; v = parent[v]) {
        const up = ~parent[v];
        const e = ~parentEdge[v];
        // A piece without a root ends in a node that has nothing left.
        if ((directed && head[e] !== v) || (--left[up] === 0 && !isTop[up])) return false;
        left[v] = 0;
        order[--place] = v;
        parent[v] = up;
        parentEdge[v] = e;
        parent[up] ^= v;
        parentEdge[up] ^= e;
      }
    }
    if (place !== rootCount) return false;
    for (let i = rootCount; i < size; i++) {
      depth[order[i]] = depth[parent[order[i]]] + 1;
      edges[i - rootCount] = parentEdge[order[i]];
    }
    if (size !== this.order.length) {
      this.order = order.subarray(0, size);
      this.edges = edges.subarray(0, tree.length);
    }
    return true;
  }
}

/** Buffers that take the network's trees. */
export const rootedTreeOf = ({ graph, roots, optional }: Network): RootedTree =>
  optional ? new PartialTree(graph, roots, optional.lone) : new RootedTree(graph, roots);
