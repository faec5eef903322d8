import type { Work } from "@tree-admm/core";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { RouteMarginals } from "../../shared/graph/route-marginals.js";
import { TreeMarginals } from "../../shared/graph/tree-marginals.js";
import { PARAMETERS } from "../parameters.js";
import type { NetworkProblem } from "../problem.js";
import type { PathRelaxation } from "./relaxation.js";

const { smoothing: tuning } = PARAMETERS;

/**
 * Raises a relaxation's bound by Sinkhorn steps on its entropic smoothing. There the tree and the routes are random,
 * and λᶠₑ moves by the logarithm of how much more often the route takes e than the tree does. A subgradient step sees
 * one route and so learns of few edges, where crowded routes need a multiplier on nearly every edge.
 * The smoothing only chooses the multipliers: the bound is the relaxation's exact value at them.
 */
export class SmoothedAscent {
  private readonly relaxation: PathRelaxation;
  private readonly tree: TreeMarginals;
  private readonly route: RouteMarginals;
  private readonly lastStep: Float64Array;

  static suits({ graph, forced }: NetworkProblem, entries: number): boolean {
    return (
      !graph.directed &&
      forced.length === 0 &&
      entries >= tuning.leastEntries &&
      graph.nodeCount ** 3 <= tuning.cubeForEachEntry * entries
    );
  }

  constructor({ roots }: NetworkProblem, relaxation: PathRelaxation) {
    const { graph } = relaxation.part;
    this.relaxation = relaxation;
    this.tree = new TreeMarginals(mergeRoots(graph, roots).graph);
    this.route = new RouteMarginals(graph.nodeCount, graph.edgeCount, tuning.mostHops);
    this.lastStep = new Float64Array(relaxation.positionOf.length);
  }

  /**
   * One step for each commodity in turn. `gap` is what the limits add to the cost, and `sweep` counts the calls, as
   * the temperatures fall. The relaxation must have been evaluated at some earlier multipliers.
   */
  *sweep(gap: number, sweep: number): Work {
    const { weights, tree, part, routeWeights } = this.relaxation;
    const cooled = Math.max(tuning.leastCooling, 1 / (1 + sweep / tuning.halvingSweeps));
    const treeTemperature = (tuning.treeTemperature * cooled * gap) / tree.length;
    const routeTemperature = (tuning.routeTemperature * cooled * gap) / part.subgraphs.length;
    const inTree = Float64Array.from(tree.sorted(), (e) => weights[e]).sort();
    yield* this.tree.compute(weights, inTree[inTree.length >> 1], treeTemperature);
    for (let f = 0; f < part.subgraphs.length; f++) {
      this.step(f, Math.max(routeTemperature, routeWeights[f] / tuning.mostTemperaturesInRoute), treeTemperature);
      yield;
    }
  }

  private step(f: number, temperature: number, treeTemperature: number): void {
    const { relaxation, lastStep } = this;
    const { weights } = relaxation;
    const own = relaxation.part.subgraphs[f];
    const { positions, multipliers } = own;
    const { logChance } = this.tree;
    const { mass } = this.route;
    const total = this.route.compute(own, relaxation.routeWeightsOf(f), temperature);
    if (!(total > 0)) return;
    const first = relaxation.offsets[f];
    const logTotal = Math.log(total);
    // A change of λ lowers the route's log chance by 1 / temperature, and raises the tree's by 1 / treeTemperature.
    const length = tuning.damping / (1 / temperature + 1 / treeTemperature);
    const { momentum, mostRise, mostFall } = tuning;
    for (let i = 0; i < positions.length; i++) {
      const e = positions[i];
      const excess = Math.log(mass[i]) - logTotal - (logChance[e] < 0 ? logChance[e] : 0);
      const wanted =
        length * (excess > mostRise ? mostRise : excess > -mostFall ? excess : -mostFall) +
        momentum * lastStep[first + i];
      const change = wanted > -multipliers[i] ? wanted : -multipliers[i];
      lastStep[first + i] = change;
      multipliers[i] += change;
      weights[e] -= change;
      logChance[e] += change / treeTemperature;
    }
  }
}
