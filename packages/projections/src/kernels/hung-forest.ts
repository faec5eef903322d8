import type { Graph } from "@tree-admm/core";
import type { Edges } from "./weights.js";

/** A spanning forest hung from its roots, rebuilt in O(n) without allocating. */
export class HungForest {
  /** Parents come before their children. */
  readonly order: Int32Array;
  /** −1 at a root, as is the edge. */
  readonly parent: Int32Array;
  readonly parentEdge: Int32Array;
  readonly depth: Int32Array;
  /** The greatest depth. */
  height = 0;
  private readonly graph: Graph;
  /** Linked lists of edge ends: end 2i is the tail of the i-th edge, and 2i + 1 its head. */
  private readonly firstEnd: Int32Array;
  private readonly nextEnd: Int32Array;

  constructor(graph: Graph) {
    const { nodeCount } = graph;
    this.graph = graph;
    this.order = new Int32Array(nodeCount);
    this.parent = new Int32Array(nodeCount);
    this.parentEdge = new Int32Array(nodeCount);
    this.depth = new Int32Array(nodeCount);
    this.firstEnd = new Int32Array(nodeCount);
    this.nextEnd = new Int32Array(2 * nodeCount);
  }

  /** Without roots the forest is one tree, which hangs from the node that no arc enters, or else from node 0. */
  hang({ edges, length }: Edges, roots: readonly number[]): void {
    const { order, parent, parentEdge, depth, firstEnd, nextEnd } = this;
    const { tail, head, directed } = this.graph;
    firstEnd.fill(-1);
    let unentered = (order.length * (order.length - 1)) / 2;
    for (let end = 0; end < 2 * length; end++) {
      const v = end & 1 ? head[edges[end >> 1]] : tail[edges[end >> 1]];
      nextEnd[end] = firstEnd[v];
      firstEnd[v] = end;
      if (end & 1) unentered -= v;
    }
    let count = Math.max(1, roots.length);
    for (let i = 0; i < count; i++) {
      const root = roots.length > 0 ? roots[i] : directed ? unentered : 0;
      order[i] = root;
      parent[root] = -1;
      parentEdge[root] = -1;
      depth[root] = 0;
    }
    for (let i = 0; i < count; i++) {
      const v = order[i];
      for (let end = firstEnd[v]; end >= 0; end = nextEnd[end]) {
        const e = edges[end >> 1];
        if (e === parentEdge[v]) continue;
        const child = tail[e] + head[e] - v;
        order[count++] = child;
        parent[child] = v;
        parentEdge[child] = e;
        depth[child] = depth[v] + 1;
      }
    }
    this.height = depth[order[count - 1]];
  }
}
