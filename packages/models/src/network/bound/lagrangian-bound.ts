import { EdgeList, type Work } from "@tree-admm/core";
import { sumOver } from "../../shared/rounding.js";
import type { PricedRows } from "../../shared/splitting/row-step.js";
import { effortOf, type NetworkContext, routesDecide } from "../context.js";
import { gather, onesOf, pick } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import {
  narrow,
  type RouteCandidates,
  routeFinders,
  routesIn,
  type Selection,
  select,
  sizeOf,
} from "../routes/candidates.js";
import { type BlockRequest, type Pair, routeBlocks } from "../routes/route-blocks.js";
import { matrixOn } from "../rows/row-pool.js";
import { Branching, type Root } from "./branching.js";
import { type ReducedCosts, reducedCosts, withinReach } from "./reduced-costs.js";
import { PathRelaxation } from "./relaxation.js";
import { shortestRouteCost } from "./shortest-routes.js";
import { SmoothedAscent } from "./smoothed-ascent.js";
import { Subgradient } from "./subgradient.js";

const { subgradient, smoothing, elimination, branching } = PARAMETERS;
const ENTRIES_PER_YIELD = 50_000;

/**
 * The Lagrangian bound on the whole graph, which shrinks as reduced costs rule out edges against the best tree.
 * Only the most binding pairs get multipliers; the other demands pay for their shortest routes.
 */
export class LagrangianBound implements Root {
  relaxation: PathRelaxation;
  /** The relaxation's value and the reduced costs at its multipliers. */
  value = -Infinity;
  reduced: ReducedCosts = { edges: new Float64Array(0), detours: [] };
  readonly branching: Branching;
  /** Whether every pair has a block. */
  readonly complete: boolean;
  /** What the demands without one add to the relaxation's value. */
  readonly constant: number;
  private readonly context: NetworkContext;
  private readonly pairs: readonly Pair[];
  /** The value before any step, and the state of the smoothed ascent. */
  firstValue = -Infinity;
  private smooths = false;
  private sweeps = 0;
  /** The rounds whose ascents were made before the first round. */
  private roundsAhead = 0;
  /** How many of the separated rows the relaxation has. */
  private separatedRows: number;

  private constructor(context: NetworkContext, relaxation: PathRelaxation, pairs: readonly Pair[], constant: number) {
    this.context = context;
    this.relaxation = relaxation;
    this.pairs = relaxation.part.subgraphs.map(({ index }) => pairs[index]);
    this.complete = this.pairs.length === pairs.length;
    this.constant = constant;
    this.separatedRows = context.rows.separated.length;
    this.branching = new Branching(context, this);
  }

  /** `added` is what each edge adds to the minimum tree: one that adds more than the best tree does is left out. */
  static *create(
    context: NetworkContext,
    pairs: readonly Pair[],
    added: Float64Array,
    wish: Pick<BlockRequest, "order" | "mostEntries"> & { smooths: boolean },
  ): Generator<void, LagrangianBound, void> {
    const { problem, run, cutoff, floor, minimumTree } = context;
    const room = problem.graph.directed ? Infinity : cutoff.room(floor);
    const kept = minimumTree.toMask(added.length);
    for (let e = 0; e < kept.length; e++) if (added[e] <= room) kept[e] = 1;
    for (const e of run.best.feasible ? run.best.tree.sorted() : []) kept[e] = 1;
    const edges = onesOf(kept);
    yield;
    const part = yield* routeBlocks(context, pairs, { ...wish, edges, reduced: gather(added, edges) });
    yield;
    const covered = new Set(part.subgraphs.map(({ index }) => index));
    const constant = yield* shortestRouteCost(
      problem,
      pairs.filter(({ demand }, f) => demand > 0 && !covered.has(f)),
    );
    const bound = new LagrangianBound(
      context,
      new PathRelaxation(problem, part, yield* routeFinders(part), context.rows.all(edges)),
      pairs,
      constant,
    );
    yield;
    yield* bound.evaluate();
    bound.firstValue = bound.value;
    bound.smooths = wish.smooths;
    return bound;
  }

  get part(): RouteCandidates {
    return this.relaxation.part;
  }

  /** A `share` of one round's work. `reach` is how far above the bound the steps aim while no tree is feasible. */
  *improve(round: number, reach: () => number, share = 1): Work {
    yield* round < this.roundsAhead ? this.shrink() : this.improveMultipliers(round, reach, share);
    const ripe =
      Math.max(round, this.roundsAhead) >= branching.firstRound || sizeOf(this.part) <= branching.atOnceEntries;
    if ((ripe || this.context.run.nodes?.helping) && this.branching.applies) yield* this.branching.improve(round);
  }

  /** Helpers wait for the first open nodes, so where the graph is small enough to branch on, the ascents come first. */
  *prepareSharedBranching(reach: () => number): Work {
    if (!this.context.run.nodes?.shared || !this.branching.applies) return;
    while (this.roundsAhead <= branching.firstRound) yield* this.improveMultipliers(this.roundsAhead++, reach, 1);
    this.branching.begin();
  }

  private *improveMultipliers(round: number, reach: () => number, share: number): Work {
    const { problem, run, rows } = this.context;
    const settled = round >= subgradient.cycle && run.best.feasible;
    yield* this.shrink();
    if (this.smooths && run.best.feasible && SmoothedAscent.suits(problem, this.relaxation.positionOf.length)) {
      yield* this.smooth(share);
      yield* this.shrink();
    } else if (
      (this.relaxation.multipliers.length > 0 || rows.separates) &&
      (!settled || round % subgradient.settledPeriod === 0)
    ) {
      const steps = Math.ceil(
        share *
          Math.min(
            subgradient.steps * Math.min(effortOf(round), subgradient.mostEffort),
            subgradient.entriesPerRound / sizeOf(this.part),
          ),
      );
      yield* this.ascend(steps, subgradient.decay ** (round % subgradient.cycle), reach());
      yield* this.shrink();
    }
  }

  private *smooth(share: number): Work {
    const { problem, run, cutoff, floor } = this.context;
    const { relaxation, constant, value: first } = this;
    const ascent = new SmoothedAscent(problem, relaxation);
    const best = relaxation.multipliers.slice();
    const gap = this.relaxedCost(run.best.tree) - Math.max(floor, this.firstValue);
    const checks = Math.ceil(
      (share * Math.min(smoothing.sweeps, smoothing.entriesPerRound / best.length)) / smoothing.checkPeriod,
    );
    for (let check = 0; check < checks && gap > 0; check++) {
      for (let i = 0; i < smoothing.checkPeriod; i++) yield* ascent.sweep(gap, this.sweeps++);
      relaxation.refresh();
      const value = relaxation.evaluate();
      if (value <= this.value) continue;
      this.value = value;
      best.set(relaxation.multipliers);
      cutoff.raise(value + constant, relaxation.magnitude + constant);
    }
    this.smooths = gap > 0 && (this.sweeps < smoothing.sweeps || this.value - first > smoothing.leastGain * gap);
    // While it is still hot, the last multipliers are worth more than the best.
    if (!this.smooths) relaxation.multipliers.set(best);
    relaxation.refresh();
    yield* this.evaluate();
  }

  private *ascend(steps: number, firstLength: number, reach: number): Work {
    const { run, cutoff, rows } = this.context;
    let ascent = new Subgradient(this.relaxation);
    const relaxedBest = run.best.feasible ? this.relaxedCost(run.best.tree) : Infinity;
    // An edge of the tree block takes about ten times the work of an entry of a route's.
    const stride = Math.ceil(ENTRIES_PER_YIELD / (this.relaxation.multipliers.length + 10 * this.part.edges.length));
    for (let step = 0; step < steps; step++) {
      const target = run.best.feasible
        ? Math.min(run.best.objective, relaxedBest)
        : Math.max(ascent.value, this.value) + reach;
      ascent.step(target, firstLength * subgradient.lastShare ** (step / steps));
      if (rows.separates) rows.separate(EdgeList.of(pick(this.part.edges, this.relaxation.tree.sorted())));
      if (step % PARAMETERS.rows.stepsPerSeparation === 0 && this.separatedRows < rows.separated.length) {
        ascent.settle();
        this.rebuild(this.part, this.relaxation.routes);
        ascent = new Subgradient(this.relaxation);
        ascent.step(target, 0);
      }
      if (step % stride > 0) continue;
      cutoff.raise(ascent.value + this.constant, ascent.magnitude + this.constant);
      yield;
    }
    ascent.settle();
    yield* this.evaluate();
  }

  /** The part of a feasible tree's objective that the relaxation sees. */
  private relaxedCost(tree: EdgeList): number {
    const { problem } = this.context;
    const routes = problem.demands.length > 0 ? routesIn(problem, this.pairs, tree) : [];
    const paid = routes.map((route, f) => this.pairs[f].demand * sumOver(problem.lengths, EdgeList.of(route)));
    return paid.reduce((sum, cost) => sum + cost, sumOver(problem.costs, tree));
  }

  *narrowed(relaxation: PathRelaxation, reduced: ReducedCosts, room: number): Generator<void, RouteCandidates, void> {
    const { part } = relaxation;
    const selection = withinReach(part, reduced, room);
    if (routesDecide(this.context.problem) && this.complete) selection.edges.fill(0);
    relaxation.routes.forEach(({ edges, length }, f) => {
      for (let i = 0; i < length; i++) selection.entries[f][edges[i]] = 1;
    });
    this.selectKnownTrees(selection, part);
    return yield* narrow(part, selection);
  }

  /** Drops what no tree better than the best one can use, if that is enough to repay the rebuilding. */
  private *shrink(): Work {
    const { cutoff } = this.context;
    const { part, relaxation } = this;
    if (cutoff.value === Infinity) return;
    const room = cutoff.room(this.value + this.constant, relaxation.magnitude + this.constant);
    const smaller = yield* this.narrowed(relaxation, this.reduced, room);
    if (sizeOf(smaller) > elimination.rebuildShare * sizeOf(part)) return;
    this.rebuild(smaller, yield* routeFinders(smaller));
    yield* this.evaluate();
  }

  /** The relaxation on these candidates, with all rows that have been separated by now. */
  private rebuild(part: RouteCandidates, routes: PathRelaxation["routes"]): void {
    const { problem, rows } = this.context;
    this.relaxation = new PathRelaxation(problem, part, routes, rows.all(part.edges), this.relaxation.rowMultipliers);
    this.separatedRows = rows.separated.length;
  }

  /** The convex step's rows on a shortlist, starting from their multipliers here. Null if there are none. */
  pricedRows(edges: Int32Array, unit: number): PricedRows | null {
    const { problem, rows } = this.context;
    const matrix = matrixOn(problem, edges, rows.forConvexStep(edges));
    if (matrix.count === 0) return null;
    if (this.separatedRows < rows.separated.length) this.rebuild(this.part, this.relaxation.routes);
    this.relaxation.evaluate();
    const multipliers = this.relaxation.rowMultipliers.slice(-matrix.count);
    return { matrix, multipliers, excessCost: PARAMETERS.rows.excessCost * unit };
  }

  /** Adds the minimum tree, and the best tree with its routes. */
  selectKnownTrees(selection: Selection, part = this.part): void {
    const { problem, run, minimumTree } = this.context;
    select(part, selection, minimumTree.sorted());
    if (!run.best.feasible) return;
    select(part, selection, run.best.tree.sorted());
    routesIn(problem, this.pairs, run.best.tree).forEach((route, f) => {
      select(part, selection, route, f);
    });
  }

  private *evaluate(): Work {
    const { problem, cutoff } = this.context;
    this.value = this.relaxation.evaluate();
    cutoff.raise(this.value + this.constant, this.relaxation.magnitude + this.constant);
    yield;
    this.reduced = yield* reducedCosts(problem, this.relaxation);
  }
}
