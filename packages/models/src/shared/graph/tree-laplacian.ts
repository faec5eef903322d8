import { type Graph, RootedTree } from "@tree-admm/core";
import { MinimumForest } from "@tree-admm/projections";
import { mergeRoots } from "./merge-roots.js";

/**
 * A preconditioner for node potentials, which are 0 at the roots: the Laplacian of the spanning forest that conducts
 * best. Without it a change of potential would take a step for each hop that it travels.
 */
export class TreeLaplacian {
  private readonly forest: MinimumForest;
  private readonly rooted: RootedTree;
  private readonly weights: Float64Array;
  private readonly resistance: Float64Array;

  /** The graph must join every node to a root. */
  constructor(graph: Graph, roots: readonly number[]) {
    this.forest = new MinimumForest(mergeRoots(graph, roots).graph);
    this.rooted = new RootedTree({ ...graph, directed: false }, roots);
    this.weights = new Float64Array(graph.edgeCount);
    this.resistance = new Float64Array(graph.nodeCount);
  }

  /** Conductances are above 0. */
  choose(conductances: Float64Array): void {
    const { weights, rooted, resistance } = this;
    for (let e = 0; e < weights.length; e++) weights[e] = -conductances[e];
    this.forest.compute(weights);
    rooted.assign(this.forest);
    for (let v = 0; v < resistance.length; v++)
      resistance[v] = rooted.parent[v] < 0 ? 0 : 1 / conductances[rooted.parentEdge[v]];
  }

  /** The potentials at which the forest delivers `demand`. */
  solve(demand: Float64Array, potential: Float64Array): void {
    const { order, parent, rootCount } = this.rooted;
    potential.set(demand);
    for (let i = order.length - 1; i >= rootCount; i--) potential[parent[order[i]]] += potential[order[i]];
    for (let i = 0; i < order.length; i++) {
      const v = order[i];
      potential[v] = i < rootCount ? 0 : potential[parent[v]] + this.resistance[v] * potential[v];
    }
  }
}
