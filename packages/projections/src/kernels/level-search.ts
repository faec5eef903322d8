import { BreadthFirstSearch, EdgeList, type Graph, Random, type RootedTree, type Work } from "@tree-admm/core";
import { geometricCooling } from "@tree-admm/local-search";
import { LevelAnnealing } from "./level-annealing.js";
import { type DepthOrDiameter, LevelArcs } from "./level-arcs.js";
import { weightOf } from "./weights.js";

const TUNING = {
  /** In units of what the limit costs a node on average. */
  temperature: { first: 2, last: 0.1 },
  /** For each node and each level up to `mostLevels`. */
  steps: { descent: 150, annealing: 1000 },
  mostLevels: 10,
};

/** What the projections on to trees of bounded depth or diameter share: first levels, a descent, and an annealing. */
export class LevelSearch {
  /** The lightest tree since `assign`, and its weight. */
  readonly best: EdgeList;
  private bestWeight = Infinity;
  private readonly arcs: LevelArcs;
  private readonly annealing: LevelAnnealing;
  private readonly shallowest: BreadthFirstSearch;
  private readonly level: Int32Array;
  private readonly bestLevel: Int32Array;
  private weights: Float64Array = new Float64Array(0);
  private random = new Random(0);

  constructor(graph: Graph, limit: DepthOrDiameter) {
    this.arcs = new LevelArcs(graph, limit);
    this.annealing = new LevelAnnealing(this.arcs);
    this.shallowest = new BreadthFirstSearch(this.arcs.leaving);
    this.best = new EdgeList(graph.nodeCount);
    this.level = new Int32Array(graph.nodeCount);
    this.bestLevel = new Int32Array(graph.nodeCount);
  }

  /** Seeds the search anew, so that the same weights give the same tree. */
  assign(weights: Float64Array): Work {
    this.weights = weights;
    this.bestWeight = Infinity;
    this.random = new Random(0);
    return this.arcs.assign(weights);
  }

  /** Squeezes the guide's depths into the limit, and descends. The roots, or the centre's ends, must reach every node within it. */
  descend(roots: readonly number[], guide: RootedTree): Work {
    const { level, arcs } = this;
    const { order, hops, parent } = this.shallowest;
    // The second end of a centre edge has a level to itself.
    const shift = Number(arcs.centreLevels === 2);
    const depth = arcs.deepest - shift;
    const squeeze = depth / Math.max(depth, guide.height, 1);
    this.shallowest.search(roots);
    for (let v = 0; v < level.length; v++) {
      level[v] = shift + (hops[v] === 0 ? 0 : Math.max(hops[v], Math.min(depth, Math.ceil(guide.depth[v] * squeeze))));
    }
    level[roots[0]] = 0;
    // A node with no shallower neighbour lifts the next one on its shortest way to a root.
    for (let i = order.length - 1; hops[order[i]] > 0; i--) {
      if (arcs.cheapestParent(level, order[i]) < 0) level[parent[order[i]]] = level[order[i]] - 1;
    }
    return this.run(level, TUNING.steps.descent, 0);
  }

  /** Anneals from the best tree. `unbounded` is the lightest tree without the limit. */
  anneal(unbounded: EdgeList): Work {
    const unit = Math.abs(this.bestWeight - weightOf(unbounded, this.weights)) / this.level.length;
    return this.run(this.bestLevel, TUNING.steps.annealing, unit);
  }

  private *run(level: Int32Array, stepsEach: number, unit: number): Work {
    const { annealing, arcs, random } = this;
    const { first, last } = TUNING.temperature;
    const cooling = geometricCooling(first * unit, last * unit);
    const steps = stepsEach * arcs.nodeCount * Math.min(arcs.deepest, TUNING.mostLevels);
    const before = this.bestWeight;
    const offer = (tree: EdgeList): void => {
      const weight = weightOf(tree, this.weights);
      if (weight >= this.bestWeight) return;
      this.bestWeight = weight;
      this.best.assign(tree);
    };
    yield* annealing.anneal(level, steps, cooling, { random, offer });
    if (this.bestWeight < before) this.bestLevel.set(annealing.level);
    yield;
  }
}
