import { fits, meanLoad } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";
import { PARAMETERS } from "./parameters.js";
import type { Region } from "./region.js";

/** A move must save this share of the edge that it gives up, which rounding does not. */
const ROUNDING = 1e-9;

/**
 * Joins a set of a region's nodes to the roots by a minimum tree, and prices that tree under its flows. Where the flows
 * cost something the minimum tree is not the cheapest, and a descent follows.
 */
export class ComponentTree {
  /** The caller writes the set here. `span` reorders it so that each node follows its parent. */
  readonly nodes: Int32Array;
  /** By node; the region's size stands for a root. */
  readonly parent: Int32Array;
  /** +∞ if the nodes cannot be joined. */
  cost = Infinity;
  /** The largest overload in mean loads, plus the hops and edges beyond the limits on depth and degree. */
  excess = Infinity;
  /** Passes of its inner loops so far, to which a caller may add. */
  steps = 0;
  private readonly perLoad: number;
  private readonly flowsCost: boolean;
  /** By position in `nodes`. */
  private readonly distance: Float64Array;
  /** By node. */
  private readonly flow: Float64Array;
  private readonly depth: Int32Array;
  private readonly children: Int32Array;
  private readonly mostEdges: Float64Array;
  /** For moving a subtree: which nodes it has, and what its flow would add on the way from a root to each other node. */
  private readonly isMoved: Uint8Array;
  private readonly moved: Int32Array;
  private readonly supply: Float64Array;

  constructor(
    private readonly problem: NetworkProblem,
    private readonly region: Region,
  ) {
    const length = region.size + 1;
    this.perLoad = 1 / meanLoad(problem.loads ?? region.loads);
    this.flowsCost = problem.limits.some(({ kind }) => kind === "cables" || kind === "flowCost");
    this.nodes = new Int32Array(length);
    this.parent = new Int32Array(length);
    this.distance = new Float64Array(length);
    this.flow = new Float64Array(length);
    this.depth = new Int32Array(length);
    this.children = new Int32Array(length);
    this.mostEdges = Float64Array.from(region.nodes, (node) => problem.mostEdges?.[node] ?? Infinity);
    this.isMoved = new Uint8Array(length);
    this.moved = new Int32Array(length);
    this.supply = new Float64Array(length);
  }

  /** Builds and prices the tree of the first `count` nodes. */
  span(count: number): void {
    this.prim(count);
    this.price(count);
    for (let pass = 0; this.flowsCost && this.cost < Infinity && pass < PARAMETERS.descentPasses; pass++) {
      let improved = false;
      for (let i = count - 1; i > 0; i--) {
        if (!this.moveSubtree(i, count)) continue;
        this.price(count);
        improved = true;
      }
      if (!improved) return;
    }
  }

  /** Sets the cost and the excess of the tree in `nodes` and `parent`. */
  price(count: number): void {
    const { nodes, parent, flow, depth, children, problem } = this;
    const { size, edge, loads } = this.region;
    const { capacities } = problem;
    let cost = 0;
    let overload = 0;
    for (let i = 0; i < count; i++) flow[nodes[i]] = loads[nodes[i]];
    for (let i = count - 1; i >= 0; i--) {
      const v = nodes[i];
      const pair = parent[v] * size + v;
      flow[parent[v]] += flow[v];
      cost += this.costOf(pair, flow[v]);
      if (cost === Infinity) break;
      if (capacities && !fits(flow[v], capacities[edge[pair]]))
        overload = Math.max(overload, flow[v] - capacities[edge[pair]]);
    }
    this.cost = cost;
    this.excess = overload * this.perLoad;
    this.steps += 8 * count;
    if (problem.depth === Infinity && !problem.mostEdges) return;
    for (let i = 0; i < count; i++) {
      const v = nodes[i];
      depth[v] = depth[parent[v]] + 1;
      children[v] = 0;
      if (depth[v] > problem.depth) this.excess++;
      if (parent[v] < size && ++children[parent[v]] >= this.mostEdges[parent[v]]) this.excess++;
    }
  }

  /** A node at the depth limit takes no children if they have another way. Then, and on arcs, the tree need not be minimal. */
  private prim(count: number): void {
    const { nodes, parent, distance, depth } = this;
    const { size, weight } = this.region;
    for (let i = 0; i < count; i++) {
      distance[i] = Infinity;
      parent[nodes[i]] = size;
    }
    for (let done = 0, last = size; done < count; done++) {
      const row = last * size;
      const isOpen = depth[last] < this.problem.depth;
      let next = done;
      let least = Infinity;
      for (let i = done; i < count; i++) {
        let reach = weight[row + nodes[i]];
        if (reach < distance[i] && (isOpen || distance[i] === Infinity)) {
          distance[i] = reach;
          parent[nodes[i]] = last;
        } else reach = distance[i];
        if (reach < least) {
          least = reach;
          next = i;
        }
      }
      last = nodes[next];
      depth[last] = depth[parent[last]] + 1;
      nodes[next] = nodes[done];
      distance[next] = distance[done];
      nodes[done] = last;
    }
    this.steps += count * count;
  }

  /** `pair` is a place in the region's matrices. */
  private costOf(pair: number, flow: number): number {
    const { weight, edge } = this.region;
    const e = edge[pair];
    if (!this.flowsCost || e < 0) return weight[pair];
    const { cableCosts, prices, resistances } = this.problem;
    const cable = cableCosts[e] * (prices.factorAt(flow) - 1);
    return weight[pair] + cable + (resistances ? resistances[e] * flow * flow : 0);
  }

  /** The same, but +∞ beyond the edge's capacity. */
  private costWithin(pair: number, flow: number): number {
    const { capacities } = this.problem;
    const e = this.region.edge[pair];
    return e < 0 || (capacities && !fits(flow, capacities[e])) ? Infinity : this.costOf(pair, flow);
  }

  /** Gives the node at this position the parent under which it costs least, if that saves anything within the limits. */
  private moveSubtree(position: number, count: number): boolean {
    const { nodes, parent, flow, depth, children, isMoved, moved, supply, problem } = this;
    const { size, weight } = this.region;
    const top = nodes[position];
    const carried = flow[top];
    const present = this.costOf(parent[top] * size + top, carried);
    let least = present * (1 - ROUNDING * Math.sign(present));
    for (let v = parent[top]; v < size; v = parent[v]) {
      least += this.costOf(parent[v] * size + v, flow[v]) - this.costOf(parent[v] * size + v, flow[v] - carried);
      flow[v] -= carried;
    }
    let height = 0;
    for (let i = 0; i < count; i++) {
      const v = nodes[i];
      isMoved[v] = v === top ? 1 : isMoved[parent[v]];
      if (isMoved[v]) height = Math.max(height, depth[v] - depth[top]);
    }
    let best = -1;
    for (let i = -1; i < count; i++) {
      const v = i < 0 ? size : nodes[i];
      if (isMoved[v]) continue;
      const pair = parent[v] * size + v;
      if (i >= 0) supply[v] = supply[parent[v]] + this.costWithin(pair, flow[v] + carried) - this.costOf(pair, flow[v]);
      if (v === parent[top] || supply[v] + weight[v * size + top] >= least) continue;
      if (depth[v] + 1 + height > problem.depth || (i >= 0 && children[v] + 1 >= this.mostEdges[v])) continue;
      const cost = supply[v] + this.costWithin(v * size + top, carried);
      if (cost >= least) continue;
      least = cost;
      best = v;
    }
    this.steps += 6 * count;
    for (let v = parent[top]; v < size; v = parent[v]) flow[v] += carried;
    if (best < 0) return false;
    parent[top] = best;
    // With the subtree last, each node still follows its parent.
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (isMoved[nodes[i]]) moved[i - kept] = nodes[i];
      else nodes[kept++] = nodes[i];
    }
    for (let i = kept; i < count; i++) nodes[i] = moved[i - kept];
    return true;
  }
}
