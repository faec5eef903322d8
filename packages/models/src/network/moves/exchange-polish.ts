import { type EdgeList, RootedTree, type Work } from "@tree-admm/core";
import {
  anneal,
  CalibratedAnnealing,
  CandidateEdges,
  ExchangeSearch,
  geometricCooling,
  type SearchProblem,
} from "@tree-admm/local-search";
import { type Guide, type NetworkContext, unseenTerms } from "../context.js";
import { gather } from "../graph/trees.js";
import { hasOnly } from "../limits/contract.js";
import { completed } from "./first-tree.js";
import { movesOf } from "./neighbourhood.js";
import { SEARCH } from "./parameters.js";

export interface Schedule {
  /** Temperatures, in typical changes of the objective. */
  readonly first: number;
  readonly last: number;
  /** The limits' first weight, in the same unit. */
  readonly penalty: number;
  /** The factor by which a broken limit's weight rises, if not the default. */
  readonly growth?: number;
}

/** The shared exchange search on the problem's terms. */
export class ExchangePolish {
  /** Whether some or all of the limits are plugins' terms, for which no schedule was tuned. */
  readonly hasOwnTerms: boolean;
  readonly onlyOwnTerms: boolean;
  private readonly context: NetworkContext;
  private calibrated: CalibratedAnnealing | undefined;
  private spacing = 0;

  constructor(context: NetworkContext) {
    const { problem } = context;
    this.context = context;
    this.hasOwnTerms = unseenTerms(problem).length > 0;
    this.onlyOwnTerms = this.hasOwnTerms && hasOnly(problem, ["terms", "forced"]);
  }

  *anneal(given: EdgeList, steps: number, { first, last, penalty, growth }: Schedule, guide?: Guide): Work {
    const { problem, run, lookups } = this.context;
    const { tree, searched } = this.prepare(given);
    const weights = problem.maxDegree <= 2 ? SEARCH.exchange.pathPenalty : { first: penalty, growth };
    const search = new ExchangeSearch(searched, run.random, weights);
    const candidates = yield* lookups.candidates();
    const finder = yield* lookups.finder();
    const edges = guide?.part.edges;
    const guided = edges
      ? yield* CandidateEdges.build(problem.graph, guide.weights ?? gather(lookups.weights, edges), { edges })
      : candidates;
    search.load(tree);
    const unit = this.unit(candidates);
    search.resetPenalties(unit);
    const moves = movesOf(problem, search, { candidates, guided, finder });
    const cooling = geometricCooling(first * unit, last * unit);
    yield* anneal(search, { moves, steps, cooling, offer: (best) => run.offer(best) });
  }

  *annealCalibrated(given: EdgeList, steps: number): Work {
    const { run, lookups } = this.context;
    const { tree: start, searched } = this.prepare(given);
    this.calibrated ??= new CalibratedAnnealing(yield* lookups.candidates(), yield* lookups.finder(), run.random);
    yield* this.calibrated.run(searched, { start, best: run.best.tree, steps, offer: (best) => run.offer(best) });
  }

  private prepare(given: EdgeList): { tree: EdgeList; searched: SearchProblem } {
    const { problem, rows } = this.context;
    // The search neither removes a forced edge nor brings one in.
    const tree = problem.forced.length > 0 ? completed(this.context, given) : given;
    const start = new RootedTree(problem.graph, problem.roots);
    start.assign(tree);
    const terms = [...problem.limits.flatMap((limit) => limit.searchTerms?.(start) ?? limit), ...rows.searchTerms()];
    return { tree, searched: { ...problem, terms } };
  }

  /**
   * A typical change of the objective: what a node pays for its third edge over its first, plus its share of what the
   * terms add to the minimum tree. A first tree may be many times too dear, so that share counts only up to a point.
   */
  private unit(candidates: CandidateEdges): number {
    const { problem, run, floor, lookups } = this.context;
    const { costs, graph } = problem;
    if (this.spacing === 0) {
      const gaps = Float64Array.from(candidates.count, (count, v) => {
        const own = candidates.of(v);
        return count > 1 ? lookups.weights[own[Math.min(count - 1, 2)]] - lookups.weights[own[0]] : 0;
      }).filter((gap) => gap > 0);
      this.spacing = gaps.sort()[gaps.length >> 1] ?? 0;
    }
    const { tree, objective, feasible } = run.best;
    const linear = tree.sorted().reduce((sum, e) => sum + costs[e], 0);
    const terms = Number.isFinite(objective) ? Math.abs(objective - linear) / graph.nodeCount : 0;
    const paid = feasible ? Math.max(0, linear - floor) / graph.nodeCount : 0;
    const unit = this.spacing + Math.min(paid, this.spacing || paid) + terms || Math.abs(floor) / graph.nodeCount || 1;
    return problem.demands.length > 0 ? SEARCH.exchange.routingUnit * unit : unit;
  }
}
