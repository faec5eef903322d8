import type { StepBudget } from "../contracts/splitting.js";
import { EdgeList } from "../graph/edge-list.js";
import type { LocalProblem, Trial } from "./contracts.js";
import { type Query, REQUEST, type Reply, TOTAL } from "./control-messages.js";
import { LocalLoop, type LoopSetup } from "./local-loop.js";

export interface SavedState {
  readonly status: AgentState["status"];
  readonly loop?: { readonly status: LocalLoop["status"]; readonly state: LocalLoop["state"] };
  readonly evaluation?: Float64Array;
  readonly bestBatch?: Batch;
}

/** Trees that were evaluated together, and what the neighbours contributed to that. */
interface Batch {
  readonly trees: readonly Int32Array[];
  readonly state: Float64Array;
}

const placeOf = (tree: Int32Array, trees: readonly Int32Array[] = []): number =>
  trees.findIndex((other) => other.length === tree.length && other.every((edge, i) => edge === tree[i]));

/** An agent's local work, as the coordinator's queries direct it: the current restart and the trees being evaluated. */
export class AgentState {
  loop: LocalLoop | null = null;
  evaluation: Trial | null = null;
  /** The queries that started the two, from which a checkpoint rebuilds them. */
  readonly status = { began: null as Query | null, evaluating: null as Query | null, skipped: 0 };
  /** The batch of the best tree, where an evaluation needs the neighbours. */
  private bestBatch: Batch | undefined;
  private readonly problem: LocalProblem;
  private readonly setup: Omit<LoopSetup, "allowance">;

  constructor(problem: LocalProblem, setup: Omit<LoopSetup, "allowance">) {
    this.problem = problem;
    this.setup = setup;
  }

  get epoch(): number {
    return this.status.began?.epoch ?? 0;
  }

  get evaluationId(): number {
    return this.status.evaluating?.evaluation ?? 0;
  }

  execute(query: Query): void {
    if (query.best) this.bestBatch = this.batchOf(query.best.edges);
    if (query.begin && query.epoch !== this.epoch) this.begin(query, query.begin);
    if (query.evaluation !== this.evaluationId) this.evaluate(query);
    this.status.skipped = query.skipped;
  }

  /** Does this round's work. Returns whether there was an iteration in it. */
  advance(budget: StepBudget): boolean {
    const { loop } = this;
    this.evaluation?.exchange?.advance();
    if (!loop || !this.busy()) return false;
    loop.step(loop.status.iteration + this.status.skipped, budget);
    return true;
  }

  /** This agent's own part of the reply. */
  reply(query: Query, proposes: boolean): Reply {
    const { loop, evaluation } = this;
    const totals = new Float64Array(Object.keys(TOTAL).length);
    for (const key of ["residual", "primalResidual", "disagreement"] as const)
      totals[TOTAL[key]] = loop?.status[key] ?? 0;
    totals[TOTAL.busy] = Number(this.busy());
    totals[TOTAL.behind] = Number(query.epoch > 0 && query.epoch !== this.epoch);
    const parts = new Float64Array(2 * query.trees.length);
    for (let tree = 0; evaluation && tree < query.trees.length; tree++) {
      const { objective, violation } = evaluation.part(tree);
      parts[2 * tree] = objective;
      parts[2 * tree + 1] = violation;
    }
    const proposal = proposes ? loop?.tree() : null;
    return { id: query.id, totals, parts, vector: this.requested(query), proposals: proposal ? [proposal] : [] };
  }

  /** This agent's part of the best tree's objective in another problem, which may differ only in its costs. */
  costOf(best: Int32Array, problem: LocalProblem): number | null {
    const { trees = [best], state } = this.batchOf(best) ?? {};
    const trial = problem.examine(trees.map(EdgeList.of), this.loop ?? undefined);
    if (state) trial.exchange?.state.set(state);
    return state || !trial.exchange ? trial.part(placeOf(best, trees)).objective : null;
  }

  checkpoint(): SavedState {
    const { status, loop, evaluation, bestBatch } = this;
    return {
      status,
      loop: loop ? { status: loop.status, state: loop.state } : undefined,
      evaluation: evaluation?.exchange?.state,
      ...(bestBatch && { bestBatch }),
    };
  }

  restore({ status, loop, evaluation, bestBatch }: SavedState): void {
    this.bestBatch = bestBatch;
    if (status.began?.begin) this.begin(status.began, status.began.begin);
    if (status.evaluating) this.evaluate(status.evaluating);
    this.status.skipped = status.skipped;
    if (evaluation) this.evaluation?.exchange?.state.set(evaluation);
    if (!loop || !this.loop) return;
    Object.assign(this.loop.status, loop.status);
    for (const [i, values] of this.loop.state.entries()) values.set(loop.state[i]);
  }

  dispose(): void {
    this.loop?.dispose();
    this.loop = null;
  }

  /** A best tree is announced by the query after its evaluation, when that is still at hand. */
  private batchOf(best: Int32Array): Batch | undefined {
    if (placeOf(best, this.bestBatch?.trees) >= 0) return this.bestBatch;
    const { trees = [] } = this.status.evaluating ?? {};
    const state = this.evaluation?.exchange?.state;
    return state && placeOf(best, trees) >= 0 ? { trees, state: state.slice() } : undefined;
  }

  private busy(): boolean {
    return this.loop !== null && this.loop.status.iteration + this.status.skipped < this.loop.length;
  }

  private begin(query: Query, initialization: Float64Array): void {
    this.dispose();
    const splitting = this.problem.split(initialization, query.epoch - 1, this.setup.meanLinks);
    this.loop = new LocalLoop(splitting, { ...this.setup, allowance: query.allowance });
    this.status.began = query;
  }

  private evaluate(query: Query): void {
    this.evaluation =
      query.trees.length > 0 ? this.problem.examine(query.trees.map(EdgeList.of), this.loop ?? undefined) : null;
    this.status.evaluating = query;
  }

  private requested(query: Query): Float64Array {
    if (query.initialization === REQUEST.census) return this.problem.census(query.epoch);
    if (query.initialization === REQUEST.repair) return this.repairInput(query);
    const fallback = this.setup.settings.disclose === false ? undefined : this.problem.fallback;
    return fallback?.disclose() ?? new Float64Array(0);
  }

  /** Once the schedule has been skipped to its end, the coordinator only evaluates trees. */
  private repairInput({ skipped }: Query): Float64Array {
    const { loop } = this;
    const repair =
      this.setup.settings.repair && loop?.status.iteration && skipped < Infinity ? loop.splitting.repair : undefined;
    const vector = new Float64Array(repair?.size ?? 0);
    if (loop) repair?.contribute(loop, vector);
    return vector;
  }
}
