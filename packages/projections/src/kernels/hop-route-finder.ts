import { adjacency, type Graph, hopDistances } from "@tree-admm/core";

/**
 * The lightest route between two nodes with at most `hops` edges, by Bellman–Ford rounds. Negative weights count as 0.
 * A label is dropped when the destination is too many hops away, or when it weighs more than the last route does now.
 * Ties go to fewer hops and then to lower edge numbers, so the last route changes the time only.
 */
export class HopRouteFinder {
  /** The fewest hops that any route takes, or −1 if there is none. */
  readonly fewestHops: number;
  /** The first `length` entries are the last route's edges, from the origin on. */
  readonly edges: Int32Array;
  length = 0;
  private readonly graph: Graph;
  private readonly origin: number;
  private readonly destination: number;
  private readonly hops: number;
  /** Each node's ways out, those that lead nearest to the destination first. */
  private readonly start: Int32Array;
  private readonly slotEdge: Int32Array;
  private readonly slotNode: Int32Array;
  private readonly hopsLeft: Int32Array;
  private readonly distance: Float64Array;
  /** Labels in order of round: a node, the weight and the edge that reached it, and the label before. */
  private readonly newest: Int32Array;
  private labelNode: Int32Array;
  private labelEdge: Int32Array;
  private labelBefore: Int32Array;
  private labelCount = 0;
  private readonly frontierWeight: Float64Array;
  private ceiling = Infinity;

  constructor(graph: Graph, origin: number, destination: number, hops: number) {
    const { nodeCount } = graph;
    this.graph = graph;
    this.origin = origin;
    this.destination = destination;
    this.hops = Math.min(hops, nodeCount - 1);
    const entering = adjacency(graph, "in");
    this.hopsLeft = hopDistances(entering, [destination]);
    this.fewestHops = this.hopsLeft[origin];
    this.start = graph.directed ? adjacency(graph, "out").start : entering.start;
    this.slotEdge = new Int32Array(entering.edge.length);
    this.slotNode = new Int32Array(entering.edge.length);
    const hopsLeft = this.hopsLeft;
    for (let v = 0; v < nodeCount; v++) if (hopsLeft[v] < 0) hopsLeft[v] = nodeCount;
    const free = this.start.slice();
    for (const v of Int32Array.from(hopsLeft.keys()).sort((a, b) => hopsLeft[a] - hopsLeft[b] || a - b)) {
      for (let slot = entering.start[v]; slot < entering.start[v + 1]; slot++) {
        this.slotEdge[free[entering.node[slot]]] = entering.edge[slot];
        this.slotNode[free[entering.node[slot]]++] = v;
      }
    }
    this.edges = new Int32Array(this.hops);
    this.distance = new Float64Array(nodeCount).fill(Infinity);
    this.newest = new Int32Array(nodeCount).fill(-1);
    this.labelNode = new Int32Array(2 * nodeCount);
    this.labelEdge = new Int32Array(2 * nodeCount);
    this.labelBefore = new Int32Array(2 * nodeCount);
    this.frontierWeight = new Float64Array(nodeCount);
  }

  /** Returns the route's weight, or +∞ if every route has too many hops or an edge of weight +∞. */
  find(weights: Float64Array): number {
    const { distance, newest, origin, destination, edges } = this;
    let ceiling = this.length > 0 ? 0 : Infinity;
    for (let i = 0; i < this.length; i++) ceiling += Math.max(weights[edges[i]], 0);
    this.ceiling = Math.min(ceiling, Number.MAX_VALUE);
    for (let label = 0; label < this.labelCount; label++) {
      distance[this.labelNode[label]] = Infinity;
      newest[this.labelNode[label]] = -1;
    }
    distance[origin] = 0;
    newest[origin] = 0;
    this.labelNode[0] = origin;
    this.labelCount = 1;
    for (let round = 1, first = 0; round <= this.hops && first < this.labelCount; round++) {
      const end = this.labelCount;
      this.extend(weights, first, this.hops - round);
      first = end;
    }
    let length = 0;
    for (let label = newest[destination]; label > 0; label = this.labelBefore[label]) length++;
    this.length = length;
    for (let label = newest[destination]; label > 0; label = this.labelBefore[label])
      edges[--length] = this.labelEdge[label];
    return distance[destination];
  }

  /** One round: extends the labels from `first` on by an edge, leaving `spare` hops. */
  private extend(weights: Float64Array, first: number, spare: number): void {
    const end = this.labelCount;
    if (end + this.graph.nodeCount > this.labelNode.length) this.grow();
    const { start, slotEdge, slotNode, hopsLeft, distance, newest, frontierWeight, destination } = this;
    const { labelNode, labelEdge, labelBefore } = this;
    let { ceiling } = this;
    let count = end;
    for (let label = first; label < end; label++) frontierWeight[label - first] = distance[labelNode[label]];
    for (let label = first; label < end; label++) {
      const from = labelNode[label];
      const base = frontierWeight[label - first];
      if (base > ceiling || from === destination) continue;
      for (let slot = start[from], stop = start[from + 1]; slot < stop; slot++) {
        const to = slotNode[slot];
        if (hopsLeft[to] > spare) break;
        const edge = slotEdge[slot];
        const weight = weights[edge];
        const total = weight > 0 ? base + weight : base;
        if (total > ceiling || total > distance[to]) continue;
        if (total === distance[to] && (newest[to] < end || edge > labelEdge[newest[to]])) continue;
        if (newest[to] < end) newest[to] = count++;
        distance[to] = total;
        labelNode[newest[to]] = to;
        labelEdge[newest[to]] = edge;
        labelBefore[newest[to]] = label;
        if (to === destination) ceiling = total;
      }
    }
    this.ceiling = ceiling;
    this.labelCount = count;
  }

  /** The worst case is n labels a round, which is rare, so room is made on demand and then kept. */
  private grow(): void {
    const doubled = (old: Int32Array): Int32Array => {
      const fresh = new Int32Array(2 * old.length);
      fresh.set(old);
      return fresh;
    };
    this.labelNode = doubled(this.labelNode);
    this.labelEdge = doubled(this.labelEdge);
    this.labelBefore = doubled(this.labelBefore);
  }
}
