import type { EdgeList, RootedTree } from "@tree-admm/core";
import { exactlySummable, subtreeLoads } from "../../../shared/graph/cycle-flows.js";
import type { NetworkProblem } from "../../problem.js";
import type { EdgeCosts } from "../edge-costs.js";
import type { OptionalNodes } from "../nodes.js";

/** A move changes a node at most this often. */
const CHANGES_PER_NODE = 8;

/** Each node's parent, the edge above it and the flow on that. */
class ParentLinks {
  readonly parent: Int32Array;
  readonly edge: Int32Array;
  readonly flow: Float64Array;

  constructor(length: number) {
    this.parent = new Int32Array(length).fill(-1);
    this.edge = new Int32Array(length).fill(-1);
    this.flow = new Float64Array(length);
  }
}

/**
 * A tree on some of the nodes, which moves change in place, with its flows and what they cost. The edge above a root
 * is its supply, and a node outside the tree has none. Changes go into a journal, until `commit` or `undo`. Beyond
 * that, it can return to the state of the last `save`.
 */
export class WorkingTree extends ParentLinks {
  readonly loads: Float64Array;
  readonly childCount: Int32Array;
  /** Each node's children as a linked list that ends with −1. */
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  /** The edges' and supplies' costs, the prizes left out, and the flow beyond capacities. */
  spent = 0.5;
  forgone = 0.5;
  overload = 0.5;
  /** The journal: the first `changes` entries hold a node, its links before, and its edge afterwards. */
  changes = 0;
  readonly changed: Int32Array;
  readonly before: ParentLinks;
  readonly edgeAfter: Int32Array;
  private readonly previousSibling: Int32Array;
  private readonly edgeCount: number;
  private readonly prizes: Float64Array;
  private overloaded = 0;
  private readonly committed = new Float64Array(3);
  private readonly saved: ParentLinks;
  /** The nodes that may differ from `saved`. */
  private readonly dirty: Int32Array;
  private readonly isDirty: Uint8Array;
  private dirtyCount = 0;

  constructor(
    { graph, loads }: NetworkProblem,
    { prizes }: OptionalNodes,
    private readonly roots: readonly number[],
    private readonly costs: EdgeCosts,
  ) {
    const { nodeCount, edgeCount } = graph;
    super(nodeCount);
    this.edgeCount = edgeCount;
    this.prizes = prizes;
    this.loads = loads ? exactlySummable(loads) : new Float64Array(nodeCount);
    this.childCount = new Int32Array(nodeCount);
    this.firstChild = new Int32Array(nodeCount).fill(-1);
    this.nextSibling = new Int32Array(nodeCount);
    this.previousSibling = new Int32Array(nodeCount);
    this.changed = new Int32Array(CHANGES_PER_NODE * nodeCount);
    this.before = new ParentLinks(this.changed.length);
    this.edgeAfter = new Int32Array(this.changed.length);
    this.saved = new ParentLinks(nodeCount);
    this.dirty = new Int32Array(nodeCount);
    this.isDirty = new Uint8Array(nodeCount);
    this.overload = 0;
  }

  has(v: number): boolean {
    return this.edge[v] >= 0;
  }

  /** Changes to this tree, from the roots down. */
  assign(tree: RootedTree): void {
    const below = new Float64Array(this.flow.length);
    subtreeLoads(tree, this.loads, below);
    for (let v = 0; v < below.length; v++) if (this.parent[v] >= 0) this.set(v, -1, -1, 0);
    for (const [i, root] of this.roots.entries()) this.set(root, -1, this.edgeCount + i, below[root]);
    for (const v of tree.order.subarray(tree.rootCount)) this.set(v, tree.parent[v], tree.parentEdge[v], below[v]);
    this.recount();
  }

  /** Sums the costs anew, since rounding errors build up in them. */
  recount(): void {
    const { parent, edge, flow, costs } = this;
    this.spent = 0;
    this.forgone = 0;
    for (let v = 0; v < edge.length; v++) {
      if (edge[v] < 0) this.forgone += this.prizes[v];
      else if (parent[v] >= 0 || this.childCount[v] > 0) this.spent += costs.at(edge[v], flow[v]);
    }
  }

  /** With −1 as the edge, the node leaves the tree. */
  set(v: number, parent: number, edge: number, flow: number): void {
    const { before } = this;
    const entry = this.changes++;
    this.changed[entry] = v;
    before.parent[entry] = this.parent[v];
    before.edge[entry] = this.edge[v];
    before.flow[entry] = this.flow[v];
    this.edgeAfter[entry] = edge;
    this.write(v, parent, edge, flow);
  }

  /** Adds to the flow above the node, and so on up to `until`, which keeps its own; by default up to the supply. */
  push(from: number, amount: number, until = -1): void {
    const { parent, edge, flow } = this;
    if (amount !== 0) for (let v = from; v !== until; v = parent[v]) this.set(v, parent[v], edge[v], flow[v] + amount);
  }

  commit(): void {
    const { changed, isDirty, committed } = this;
    for (let entry = 0; entry < this.changes; entry++) {
      if (isDirty[changed[entry]]) continue;
      isDirty[changed[entry]] = 1;
      this.dirty[this.dirtyCount++] = changed[entry];
    }
    this.changes = 0;
    committed[0] = this.spent;
    committed[1] = this.forgone;
    committed[2] = this.overload;
  }

  undo(): void {
    const { changed, before, committed } = this;
    while (this.changes > 0) {
      const entry = --this.changes;
      this.write(changed[entry], before.parent[entry], before.edge[entry], before.flow[entry]);
    }
    this.spent = committed[0];
    this.forgone = committed[1];
    this.overload = committed[2];
  }

  /** After `commit`. It takes time only for what has changed since the last call. */
  save(): void {
    const { saved } = this;
    while (this.dirtyCount > 0) {
      const v = this.dirty[--this.dirtyCount];
      this.isDirty[v] = 0;
      saved.parent[v] = this.parent[v];
      saved.edge[v] = this.edge[v];
      saved.flow[v] = this.flow[v];
    }
  }

  /** Changes to the saved tree. */
  restore(): void {
    const { saved, dirty } = this;
    for (let i = 0; i < this.dirtyCount; i++)
      this.set(dirty[i], saved.parent[dirty[i]], saved.edge[dirty[i]], saved.flow[dirty[i]]);
  }

  /** Writes the present tree's edges, or the saved one's. */
  list(out: EdgeList, isSaved: boolean): EdgeList {
    const { parent, edge } = isSaved ? this.saved : this;
    out.length = 0;
    for (let v = 0; v < parent.length; v++) if (parent[v] >= 0) out.push(edge[v]);
    return out;
  }

  private write(v: number, parent: number, edge: number, flow: number): void {
    this.account(v, -1);
    if (parent !== this.parent[v]) {
      if (this.parent[v] >= 0) this.unlink(v, this.parent[v]);
      if (parent >= 0) this.link(v, parent);
      this.parent[v] = parent;
    }
    this.edge[v] = edge;
    this.flow[v] = flow;
    this.account(v, 1);
  }

  private account(v: number, sign: number): void {
    const e = this.edge[v];
    if (e < 0) {
      this.forgone += sign * this.prizes[v];
      return;
    }
    if (e < this.edgeCount) this.spent += sign * this.costs.at(e, this.flow[v]);
    const excess = this.flow[v] - this.costs.capacity[e];
    if (excess <= 0) return;
    this.overloaded += sign;
    // The count, not the rounded sum, says whether the capacities hold.
    this.overload = this.overloaded > 0 ? Math.max(Number.MIN_VALUE, this.overload + sign * excess) : 0;
  }

  private link(v: number, parent: number): void {
    const next = this.firstChild[parent];
    this.nextSibling[v] = next;
    this.previousSibling[v] = -1;
    this.firstChild[parent] = v;
    if (next >= 0) this.previousSibling[next] = v;
    if (this.childCount[parent]++ === 0) this.spent += this.supplyCost(parent);
  }

  private unlink(v: number, parent: number): void {
    const next = this.nextSibling[v];
    const previous = this.previousSibling[v];
    if (next >= 0) this.previousSibling[next] = previous;
    if (previous >= 0) this.nextSibling[previous] = next;
    else this.firstChild[parent] = next;
    if (--this.childCount[parent] === 0) this.spent -= this.supplyCost(parent);
  }

  private supplyCost(v: number): number {
    return this.edge[v] >= this.edgeCount ? this.costs.base[this.edge[v]] : 0;
  }
}
