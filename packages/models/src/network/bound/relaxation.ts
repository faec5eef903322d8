import { EdgeList, type EdgeRow, type Projection } from "@tree-admm/core";
import type { RowMatrix } from "@tree-admm/local-search";
import type { HopRouteFinder } from "@tree-admm/projections";
import { gather, treeProjection } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";
import type { RouteCandidates } from "../routes/candidates.js";
import { matrixOn } from "../rows/row-pool.js";

/**
 * The Lagrangian of the path formulation. For any multipliers λᶠ ≥ 0 on yᶠ ≤ z, and π ≥ 0 on the rows A z ≤ b,
 *   lightest tree(c − Σ λᶠ + Aᵀπ) + Σ lightest route(λᶠ + demand · length) − bᵀπ
 * is at most the objective of any feasible tree among the candidates, whichever commodities the sum covers.
 */
export class PathRelaxation {
  readonly part: RouteCandidates;
  /** All λᶠ, one commodity after another, and then π. */
  readonly multipliers: Float64Array;
  /** Where each commodity's multipliers begin; the last entry is where π does. */
  readonly offsets: Int32Array;
  /** Each λ's position among the edges. */
  readonly positionOf: Int32Array;
  /** c − Σ λᶠ + Aᵀπ. Whoever changes a multiplier calls `refresh` or keeps this in step. */
  readonly weights: Float64Array;
  /** After `evaluate`: the lightest tree as a mask and as positions, the routes and their weights. */
  readonly inTree: Uint8Array;
  readonly tree: EdgeList;
  readonly routes: readonly HopRouteFinder[];
  readonly routeWeights: Float64Array;
  /** After `evaluate`: the sum of the sizes of the bound's terms, which sets its rounding error. */
  magnitude = 0;
  readonly rows: RowMatrix;
  /** π, and after `evaluate` each row's a·z − b. */
  readonly rowMultipliers: Float64Array;
  readonly surplus: Float64Array;
  readonly costs: Float64Array;
  private readonly projection: Projection;
  /** Views of one buffer. */
  private readonly sums: readonly Float64Array[];

  constructor(
    problem: NetworkProblem,
    part: RouteCandidates,
    routes: readonly HopRouteFinder[],
    rows: readonly EdgeRow[] = [],
    firstRowMultipliers: ArrayLike<number> = [],
  ) {
    const { graph, subgraphs, edges } = part;
    this.rows = matrixOn(problem, edges, rows);
    this.surplus = new Float64Array(this.rows.count);
    this.offsets = new Int32Array(subgraphs.length + 1);
    subgraphs.forEach(({ positions }, f) => {
      this.offsets[f + 1] = this.offsets[f] + positions.length;
    });
    const entries = this.offsets[subgraphs.length];
    this.multipliers = new Float64Array(entries + this.rows.count);
    this.positionOf = new Int32Array(entries);
    this.rowMultipliers = this.multipliers.subarray(entries);
    this.rowMultipliers.set(firstRowMultipliers);
    const shared = subgraphs.map((own, f) => {
      this.multipliers.set(own.multipliers, this.offsets[f]);
      this.positionOf.set(own.positions, this.offsets[f]);
      return { ...own, multipliers: this.multipliers.subarray(this.offsets[f], this.offsets[f + 1]) };
    });
    this.part = { ...part, subgraphs: shared };
    this.routes = routes;
    this.routeWeights = new Float64Array(subgraphs.length);
    this.costs = gather(problem.costs, edges);
    this.weights = new Float64Array(edges.length);
    this.inTree = new Uint8Array(edges.length);
    this.tree = new EdgeList(graph.nodeCount);
    this.projection = treeProjection(problem, edges);
    const room = new Float64Array(problem.demands.length > 0 ? edges.length : 0);
    this.sums = subgraphs.map(({ positions }) => room.subarray(0, positions.length));
    this.refresh();
  }

  refresh(): void {
    const { weights, multipliers, positionOf } = this;
    weights.set(this.costs);
    for (let entry = 0; entry < positionOf.length; entry++) weights[positionOf[entry]] -= multipliers[entry];
    this.rows.addPrices(this.rowMultipliers, weights);
  }

  /** λᶠ plus what the commodity pays for its route. Valid until the next call. */
  routeWeightsOf(f: number): Float64Array {
    const { multipliers, routeCosts } = this.part.subgraphs[f];
    if (!routeCosts) return multipliers;
    const sums = this.sums[f];
    for (let i = 0; i < sums.length; i++) sums[i] = multipliers[i] + routeCosts[i];
    return sums;
  }

  /** The bound at the present multipliers. */
  evaluate(): number {
    const { weights, tree, routes, routeWeights, rows, rowMultipliers, surplus } = this;
    this.projection.project(weights, this.inTree);
    tree.assignMask(this.inTree);
    let value = 0;
    let magnitude = 0;
    for (let i = 0; i < tree.length; i++) {
      const weight = weights[tree.edges[i]];
      value += weight;
      magnitude += Math.abs(weight) + Math.abs(this.costs[tree.edges[i]] - weight);
    }
    for (let f = 0; f < routes.length; f++) {
      routeWeights[f] = routes[f].find(this.routeWeightsOf(f));
      value += routeWeights[f];
      magnitude += routeWeights[f];
    }
    rows.measure(tree.edges, tree.length, surplus);
    for (let r = 0; r < rows.count; r++) {
      value -= rows.limit[r] * rowMultipliers[r];
      magnitude += (Math.abs(rows.limit[r]) + Math.abs(surplus[r])) * rowMultipliers[r];
    }
    this.magnitude = magnitude;
    return value;
  }
}
