import type { RootedTree } from "../graph/rooted-tree.js";
import type { Evaluation } from "./model.js";

/** One limit or one cost of a tree, prepared for one graph. A problem is a graph, its edge costs and a list of terms. */
export interface Term {
  /**
   * What the term adds to the objective, and by how much the tree breaks its limits: 0 if it keeps them, and +∞ to keep
   * a search from passing through this tree. It may reuse the object that it returns.
   */
  evaluate(tree: RootedTree): Evaluation;
  /** One sentence for each broken limit. */
  explain?(tree: RootedTree): string[];
  /** Promises that the objective is always 0, which lets a search refuse a dear move without asking the term. */
  readonly onlyLimits?: boolean;
  /** The fast path, with a state of its own for each search. Without it a search evaluates each tree that it tries. */
  track?(tree: LinkedTree): TermTracker;
}

/** The tree that a search changes in place. */
export interface LinkedTree {
  /** −1 at a root, as is the edge. */
  readonly parent: Int32Array;
  readonly parentEdge: Int32Array;
  /**
   * The slot of each node's parent edge: a number below the node count that an edge keeps while it is in the tree, even
   * if it is turned over. An entering edge takes the leaving one's.
   */
  readonly parentSlot: Int32Array;
  readonly degree: Int32Array;
  /** Each node's children as a linked list that ends with −1. */
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
}

/**
 * The fundamental cycle of an entering edge: the tree's path from that edge's tail to its head, with several roots
 * counting as one node. Each array has an entry for each position on the path, from 0 up to `length`.
 */
export interface Cycle {
  readonly entering: number;
  readonly length: number;
  /** The path climbs over the positions below `apex`, and descends over the others. */
  readonly apex: number;
  readonly edges: Int32Array;
  readonly slots: Int32Array;
  /** Each edge's lower and upper end. */
  readonly child: Int32Array;
  readonly parent: Int32Array;
}

/** Follows a term's value through edge exchanges, without allocating. */
export interface TermTracker extends Evaluation {
  /** Those of the present tree. `reset` and `exchange` write them. */
  objective: number;
  violation: number;
  /** By how much each limit is broken. Each gets a penalty weight of its own. `violation` is their sum, and exactly 0 if all hold. */
  readonly excess: Float64Array;
  /** The excess that is about as bad as one hop too many, such as a node's mean load. By default 1. */
  readonly excessUnit?: number;
  /** Starts anew. The linked tree has just been set to this one. */
  reset(tree: RootedTree): void;
  /**
   * For each position j, adds to `change[j]` how objective + Σ weights[i]·excess[i] changes if the entering edge replaces
   * edge j. Entries that are +∞ are ruled out already and may be skipped. Returns the number of steps in its inner
   * loops, roughly, by which the search paces itself.
   */
  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number;
  /**
   * The linked tree has just lost the edge at `position` and gained the entering one. The cycle still describes the tree
   * before that, and need not have been priced.
   */
  exchange(cycle: Cycle, position: number): void;
}
