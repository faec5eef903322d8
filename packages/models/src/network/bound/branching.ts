import { type Brancher, branchAndBound, type Work } from "@tree-admm/core";
import { effortOf, type NetworkContext, routesDecide } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import { type RouteCandidates, routeFinders, sizeOf } from "../routes/candidates.js";
import { EdgeBrancher } from "./edge-brancher.js";
import { GoalSchedule } from "./goal-schedule.js";
import { type ReducedCosts, reducedCosts } from "./reduced-costs.js";
import { PathRelaxation } from "./relaxation.js";

const { branching: tuning } = PARAMETERS;

/** The Lagrangian bound on the whole graph, which goes on improving between the passes. */
export interface Root {
  readonly part: RouteCandidates;
  readonly value: number;
  /** What a tree can use and still exceed the relaxation's bound by no more than `room`. */
  narrowed(relaxation: PathRelaxation, reduced: ReducedCosts, room: number): Generator<void, RouteCandidates, void>;
}

/**
 * Branch and bound by iterative deepening, for a bound that multipliers alone cannot reach. Each pass shows, depth first,
 * that no tree costs less than a goal, and the next one aims higher. It works on the edges that the goal leaves.
 */
export class Branching implements Brancher {
  private readonly context: NetworkContext;
  private readonly root: Root;
  private pass: EdgeBrancher | null = null;
  /** The passes, and the gap for which their goals were laid out. */
  private passes: { readonly work: Work; readonly gap: number } | null = null;
  /** Nodes × entries so far, and up to where the present pass points to a proof that is within reach, or sure. */
  private entries = 0;
  private readonly proof = { withinReach: 0, sure: 0 };
  /** The best objective a round ago. */
  private lastObjective = Infinity;

  constructor(context: NetworkContext, root: Root) {
    this.context = context;
    this.root = root;
  }

  /** Branching finds trees too, so without polish, where the ADMM is to stand alone, it is left out. */
  get applies(): boolean {
    const { problem, run } = this.context;
    const small = sizeOf(this.root.part) <= tuning.mostEntries;
    return small && run.settings.polish && run.best.feasible && routesDecide(problem);
  }

  /** Opens the first nodes to the helpers, or joins them. The passes begin anew once the gap has shrunk a good deal. */
  begin(): Work | null {
    const { nodes, best } = this.context.run;
    this.lastObjective = best.objective;
    if (nodes?.helping) {
      nodes.helpWith(this);
      return null;
    }
    const gap = best.objective - this.root.value;
    if (!this.passes || gap < tuning.restartShare * this.passes.gap) {
      this.passes = { work: this.raise(gap), gap };
      nodes?.resumeWith(this.passes.work);
      this.passes.work.next();
    }
    return this.passes.work;
  }

  /** A round's share of nodes. It goes on for as long as a proof is sure, unless the search still finds better trees. */
  *improve(round: number): Work {
    const { best } = this.context.run;
    const settled = best.objective === this.lastObjective;
    const work = this.begin();
    const share = this.entries + tuning.entriesPerRound * effortOf(round);
    while (work && this.entries < Math.max(share, settled ? this.proof.sure : 0) && !work.next().done) yield;
  }

  /** Goes on for as long as a proof is within reach. */
  *prove(): Work {
    const work = this.applies ? this.begin() : null;
    while (work && this.entries < this.proof.withinReach && !work.next().done) yield;
  }

  *expand(path: readonly number[], goal: number): Generator<void, readonly number[], void> {
    if (this.pass?.goal !== goal) this.pass = yield* this.prepare(goal);
    this.entries += sizeOf(this.root.part);
    return yield* this.pass.expand(path);
  }

  /** Raises the bound, pass by pass, until it meets the best tree. */
  private *raise(firstGap: number): Work {
    const { run, cutoff } = this.context;
    const { timeLimit, exact, gap } = run.settings;
    for (const schedule = new GoalSchedule(this.root.value, firstGap); schedule.goal < cutoff.goal; ) {
      const size = sizeOf(this.root.part);
      // The factor keeps rounding from leaving the gap a hair above the one asked for.
      const enough = run.best.objective - (1 - 1e-6) * gap * Math.abs(run.best.objective);
      const target = enough > Math.max(schedule.goal, run.bound) ? Math.min(enough, cutoff.goal) : cutoff.goal;
      // Otherwise the restarts end before long, and branching with them.
      const seconds = timeLimit < Infinity || exact ? run.remaining() : 0;
      const nodesIn = (most: number): number => (tuning.proofEntriesPerSecond * Math.min(seconds, most)) / size;
      const sure = tuning.sureShare * nodesIn(tuning.longestSureProof);
      schedule.advance(run.bound, target, sure);
      const allowance = Math.max(tuning.trialEntries / size, schedule.allowance(nodesIn(tuning.longestProof)));
      this.proof.withinReach = this.entries + allowance * size;
      this.proof.sure = this.entries + schedule.allowance(sure) * size;
      schedule.record(yield* branchAndBound(run, this, schedule.goal, allowance));
      const limit = Math.min(schedule.goal, cutoff.goal);
      cutoff.raise(limit < cutoff.value ? limit : Infinity, 0);
    }
  }

  /** A copy of the root without what no tree within the goal can use. */
  private *prepare(goal: number): Generator<void, EdgeBrancher, void> {
    const { context, root } = this;
    const { problem, run, cutoff } = context;
    const { part } = root;
    const whole = new PathRelaxation(problem, part, yield* routeFinders(part));
    const value = whole.evaluate();
    const reduced = yield* reducedCosts(problem, whole);
    const room = Math.min(goal, cutoff.goal) - value + cutoff.margin(whole.magnitude);
    const smaller = yield* root.narrowed(whole, reduced, room);
    const relaxation = new PathRelaxation(problem, smaller, yield* routeFinders(smaller));
    return new EdgeBrancher(context, relaxation, goal, run.best.objective - value);
  }
}
