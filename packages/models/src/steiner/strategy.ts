import {
  type Candidates,
  EdgeList,
  InputError,
  type Run,
  type Splitting,
  type Strategy,
  type Work,
} from "@tree-admm/core";
import { treeCandidates } from "../shared/rooted-trees.js";
import { SteinerBound } from "./bound/bound.js";
import { Construction } from "./construction.js";
import { SteinerPolish } from "./moves/polish.js";
import { STEINER } from "./parameters.js";
import { elementCount, type WholeProblem } from "./problem.js";
import { applyFixedEdges } from "./reductions/fixed-edges.js";
import { reduce } from "./reductions/reduce.js";
import { asSubproblem, objectivePerNode, type Subproblem } from "./reductions/subproblem.js";
import { candidateCount, candidateSubgraph } from "./splitting/candidates.js";
import { steinerSplitting } from "./splitting/splitting.js";

/** A first tree, reductions and a first bound; then each restart searches what the bound has left open. */
export class SteinerStrategy implements Strategy {
  readonly restarts = STEINER.restarts;
  readonly shares = STEINER.shares;
  readonly candidates: Candidates | undefined;
  private readonly problem: WholeProblem;
  private readonly run: Run;
  private readonly localSearch: SteinerPolish;
  /** Both are set by `presolve`. */
  private reduced!: Subproblem;
  private lower!: SteinerBound;
  /** The steps of the present restart's local search. */
  private effort = 0;
  private splitting: Splitting | null = null;

  constructor(problem: WholeProblem, run: Run) {
    if (run.settings.exact && !run.settings.milp) {
      throw new InputError("needs a mixed-integer solver as the option milp", "exact");
    }
    const { graph, required, forced, forbidden } = problem;
    this.problem = problem;
    this.run = run;
    this.localSearch = new SteinerPolish(run);
    this.candidates = treeCandidates(graph, { required, forced, forbidden });
  }

  *presolve(): Work {
    const { problem, run } = this;
    const { firstPerElement, least, boundShare } = STEINER.effort;
    if (problem.forced.length + problem.forbidden.length === 0) {
      // On a large graph even the degree tests would double the wait for the first tree.
      const plain = new Construction(asSubproblem(problem), run);
      if ((yield* plain.connect(problem.costs)) < Infinity) plain.offer();
    }
    const allowed = yield* applyFixedEdges(problem);
    // The reductions may lose a tree of one node.
    run.offer(new EdgeList(0));
    run.raiseBound(0);
    const first = new Construction(allowed, run);
    yield* first.connect(allowed.costs);
    first.offer();
    yield;
    if (run.settings.polish) yield* this.localSearch.descend(first);
    this.reduced = yield* reduce(allowed);
    this.lower = new SteinerBound(problem, this.reduced, run);
    this.effort = this.capped(Math.max(least, firstPerElement * elementCount(this.reduced)));
    yield* this.lower.raise(Math.max(boundShare * this.effort, STEINER.effort.firstBound));
  }

  *prepareSplit(): Work {
    const { run } = this;
    const { open, excess } = this.lower;
    const edges = candidateCount(open, run);
    if (edges === 0 || edges > STEINER.admm.mostEdges) return;
    const subgraph = yield* candidateSubgraph(open, excess, run);
    this.splitting = yield* steinerSplitting(subgraph, objectivePerNode(open, run.best), run);
  }

  split(): Splitting | null {
    const { splitting } = this;
    this.splitting = null;
    return splitting;
  }

  *polish(tree: EdgeList, restart: number): Work {
    // The best tree gets the long run in any case.
    const best = this.run.best.tree.sorted();
    const isBest = tree.length === best.length && tree.sorted().every((e, i) => e === best[i]);
    const starts = [...(isBest ? [] : [tree]), ...this.lower.suggestions.splice(0)];
    yield* this.localSearch.improve(this.reduced, this.lower.open, starts, this.effort, restart);
  }

  *bound(): Work {
    const { growth, boundShare, firstBound } = STEINER.effort;
    yield* this.lower.raise(Math.max(boundShare * this.effort, firstBound));
    this.effort = this.capped(growth * this.effort);
  }

  async prove(): Promise<void> {
    if (this.run.settings.milp) await this.lower.close(this.run.settings.milp);
  }

  private capped(effort: number): number {
    const { most, mostPerSecond, mostPerElement, least } = STEINER.effort;
    const { timeLimit } = this.run.settings;
    const affordable = timeLimit < Infinity ? mostPerSecond * timeLimit : most;
    return Math.max(least, Math.min(effort, affordable, mostPerElement * elementCount(this.lower.open)));
  }
}
