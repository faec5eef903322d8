import { EdgeList, type Graph, InfeasibleError, nodeLabel, type Projection, type Work } from "@tree-admm/core";
import { type EdgeRules, type FixedEdges, warnOfMisspelling, withFixedEdges } from "./fixed-edges.js";
import { checkCount, perNode } from "./kernels/checks.js";
import { DegreeExchange } from "./kernels/degree-exchange.js";
import { type LagrangianDual, SubgradientAscent } from "./kernels/subgradient-ascent.js";
import { mark, spread, weightOf } from "./kernels/weights.js";
import { UnlimitedTree } from "./unlimited-tree.js";

export interface DegreeBoundedOptions extends FixedEdges {
  /** The most edges at a node, entering or leaving: one number, or one for each node with +∞ for no limit. */
  readonly maxDegree: number | ArrayLike<number>;
  /** Node numbers: the root of an arborescence, or several for a forest with one in each tree. */
  readonly roots?: readonly number[];
}

const TUNING = {
  priceRounds: 32,
  roundsPerRepair: 4,
  /** The first penalty on a unit of excess, as a share of the weights' spread, and its growth per sweep. */
  firstPenalty: 2 ** -9,
  penaltyGrowth: 4,
  mostSweeps: 8,
};

/**
 * The spanning trees, or arborescences, in which no node has more edges than its limit. Approximate: Lagrangian
 * prices on the crowded nodes steer the minimum tree, and edge exchanges remove what excess is left.
 */
export function degreeBoundedTree(graph: Graph, options: DegreeBoundedOptions): Projection {
  warnOfMisspelling("degreeBoundedTree", options, "maxDegree", "roots");
  const { roots = [] } = options;
  const limit = perNode(graph, options.maxDegree, "maxDegree");
  for (const most of limit) if (most !== Infinity) checkCount(most, 0, "maxDegree");
  const relaxation = new UnlimitedTree(graph, roots, options);
  return withFixedEdges(graph, options, (rules) => {
    requireRoom(rules, limit, roots);
    const search = new PriceSearch(rules, roots, limit, relaxation);
    return {
      exact: false,
      *choose(weights, out) {
        yield* search.run(weights);
        mark(search.best, out);
        return search.bestExcess === 0;
      },
      holds: (chosen, point) =>
        relaxation.projection.contains(point) && degrees(chosen).every((degree, v) => degree <= limit[v]),
      limit: {
        roots,
        excess: ({ degree }) => degree.reduce((sum, count, v) => sum + Math.max(0, count - limit[v]), 0),
      },
    };
  });
}

function degrees({ nodeCount, tail, head }: Graph, counts: (edge: number) => boolean = () => true): Int32Array {
  const degree = new Int32Array(nodeCount);
  for (let e = 0; e < tail.length; e++) {
    if (tail[e] === head[e] || !counts(e)) continue;
    degree[tail[e]]++;
    degree[head[e]]++;
  }
  return degree;
}

/** The cases of an empty set that counting shows. */
function requireRoom({ usable: graph, isForced }: EdgeRules, limit: Float64Array, roots: readonly number[]): void {
  const forced = degrees(graph, (e) => isForced[e] === 1);
  const crowded = forced.findIndex((degree, v) => degree > limit[v]);
  if (crowded >= 0) {
    throw new InfeasibleError(
      `node ${nodeLabel(graph, crowded)} has more forced edges than its limit of ${limit[crowded]}`,
    );
  }
  const needed = 2 * (graph.nodeCount - Math.max(1, roots.length));
  const room = degrees(graph).reduce((sum, degree, v) => sum + Math.min(degree, limit[v]), 0);
  if (room < needed) throw new InfeasibleError(`the degree limits leave room for ${room} of the ${needed} edge ends`);
}

/** Subgradient ascent on the nodes' prices, repairing the priced tree now and then. */
class PriceSearch implements LagrangianDual {
  readonly multipliers: Float64Array;
  readonly sign = 1;
  readonly best: EdgeList;
  bestExcess = 0;
  private bestWeight = 0;
  private readonly graph: Graph;
  private readonly limit: Float64Array;
  private readonly relaxation: UnlimitedTree;
  private readonly exchange: DegreeExchange;
  private readonly ascent: SubgradientAscent;
  private weights: Float64Array = new Float64Array(0);
  private readonly priced: Float64Array;
  /** Each node's degree less its limit in the priced tree, before any repair. */
  private readonly excess: Float64Array;

  constructor(
    { usable: graph, isForced }: EdgeRules,
    roots: readonly number[],
    limit: Float64Array,
    relaxation: UnlimitedTree,
  ) {
    this.graph = graph;
    this.limit = limit;
    this.relaxation = relaxation;
    this.exchange = new DegreeExchange(graph, roots, limit, isForced);
    this.best = new EdgeList(graph.nodeCount);
    this.multipliers = new Float64Array(graph.nodeCount);
    this.ascent = new SubgradientAscent(this);
    this.excess = new Float64Array(graph.nodeCount);
    this.priced = new Float64Array(graph.edgeCount);
  }

  *run(weights: Float64Array): Work {
    const { exchange, ascent } = this;
    const { priceRounds, roundsPerRepair } = TUNING;
    const range = spread(weights);
    this.weights = weights;
    this.bestExcess = Infinity;
    this.multipliers.fill(0);
    ascent.reset();
    for (let round = 0; round <= priceRounds; round++) {
      const bound = ascent.evaluate();
      yield;
      if (exchange.excess > 0 && round % roundsPerRepair === 0) yield* this.repair(weights, range);
      if (exchange.excess === 0 || round === 0) this.keepIfBetter(weights);
      const gap = this.bestExcess === 0 ? this.bestWeight - bound : range;
      if (ascent.move(2 * gap * (1 - round / (priceRounds + 1))) === 0) return;
    }
  }

  evaluate(): number {
    const { exchange, relaxation, multipliers: price, weights, priced, excess } = this;
    const { tail, head } = this.graph;
    for (let e = 0; e < priced.length; e++) priced[e] = weights[e] + price[tail[e]] + price[head[e]];
    relaxation.solve(priced);
    exchange.load(relaxation.rooted);
    let bound = weightOf(relaxation.tree, weights);
    for (let v = 0; v < price.length; v++) {
      excess[v] = exchange.tree.degree[v] - this.limit[v];
      if (price[v] > 0) bound += price[v] * excess[v];
    }
    return bound;
  }

  addSubgradient(ascent: SubgradientAscent): void {
    for (let v = 0; v < this.excess.length; v++) ascent.add(v, this.excess[v]);
  }

  /** A rising penalty removes the cheapest excess first; at twice the spread it outweighs any weight. */
  private *repair(weights: Float64Array, range: number): Work {
    const { exchange } = this;
    for (let share = TUNING.firstPenalty; share < 2 && exchange.excess > 0; share *= TUNING.penaltyGrowth) {
      yield* exchange.sweep(this.priced, share * range);
    }
    for (let sweep = 0; sweep < TUNING.mostSweeps; sweep++) if (!(yield* exchange.sweep(weights, 2 * range))) break;
  }

  private keepIfBetter(weights: Float64Array): void {
    const { excess } = this.exchange;
    const tree = this.exchange.tree.edges;
    const weight = weightOf(tree, weights);
    if (excess > this.bestExcess || (excess === this.bestExcess && weight >= this.bestWeight)) return;
    this.best.assign(tree);
    this.bestExcess = excess;
    this.bestWeight = weight;
  }
}
