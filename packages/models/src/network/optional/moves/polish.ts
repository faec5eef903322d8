import { compareEvaluations, EdgeList, type Evaluation, type Run, type Work } from "@tree-admm/core";
import type { NetworkProblem } from "../../problem.js";
import type { FirstTrees } from "../first-trees.js";
import type { OptionalNodes } from "../nodes.js";
import { OPTIONAL } from "../parameters.js";
import { RegionalAnnealing } from "./regional-annealing.js";

const { polish: tuning } = OPTIONAL;

/**
 * The local search among optional nodes. Annealing seldom moves a trunk, so the restarts take turns: one improves the
 * best tree, and the next a new one, whose good parts then pass to the best tree by a search on the edges of both.
 */
export class SubtreePolish {
  private readonly annealing: RegionalAnnealing | null;
  /** The best tree's evaluation after it was last improved on, if that gained next to nothing. */
  private settled: Evaluation | null = null;
  private turns = 0;

  /** `anchors` are nodes that every tree has: the roots, or else any required one. */
  constructor(
    private readonly problem: NetworkProblem,
    private readonly optional: OptionalNodes,
    private readonly anchors: readonly number[] | null,
    private readonly firstTrees: FirstTrees,
    private readonly run: Run,
  ) {
    this.annealing = anchors && new RegionalAnnealing(problem, optional, anchors, run);
  }

  /** `usage` says how much the bound's relaxation has taken each edge, from 0 to 1. */
  *improve(given: EdgeList, usage: Float64Array | null): Work {
    const { annealing, firstTrees, run } = this;
    if (!annealing) return yield* this.improveUnanchored(given);
    const isBest = isSame(given, run.best.tree);
    if (isBest && (!this.settled || compareEvaluations(run.best, this.settled) < 0))
      return yield* this.improveBest(annealing);
    const start = isBest ? firstTrees.drawn(this.turns++ % 2 === 0 ? usage : null) : firstTrees.completed(given);
    const other = yield* annealing.improve(yield* start);
    yield* this.recombine(other);
    if (this.turns % tuning.turnsPerReturn === 0) this.settled = null;
  }

  private *improveBest(annealing: RegionalAnnealing): Work {
    const { best } = this.run;
    const { objective, violation } = best;
    yield* annealing.improve(yield* this.firstTrees.completed(EdgeList.of(best.tree.sorted())));
    const isSettled =
      best.violation === violation && !(objective - best.objective > tuning.leastGain * Math.abs(objective));
    this.settled = isSettled ? { objective: best.objective, violation: best.violation } : null;
  }

  private *recombine(other: EdgeList): Work {
    const { problem, optional, anchors, run } = this;
    const { graph } = problem;
    const best = yield* this.firstTrees.completed(EdgeList.of(run.best.tree.sorted()));
    if (!anchors || isSame(best, other)) return;
    const head = graph.tail.slice();
    for (const tree of [best, other]) for (const e of tree.sorted()) head[e] = graph.head[e];
    yield* new RegionalAnnealing({ ...problem, graph: { ...graph, head } }, optional, anchors, run).improve(best);
  }

  /** No node is sure to be in the tree, so the restarts hang it from a node of the given one and from any node in turn. */
  private *improveUnanchored(given: EdgeList): Work {
    const { problem, optional, run } = this;
    const isFresh = this.turns++ % 2 === 1 || given.length === 0;
    const anchor = isFresh ? this.drawByPrize() : problem.graph.tail[given.edges[run.random.below(given.length)]];
    yield* new RegionalAnnealing(problem, optional, [anchor], run).improve(isFresh ? new EdgeList(0) : given);
  }

  private drawByPrize(): number {
    const { prizes, lone } = this.optional;
    let drawn = lone;
    for (let v = 0, total = 0; v < prizes.length; v++) {
      total += prizes[v];
      if (this.run.random.next() * total < prizes[v]) drawn = v;
    }
    return drawn;
  }
}

function isSame(a: EdgeList, b: EdgeList): boolean {
  const edges = b.sorted();
  return a.length === b.length && a.sorted().every((e, i) => e === edges[i]);
}
