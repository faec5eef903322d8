import type { Graph } from "../graph/graph.js";
import type { RootedTree } from "../graph/rooted-tree.js";
import type { Evaluation } from "./model.js";
import type { Term } from "./term.js";

/** A plugin's term. Its evaluation may leave out the objective or the violation, which then counts as 0. */
export interface OwnTerm extends Omit<Term, "evaluate"> {
  evaluate(tree: RootedTree): Partial<Evaluation>;
  /** No tree's objective is below this. Without it or `onlyLimits`, a result has no lower bound. */
  readonly leastObjective?: number;
}

/** What the instance says beside its graph, by node and edge number. */
export interface TermContext {
  readonly costs: Float64Array;
  readonly roots: readonly number[];
  /** What each node draws from its root; null without a root. */
  readonly loads: Float64Array | null;
  /** Missing for a node that has none. */
  readonly positions: readonly ({ readonly x: number; readonly y: number } | undefined)[];
}

export interface TermPlugin {
  readonly name: string;
  readonly description: string;
  /** Options come as the user wrote them. Throws `InputError` for bad ones. */
  prepare(graph: Graph, options: Readonly<Record<string, unknown>>, context: TermContext): OwnTerm;
}
