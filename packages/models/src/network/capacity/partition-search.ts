import { type Adjacency, compareEvaluations, EdgeList, RootedTree, type Run, type Work } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";
import { positionsWhere } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";
import { PARAMETERS } from "./parameters.js";
import { PartitionAnnealing } from "./partition-annealing.js";
import { Region } from "./region.js";
import { SetPartitioning } from "./set-partitioning.js";

/** Anneals, and then recombines the components that the annealing passed through. */
function* searchRegion(annealing: PartitionAnnealing, steps: number, temperatureFactor: number): Work {
  const { share } = PARAMETERS.recombination;
  const { pool } = annealing.partition;
  yield* annealing.anneal((1 - share) * steps, temperatureFactor);
  yield;
  const partitioning = new SetPartitioning(pool, annealing.region.size, annealing.bestCost);
  const search = partitioning.search(annealing.unit, share * steps);
  for (let step = search.next(); ; step = search.next()) {
    if (partitioning.best) annealing.assign(partitioning.best.map((component) => pool.nodesOf(component)));
    partitioning.best = null;
    yield;
    if (step.done) return pool.retain(step.value);
  }
}

/**
 * Divides the nodes among the components, each of which is then a minimum tree. It sees nothing that lies between
 * components. On a large graph it takes one region of neighbouring ones at a time.
 */
export class PartitionSearch {
  private readonly problem: NetworkProblem;
  private readonly loads: Float64Array;
  private readonly run: Run;
  private readonly entering: Adjacency;
  /** The costs, less a bonus that keeps each forced edge within a component. */
  private readonly weights: Float64Array;
  private readonly rooted: RootedTree;
  private round = 0;
  private whole: PartitionAnnealing | undefined;

  constructor(problem: NetworkProblem, loads: Float64Array, weights: Float64Array, entering: Adjacency, run: Run) {
    this.problem = problem;
    this.loads = loads;
    this.run = run;
    this.entering = entering;
    this.rooted = new RootedTree(problem.graph, problem.roots);
    this.weights = weights;
  }

  /** Searches every component of the tree once, in about so many steps, and offers what it finds. */
  *improve(start: EdgeList, steps: number): Work {
    const { problem, run, rooted } = this;
    const { nodeCount } = problem.graph;
    const { temperatureFactors, fullStepsPerNode } = PARAMETERS.annealing;
    const shortness = Math.min(1, Math.sqrt(steps / nodeCount / fullStepsPerNode));
    const temperatureFactor = shortness * temperatureFactors[this.round++ % temperatureFactors.length];
    const seeds = positionsWhere(nodeCount, (v) => !problem.roots.includes(v));
    run.random.shuffle(seeds);
    const visited = new Uint8Array(nodeCount);
    // Regions are searched one at a time, and so build on the best tree. Components far too full are slow to rebuild.
    const isUsable = !run.best.feasible || (nodeCount <= PARAMETERS.regionNodes && run.offer(start).violation === 0);
    const tree = EdgeList.of((isUsable ? start : run.best.tree).sorted());
    let present = { ...run.offer(tree) };
    for (const seed of seeds) {
      if (visited[seed] || !rooted.assign(tree)) continue;
      const components = this.componentsAround(seed);
      const nodes = Int32Array.from(components.flat()).sort();
      const fresh = nodes.filter((v) => !visited[v]).length;
      for (const v of nodes) visited[v] = 1;
      if (nodes.length > 2 * PARAMETERS.regionNodes) continue;
      const annealing = this.annealingOf(nodes);
      annealing.assign(components.map((component) => component.map((v) => nodes.indexOf(v))));
      let offered = Infinity;
      for (const _ of searchRegion(annealing, (steps * fresh) / seeds.length, temperatureFactor)) {
        if (annealing.bestCost < offered) {
          offered = annealing.bestCost;
          const found = this.treeWith(annealing);
          const evaluation = run.offer(found);
          if (compareEvaluations(evaluation, present) <= 0) {
            present = { ...evaluation };
            tree.assign(found);
          }
        }
        yield;
      }
    }
  }

  /** The search of the whole graph is kept, so that later rounds recombine the components of earlier ones. */
  private annealingOf(nodes: Int32Array): PartitionAnnealing {
    const { problem, loads, weights, entering, run } = this;
    const create = () =>
      new PartitionAnnealing(problem, new Region(problem, loads, weights, entering, nodes), run.random);
    if (nodes.length + problem.roots.length < problem.graph.nodeCount) return create();
    this.whole ??= create();
    return this.whole;
  }

  /** The nodes of the seed's component, and of those nearest to it, as far as they fit into a region. */
  private componentsAround(seed: number): number[][] {
    const { order, parent, depth, rootCount } = this.rooted;
    const { start, node, edge } = this.entering;
    const top = new Int32Array(order.length).fill(-1);
    const members = Array.from(order, (): number[] => []);
    for (const v of order.subarray(rootCount)) {
      top[v] = depth[v] === 1 ? v : top[parent[v]];
      members[top[v]].push(v);
    }
    // Keyed by the cheapest edge from the region; a small graph is taken whole, however its components adjoin.
    const distance = new Float64Array(order.length).fill(Infinity);
    const heap = new MinHeap(order.length);
    const reach = (component: number, cost: number): void => {
      if (component < 0 || cost >= distance[component]) return;
      distance[component] = cost;
      heap.push(component, cost);
    };
    reach(top[seed], -Infinity);
    const isWhole = order.length <= PARAMETERS.regionNodes;
    if (isWhole) for (const component of top) reach(component, Number.MAX_VALUE);
    const taken: number[][] = [];
    for (
      let size = 0;
      heap.size > 0 && (isWhole || (size < PARAMETERS.regionNodes && taken.length < PARAMETERS.regionComponents));
    ) {
      const component = heap.pop();
      distance[component] = -Infinity;
      taken.push(members[component]);
      size += members[component].length;
      for (const v of members[component]) {
        for (let slot = start[v]; slot < start[v + 1]; slot++) reach(top[node[slot]], this.weights[edge[slot]]);
      }
    }
    return taken;
  }

  /** The rooted tree, with the region's nodes under their best parents. */
  private treeWith({ region: { size, nodes, edge }, bestParent: parent }: PartitionAnnealing): EdgeList {
    const above = this.rooted.parentEdge.slice();
    for (let v = 0; v < size; v++) above[nodes[v]] = edge[parent[v] * size + v];
    return EdgeList.of(above.filter((e) => e >= 0));
  }
}
