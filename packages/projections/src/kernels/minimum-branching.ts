import { type Adjacency, adjacency, type Graph } from "@tree-admm/core";
import { ArcHeaps } from "./arc-heaps.js";

const UNSEEN = 0;
const ON_PATH = 1;
const SETTLED = 2;

/**
 * Edmonds' minimum arborescence in O(m log n), without recursion: walk back along the cheapest entering arcs,
 * contract each cycle into a new group, then expand. Groups 0 to n − 1 are the nodes themselves.
 * The caller makes sure that an arborescence exists.
 */
export class MinimumBranching {
  /** After `compute`, the n − 1 arcs. */
  readonly edges: Int32Array;
  readonly length: number;
  /** After `compute`, the root. */
  root = -1;
  private readonly graph: Graph;
  private readonly entering: Adjacency;
  private readonly heaps: ArcHeaps;
  private readonly heapOf: Int32Array;
  /** The group that each was contracted into, and the same with shortcuts. */
  private readonly parent: Int32Array;
  private readonly outermost: Int32Array;
  /** Each group's cheapest entering slot, and its reduced weight: the group's dual value. */
  private readonly chosen: Int32Array;
  private readonly price: Float64Array;
  private readonly state: Uint8Array;
  private readonly path: Int32Array;
  private groupCount = 0;

  constructor(graph: Graph) {
    const groups = 2 * graph.nodeCount;
    this.graph = graph;
    this.edges = new Int32Array(Math.max(0, graph.nodeCount - 1));
    this.length = this.edges.length;
    this.entering = adjacency(graph, "in");
    this.heaps = new ArcHeaps(this.entering.edge.length);
    this.heapOf = new Int32Array(groups);
    this.parent = new Int32Array(groups);
    this.outermost = new Int32Array(groups);
    this.chosen = new Int32Array(groups);
    this.price = new Float64Array(groups);
    this.state = new Uint8Array(groups);
    this.path = new Int32Array(graph.nodeCount);
  }

  /** With `root` −1, the root that gives the least weight is chosen too, from the nodes that are not `barred`. */
  compute(weights: Float64Array, root: number, barred?: Uint8Array): void {
    const { nodeCount } = this.graph;
    const { start, edge } = this.entering;
    const { heaps, heapOf, state } = this;
    for (let slot = 0; slot < edge.length; slot++) heaps.key[slot] = weights[edge[slot]];
    for (let v = 0; v < nodeCount; v++) heapOf[v] = v === root ? -1 : heaps.build(start[v], start[v + 1]);
    this.parent.fill(-1);
    this.outermost.fill(-1);
    state.fill(UNSEEN);
    this.groupCount = nodeCount;
    for (let v = 0; v < nodeCount; v++) if (state[v] === UNSEEN) this.walkBack(v);
    this.root = root >= 0 ? root : this.cheapestRoot(barred);
    this.expand();
  }

  private find(group: number): number {
    const { outermost } = this;
    let top = group;
    while (outermost[top] >= 0) top = outermost[top];
    for (let at = group; at !== top; ) {
      const next = outermost[at];
      outermost[at] = top;
      at = next;
    }
    return top;
  }

  private walkBack(from: number): void {
    const { heaps, heapOf, state, path, chosen } = this;
    const tails = this.entering.node;
    let length = 0;
    for (let group = from; state[group] === UNSEEN; ) {
      state[group] = ON_PATH;
      path[length++] = group;
      let slot = heapOf[group];
      while (slot >= 0 && this.find(tails[slot]) === group) slot = heaps.pop(slot);
      heapOf[group] = slot;
      chosen[group] = slot;
      if (slot < 0) break;
      this.price[group] = heaps.key[slot];
      heaps.key[slot] = 0;
      group = this.find(tails[slot]);
      if (state[group] !== ON_PATH) continue;
      const cycle = this.groupCount++;
      heapOf[cycle] = -1;
      for (let member = -1; member !== group; ) {
        member = path[--length];
        this.parent[member] = cycle;
        this.outermost[member] = cycle;
        heapOf[cycle] = heaps.merge(heapOf[cycle], heaps.pop(heapOf[member]));
      }
      group = cycle;
    }
    while (length > 0) state[path[--length]] = SETTLED;
  }

  /** A root saves the prices of all groups around it, and must lie in the one group that no arc enters. */
  private cheapestRoot(barred?: Uint8Array): number {
    const { price, parent, chosen } = this;
    let root = -1;
    for (let group = this.groupCount - 1; group >= 0; group--) {
      if (parent[group] >= 0) price[group] += price[parent[group]];
      else price[group] = chosen[group] < 0 ? 0 : -Infinity;
    }
    for (let v = 0; v < this.graph.nodeCount; v++) if (!barred?.[v] && (root < 0 || price[v] > price[root])) root = v;
    return root;
  }

  /** From the outside in, a group keeps its own arc unless an arc already taken enters it. */
  private expand(): void {
    const { state, parent, chosen, edges } = this;
    state.fill(UNSEEN);
    for (let group = this.root; group >= 0; group = parent[group]) state[group] = SETTLED;
    let length = 0;
    for (let group = this.groupCount - 1; group >= 0; group--) {
      if (state[group] === SETTLED) continue;
      const arc = this.entering.edge[chosen[group]];
      edges[length++] = arc;
      for (let inner = this.graph.head[arc]; inner !== group; inner = parent[inner]) state[inner] = SETTLED;
    }
  }
}
