import { setImmediate, setTimeout } from "node:timers/promises";
import {
  type BestTree,
  buildResult,
  compareEvaluations,
  EdgeList,
  type Lane,
  type Model,
  type NodeStatus,
  type Progress,
  type Result,
  Search,
  type SolveOptions,
} from "@tree-admm/core";
import { now } from "../condition.js";

export interface Problem {
  readonly model: Model;
  readonly options: SolveOptions;
  /** Like the option `onProgress`, with the best tree of all workers. */
  readonly observe?: (progress: Progress, best: BestTree) => void;
}

/** Builds the problem from the plain data that was given as `job`, in another thread or process. */
export type OpenProblem = (job: unknown) => Problem | Promise<Problem>;

/** What one worker has achieved so far. It replaces the worker's earlier updates. */
export interface Update {
  readonly lane: number;
  readonly edges: readonly number[] | null;
  readonly bound: number | null;
  readonly iterations: number;
  readonly restarts: number;
  readonly ended: boolean;
  /** Why nothing is feasible, if the worker has proven that. */
  readonly refutation?: string;
  /** Whether it ended because the gap closed. */
  readonly solved?: boolean;
  /** Its part in a shared branch and bound. */
  readonly nodes?: NodeStatus;
}

/** Workers that share open nodes wait for each other, and so look for messages more often. */
const SECONDS_BETWEEN_PAUSES = { plain: 0.025, branching: 0.002 };
/** A worker that is silent for this long loses the nodes that it has taken. */
const NODE_LEASE = 2;

/**
 * One worker's share of a search. It publishes its incumbent and bound, and adopts those of the others.
 * Worker 0 makes all the restarts of a solve on one thread. Without a time limit it also defers the others' results until
 * it or the solve has ended, so that it takes that solve's very steps and the result cannot be worse.
 */
export class WorkerSearch {
  readonly lane: Lane;
  /** When the time limit began to run. */
  readonly began: number;
  /** The last update taken over from each other worker. */
  readonly adopted = new Map<number, Update>();
  private readonly problem: Problem;
  private readonly search: Search;
  private readonly timed: boolean;
  /** When each worker that shares nodes was last heard from. */
  private readonly leases = new Map<number, number>();
  private deferred: { best: BestTree | null; bound: number } | null;
  private going = true;
  private refutation: string | undefined;

  constructor(problem: Problem, lane: Lane, began = now()) {
    const { timeLimit = Infinity, maxIterations = Infinity } = problem.options;
    const options = {
      ...problem.options,
      // A value that is out of range goes on unchanged, for the search to refuse.
      timeLimit: timeLimit > 0 ? Math.max(0, timeLimit - (now() - began)) : timeLimit,
      // The limit holds for the whole solve, and worker 0 needs all of it to match one thread.
      maxIterations: lane.index > 0 && maxIterations < Infinity ? 0 : maxIterations,
      onProgress: (progress: Progress) => this.reportProgress(progress),
    };
    this.problem = problem;
    this.lane = lane;
    this.began = began;
    this.timed = timeLimit < Infinity;
    this.deferred = lane.index === 0 && !this.timed ? { best: null, bound: -Infinity } : null;
    this.search = new Search(problem.model, options, lane);
  }

  /** Worker 0 after its first slice, by which time the model has made its plan. */
  static first(problem: Problem): WorkerSearch {
    const first = new WorkerSearch(problem, { index: 0, count: 1 });
    first.going = first.search.advance();
    return first;
  }

  /** Joins the branch and bound that workers share under a time limit, or where a proof is asked for. */
  shareNodes(): void {
    if (!this.timed && !this.problem.options.exact) return;
    this.search.nodes.join(this.lane.index);
    if (this.lane.index > 0) this.leases.set(0, now());
  }

  /** Whether it takes part in a shared branch and bound. */
  get branches(): boolean {
    return this.search.nodes.active;
  }

  /** How many nodes all have bounded in it. */
  get sharedNodes(): number {
    const { shared, expandedByAll } = this.search.nodes;
    return shared ? expandedByAll : 0;
  }

  /** Whether another worker may be waiting for its next update. */
  get hasNews(): boolean {
    return this.branches && this.search.nodes.changed;
  }

  /** Whether it uses the others' results as they come. */
  get cooperates(): boolean {
    return this.timed || this.branches;
  }

  /** How many restarts it has to make, possibly infinite. */
  get restarts(): number {
    return this.search.restarts;
  }

  /** For how many workers there is work, up to `most`. */
  workers(most: number): number {
    return Math.max(1, Math.min(most, this.restarts, this.problem.options.maxIterations ?? Infinity));
  }

  /** Seconds left, possibly infinite. */
  remaining(): number {
    return Math.max(0, (this.problem.options.timeLimit ?? Infinity) - (now() - this.began));
  }

  /** Whether the whole solve is over, whatever the other workers have left to do. */
  settled(): boolean {
    if (this.refutation !== undefined || this.problem.options.signal?.aborted || this.remaining() === 0) return true;
    return !this.going && ["gap", "infeasible"].includes(this.search.result().stop);
  }

  /** Runs to the end. It pauses for events now and then; `between` learns whether it just has. */
  async run(between: (slice: number, paused: boolean) => void | Promise<void>): Promise<void> {
    let lastPause = now();
    for (let slice = 1; this.going; slice++) {
      this.going = this.refutation === undefined && this.search.advance();
      if (!this.going) break;
      if (this.search.needsSolver) await this.search.callSolver();
      const { idle } = this.search.nodes;
      const paused = idle || now() - lastPause >= SECONDS_BETWEEN_PAUSES[this.branches ? "branching" : "plain"];
      if (paused) {
        await (idle ? setTimeout(1) : setImmediate());
        lastPause = now();
      }
      await between(slice, paused);
    }
    this.adoptDeferred();
  }

  update(): Update {
    const { search, lane } = this;
    const { bound, iteration, restart, phase } = search.progress();
    const last = this.going ? null : search.result();
    return {
      lane: lane.index,
      edges: search.best.violation < Infinity ? Array.from(search.best.tree.sorted()) : null,
      bound: last?.status === "optimal" ? last.bound : bound,
      iterations: iteration,
      restarts: phase === "presolve" ? 0 : Math.floor((restart - lane.index) / lane.count) + 1,
      ended: !this.going,
      ...(last?.stop === "infeasible" && { refutation: last.reason ?? "" }),
      ...(last?.stop === "gap" && { solved: true }),
      ...(search.nodes.shared && this.going && { nodes: search.nodes.status() }),
    };
  }

  adopt(update: Update): void {
    const { search } = this;
    const { lane, edges } = update;
    // An evaluation can be dear, and most updates repeat the last tree.
    const fresh = edges && edges.join() !== this.adopted.get(lane)?.edges?.join();
    this.adopted.set(lane, update);
    const tree = fresh ? EdgeList.of(edges) : null;
    if (this.cooperates) this.adoptDeferred();
    if (this.deferred) this.defer(this.deferred, tree, update.bound);
    else search.adopt(tree, update.bound ?? -Infinity);
    if (update.solved) this.adoptDeferred();
    if (search.nodes.shared) search.nodes.receive(lane, update.nodes ?? null);
    if (update.nodes) this.leases.set(lane, now());
    if (!search.best.feasible) this.refutation ??= update.refutation;
    if (!this.going) this.reportProgress();
  }

  reportProgress(own = this.search.progress()): void {
    const other = this.deferred?.best;
    const best = other && compareEvaluations(other, this.search.best) < 0 ? other : this.search.best;
    const objective = best.feasible ? best.objective : null;
    const bound = Math.min(Math.max(own.bound ?? -Infinity, this.deferred?.bound ?? -Infinity), objective ?? Infinity);
    const iteration = own.iteration + this.sum("iterations");
    const progress = { ...own, iteration, objective, bound: Number.isFinite(bound) ? bound : null };
    this.problem.options.onProgress?.(progress);
    this.problem.observe?.(progress, best);
  }

  /** The result of the whole solve. With the option `exact`, this worker closes the gap that all of them left. */
  async conclude(): Promise<Result> {
    const { search, refutation } = this;
    if (refutation === undefined) await search.prove();
    search.adopt(null, -Infinity);
    const own = search.result();
    const totals = { iterations: own.iterations + this.sum("iterations"), seconds: now() - this.began };
    if (refutation !== undefined && !search.best.feasible) {
      const outcome = { tree: null, bound: -Infinity, stop: "infeasible", reason: refutation } as const;
      return buildResult(this.problem.model, { ...outcome, ...totals });
    }
    const admm = own.admm && { ...own.admm, restarts: this.update().restarts + this.sum("restarts") };
    return { ...own, ...totals, ...(admm && { admm }) };
  }

  private defer(deferred: { best: BestTree | null; bound: number }, tree: EdgeList | null, bound: number | null): void {
    deferred.bound = Math.max(deferred.bound, bound ?? -Infinity);
    if (!tree) return;
    const { objective, violation } = this.problem.model.evaluate(tree);
    const best = { tree, objective, violation, feasible: violation === 0 };
    if (!deferred.best || compareEvaluations(best, deferred.best) < 0) deferred.best = best;
  }

  private adoptDeferred(): void {
    if (this.deferred) this.search.adopt(this.deferred.best?.tree ?? null, this.deferred.bound);
    this.deferred = null;
  }

  /** Takes back the nodes of workers that have fallen silent. */
  expireLeases(): void {
    for (const [lane, renewed] of this.leases) {
      if (now() - renewed < NODE_LEASE) continue;
      this.leases.delete(lane);
      this.search.nodes.receive(lane, null);
    }
  }

  private sum(figure: "iterations" | "restarts"): number {
    let sum = 0;
    for (const update of this.adopted.values()) sum += update[figure];
    return sum;
  }
}
