import { type Adjacency, adjacency, type Graph } from "@tree-admm/core";

/** Finds bridges by the low points of a depth-first search, without recursion or allocation. */
export class BridgeFinder {
  private readonly around: Adjacency;
  private readonly rank: Int32Array;
  private readonly low: Int32Array;
  private readonly parentEdge: Int32Array;
  private readonly nextSlot: Int32Array;
  private readonly stack: Int32Array;

  constructor(graph: Graph) {
    const { nodeCount } = graph;
    this.around = adjacency(graph);
    this.rank = new Int32Array(nodeCount);
    this.low = new Int32Array(nodeCount);
    this.parentEdge = new Int32Array(nodeCount);
    this.nextSlot = new Int32Array(nodeCount);
    this.stack = new Int32Array(nodeCount);
  }

  /** A bridge among the chosen edges, which must connect all nodes, or −1. The search begins at `from`. */
  find(chosen: Uint8Array, from = 0): number {
    const { rank, low, parentEdge, nextSlot, stack } = this;
    const { start, edge, node } = this.around;
    rank.fill(0);
    let visited = 0;
    let height = this.enter(from, -1, ++visited, 0);
    while (height > 0) {
      const v = stack[height - 1];
      if (nextSlot[v] < start[v + 1]) {
        const slot = nextSlot[v]++;
        if (!chosen[edge[slot]] || edge[slot] === parentEdge[v]) continue;
        if (rank[node[slot]] === 0) height = this.enter(node[slot], edge[slot], ++visited, height);
        else low[v] = Math.min(low[v], rank[node[slot]]);
      } else if (--height > 0) {
        if (low[v] === rank[v]) return parentEdge[v];
        low[stack[height - 1]] = Math.min(low[stack[height - 1]], low[v]);
      }
    }
    return -1;
  }

  private enter(v: number, through: number, rank: number, height: number): number {
    this.rank[v] = rank;
    this.low[v] = rank;
    this.parentEdge[v] = through;
    this.nextSlot[v] = this.around.start[v];
    this.stack[height] = v;
    return height + 1;
  }
}
