import type { EdgeList } from "../graph/edge-list.js";
import type { Graph } from "../graph/graph.js";
import type { Settings } from "../options/options.js";
import type { Random } from "../random.js";
import type { NodePool } from "../search/node-pool.js";
import type { Warn } from "../warn.js";
import type { ProjectionPlugin } from "./projection.js";
import type { FeasibilitySolver, QpBackend } from "./qp.js";
import type { Iterate, Splitting } from "./splitting.js";
import type { RowTerm, TermPlugin } from "./term-plugin.js";

export interface Evaluation {
  /** To be minimised; +∞ where it cannot be computed. */
  readonly objective: number;
  /** 0 for a feasible tree, else a measure of how far it is from one; +∞ for edges that form no tree of the model. */
  readonly violation: number;
  /**
   * What ranks above the objective among equally violating trees, such as load left unserved; 0 by default. A model
   * that has one raises the bound only once the least shortfall is proven, and for the trees that have it.
   */
  readonly shortfall?: number;
}

export interface Explanation {
  /** Plain JSON data, stored in the result. The command prints the sentences under `warnings` as such. */
  readonly details: Record<string, unknown>;
  /** One sentence for each broken constraint. */
  readonly violations: readonly string[];
}

/** The least violating tree so far, and among equals the cheapest. */
export interface BestTree extends Evaluation {
  readonly tree: EdgeList;
  readonly feasible: boolean;
}

/** Long work that yields about every millisecond. At any yield the search may drop it, so offer trees as they come. */
export type Work<Result = void> = Generator<void, Result, void>;

/** What a search lends to a model. */
export interface Run {
  readonly settings: Settings;
  readonly random: Random;
  readonly best: BestTree;
  /** The best proven lower bound, or −∞. */
  readonly bound: number;
  /** The open nodes of a branch and bound that workers share. */
  readonly nodes?: NodePool;
  /** Evaluates the tree exactly and keeps a copy if it is the best so far. */
  offer(tree: EdgeList): Evaluation;
  /** Records a lower bound that holds for every feasible tree of the whole instance, with its rounding error taken off. */
  raiseBound(bound: number): void;
  /** Seconds left, possibly infinite. */
  remaining(): number;
}

/** All that can be feasible, for a proof by enumeration. The search counts them, and evaluates them if they are few. */
export interface Candidates {
  /** The work of listing and evaluating one, in visits to a node: about 30 ns each. */
  readonly cost: number;
  /** Every feasible tree, and perhaps others. It may reuse one `EdgeList`. */
  list(): Iterable<EdgeList>;
  /** False if some evaluation was too inexact to rest a proof on. */
  conclusive?(): boolean;
}

/**
 * The time of a part for each second of local search, while both gain. A part that stops gaining gets less. 0 is for
 * one that cannot see what decides the problem: it gets next to none, unless it gains after all.
 */
export interface Shares {
  /** A restart has a loop only if that is due. Below 1, a loop may also pause between two iterations until a later one. */
  readonly admm?: number;
  /** Where restarts fill a time limit, `bound` is then called as often as it is due. */
  readonly bound?: number;
}

/**
 * A model's plan and state for one search: `presolve`, then for each restart `split`, the ADMM loop, `polish` and
 * `bound`. Any of them may throw `InfeasibleError`. The search ends as soon as the bound meets the best tree.
 * On several threads a search sees only some of the restarts, and the best tree and bound may improve between yields.
 * Yield by counts, never by the clock, so that such a run stays reproducible.
 */
export interface Strategy {
  /** How many restarts to make when there is no time limit. */
  readonly restarts: number;
  /** Stop after them even when there is time left, because more would only repeat them. */
  readonly deterministic?: boolean;
  /** Read after a restart, so `presolve` may set it. */
  readonly candidates?: Candidates;
  /** Has the search divide the time among the parts. One without a share takes a turn in every restart. Read after `presolve`. */
  readonly shares?: Shares;
  presolve?(): Work;
  /** Long work that `split` needs. It is called just before, and counts as the loop's time. */
  prepareSplit?(restart: number): Work;
  /** Restarts count from 0. Null skips the ADMM loop for this one. */
  split(restart: number): Splitting | null;
  /** Local search from this restart's best tree, which may be infeasible. */
  polish?(tree: EdgeList, restart: number): Work;
  /** Raises the bound; `last` is where the loop has ended, if one has since the last call. */
  bound?(last: Iterate | null, restart: number): Work;
  /**
   * Asks a MILP solver for any feasible tree and offers it. The search calls it while it has none, if it was given a
   * solver, and sets that solver's time limit.
   */
  firstTree?(solve: FeasibilitySolver): Promise<void>;
  /** With the option `exact`: closes the gap that the restarts left. */
  prove?(): Promise<void>;
}

/** Which of the options that depend on the model it honours. A search refuses the others. */
export interface OptionSupport {
  /** The names of its splittings, where there is a choice. */
  readonly formulations?: readonly string[];
  /** `ignored` gives a warning in place of the error. */
  readonly backend?: boolean | "ignored";
  readonly preset?: boolean;
  /** Whether its strategy has `prove`. */
  readonly exact?: boolean;
}

export interface Model {
  readonly name: string;
  /** Without it, `plan` alone answers for the options. */
  readonly options?: OptionSupport;
  /** Its edges are the instance's, in order: edge e is row e + 1 of a result. */
  readonly graph: Graph;
  /** Caps the gap that counts as optimal, which is else 1e-9 of the objective: too much where that has a huge constant. */
  readonly gapTolerance?: number;
  /** The only judge of feasibility. It takes any distinct edges, and may reuse the object that it returns. */
  evaluate(tree: EdgeList): Evaluation;
  explain(tree: EdgeList): Explanation;
  /** Throws `InputError` for settings that the model cannot honour. */
  plan(run: Run): Strategy;
  /** The configuration that the instance itself holds, such as the present state of its switches. */
  readonly present?: EdgeList;
  /** Frees what the evaluation holds, such as a prepared solver. */
  dispose?(): void;
}

/** An instance as plain JSON data. Its model validates the rest. */
export interface Instance {
  readonly model: string;
  readonly [key: string]: unknown;
}

/** What a model may draw on besides its instance. */
export interface ModelEnvironment {
  readonly projections?: readonly ProjectionPlugin[];
  readonly terms?: readonly TermPlugin<RowTerm>[];
  readonly backend?: QpBackend;
  /** Pay no heed to the instance's operating limits. */
  readonly ignoreLimits?: boolean;
  /** By default `warnOnce`. */
  readonly warn?: Warn;
}
