import type { StepBudget } from "../contracts/splitting.js";
import { EdgeList } from "../edge-list.js";
import type { LocalProblem, Trial } from "./contracts.js";
import { LocalLoop, type LoopSetup } from "./local-loop.js";
import { FIGURE, type Query, type Reply } from "./poll-format.js";

export interface WorkbenchCheckpoint {
  readonly status: Workbench["status"];
  readonly loop?: { readonly status: LocalLoop["status"]; readonly state: LocalLoop["state"] };
  readonly trial?: Float64Array;
}

/** An agent's own work, as the queries direct it: the restart that runs and the trees on trial. */
export class Workbench {
  loop: LocalLoop | null = null;
  trial: Trial | null = null;
  /** The queries that began them, and the last one obeyed. */
  readonly status = { began: null as Query | null, tried: null as Query | null, skipped: 0 };
  private readonly problem: LocalProblem;
  private readonly setup: Omit<LoopSetup, "allowance">;
  private readonly meanLinks: number;

  constructor(problem: LocalProblem, setup: Omit<LoopSetup, "allowance">, meanLinks: number) {
    this.problem = problem;
    this.setup = setup;
    this.meanLinks = meanLinks;
  }

  get epoch(): number {
    return this.status.began?.epoch ?? 0;
  }

  get trialId(): number {
    return this.status.tried?.trial ?? 0;
  }

  obey(query: Query): void {
    if (query.begin && query.epoch !== this.epoch) this.begin(query, query.begin);
    if (query.trial !== this.trialId) this.examine(query);
    this.status.skipped = query.skipped;
  }

  /** Does this round's work. Returns whether there was an iteration in it. */
  advance(budget: StepBudget): boolean {
    const { loop } = this;
    this.trial?.exchange?.advance();
    if (!loop || !this.busy()) return false;
    loop.step(loop.status.iteration + this.status.skipped, budget);
    return true;
  }

  /** This agent's own part of the reply. */
  answer(query: Query, proposes: boolean): Reply {
    const { loop, trial } = this;
    const figures = new Float64Array(Object.keys(FIGURE).length);
    for (const key of ["residual", "primalResidual", "disagreement"] as const)
      figures[FIGURE[key]] = loop?.status[key] ?? 0;
    figures[FIGURE.busy] = Number(this.busy());
    figures[FIGURE.behind] = Number(query.epoch > 0 && query.epoch !== this.epoch);
    const parts = new Float64Array(2 * query.trees.length);
    for (let tree = 0; trial && tree < query.trees.length; tree++) {
      const { objective, violation } = trial.part(tree);
      parts[2 * tree] = objective;
      parts[2 * tree + 1] = violation;
    }
    const proposal = proposes ? loop?.tree() : null;
    const survey = query.census ? this.problem.census(query.epoch) : this.survey();
    return { id: query.id, figures, parts, survey, proposals: proposal ? [proposal] : [] };
  }

  checkpoint(): WorkbenchCheckpoint {
    const { status, loop, trial } = this;
    return {
      status,
      loop: loop ? { status: loop.status, state: loop.state } : undefined,
      trial: trial?.exchange?.state,
    };
  }

  restore({ status, loop, trial }: WorkbenchCheckpoint): void {
    if (status.began?.begin) this.begin(status.began, status.began.begin);
    if (status.tried) this.examine(status.tried);
    this.status.skipped = status.skipped;
    if (trial) this.trial?.exchange?.state.set(trial);
    if (!loop || !this.loop) return;
    Object.assign(this.loop.status, loop.status);
    for (const [i, values] of this.loop.state.entries()) values.set(loop.state[i]);
  }

  dispose(): void {
    this.loop?.dispose();
    this.loop = null;
  }

  private busy(): boolean {
    return this.loop !== null && this.loop.status.iteration + this.status.skipped < this.loop.length;
  }

  private begin(query: Query, census: Float64Array): void {
    this.dispose();
    const splitting = this.problem.split(census, query.epoch - 1, this.meanLinks);
    this.loop = new LocalLoop(splitting, { ...this.setup, allowance: query.allowance });
    this.status.began = query;
  }

  private examine(query: Query): void {
    this.trial = query.trees.length > 0 ? this.problem.examine(query.trees.map(EdgeList.of)) : null;
    this.status.tried = query;
  }

  private survey(): Float64Array {
    const { loop } = this;
    const repair = this.setup.settings.repair && loop?.status.iteration ? loop.splitting.repair : undefined;
    const survey = new Float64Array(repair?.size ?? 0);
    if (loop) repair?.contribute(loop, survey);
    return survey;
  }
}
