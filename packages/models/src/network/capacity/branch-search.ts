import { type Adjacency, compareEvaluations, EdgeList, RootedTree, type Run, type Work } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";
import type { Lookups } from "../graph/lookups.js";
import { positionsWhere } from "../graph/trees.js";
import { hasOnly } from "../limits/contract.js";
import type { NetworkProblem } from "../problem.js";
import { BranchAnnealing } from "./branch-annealing.js";
import { PARAMETERS } from "./parameters.js";
import { Region } from "./region.js";
import { SetPartitioning } from "./set-partitioning.js";

/** The fewest branches that the capacities at the roots allow. */
function fewestBranches({ graph, capacities, roots, totalLoad }: NetworkProblem): number {
  let largest = 0;
  for (let e = 0; capacities && e < capacities.length; e++) {
    if (roots.includes(graph.tail[e]) !== roots.includes(graph.head[e])) largest = Math.max(largest, capacities[e]);
  }
  return largest > 0 ? Math.ceil(totalLoad / largest) : 1;
}

/** Anneals, and then recombines the branches that the annealing passed through. */
function* searchRegion(annealing: BranchAnnealing, steps: number, temperatureFactor: number): Work {
  const { share } = PARAMETERS.recombination;
  const { pool } = annealing.partition;
  yield* annealing.anneal((1 - share) * steps, temperatureFactor);
  yield;
  const partitioning = new SetPartitioning(pool, annealing.region.size, annealing.bestCost);
  const search = partitioning.search(annealing.unit, share * steps);
  for (let step = search.next(); ; step = search.next()) {
    if (partitioning.best) annealing.assign(partitioning.best.map((branch) => pool.nodesOf(branch)));
    partitioning.best = null;
    yield;
    if (step.done) return pool.retain(step.value);
  }
}

/**
 * Divides the nodes among the root's branches, where capacities make that the hard part. On a large graph it takes
 * one region of neighbouring branches at a time.
 */
export class BranchSearch {
  /** Whether the division of the nodes decides the tree, so that edge exchanges need only a descent afterwards. */
  readonly decides: boolean;
  /** Its share of the work. */
  readonly share: number;
  private readonly problem: NetworkProblem;
  private readonly loads: Float64Array;
  private readonly run: Run;
  private readonly entering: Adjacency;
  /** The costs, less a bonus that keeps each forced edge within a branch. */
  private readonly weights: Float64Array;
  private readonly rooted: RootedTree;
  private round = 0;
  private whole: BranchAnnealing | undefined;

  /** Null unless the capacities force many small branches. */
  static for(problem: NetworkProblem, run: Run, lookups: Lookups): BranchSearch | null {
    const { graph, loads, capacities } = problem;
    const branches = fewestBranches(problem);
    const suits = capacities && branches > 1 && graph.nodeCount <= PARAMETERS.largestMeanBranch * branches;
    return suits && loads ? new BranchSearch(problem, loads, run, lookups.entering) : null;
  }

  private constructor(problem: NetworkProblem, loads: Float64Array, run: Run, entering: Adjacency) {
    const { graph, costs, forced, roots } = problem;
    // A branch alone tells nothing of routes, of users' parts or of a root's degree.
    const seesAll = hasOnly(problem, ["capacity", "cables", "flowCost", "depth", "forced"]);
    const { alone, withFlowCosts, besideOthers } = PARAMETERS.share;
    this.decides = hasOnly(problem, ["capacity", "forced"]);
    this.share = this.decides ? alone : seesAll ? withFlowCosts : besideOthers;
    this.problem = problem;
    this.loads = loads;
    this.run = run;
    this.entering = entering;
    this.rooted = new RootedTree(graph, roots);
    this.weights = forced.length > 0 ? costs.slice() : costs;
    const dearest = run.best.tree.sorted().reduce((most, e) => Math.max(most, Math.abs(costs[e])), 0);
    for (const e of forced) this.weights[e] -= PARAMETERS.forcedBonus * (dearest || 1);
  }

  /** Searches every branch of the tree once, in about so many steps, and offers what it finds. */
  *improve(start: EdgeList, steps: number): Work {
    const { problem, run, rooted } = this;
    const { nodeCount } = problem.graph;
    const { temperatureFactors, fullStepsPerNode } = PARAMETERS.annealing;
    const shortness = Math.min(1, Math.sqrt(steps / nodeCount / fullStepsPerNode));
    const temperatureFactor = shortness * temperatureFactors[this.round++ % temperatureFactors.length];
    const seeds = positionsWhere(nodeCount, (v) => !problem.roots.includes(v));
    run.random.shuffle(seeds);
    const visited = new Uint8Array(nodeCount);
    // Regions are searched one at a time, and so build on the best tree. Branches far too full are slow to rebuild.
    const isUsable = !run.best.feasible || (nodeCount <= PARAMETERS.regionNodes && run.offer(start).violation === 0);
    const tree = EdgeList.of((isUsable ? start : run.best.tree).sorted());
    let present = { ...run.offer(tree) };
    for (const seed of seeds) {
      if (visited[seed] || !rooted.assign(tree)) continue;
      const branches = this.branchesAround(seed);
      const nodes = Int32Array.from(branches.flat()).sort();
      const fresh = nodes.filter((v) => !visited[v]).length;
      for (const v of nodes) visited[v] = 1;
      if (nodes.length > 2 * PARAMETERS.regionNodes) continue;
      const annealing = this.annealingOf(nodes);
      annealing.assign(branches.map((branch) => branch.map((v) => nodes.indexOf(v))));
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

  /** The search of the whole graph is kept, so that later rounds recombine the branches of earlier ones. */
  private annealingOf(nodes: Int32Array): BranchAnnealing {
    const { problem, loads, weights, entering, run } = this;
    const create = () => new BranchAnnealing(problem, new Region(problem, loads, weights, entering, nodes), run.random);
    if (nodes.length + problem.roots.length < problem.graph.nodeCount) return create();
    this.whole ??= create();
    return this.whole;
  }

  /** The nodes of the seed's branch, and of those nearest to it, as far as they fit into a region. */
  private branchesAround(seed: number): number[][] {
    const { order, parent, depth, rootCount } = this.rooted;
    const { start, node, edge } = this.entering;
    const top = new Int32Array(order.length).fill(-1);
    const members = Array.from(order, (): number[] => []);
    for (const v of order.subarray(rootCount)) {
      top[v] = depth[v] === 1 ? v : top[parent[v]];
      members[top[v]].push(v);
    }
    // Keyed by the cheapest edge from the region; a small graph is taken whole, however its branches adjoin.
    const distance = new Float64Array(order.length).fill(Infinity);
    const heap = new MinHeap(order.length);
    const reach = (branch: number, cost: number): void => {
      if (branch < 0 || cost >= distance[branch]) return;
      distance[branch] = cost;
      heap.push(branch, cost);
    };
    reach(top[seed], -Infinity);
    const isWhole = order.length <= PARAMETERS.regionNodes;
    if (isWhole) for (const branch of top) reach(branch, Number.MAX_VALUE);
    const taken: number[][] = [];
    for (
      let size = 0;
      heap.size > 0 && (isWhole || (size < PARAMETERS.regionNodes && taken.length < PARAMETERS.regionBranches));
    ) {
      const branch = heap.pop();
      distance[branch] = -Infinity;
      taken.push(members[branch]);
      size += members[branch].length;
      for (const v of members[branch]) {
        for (let slot = start[v]; slot < start[v + 1]; slot++) reach(top[node[slot]], this.weights[edge[slot]]);
      }
    }
    return taken;
  }

  /** The rooted tree, with the region's nodes under their best parents. */
  private treeWith({ region: { size, nodes, edge }, bestParent: parent }: BranchAnnealing): EdgeList {
    const above = this.rooted.parentEdge.slice();
    for (let v = 0; v < size; v++) above[nodes[v]] = edge[parent[v] * size + v];
    return EdgeList.of(above.filter((e) => e >= 0));
  }
}
