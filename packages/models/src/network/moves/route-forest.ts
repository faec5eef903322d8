import type { EdgeList } from "@tree-admm/core";
import type { HopRouteFinder } from "@tree-admm/projections";
import { Bottlenecks } from "../../shared/graph/bottlenecks.js";
import type { RouteCandidates } from "../routes/candidates.js";

/**
 * The commodities' routes on an undirected graph. While they form no cycle, the cheapest tree around them adds only
 * edges of the minimum tree, so the routes alone decide the cost. Edges are positions in the candidates' graph.
 */
export class RouteForest {
  readonly part: RouteCandidates;
  /** Commodity f's route is the first `lengths[f]` entries of `routes[f]`; 0 while it has none. */
  readonly routes: readonly Int32Array[];
  readonly lengths: Int32Array;
  /** How many routes use each edge. */
  readonly uses: Int32Array;
  /** After `complete`: the cheapest tree's cost. */
  cost = Infinity;
  readonly finders: readonly HopRouteFinder[];
  private readonly costs: Float64Array;
  private readonly minimumTree: Int32Array;
  private readonly bottlenecks: Bottlenecks;
  private readonly counted: Int32Array;
  private stamp = 0;

  /** `minimumTree` lists its edges cheapest first. */
  constructor(part: RouteCandidates, finders: readonly HopRouteFinder[], costs: Float64Array, minimumTree: Int32Array) {
    this.part = part;
    this.costs = costs;
    this.minimumTree = minimumTree;
    this.finders = finders;
    this.routes = this.finders.map(({ edges }) => new Int32Array(edges.length));
    this.lengths = new Int32Array(this.routes.length);
    this.uses = new Int32Array(costs.length);
    this.counted = new Int32Array(costs.length);
    this.bottlenecks = new Bottlenecks(part.graph.nodeCount);
  }

  extend(f: number, edge: number): void {
    this.routes[f][this.lengths[f]++] = edge;
    this.uses[edge]++;
  }

  remove(f: number): void {
    while (this.lengths[f] > 0) this.uses[this.routes[f][--this.lengths[f]]]--;
  }

  /** Finds the cheapest tree around the routes, listing it in `tree` if given. Returns false if they form a cycle. */
  complete(tree?: EdgeList): boolean {
    const { routes, lengths, costs, bottlenecks, counted, minimumTree } = this;
    const { tail, head } = this.part.graph;
    const stamp = ++this.stamp;
    let cost = 0;
    bottlenecks.reset();
    if (tree) tree.length = 0;
    for (let f = 0; f < routes.length; f++) {
      for (let i = 0; i < lengths[f]; i++) {
        const e = routes[f][i];
        if (counted[e] === stamp) continue;
        counted[e] = stamp;
        if (!bottlenecks.join(tail[e], head[e], -Infinity)) return false;
        cost += costs[e];
        tree?.push(this.part.edges[e]);
      }
    }
    for (let i = 0; i < minimumTree.length; i++) {
      const e = minimumTree[i];
      if (!bottlenecks.join(tail[e], head[e], costs[e])) continue;
      cost += costs[e];
      tree?.push(this.part.edges[e]);
    }
    this.cost = cost;
    return true;
  }

  /** After `complete`: what each edge of f's subgraph would add to the cost; +∞ if it closes a cycle of routes. */
  addedCosts(f: number, out: Float64Array): void {
    const { uses, costs, bottlenecks } = this;
    const { tail, head } = this.part.graph;
    const { positions } = this.part.subgraphs[f];
    for (let i = 0; i < positions.length; i++) {
      const e = positions[i];
      out[i] = uses[e] > 0 ? 0 : costs[e] - bottlenecks.between(tail[e], head[e]);
    }
  }
}
