import type { EdgeList } from "../graph/edge-list.js";
import { Random } from "../random.js";
import type { Stop } from "../result/result.js";
import { hashBytes, hashJson } from "./bytes.js";
import { CandidateQueue } from "./candidate-queue.js";
import type { LocalProblem } from "./contracts.js";
import { type EvaluatedTree, type Query, REQUEST, type Reply, TOTAL } from "./control-messages.js";
import { type ExchangeState, exchangeStep } from "./exchange-search.js";
import type { LocalLoop } from "./local-loop.js";
import { type ScreenedState, screenedStep, startScreened } from "./screened-search.js";
import type { AgentSettings } from "./settings.js";

export interface CoordinatorSetup {
  readonly settings: AgentSettings;
  readonly agents: number;
  /** The rounds that a query takes to reach everyone. */
  readonly height: number;
  readonly problem: Pick<LocalProblem, "restarts" | "fallback">;
}

/** What the root agent knows when the replies to a query have been summed. */
export interface RootState {
  readonly round: number;
  readonly loop: LocalLoop | null;
  /** The share of the time limit that is gone. */
  readonly timeUsed: number;
  readonly secondsLeft: number;
  /** Whether the evaluation is an iteration among neighbours, such as a power flow, that has to converge. */
  readonly iterative: boolean;
}

interface Search {
  readonly timeAtStart: number;
  state?: ExchangeState;
  screened?: ScreenedState;
}

interface FallbackState {
  disclosed: Float64Array | null;
  attempts: number;
}

/** Its part of an agent's checkpoint. */
export interface SavedCoordinator {
  readonly coordinator?: Coordinator["status"];
  readonly candidates?: CandidateQueue["status"];
  readonly search?: Search;
  readonly fallback?: FallbackState;
}

/** While no tree is feasible, up to this many restarts are added to the model's own number. */
const SPARE_RESTARTS = 3;
/** Under a time limit the schedule is made to end by this share of it, once it lags by more than the slack. */
const PACE = { end: 0.9, endBeforeSearch: 0.4, slack: 0.1 };
const FALLBACK = {
  attempts: 12,
  /** It starts by this share of a time limit. */
  latest: 0.75,
  /** An attempt's share of the time that is left. */
  timeShare: 0.5,
};

/** Runs in the root agent: from the summed replies to one query it decides the next. */
export class Coordinator {
  readonly candidates = new CandidateQueue();
  readonly status = {
    queries: 0,
    epoch: 0,
    initialization: new Float64Array(0) as Float64Array,
    /** Of the restarts before this one. */
    iterations: 0,
    skipped: 0,
    timeAtStart: 0,
    /** Set once no more iterations follow; the termination waits for the last evaluations. */
    stopping: null as Stop | null,
    means: { residual: Infinity, primalResidual: Infinity, disagreement: 0 },
  };
  /** Set while the exchange search that follows a restart runs. */
  private search?: Search;
  /** Set once the agents have disclosed their limits, which are dropped when it has ended. */
  private fallback?: FallbackState;
  private readonly setup: CoordinatorSetup;

  constructor(setup: CoordinatorSetup) {
    this.setup = setup;
  }

  next(last: Query | null, reply: Reply | null, root: RootState): Query {
    if (!last || !reply) return this.query(root, { initialization: REQUEST.census });
    const { status, candidates } = this;
    const { totals } = reply;
    // An agent that came back without a checkpoint needs the start of the restart again.
    if (totals[TOTAL.behind] > 0)
      return this.query(root, { begin: status.initialization, initialization: last.initialization });
    const evaluated = candidates.record(reply.parts, root.iterative);
    if (totals[TOTAL.interrupted] > 0) return this.query(root, { stop: "interrupted" });
    if (totals[TOTAL.outOfTime] > 0) return this.query(root, { stop: "time-limit" });
    if (last.initialization === REQUEST.census) return this.begin(reply.vector, root);
    if (last.initialization === REQUEST.disclosure) this.fallback = { disclosed: reply.vector, attempts: 0 };
    else if (root.loop && !status.stopping && !this.search) {
      this.collect(reply, root.loop);
      const converged = status.means.residual < this.setup.settings.tolerance;
      if (converged || totals[TOTAL.busy] === 0) {
        status.stopping = this.reasonToStop(converged, root);
        status.skipped = Infinity;
        if (this.searchIsDue(root.loop)) this.search = { timeAtStart: root.timeUsed };
        else if (!status.stopping) return this.query(root, { initialization: REQUEST.census });
      } else {
        this.keepPace(root.loop, root.timeUsed);
      }
    }
    if (root.loop && !this.needsFallback) this.endFallback(root.loop, root.timeUsed);
    if (
      root.loop &&
      this.search &&
      candidates.idle &&
      !this.searchOn(this.search, evaluated, root.loop, root.timeUsed)
    ) {
      this.search = undefined;
      if (!status.stopping) return this.query(root, { initialization: REQUEST.census });
    }
    const stop = candidates.idle && !this.search ? status.stopping : null;
    if (root.loop && (stop || root.timeUsed > FALLBACK.latest) && this.needsFallback)
      return this.fallBack(root.loop, root);
    return this.query(root, { stop });
  }

  checkpoint(): SavedCoordinator {
    const { status, candidates, search, fallback } = this;
    return {
      coordinator: status,
      candidates: candidates.status,
      ...(search && { search }),
      ...(fallback && { fallback }),
    };
  }

  restore({ coordinator, candidates, search, fallback }: SavedCoordinator): void {
    Object.assign(this.status, coordinator);
    Object.assign(this.candidates.status, candidates);
    this.search = search;
    this.fallback = fallback;
  }

  private get feasible(): boolean {
    return this.candidates.status.best?.violation === 0;
  }

  private get needsFallback(): boolean {
    const { settings, problem } = this.setup;
    const attempts = this.fallback?.attempts ?? 0;
    return !this.feasible && settings.repair && !!problem.fallback && attempts < FALLBACK.attempts;
  }

  /** Asks for the agents' limits or, once they are here, makes one attempt. An exchange search gives way to it. */
  private fallBack(loop: LocalLoop, root: RootState): Query {
    const { status, setup, fallback } = this;
    if (this.search) status.stopping ??= "time-limit";
    this.search = undefined;
    if (!fallback?.disclosed) return this.query(root, { initialization: REQUEST.disclosure });
    const tree = setup.problem.fallback?.search({
      disclosed: fallback.disclosed,
      ranking: loop.ranking().map((i) => loop.splitting.edges?.[i] ?? i),
      random: new Random(setup.settings.seed, fallback.attempts++),
      seconds: FALLBACK.timeShare * root.secondsLeft,
    });
    if (tree) this.candidates.add(tree.sorted());
    return this.query(root, {});
  }

  /** The fallback's trees were found without the costs, so an exchange search follows even after the last restart. */
  private endFallback(loop: LocalLoop, timeUsed: number): void {
    if (!this.fallback?.disclosed) return;
    this.fallback.disclosed = null;
    if (this.status.stopping && this.searchIsDue(loop)) this.search ??= { timeAtStart: timeUsed };
  }

  private begin(initialization: Float64Array, root: RootState): Query {
    const { status } = this;
    status.iterations += root.loop?.status.iteration ?? 0;
    Object.assign(status, { initialization, epoch: status.epoch + 1, skipped: 0, timeAtStart: root.timeUsed });
    return this.query({ ...root, loop: null }, { begin: initialization });
  }

  private collect({ totals, proposals, vector }: Reply, loop: LocalLoop): void {
    const { status, candidates, setup } = this;
    for (const key of ["residual", "primalResidual", "disagreement"] as const) {
      status.means[key] = totals[TOTAL[key]] / setup.agents;
    }
    for (const tree of proposals) candidates.add(tree);
    if (vector.length === 0) return;
    const random = new Random(setup.settings.seed, status.queries);
    const offer = (tree: EdgeList): void => candidates.add(tree.sorted());
    loop.splitting.repair?.propose(vector, random, offer);
    if (!this.feasible) loop.splitting.repair?.construct?.(vector, random, offer);
  }

  /** How many batches the exchange search has. Fewer iterations shorten it in proportion. */
  private exchanges({ splitting: { exchanges = 0, screened, iterations }, length }: LocalLoop): number {
    const { polish, repair } = this.setup.settings;
    const share = Math.min(1, length / iterations);
    if (screened) return repair ? Math.floor(share * screened.batches) : 0;
    return polish === false ? 0 : share * exchanges;
  }

  /** The screened search is long, so it follows only the last restart, and those that leave nothing feasible. */
  private searchIsDue(loop: LocalLoop): boolean {
    return this.exchanges(loop) > 0 && (!loop.splitting.screened || this.status.stopping !== null || !this.feasible);
  }

  /** As a share of the time limit. */
  private endOfRestarts(loop: LocalLoop | null): number {
    const screened = loop && this.exchanges(loop) > 0 ? loop.splitting.screened : undefined;
    return PACE.end * (1 - (screened?.timeShare ?? 0));
  }

  /** Queues the search's next batch. Returns false when it has ended. */
  private searchOn(search: Search, evaluated: readonly EvaluatedTree[], loop: LocalLoop, timeUsed: number): boolean {
    const { status, candidates, setup } = this;
    if (!candidates.status.best) return false;
    const { best } = candidates.status;
    const { screened } = loop.splitting;
    const { done = 0 } = search.screened ?? search.state ?? {};
    const last = done > 0 ? evaluated : [];
    const byCount = done / this.exchanges(loop);
    const gone = (timeUsed - search.timeAtStart) / Math.max(PACE.end - search.timeAtStart, PACE.slack / 2);
    const byClock = (gone - PACE.slack) / (1 - PACE.slack);
    if (byClock >= 1) status.stopping = "time-limit";
    const progress = Math.max(byCount, byClock);
    if (progress >= 1) return false;
    const random = new Random(setup.settings.seed, status.queries);
    if (screened) {
      search.screened ??= startScreened(screened, best);
      candidates.status.waiting = screenedStep(search.screened, last, screened, progress, random);
    } else {
      search.state ??= { current: best, done: 0, scale: 0, penalty: 1 };
      candidates.status.waiting = exchangeStep(search.state, last, loop, progress, random);
    }
    return true;
  }

  /** Null if another restart should follow. */
  private reasonToStop(converged: boolean, { loop, timeUsed }: RootState): Stop | null {
    const { status, setup } = this;
    const { maxIterations = Infinity } = setup.settings;
    const spare = this.feasible ? 0 : SPARE_RESTARTS;
    const restarts = setup.settings.restarts ?? setup.problem.restarts + spare;
    if (status.iterations + (loop?.status.iteration ?? 0) >= maxIterations) return "iterations";
    if (status.skipped > 0) return "time-limit";
    if (status.epoch < restarts) return timeUsed > this.endOfRestarts(loop) - PACE.slack ? "time-limit" : null;
    return restarts > 1 ? "restarts" : converged ? "converged" : "iterations";
  }

  /** Skips part of the schedule of ρ when the restart would overrun the time limit. */
  private keepPace(loop: LocalLoop, timeUsed: number): void {
    const { status } = this;
    const end = loop.splitting.exchanges && this.exchanges(loop) > 0 ? PACE.endBeforeSearch : this.endOfRestarts(loop);
    const gone = (timeUsed - status.timeAtStart) / Math.max(end - status.timeAtStart, PACE.slack);
    const due = Math.floor((loop.length * (gone - PACE.slack)) / (1 - PACE.slack));
    status.skipped = Math.max(status.skipped, due - loop.status.iteration);
  }

  private query({ round, loop }: RootState, special: Partial<Query>): Query {
    const { status, candidates, setup } = this;
    const trees = special.stop ? [] : candidates.nextBatch();
    status.queries++;
    const query = {
      at: round + setup.height,
      epoch: status.epoch,
      allowance: (setup.settings.maxIterations ?? Infinity) - status.iterations,
      skipped: status.skipped,
      initialization: REQUEST.repair,
      proposer: status.queries % setup.agents,
      evaluation: trees.reduce((hash, tree) => hashBytes(tree, hash + 1), 0),
      iterations: status.iterations + (loop?.status.iteration ?? 0),
      ...status.means,
      stop: null,
      begin: null,
      trees,
      best: candidates.status.best,
      ...special,
    };
    return { ...query, id: hashJson([status.queries, query.at, query.evaluation, query.epoch, query.initialization]) };
  }
}
