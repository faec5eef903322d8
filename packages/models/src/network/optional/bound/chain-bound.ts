import type { EdgeRow, Work } from "@tree-admm/core";
import { shortestRouteCost } from "../../bound/shortest-routes.js";
import type { NetworkContext } from "../../context.js";
import { tolerated } from "../../flows/loads.js";
import { positionsWhere } from "../../graph/trees.js";
import { overBudget } from "../../limits/budget.js";
import { EdgeCosts, isMonotone } from "../edge-costs.js";
import type { OptionalNodes } from "../nodes.js";
import { OPTIONAL } from "../parameters.js";
import { arcRowsOf } from "./arc-rows.js";
import { ChainAscent } from "./chain-ascent.js";
import { ChainBranching } from "./chain-branching.js";
import { ChainRelaxation } from "./chain-relaxation.js";
import { chainsOf } from "./chains.js";
import { coreOf } from "./core.js";

const { bound: tuning } = OPTIONAL;

/** The lower bound among optional nodes: the relaxation by chains until it stalls, and then branching on it. */
export class ChainBound {
  private readonly work: Work;
  private ascent: ChainAscent | null = null;

  constructor(
    private readonly context: NetworkContext,
    private readonly optional: OptionalNodes,
    private readonly roots: readonly number[],
  ) {
    this.work = this.raise();
  }

  /** Whether the problem is of a kind and size that it takes. */
  static applies({ problem: { graph, costs, leastExtraCost } }: NetworkContext): boolean {
    return graph.edgeCount <= tuning.mostEdges && leastExtraCost > -Infinity && costs.every((cost) => cost >= 0);
  }

  /** Goes on for about so many steps. Returns false once there is nothing more that it can do. */
  *improve(steps: number): Generator<void, boolean, void> {
    for (const last = this.steps + steps; this.steps < last; yield) if (this.work.next().done) return false;
    return true;
  }

  /** How much the relaxation has taken each edge of late, from 0 to 1; null before it has begun. */
  usage(): Float64Array | null {
    return this.ascent?.edgeUsage(this.context.problem.graph.edgeCount) ?? null;
  }

  private get steps(): number {
    return this.ascent ? this.ascent.evaluations * this.ascent.relaxation.steps : 0;
  }

  private *raise(): Work {
    const { problem, run, cutoff } = this.context;
    const costs = new EdgeCosts(problem);
    const core = yield* coreOf(problem, this.optional, this.roots, costs, run.best.tree);
    const chains = yield* chainsOf(core, costs, tuning.mostChains);
    if (!chains) return;
    // The relaxation prices the supplies itself. It leaves out the routes and the other terms, which cost at least this.
    const supplies = problem.limits.find(({ kind }) => kind === "supplies")?.leastObjective ?? 0;
    const unseen = problem.leastExtraCost - supplies + (yield* shortestRouteCost(problem, problem.demands));
    const budget = tolerated(problem.budget) - unseen;
    const shift = unseen - problem.leastExtraCost;
    const margin = (magnitude: number): number => cutoff.margin(magnitude + Math.abs(unseen));
    const affordable = budget + core.atStake + margin(problem.budget + core.atStake);
    // Twice what all edges would cost under all loads, so that a bound that rises for ever proves that there is no tree.
    const dearest = 2 * costs.base.reduce((sum, _, e) => sum + costs.at(e, problem.totalLoad), core.atStake) || 1;
    const ceiling = (): number => Math.min(cutoff.value - unseen, affordable, dearest);
    const report = (bound: number): void => {
      if (!run.best.feasible && core.atStake === 0 && bound > affordable && bound < dearest)
        throw overBudget(problem.budget);
      cutoff.raise(bound > ceiling() ? Infinity : bound + shift, 0);
    };
    if (core.spent === Infinity || chains.some((chain) => chain.costs.every((cost) => cost === Infinity)))
      return report(Infinity);

    const rows = yield* arcRowsOf(core, chains, costs, this.limitRows(), run.random);
    const relaxation = new ChainRelaxation(core, chains, costs, rows, budget);
    const ascent = new ChainAscent(relaxation, chains, { margin, ceiling });
    this.ascent = ascent;
    for (let before = -Infinity, isStalled = false; !isStalled; before = ascent.bound) {
      for (const _ of ascent.run(tuning.evaluationsPerCheck)) {
        report(ascent.bound);
        yield;
      }
      report(ascent.bound);
      const gap = Math.min(ceiling() - ascent.bound, tuning.widestGap * Math.abs(ascent.bound));
      const least = chains.length <= OPTIONAL.branching.mostChains ? tuning.stall.beforeBranching : tuning.stall.alone;
      isStalled = !(ascent.bound - before > least * Math.max(0, gap));
      yield;
    }
    // Branching finds trees too, so without polish, where the ADMM is to stand alone, it is left out.
    if (!run.settings.polish || !isMonotone(problem) || !ascent.eliminate()) return;
    const branching = new ChainBranching(core, chains, ascent, problem.graph.edgeCount, (tree) => run.offer(tree));
    while (branching.goesOn) {
      // A node that needs no ascent still counts as work.
      ascent.evaluations++;
      yield* branching.expand();
      report(branching.bound);
      yield;
    }
  }

  /** The rows that a tree still keeps once it has lost its useless leaves. */
  private limitRows(): EdgeRow[] {
    const { problem, rows } = this.context;
    const listed = rows.all(positionsWhere(problem.graph.edgeCount, () => true));
    return [
      ...listed
        .filter(
          ({ upper, coefficients = [] }) =>
            upper !== undefined && Array.from(coefficients).every((value) => value >= 0),
        )
        .map(({ edges, coefficients, upper }) => ({ edges, coefficients, upper })),
      ...Array.from(problem.forced, (e) => ({ edges: [e], lower: 1 })),
    ];
  }
}
