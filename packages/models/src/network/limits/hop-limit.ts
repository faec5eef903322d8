import {
  type Cycle,
  type Graph,
  hopDistances,
  InfeasibleError,
  type LinkedTree,
  nodeLabel,
  type RootedTree,
  type Term,
  type TermTracker,
  type Work,
} from "@tree-admm/core";
import { CycleRoutes } from "../../shared/graph/cycle-routes.js";
import type { Lookups } from "../graph/lookups.js";
import { addRoutes } from "../milp/routes.js";
import type { Commodity, Network } from "../problem.js";
import type { LimitModule } from "./contract.js";

export const countedHops = (hops: number): string => `${hops} ${hops === 1 ? "hop" : "hops"}`;

/** The commodities' limits. Each is a block of the ADMM, and has multipliers in the bound. */
export const hops: LimitModule = {
  name: "hops",
  prepare: ({ graph, commodities }) =>
    commodities.length > 0 ? { ...hopLimit(graph, commodities), formulate: addRoutes, refute: requireRoutes } : null,
};

function* requireRoutes({ graph, listedCommodities, roots }: Network, lookups: Lookups): Work {
  let origin = -1;
  let fewestHops: Int32Array = new Int32Array(0);
  for (const [f, { from, to, hops }] of listedCommodities.entries()) {
    if (hops === Infinity && !graph.directed && roots.length < 2) continue;
    if (from !== origin) {
      fewestHops = hopDistances(lookups.leaving, [from]);
      yield;
    }
    origin = from;
    const fewest = fewestHops[to];
    const name = `commodity ${f + 1} (${nodeLabel(graph, from)} to ${nodeLabel(graph, to)})`;
    if (fewest < 0) throw new InfeasibleError(`${name} has no route${graph.directed ? " along the arcs" : ""}`);
    if (fewest > hops)
      throw new InfeasibleError(`${name} has no route within ${countedHops(hops)}: the shortest takes ${fewest}`);
  }
}

/**
 * Each commodity has a route along the tree within its number of hops. Its excess is the hops beyond that, plus one for
 * each step against an arc, plus one if its ends lie in different trees.
 */
export function hopLimit(graph: Graph, commodities: readonly Commodity[]): Term {
  const routes = new Routes(graph, commodities);
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate(tree) {
      evaluation.violation = 0;
      for (let f = 0; f < commodities.length; f++) evaluation.violation += routes.measure(tree, f);
      return evaluation;
    },
    explain: (tree) =>
      commodities.flatMap(({ from, to, hops }, f) => {
        if (routes.measure(tree, f) === 0) return [];
        const ends = `${nodeLabel(graph, from)} to ${nodeLabel(graph, to)}`;
        if (routes.apart[f] !== 0) return `no route leads from ${ends}: they lie in different trees`;
        if (routes.against[f] > 0) return `no route leads from ${ends} along the arcs`;
        return `${ends} takes ${hops + routes.beyond[f]} hops; the limit is ${hops}`;
      }),
    track: (tree) => new HopTracker(graph, commodities, tree),
  };
}

/** What each commodity's excess is made of. */
class Routes {
  /** The route's hops less the limit. */
  readonly beyond: Int32Array;
  readonly against: Int32Array;
  /** The XOR of its ends' roots. */
  readonly apart: Int32Array;
  private readonly graph: Graph;
  private readonly commodities: readonly Commodity[];

  constructor(graph: Graph, commodities: readonly Commodity[]) {
    this.graph = graph;
    this.commodities = commodities;
    this.beyond = new Int32Array(commodities.length);
    this.against = new Int32Array(commodities.length);
    this.apart = new Int32Array(commodities.length);
  }

  /** Sets the commodity's entries, and returns its excess. */
  measure({ parent, depth }: RootedTree, f: number): number {
    const { from, to, hops } = this.commodities[f];
    let a = from;
    let b = to;
    while (a !== b && depth[a] + depth[b] > 0) {
      if (depth[a] >= depth[b]) a = parent[a];
      else b = parent[b];
    }
    const climbed = depth[from] - depth[a];
    this.beyond[f] = climbed + depth[to] - depth[b] - Math.min(hops, parent.length);
    this.against[f] = this.graph.directed ? climbed : 0;
    this.apart[f] = a ^ b;
    return this.excess(f);
  }

  excess(f: number): number {
    return Math.max(0, this.beyond[f]) + this.against[f] + (this.apart[f] === 0 ? 0 : 1);
  }
}

/** A rerouted commodity gives up its stretch of the cycle for the rest, so one difference array prices all removals. */
class HopTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess: Float64Array;
  private readonly graph: Graph;
  private readonly commodities: readonly Commodity[];
  private readonly tree: LinkedTree;
  private readonly routes: Routes;
  private readonly cycleRoutes: CycleRoutes;
  private readonly difference: Float64Array;
  private isForest = false;

  constructor(graph: Graph, commodities: readonly Commodity[], tree: LinkedTree) {
    this.graph = graph;
    this.commodities = commodities;
    this.tree = tree;
    this.excess = new Float64Array(commodities.length);
    this.routes = new Routes(graph, commodities);
    this.cycleRoutes = new CycleRoutes(graph.nodeCount, commodities);
    this.difference = new Float64Array(graph.nodeCount + 1);
  }

  reset(tree: RootedTree): void {
    this.isForest = tree.rootCount > 1;
    this.cycleRoutes.reset(tree, this.tree.parentSlot);
    for (let f = 0; f < this.excess.length; f++) this.excess[f] = this.routes.measure(tree, f);
    this.violation = this.excess.reduce((sum, excess) => sum + excess, 0);
  }

  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number {
    const { cycleRoutes, difference, excess } = this;
    const { pair, first, end } = cycleRoutes;
    const { beyond, against, apart } = this.routes;
    const { length, apex, child } = cycle;
    const { directed } = this.graph;
    const count = cycleRoutes.collect(cycle, change);
    const roots = this.isForest ? rootsOf(cycle, this.graph) : 0;
    for (let j = 0; j <= length; j++) difference[j] = 0;
    for (let k = 0; k < count; k++) {
      const f = pair[k];
      const stretch = end[k] - first[k];
      let after = Math.max(0, beyond[f] + length + 1 - 2 * stretch);
      if (this.isForest && apart[f] !== roots) after++;
      if (directed) {
        const fromHeadSide = this.startsBelow(f, child[first[k]]) === first[k] >= apex;
        after += against[f] + stepsAgainst(cycle, fromHeadSide) - stretch;
      }
      const added = weights[f] * (after - excess[f]);
      difference[first[k]] += added;
      difference[end[k]] -= added;
    }
    for (let j = 0, sum = 0; j < length; j++) {
      sum += difference[j];
      change[j] += sum;
    }
    return length * (2 + cycleRoutes.words) + 2 * count;
  }

  exchange(cycle: Cycle, position: number): void {
    const { cycleRoutes, routes, excess } = this;
    const { pair, first, end } = cycleRoutes;
    const { directed, head } = this.graph;
    const roots = this.isForest ? rootsOf(cycle, this.graph) : 0;
    for (let k = cycleRoutes.exchange(cycle, position) - 1; k >= 0; k--) {
      const f = pair[k];
      const stretch = end[k] - first[k];
      routes.beyond[f] += cycle.length + 1 - 2 * stretch;
      routes.apart[f] ^= roots;
      if (directed) routes.against[f] += stepsAgainst(cycle, this.startsBelow(f, head[cycle.entering])) - stretch;
      this.violation += routes.excess(f) - excess[f];
      excess[f] = routes.excess(f);
    }
  }

  private startsBelow(f: number, top: number): boolean {
    let v = this.commodities[f].from;
    while (v !== top && v >= 0) v = this.tree.parent[v];
    return v === top;
  }
}

/** The XOR of the roots above the entering edge's ends if they differ, and else 0. */
function rootsOf({ entering, apex, length, parent }: Cycle, { tail, head }: Graph): number {
  return (apex > 0 ? parent[apex - 1] : tail[entering]) ^ (apex < length ? parent[apex] : head[entering]);
}

/**
 * The arcs of the whole cycle that point against a route that now takes the entering arc. Those of its old stretch
 * pointed with it, and the stretch's others against, so its count changes by this less the stretch's length.
 */
function stepsAgainst({ apex, length }: Cycle, fromHeadSide: boolean): number {
  return fromHeadSide ? apex + 1 : length - apex;
}
