import { RootedTree, type Work } from "@tree-admm/core";
import { SubgradientAscent } from "@tree-admm/projections";
import { subtreeLoads } from "../../../shared/graph/cycle-flows.js";
import type { NetworkContext } from "../../context.js";
import type { FlowLevels } from "../../flows/flow-levels.js";
import { onesOf } from "../../graph/trees.js";
import type { Scope } from "../../milp/formulate.js";
import { PARAMETERS } from "../../parameters.js";
import { type CapacityCut, cutRows, separateCapacityCuts } from "./capacity-cuts.js";
import { keepArcs, type LoadedArcs, loadedArcs, wholeLoads } from "./loaded-arcs.js";
import { QArborescences } from "./q-arborescences.js";
import { QRelaxation } from "./q-relaxation.js";

const { loadIndexed: tuning } = PARAMETERS;
const ARCS_PER_YIELD = 300_000;

/**
 * The bound where loads are small whole numbers under a tight capacity. A tree is a set of q-arborescences in which
 * each node appears once. Between the ascents, capacity cuts are separated from the mean of the recent solutions, and
 * reduced costs rule out arcs against the best tree. It is a relaxation, and so holds beside any further limit.
 */
export class LoadIndexedBound {
  private oracle: QArborescences | null = null;
  /** The multipliers of the nodes and of the limits' rows, and the cuts with theirs. */
  private multipliers: Float64Array = new Float64Array(0);
  private cuts: (CapacityCut & { readonly multiplier?: number })[] = [];
  /** How much the recent solutions use each edge, on average. */
  private readonly use: Float64Array;
  private share = 1;
  private value = -Infinity;
  /** Passes since the last that gained, and the best tree's objective in the last. */
  private idle = 0;
  private target = Infinity;

  static for(context: NetworkContext): LoadIndexedBound | null {
    const { levels, graph } = context.problem;
    const loads = wholeLoads(context.problem);
    const suits = loads && levels && 2 * graph.edgeCount * levels.most <= tuning.mostArcs;
    return suits ? new LoadIndexedBound(context, loads, levels) : null;
  }

  private constructor(
    private readonly context: NetworkContext,
    private readonly loads: Int32Array,
    private readonly levels: FlowLevels,
  ) {
    this.use = new Float64Array(context.problem.graph.edgeCount);
  }

  /** One round's passes or, `toTheEnd`, as many as gain anything. Its steps aim at the best tree, so it waits for one. */
  *improve(toTheEnd = false): Work {
    const { problem, run } = this.context;
    if (!run.best.feasible) return;
    if (!this.oracle) {
      const forks = Uint8Array.from(this.loads, (_, v) => Number((problem.mostEdges?.[v] ?? Infinity) > 2));
      this.oracle = new QArborescences(yield* loadedArcs(problem, this.loads, this.levels), forks);
      this.multipliers = firstRewards(this.oracle.arcs);
    }
    const goesOn = (): boolean => this.idle < tuning.patience || run.best.objective < this.target;
    for (let work = 0, passes = 0; goesOn(); passes++) {
      if (!toTheEnd && (work >= tuning.arcsPerRound || passes === tuning.passesPerRound)) return;
      work += tuning.steps * (this.oracle.arcs.edge.length + this.loads.length * this.levels.most ** 2);
      yield* this.pass(this.oracle);
      this.context.relaxedUse = this.use;
    }
  }

  /** The arcs that are not ruled out, with the best tree's, and the cuts that bind. */
  scope(): Scope {
    const { problem, run } = this.context;
    const { graph } = problem;
    const { unit, most } = this.levels;
    const key = (edge: number, head: number, level: number): number =>
      (2 * edge + Number(graph.head[edge] === head)) * (most + 1) + level;
    const flowLevels = { ...this.levels, loads: this.loads };
    if (!this.oracle) return { flowLevels };
    const { start, head, edge } = this.oracle.arcs;
    const open = new Set<number>();
    for (let q = 1; q <= most; q++) for (let a = start[q]; a < start[q + 1]; a++) open.add(key(edge[a], head[a], q));
    const best = new RootedTree(graph, problem.roots);
    const flow = new Float64Array(graph.nodeCount);
    best.assign(run.best.tree);
    subtreeLoads(best, problem.loads as Float64Array, flow);
    for (const v of best.order.subarray(best.rootCount))
      open.add(key(best.parentEdge[v], v, Math.round(flow[v] / unit)));
    const edges = this.edgesOf([...edge, ...best.edges]);
    return {
      edges,
      flowLevels: { ...flowLevels, carries: (...arc) => open.has(key(...arc)) },
      cuts: cutRows(
        graph,
        edges,
        this.cuts.filter(({ multiplier }) => multiplier),
      ),
    };
  }

  private edgesOf(listed: ArrayLike<number>): Int32Array {
    const isOpen = new Uint8Array(this.use.length);
    for (let i = 0; i < listed.length; i++) isOpen[listed[i]] = 1;
    return onesOf(isOpen);
  }

  private *pass(oracle: QArborescences): Work {
    const { problem, run, cutoff } = this.context;
    const edges = this.edgesOf(oracle.arcs.edge);
    const rows = problem.limits.flatMap((limit) => limit.rows?.(edges) ?? []);
    const relaxation = new QRelaxation(problem, oracle, edges, rows, this.cuts, this.use);
    const { multipliers, firstCut, price, reward } = relaxation;
    multipliers.set(this.multipliers);
    multipliers.set(
      this.cuts.map(({ multiplier = 0 }) => multiplier),
      firstCut,
    );
    yield;
    const ascent = new SubgradientAscent(relaxation, { ...tuning.step, firstShare: this.share });
    yield* ascent.run(
      tuning.steps,
      () => run.best.objective,
      Math.ceil(ARCS_PER_YIELD / (1 + oracle.arcs.edge.length)),
    );
    ascent.returnToBest();
    const value = relaxation.evaluate();
    cutoff.raise(value, relaxation.magnitude);
    this.idle = value - this.value > tuning.leastGain * (run.best.objective - value) ? 0 : this.idle + 1;
    this.value = Math.max(this.value, value);
    this.target = run.best.objective;
    this.share = Math.min(1, tuning.regrowth * ascent.share);
    this.multipliers = multipliers.subarray(0, firstCut);
    yield;
    const through = oracle.throughWeights(price, reward);
    // An arc's q-arborescence may be one that the value does not hold, with terms of its own.
    const room = cutoff.room(value, 2 * relaxation.magnitude);
    yield;
    oracle.arcs = keepArcs(oracle.arcs, (arc) => through[arc] <= room);
    const binding = this.cuts
      .map((cut, c) => ({ ...cut, multiplier: multipliers[firstCut + c] }))
      .filter(({ multiplier }) => multiplier > 0);
    const known = new Set(binding.map(({ nodes }) => nodes.join()));
    const found = yield* separateCapacityCuts(problem.graph, oracle.arcs, this.use, tuning.leastExcess);
    this.cuts = [...binding, ...found.filter(({ nodes }) => !known.has(nodes.join())).slice(0, tuning.newCuts)];
  }
}

/** Between each node's cheapest arc and its share of a full edge from a root. */
function firstRewards({ loads, mostFlow, start, tail, head, cost }: LoadedArcs): Float64Array {
  const cheapest = new Float64Array(loads.length).fill(Infinity);
  const share = cheapest.slice();
  for (let q = 1; q <= mostFlow; q++) {
    for (let a = start[q]; a < start[q + 1]; a++) {
      cheapest[head[a]] = Math.min(cheapest[head[a]], cost[a]);
      if (loads[tail[a]] === 0) share[head[a]] = Math.min(share[head[a]], (cost[a] * loads[head[a]]) / q);
    }
  }
  return cheapest.map((own, v) => (own < Infinity ? Math.max(own, share[v] < Infinity ? (share[v] + own) / 2 : 0) : 0));
}
