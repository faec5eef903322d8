import type { EdgeList, Work } from "@tree-admm/core";
import { geometricCooling } from "@tree-admm/local-search";
import { LevelAnnealing } from "@tree-admm/projections";
import { AttemptSizes } from "../../shared/attempt-sizes.js";
import { ComponentSearch } from "../capacity/component-search.js";
import {
  effortOf,
  type Formulation,
  type Guide,
  levelsDecide,
  type NetworkContext,
  routesDecide,
  shapeDecides,
} from "../context.js";
import { hasOnly } from "../limits/contract.js";
import { routeBlocks, routedPairs } from "../routes/route-blocks.js";
import { ExchangePolish, type Schedule } from "./exchange-polish.js";
import { SEARCH } from "./parameters.js";
import { rerouting } from "./rerouting.js";
import { routeEdges } from "./route-edges.js";

const { effort, exchange, levels } = SEARCH;

/** Chooses the local searches that suit the problem, and makes one attempt with them in each restart. */
export class Polish {
  private readonly context: NetworkContext;
  private readonly sizes: AttemptSizes;
  private readonly openingSteps: number;
  private readonly exchanges: ExchangePolish;
  /** Whether a depth or a diameter is all there is, so that the nodes' levels decide the tree. */
  private readonly levelsDecide: boolean;
  /** The commodities' hop limits summed, for each node. +∞ where other terms have a say too. */
  private readonly crowding: number;
  private readonly components: ComponentSearch | null;
  private levelAnnealing: LevelAnnealing | undefined;
  private attempts = 0;

  constructor(context: NetworkContext) {
    const { problem } = context;
    const { nodeCount } = problem.graph;
    const { commodities } = problem;
    const hops = commodities.reduce((sum, { hops }) => sum + Math.min(hops, nodeCount), 0);
    this.context = context;
    const base = effort.stepsPerNode * nodeCount * Math.min(1, nodeCount / effort.fullSize);
    const first = shapeDecides(problem) ? base : Math.max(base, Math.min(effort.furtherTerms * base, effort.mostSteps));
    this.levelsDecide = levelsDecide(problem);
    const isLong = this.levelsDecide && nodeCount >= levels.long.fromNodes;
    this.sizes = new AttemptSizes(context.run, {
      first: isLong ? levels.long.factor * first : first,
      ...(isLong && { longestShare: levels.long.timeShare }),
      growth: routesDecide(problem) ? effort.routeGrowth : effort.growth,
      most: Math.min(effort.mostGrowth * first, effort.mostSteps),
    });
    this.openingSteps = this.sizes.capped(effort.opening.share * base);
    this.exchanges = new ExchangePolish(context);
    this.components = ComponentSearch.for(problem, context.run, context.lookups);
    this.crowding = routesDecide(problem) ? hops / nodeCount : Infinity;
  }

  /** A short search before the bound is built, which a good tree makes much smaller. */
  *open(): Work {
    const { run, minimumTree } = this.context;
    const { feasible, violation, tree } = run.best;
    const steps = this.openingSteps;
    if (violation === Infinity) return;
    if (feasible && this.crowding < 1) return yield* this.rerouteEarly();
    if (this.levelsDecide && feasible) {
      yield* this.annealLevels(tree, levels.descentShare * steps, 0);
      yield* this.annealLevels(tree, steps, levels.firstTemperature);
    } else if (this.components?.decides) {
      yield* this.searchComponents(this.components, tree, steps);
    } else if (this.exchanges.onlyOwnTerms) {
      yield* this.calibrated(tree, steps);
    } else {
      // Where routes crowd, the first tree is a star, from which it is further to a good one than from the minimum tree.
      yield* this.exchange(feasible && this.crowding < Infinity ? minimumTree : tree, steps, exchange.opening);
    }
    // Under a time limit the first bound may take all that is left.
    const { timeLimit } = run.settings;
    const isEarly = (): boolean => run.remaining() > (1 - effort.opening.timeShare) * timeLimit;
    while (this.attempts < effort.opening.attempts && isEarly()) yield* this.improve(run.best.tree);
  }

  /** One attempt, from the tree that the ADMM has left or the best one. */
  *improve(tree: EdgeList, guidance?: Formulation["guide"]): Work {
    const { context, crowding } = this;
    const { run, problem } = context;
    const turn = this.attempts++;
    const steps = this.sizes.next();
    yield;
    if (this.levelsDecide && run.best.feasible) {
      const reheats = turn % 2 === 1;
      yield* this.annealLevels(
        reheats ? run.best.tree : tree,
        steps,
        reheats ? levels.reheatTemperature : levels.firstTemperature,
      );
      // An exchange moves a whole subtree up or down, which takes many changes of level.
      return yield* this.exchange(run.best.tree, levels.exchangeShare * steps, exchange.descent);
    }
    if (this.exchanges.onlyOwnTerms || (this.exchanges.hasOwnTerms && !this.components && turn % 2 === 1))
      return yield* this.calibrated(tree, steps);
    const guide = guidance && (yield* guidance());
    if (this.components) {
      const { share, decides } = this.components;
      yield* this.searchComponents(this.components, tree, share * steps);
      const schedule = decides ? exchange.descent : exchange.schedules[turn % exchange.schedules.length];
      return yield* this.exchange(run.best.tree, (1 - share) * steps, schedule, guide);
    }
    if (guide && crowding <= SEARCH.rerouting.mostCrowding) {
      const search = yield* rerouting(context, guide.part, tree, guide.unit);
      yield* search.anneal(SEARCH.rerouting.movesPerCommodity * problem.commodities.length * effortOf(turn));
    }
    // Exchanges pay only where the routes crowd the tree, so that one can hardly move alone.
    const share = run.best.feasible ? Math.min(1, crowding) ** 2 : 1;
    const onlyRows = hasOnly(problem, ["conflicts", "terms"]) && !this.exchanges.hasOwnTerms;
    const schedules =
      crowding < Infinity ? exchange.routeSchedules : onlyRows ? exchange.rowSchedules : exchange.schedules;
    const schedule = schedules[turn % schedules.length];
    const starts = { loop: tree, best: run.best.tree, minimum: context.minimumTree };
    yield* this.exchange(starts[schedule.from], share * steps, schedule, guide);
  }

  /** Rerouting on shortlists that need no multipliers. */
  private *rerouteEarly(): Work {
    const { context } = this;
    const { run, floor, problem } = context;
    const { earlyWidth: width, earlyMovesPerCommodity } = SEARCH.rerouting;
    const pairs = routedPairs(context);
    const request = {
      ...(yield* routeEdges(context)),
      order: Int32Array.from(pairs.keys()),
      mostEntries: Infinity,
      width,
    };
    const unit = (run.best.objective - floor) / (this.crowding * problem.graph.nodeCount);
    const search = yield* rerouting(context, yield* routeBlocks(context, pairs, request), run.best.tree, unit);
    yield* search.anneal(earlyMovesPerCommodity * pairs.length);
  }

  private calibrated(tree: EdgeList, steps: number): Work {
    return this.sizes.spend(steps, (granted) => this.exchanges.annealCalibrated(tree, granted));
  }

  private searchComponents(search: ComponentSearch, tree: EdgeList, steps: number): Work {
    return this.sizes.spend(steps, (granted) => search.improve(tree, granted, this.context.relaxedUse));
  }

  private exchange(tree: EdgeList, steps: number, schedule: Schedule, guide?: Guide): Work {
    return this.sizes.spend(steps, (granted) => this.exchanges.anneal(tree, granted, schedule, guide));
  }

  private *annealLevels(tree: EdgeList, steps: number, first: number): Work {
    const { run, lookups, floor } = this.context;
    const arcs = yield* lookups.arcs();
    const annealing = this.levelAnnealing ?? new LevelAnnealing(arcs);
    this.levelAnnealing = annealing;
    const unit = (run.best.objective - floor) / arcs.nodeCount;
    const cooling = geometricCooling(first * unit, levels.lastTemperature * unit);
    const start = arcs.levelsOf(tree);
    yield* this.sizes.spend(steps, (granted) => annealing.anneal(start, granted, cooling, run));
  }
}
