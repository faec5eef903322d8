import type { Graph } from "../graph/graph.js";
import type { RootedTree } from "../graph/rooted-tree.js";
import type { Evaluation } from "./model.js";
import type { Term } from "./term.js";

/** A linear limit on a tree: lower ≤ Σ coefficients[i] · (1 if the tree holds edges[i], else 0) ≤ upper. */
export interface EdgeRow {
  /** By number, from 0. */
  readonly edges: ArrayLike<number>;
  /** By default all 1. */
  readonly coefficients?: ArrayLike<number>;
  readonly lower?: number;
  readonly upper?: number;
}

/** A plugin's term. Its evaluation may leave out the objective or the violation, which then counts as 0. */
export interface OwnTerm extends Omit<Term, "evaluate"> {
  evaluate(tree: RootedTree): Partial<Evaluation>;
  /** No tree's objective is below this. Without it or `onlyLimits`, a result has no lower bound. */
  readonly leastObjective?: number;
  /** Limits that every feasible tree keeps. The search, the ADMM, the bound and the mixed-integer program all see them. */
  readonly rows?: readonly EdgeRow[];
  /** For rows that are too many to list: some that this tree breaks, and none only if it breaks none. */
  separate?(tree: RootedTree): readonly EdgeRow[];
  /** Facts about a tree for the result, as plain JSON data. They stand in `details.terms`, under the term's name. */
  details?(tree: RootedTree): Record<string, unknown>;
}

/** A term that has `rows` or `separate`, and so needs no `evaluate`. */
export type RowTerm = Partial<OwnTerm>;

/** What the instance says beside its graph, by node and edge number. */
export interface TermContext {
  readonly costs: Float64Array;
  /** Each edge with its keys in the instance, and with your own fields beside them. A solve always gives it. */
  readonly edges?: readonly Readonly<Record<string, unknown>>[];
  readonly roots: readonly number[];
  /** What each node draws from its root; null without a root. */
  readonly loads: Float64Array | null;
  /** Missing for a node that has none. */
  readonly positions: readonly ({ readonly x: number; readonly y: number } | undefined)[];
}

/** For a term without `evaluate`, write `TermPlugin<RowTerm>`. */
export interface TermPlugin<Prepared extends RowTerm = OwnTerm> {
  readonly name: string;
  readonly description: string;
  /** Options come as the user wrote them. Throws `InputError` for bad ones. */
  prepare(graph: Graph, options: Readonly<Record<string, unknown>>, context: TermContext): Prepared;
}
