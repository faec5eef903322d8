import { EdgeList, RootedTree, type Run, type Work } from "@tree-admm/core";
import {
  AdaptivePenalty,
  type CandidateEdges,
  geometricCooling,
  metropolisThreshold,
  runAnnealing,
} from "@tree-admm/local-search";
import { byCost, minimumTree, positionsWhere } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";
import { CheapestInsertion } from "./insertion.js";
import { PARAMETERS } from "./parameters.js";
import { OVERLOAD, PartialForest } from "./partial-forest.js";
import { StringRemoval } from "./string-removal.js";
import { typicalSpread } from "./weights.js";

const TUNING = PARAMETERS.ruinRecreate;
/** An overload below this is the error of a running sum, and so is a gain of this many units. */
const ROUNDING = 1e-9;

/** The edges that the search may use, cheapest first, and what each node's cheapest edge from a root costs. */
function shortlist(
  problem: NetworkProblem,
  candidates: CandidateEdges,
  known: EdgeList,
): { edges: Int32Array; remoteness: Float64Array } {
  const { graph, roots, costs, forced } = problem;
  const { tail, head, nodeCount, edgeCount } = graph;
  const isRoot = new Uint8Array(nodeCount);
  for (const root of roots) isRoot[root] = 1;
  const kept = minimumTree(problem).toMask(edgeCount);
  for (const e of [...forced, ...known.sorted()]) kept[e] = 1;
  for (let v = 0; v < nodeCount; v++) for (const e of candidates.of(v).subarray(0, TUNING.nearest)) kept[e] = 1;
  const remoteness = new Float64Array(nodeCount).fill(Infinity);
  const feeders = new Int32Array(nodeCount);
  for (const e of byCost(
    positionsWhere(edgeCount, (e) => isRoot[tail[e]] !== isRoot[head[e]]),
    costs,
  )) {
    const v = isRoot[tail[e]] ? head[e] : tail[e];
    remoteness[v] = Math.min(remoteness[v], costs[e]);
    if (feeders[v]++ < TUNING.nearestRoots) kept[e] = 1;
  }
  return {
    edges: byCost(
      positionsWhere(edgeCount, (e) => kept[e] === 1),
      costs,
    ),
    remoteness,
  };
}

/**
 * Annealing whose move takes some nodes out of neighbouring components and puts each back where it costs least. It
 * works on the edges themselves, so it sees crossings, strings and the roots' limits as well as loads and cables.
 * Limits may be broken on the way, at penalties that adapt.
 */
export class RuinRecreate {
  private readonly run: Run;
  /** A typical difference between costs. */
  private readonly unit: number;
  private readonly edges: Int32Array;
  private readonly positions: ReadonlyMap<number, number>;
  private readonly remoteness: Float64Array;
  private readonly forest: PartialForest;
  private readonly removal: StringRemoval;
  private readonly insertion: CheapestInsertion;
  private readonly seeds: Int32Array;
  private readonly keys: Float64Array;
  private readonly rooted: RootedTree;
  private readonly best: EdgeList;
  private bestCost = Infinity;
  private bestExcess = Infinity;
  private isNew = false;
  private round = 0;

  /** `weights` are the costs, less a bonus on the forced edges. */
  constructor(
    problem: NetworkProblem,
    loads: Float64Array,
    weights: Float64Array,
    candidates: CandidateEdges,
    run: Run,
  ) {
    const { graph, roots, costs } = problem;
    const { tail, head, nodeCount } = graph;
    const { edges, remoteness } = shortlist(problem, candidates, run.best.tree);
    const nearest = Array.from({ length: nodeCount }, (_, v) => candidates.of(v).map((e) => tail[e] + head[e] - v));
    this.run = run;
    this.edges = edges;
    this.positions = new Map(Array.from(edges, (edge, position) => [edge, position]));
    this.remoteness = remoteness;
    this.forest = new PartialForest(problem, loads, weights, edges);
    this.removal = new StringRemoval(this.forest, nearest, run.random);
    this.insertion = new CheapestInsertion(this.forest, run.random);
    this.seeds = positionsWhere(nodeCount, (v) => !this.forest.isRoot[v]);
    this.keys = new Float64Array(nodeCount);
    this.rooted = new RootedTree(graph, roots);
    this.best = new EdgeList(nodeCount);
    const near = (v: number): Int32Array => candidates.of(v).subarray(0, PARAMETERS.annealing.neighbours / 2);
    this.unit = typicalSpread(Array.from(this.seeds, (v) => Array.from(near(v), (e) => costs[e])));
  }

  /**
   * One attempt from this tree, which offers what it finds. `use` is how much a relaxation uses each edge. With it, the
   * hot part of most attempts sees those edges as cheaper, which leads to other divisions of the nodes than its own.
   */
  *improve(start: EdgeList, steps: number, use?: Float64Array): Work {
    const { forest, edges, unit } = this;
    const { hotShare, bonus, handOver } = TUNING.guidance;
    const shortness = Math.min(1, Math.sqrt(steps / this.seeds.length / TUNING.fullStepsPerNode));
    const first = shortness * TUNING.firstTemperatures[this.round % TUNING.firstTemperatures.length];
    const scale = use ? unit * bonus[this.round % bonus.length] : 0;
    this.round++;
    if (!use || scale === 0) return yield* this.anneal(start, steps, first, TUNING.lastTemperature);
    const costs = forest.costs.slice();
    for (let i = 0; i < edges.length; i++) forest.costs[i] -= scale * Math.min(1, use[edges[i]]);
    yield* this.anneal(start, hotShare * steps, first, handOver.from);
    forest.costs.set(costs);
    yield* this.anneal(this.best, (1 - hotShare) * steps, shortness * handOver.to, TUNING.lastTemperature);
  }

  private *anneal(start: EdgeList, steps: number, first: number, last: number): Work {
    const { forest, unit, run } = this;
    const penalty = new AdaptivePenalty(forest.weights.length, TUNING.penalty);
    penalty.reset(unit);
    forest.weights.set(penalty.weights);
    if (!this.load(start) && !this.load(run.best.tree)) return;
    const cooling = geometricCooling(first * unit, Math.min(first, last) * unit);
    const stage = (temperature: number, quota: number): number => {
      const began = forest.steps;
      while (forest.steps - began < quota) {
        forest.weights.set(penalty.weights);
        forest.resum();
        forest.save();
        for (let i = 0; i < TUNING.movesPerUpdate; i++) this.attempt(temperature);
        if (forest.excess[OVERLOAD] < ROUNDING) forest.excess[OVERLOAD] = 0;
        penalty.update(forest.excess);
      }
      return forest.steps - began;
    };
    const report = (): void => {
      if (this.isNew) run.offer(this.best);
      this.isNew = false;
    };
    yield* runAnnealing(stage, { steps, cooling, report });
  }

  /** Whether its shortlist has all of the tree's edges. */
  covers(tree: EdgeList): boolean {
    return tree.sorted().every((e) => this.positions.has(e));
  }

  /** What hangs by an edge outside the shortlist is attached anew. Returns false if some of it cannot be. */
  private load(tree: EdgeList): boolean {
    const { forest, rooted } = this;
    if (!rooted.assign(tree)) return false;
    const nodes = rooted.order.subarray(rooted.rootCount);
    forest.clear();
    for (const v of nodes.toReversed()) {
      const position = this.positions.get(rooted.parentEdge[v]);
      if (position !== undefined) forest.link(v, rooted.parent[v], position);
    }
    this.bestCost = Infinity;
    this.bestExcess = Infinity;
    return nodes.filter((v) => forest.parent[v] < 0).every((top) => this.insertion.insert(top));
  }

  private attempt(temperature: number): void {
    const { forest, removal, insertion, seeds } = this;
    const { random } = this.run;
    const most = forest.penalizedCost + metropolisThreshold(temperature, random);
    removal.remove(seeds[random.below(seeds.length)]);
    this.orderPieces();
    let placed = 0;
    while (placed < removal.count && insertion.insert(removal.pieces[placed])) placed++;
    if (placed === removal.count) this.keepIfBest();
    if (placed === removal.count && forest.penalizedCost <= most) forest.save();
    else forest.restore();
  }

  /** From the roots outwards, or the heaviest first, or at random. */
  private orderPieces(): void {
    const { keys, remoteness } = this;
    const { random } = this.run;
    const { pieces, count } = this.removal;
    const { flow } = this.forest;
    const { outwards, heaviest } = TUNING.orders;
    const draw = random.next();
    for (let i = 0; i < count; i++) {
      const piece = pieces[i];
      const key =
        draw < outwards
          ? remoteness[piece]
          : draw < outwards + heaviest
            ? -flow[piece] * (9 + random.next())
            : random.next();
      let at = i;
      for (; at > 0 && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        pieces[at] = pieces[at - 1];
      }
      keys[at] = key;
      pieces[at] = piece;
    }
  }

  private keepIfBest(): void {
    const { excess, cost, parent, edge } = this.forest;
    const broken = (excess[0] < ROUNDING ? 0 : excess[0]) + excess[1] + excess[2];
    if (broken > this.bestExcess || (broken === this.bestExcess && cost >= this.bestCost - ROUNDING * this.unit))
      return;
    this.bestExcess = broken;
    this.bestCost = cost;
    this.isNew = true;
    this.best.length = 0;
    for (let v = 0; v < parent.length; v++) if (parent[v] >= 0) this.best.push(this.edges[edge[v]]);
  }
}
