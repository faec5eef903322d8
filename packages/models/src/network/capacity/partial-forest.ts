import { type Graph, subgraph } from "@tree-admm/core";
import { exactlySummable } from "../../shared/graph/cycle-flows.js";
import type { CablePrices } from "../flows/cable-prices.js";
import { meanLoad, tolerated } from "../flows/loads.js";
import { gather } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";

/** The kinds of excess, each of which has a penalty weight. */
export const OVERLOAD = 0;
export const DEGREE = 1;
export const CONFLICT = 2;

/**
 * A forest under repair, on a shortlist of edges that it names by position. A node without a parent is a root, or the
 * top of a piece that has yet to be attached. It keeps its cost and its excesses up to date, and can return to a saved state.
 */
export class PartialForest {
  readonly graph: Graph;
  /** By node. The flow is the load of its subtree. */
  readonly parent: Int32Array;
  readonly edge: Int32Array;
  readonly degree: Int32Array;
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  readonly flow: Float64Array;
  readonly isRoot: Uint8Array;
  readonly mostEdges: Float64Array;
  /** By root: the most that it feeds, and what it costs once it has an edge. */
  private readonly supplyCapacity: Float64Array;
  readonly supplyCost: Float64Array;
  /** Overload in mean loads, edges beyond the limits on degree, and pairs of edges in conflict. */
  readonly excess: Float64Array;
  /** What one of each costs. The caller sets them. */
  readonly weights = new Float64Array(3);
  /** Passes of its inner loops so far, to which a caller may add. */
  steps = 0;
  private readonly total: Float64Array;
  private readonly isHeld: Uint8Array;
  /** All of the state, so that one copy saves it. */
  private readonly state: Uint8Array;
  private readonly saved: Uint8Array;
  private readonly loads: Float64Array;
  private readonly perLoad: number;
  /** What each edge costs in the cheapest cable, and the part of that which a cable's factor multiplies. */
  readonly costs: Float64Array;
  private readonly cableCosts: Float64Array;
  private readonly resistances: Float64Array | null;
  private readonly capacities: Float64Array;
  private readonly prices: CablePrices;
  /** Where flows have levels: 1 / unit, and the factor at each, which spares the search among the types. */
  private readonly perLevel: number;
  private readonly factors: Float64Array | null;
  private readonly findRivals: readonly ((position: number) => Int32Array)[];
  private readonly rivals: (Int32Array | undefined)[];

  constructor(problem: NetworkProblem, loads: Float64Array, weights: Float64Array, edges: Int32Array) {
    const { nodeCount } = problem.graph;
    const { levels, prices } = problem;
    const buffer = new ArrayBuffer(8 * (nodeCount + 4) + 4 * 5 * nodeCount + edges.length);
    const reals = new Float64Array(buffer, 0, nodeCount + 4);
    const wholes = (k: number): Int32Array => new Int32Array(buffer, reals.byteLength + 4 * k * nodeCount, nodeCount);
    this.total = reals.subarray(0, 1);
    this.excess = reals.subarray(1, 4);
    this.flow = reals.subarray(4);
    this.parent = wholes(0);
    this.edge = wholes(1);
    this.degree = wholes(2);
    this.firstChild = wholes(3);
    this.nextSibling = wholes(4);
    this.isHeld = new Uint8Array(buffer, buffer.byteLength - edges.length);
    this.state = new Uint8Array(buffer);
    this.saved = this.state.slice();
    this.graph = subgraph(problem.graph, edges);
    this.isRoot = new Uint8Array(nodeCount);
    for (const root of problem.roots) this.isRoot[root] = 1;
    this.supplyCapacity = new Float64Array(nodeCount).fill(Infinity);
    this.supplyCost = new Float64Array(nodeCount);
    for (const { root, capacity, cost } of problem.supplies) {
      this.supplyCapacity[root] = tolerated(capacity);
      this.supplyCost[root] = cost;
    }
    this.mostEdges = problem.mostEdges ?? new Float64Array(nodeCount).fill(Infinity);
    this.loads = exactlySummable(loads);
    this.perLoad = 1 / meanLoad(loads);
    this.costs = gather(weights, edges);
    this.cableCosts = gather(problem.cableCosts, edges);
    this.resistances = problem.resistances && gather(problem.resistances, edges);
    this.capacities = Float64Array.from(edges, (e) => tolerated(problem.capacities?.[e] ?? Infinity));
    this.prices = prices;
    this.perLevel = 1 / (levels?.unit ?? 1);
    this.factors = levels && Float64Array.from({ length: levels.most + 1 }, (_, k) => prices.factorAt(k * levels.unit));
    this.findRivals = problem.limits.flatMap(({ conflictsAmong }) => conflictsAmong?.(edges) ?? []);
    this.rivals = new Array(this.findRivals.length > 0 ? edges.length : 0).fill(undefined);
  }

  get cost(): number {
    return this.total[0];
  }

  get penalizedCost(): number {
    const { excess, weights } = this;
    return this.total[0] + weights[0] * excess[0] + weights[1] * excess[1] + weights[2] * excess[2];
  }

  /** Leaves each node on its own. */
  clear(): void {
    this.state.fill(0);
    this.parent.fill(-1);
    this.firstChild.fill(-1);
    this.flow.set(this.loads);
  }

  save(): void {
    this.saved.set(this.state);
    this.steps += this.state.length >> 6;
  }

  restore(): void {
    this.state.set(this.saved);
    this.steps += this.state.length >> 6;
  }

  /** Sums the cost and the overload anew, which drops the error of their running sums. */
  resum(): void {
    this.total[0] = 0;
    this.excess[OVERLOAD] = 0;
    for (let v = 0; v < this.parent.length; v++) {
      if (this.parent[v] >= 0) this.account(this.edge[v], this.flow[v], 1);
      else if (this.degree[v] > 0) this.total[0] += this.supplyCost[v];
      this.excess[OVERLOAD] += this.overdrawnBy(v, 0);
    }
    this.steps += 4 * this.parent.length;
  }

  /** What the edge costs with this flow, with the penalty on an overload. */
  priceOf(e: number, flow: number): number {
    const overload = flow - this.capacities[e];
    return this.costOf(e, flow) + (overload > 0 ? this.weights[OVERLOAD] * this.perLoad * overload : 0);
  }

  /** The load beyond a root's capacity, in mean loads, were it to feed this much more. 0 at other nodes. */
  overdrawnBy(v: number, added: number): number {
    return Math.max(0, this.flow[v] + added - this.supplyCapacity[v]) * this.perLoad;
  }

  /** How many of the forest's edges are in conflict with this one, leaving out `ignored`. */
  conflictsOf(e: number, ignored = -1): number {
    if (this.rivals.length === 0) return 0;
    const rivals = this.rivals[e] ?? this.listRivals(e);
    const { isHeld } = this;
    if (ignored >= 0) isHeld[ignored] = 0;
    let count = 0;
    for (let i = 0; i < rivals.length; i++) count += isHeld[rivals[i]];
    if (ignored >= 0) isHeld[ignored] = 1;
    this.steps += rivals.length >> 2;
    return count;
  }

  /** Hangs the top of a piece from a node outside it. `conflicts` is the edge's count, if the caller knows it. */
  link(v: number, above: number, e: number, conflicts = this.conflictsOf(e)): void {
    this.parent[v] = above;
    this.edge[v] = e;
    this.nextSibling[v] = this.firstChild[above];
    this.firstChild[above] = v;
    this.isHeld[e] = 1;
    this.excess[CONFLICT] += conflicts;
    if (this.degree[above] === 0) this.total[0] += this.supplyCost[above];
    if (++this.degree[v] > this.mostEdges[v]) this.excess[DEGREE]++;
    if (++this.degree[above] > this.mostEdges[above]) this.excess[DEGREE]++;
    this.account(e, this.flow[v], 1);
    this.shift(above, this.flow[v]);
  }

  /** Makes the node the top of a piece. */
  cut(v: number): void {
    const { firstChild, nextSibling } = this;
    const above = this.parent[v];
    if (firstChild[above] === v) firstChild[above] = nextSibling[v];
    else {
      let before = firstChild[above];
      while (nextSibling[before] !== v) before = nextSibling[before];
      nextSibling[before] = nextSibling[v];
    }
    this.parent[v] = -1;
    this.isHeld[this.edge[v]] = 0;
    if (this.excess[CONFLICT] > 0) this.excess[CONFLICT] -= this.conflictsOf(this.edge[v]);
    if (this.degree[v]-- > this.mostEdges[v]) this.excess[DEGREE]--;
    if (this.degree[above]-- > this.mostEdges[above]) this.excess[DEGREE]--;
    if (this.degree[above] === 0) this.total[0] -= this.supplyCost[above];
    this.account(this.edge[v], this.flow[v], -1);
    this.shift(above, -this.flow[v]);
  }

  /** Adds to the flow from this node up. */
  private shift(from: number, amount: number): void {
    const { parent, edge, flow } = this;
    let v = from;
    for (; parent[v] >= 0; v = parent[v]) {
      this.account(edge[v], flow[v], -1);
      flow[v] += amount;
      this.account(edge[v], flow[v], 1);
      this.steps += 2;
    }
    this.excess[OVERLOAD] += this.overdrawnBy(v, amount) - this.overdrawnBy(v, 0);
    flow[v] += amount;
    this.steps += 4;
  }

  private account(e: number, flow: number, sign: number): void {
    this.total[0] += sign * this.costOf(e, flow);
    if (flow > this.capacities[e]) this.excess[OVERLOAD] += sign * this.perLoad * (flow - this.capacities[e]);
  }

  private costOf(e: number, flow: number): number {
    const { factors, resistances } = this;
    const factor = factors
      ? factors[Math.min(factors.length - 1, (flow * this.perLevel + 0.5) | 0)]
      : this.prices.factorAt(flow);
    const cost = this.costs[e] + this.cableCosts[e] * (factor - 1);
    return resistances ? cost + resistances[e] * flow * flow : cost;
  }

  private listRivals(e: number): Int32Array {
    const lists = this.findRivals.map((find) => find(e));
    const rivals = lists.length === 1 ? lists[0] : Int32Array.from(lists.flatMap((list) => [...list]));
    this.rivals[e] = rivals;
    this.steps += this.rivals.length;
    return rivals;
  }
}
