import type { Graph } from "../graph/graph.js";

/** A set of 0/1 vectors, prepared for one graph, over which a linear objective can be minimised. */
export interface Projection {
  /** The length of the vectors. */
  readonly size: number;
  /** Whether `project` always finds a true minimiser. */
  readonly exact: boolean;
  /**
   * Writes the member that minimises Σ weights[e]·out[e], without allocating. The same weights give the same answer.
   * Only an approximate projection may return false: it found no member, and `out` holds its nearest attempt.
   */
  project(weights: Float64Array, out: Uint8Array): boolean;
  /** The same where it takes long, yielding about every millisecond. A search prefers it. */
  steps?(weights: Float64Array, out: Uint8Array): Generator<void, boolean, void>;
  contains(point: Uint8Array): boolean;
  /**
   * For edges without a cycle: 0 if they are a member, and else a count of what is wrong, such as the edges too many at
   * all nodes together. It lets a search under `within` mend a tree step by step, and should take O(nodes).
   */
  excess?(edges: Int32Array): number;
  /** The part of the objective that edges do not carry, such as the opening costs of roots, at a member. */
  nodeCost?(point: Uint8Array): number;
}

/** Options as a user writes them: nodes by their ids, edges by their rows, counted from 1. */
export type ProjectionOptions = Readonly<Record<string, unknown>>;

export interface ProjectionPlugin {
  readonly name: string;
  readonly description: string;
  readonly exact: boolean;
  /**
   * Throws `InputError` for bad options, and `InfeasibleError` when it can tell that the set is empty. Under `within`,
   * `context` has the instance's roots by node number; with several, its trees are forests with one root in each.
   */
  prepare(graph: Graph, options: ProjectionOptions, context?: { readonly roots: readonly number[] }): Projection;
}
