import type { Adjacency, Random } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import type { EdgeCosts } from "../edge-costs.js";
import type { OptionalNodes } from "../nodes.js";
import { OPTIONAL } from "../parameters.js";
import type { Neighbours } from "./neighbours.js";
import type { WorkingTree } from "./working-tree.js";

const { moves: tuning } = OPTIONAL;
/** Settling a node, in steps. */
const SETTLING = 12;

/** The changes by which a working tree gains and loses nodes. */
export class Extensions {
  steps = 0.5;
  /** After `ear`: the edge that closes the cycle, and its ends. */
  closing = -1;
  from = -1;
  to = -1;
  private readonly paths: Dijkstra;
  /** The nodes that are about to join the tree, each after its parent, with their links and the load below them. */
  private readonly joining: Int32Array;
  private count = 0;
  private readonly parent: Int32Array;
  private readonly edge: Int32Array;
  private readonly below: Float64Array;
  /** What a joining node's subtree earns; +∞ for those that join in any case. */
  private readonly worth: Float64Array;

  constructor(
    private readonly tree: WorkingTree,
    private readonly neighbours: Neighbours,
    private readonly costs: EdgeCosts,
    private readonly optional: OptionalNodes,
    private readonly random: Random,
  ) {
    const { length } = tree.parent;
    this.paths = new Dijkstra(length);
    this.joining = new Int32Array(length);
    this.parent = new Int32Array(length);
    this.edge = new Int32Array(length);
    this.below = new Float64Array(length);
    this.worth = new Float64Array(length);
  }

  /** Adds a path that leaves the tree by this edge and would come back to it by one more, if it finds one. */
  ear(start: number, first: number, next: number, harvests: boolean): boolean {
    const { paths } = this;
    paths.reset();
    paths.close(start);
    paths.relax(next, 0, start, first);
    this.to = this.seekTree(this.neighbours.cyclic, tuning.mostSettled);
    if (this.to < 0) return false;
    this.closing = paths.via[this.to];
    this.from = paths.before[this.to];
    this.count = 0;
    for (let v = this.from; v !== start; v = paths.before[v]) this.count++;
    for (let v = this.from, i = this.count - 1; v !== start; v = paths.before[v], i--)
      this.enlist(i, v, paths.before[v], paths.via[v], Infinity);
    this.join(harvests);
    return true;
  }

  /** Adds a path from the tree to this node, if it finds one. */
  connect(target: number, harvests: boolean): boolean {
    const { paths } = this;
    paths.reset();
    paths.relax(target, 0, -1, -1);
    const start = this.seekTree(this.neighbours.entering, Infinity);
    if (start < 0) return false;
    this.count = 0;
    for (let v = start; v !== target; v = paths.before[v])
      this.enlist(this.count++, paths.before[v], v, paths.via[v], Infinity);
    this.join(harvests);
    return true;
  }

  /** Adds one leaf. */
  sprout(start: number, edge: number, leaf: number): void {
    this.count = 1;
    this.enlist(0, leaf, start, edge, Infinity);
    this.join(false);
  }

  /** Removes the node with all below it, unless one of those is required. The node is no root. */
  remove(top: number): boolean {
    const { tree, joining: nodes } = this;
    const { required } = this.optional;
    let count = 1;
    nodes[0] = top;
    for (let i = 0; i < count; i++) {
      this.steps += 2;
      if (required[nodes[i]]) return false;
      for (let child = tree.firstChild[nodes[i]]; child >= 0; child = tree.nextSibling[child]) nodes[count++] = child;
    }
    tree.push(tree.parent[top], -tree.flow[top]);
    while (count > 0) tree.set(nodes[--count], -1, -1, 0);
    return true;
  }

  /** Goes on with the search through nodes outside the tree. Returns one of the first that it meets inside, or −1. */
  private seekTree({ start, edge, node }: Adjacency, mostSettled: number): number {
    const { paths, tree, random } = this;
    const { base, cable, extras } = this.costs;
    const extra = extras[random.below(extras.length)];
    let found = -1;
    for (let settled = 0; paths.heap.size > 0 && settled < mostSettled; settled++) {
      const v = paths.heap.pop();
      this.steps += SETTLING;
      if (tree.has(v)) {
        found = v;
        if (random.next() >= tuning.passShare) break;
        continue;
      }
      const end = Math.min(start[v + 1], start[v] + 2 * tuning.nearest);
      for (let slot = start[v]; slot < end; slot++) {
        const cost = Math.max(0, base[edge[slot]]) + extra * cable[edge[slot]];
        paths.relax(node[slot], paths.distance[v] + cost * (1 + tuning.noise * random.next()), v, edge[slot]);
      }
      this.steps += 2 * (end - start[v]);
    }
    return found;
  }

  private enlist(place: number, v: number, parent: number, edge: number, worth: number): void {
    this.joining[place] = v;
    this.parent[v] = parent;
    this.edge[v] = edge;
    this.below[v] = this.tree.loads[v];
    this.worth[v] = worth;
  }

  /** Adds the path, and with `harvests` those branches around it whose prizes seem to pay for them. */
  private join(harvests: boolean): void {
    const { tree, joining, parent, edge, below, worth, costs } = this;
    const first = joining[0];
    const pathLength = this.count;
    if (harvests) this.surround();
    // The price of a unit of load on the way to the root is not known yet, so moves try several.
    const margin = harvests ? 1 + this.random.next() ** 2 : 1;
    for (let i = this.count - 1; i > 0; i--) {
      const v = joining[i];
      if (i >= pathLength) worth[v] -= margin * costs.at(edge[v], below[v]);
      if (!(worth[v] > 0)) continue;
      worth[parent[v]] += worth[v];
      below[parent[v]] += below[v];
    }
    for (let i = 0; i < this.count; i++) {
      const v = joining[i];
      if (worth[v] > 0 && tree.has(parent[v])) tree.set(v, parent[v], edge[v], below[v]);
    }
    tree.push(parent[first], below[first]);
  }

  /** Enlists some of the nodes nearest to the path, along their shortest routes from it. */
  private surround(): void {
    const { paths, tree, joining } = this;
    const { start, edge, node } = this.neighbours.leaving;
    const most = this.count * (1 + 3 * this.random.next()) + tuning.mostHarvested ** this.random.next();
    paths.reset();
    for (let i = 0; i < this.count; i++) paths.relax(joining[i], 0, -1, -1);
    while (paths.heap.size > 0 && this.count < most) {
      const v = paths.heap.pop();
      if (paths.before[v] >= 0) this.enlist(this.count++, v, paths.before[v], paths.via[v], this.optional.prizes[v]);
      const end = Math.min(start[v + 1], start[v] + 2 * tuning.nearest);
      for (let slot = start[v]; slot < end; slot++) {
        const cost = Math.max(0, this.costs.base[edge[slot]]);
        if (!tree.has(node[slot])) paths.relax(node[slot], paths.distance[v] + cost, v, edge[slot]);
      }
      this.steps += SETTLING + end - start[v];
    }
  }
}
