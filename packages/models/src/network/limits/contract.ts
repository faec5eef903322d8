import type { EdgeList, EdgeRow, Graph, ModelEnvironment, Projection, RootedTree, Term, Work } from "@tree-admm/core";
import type * as z from "zod/mini";
import type { Lookups } from "../graph/lookups.js";
import type { TreeProgram } from "../milp/formulate.js";
import type { Network, NetworkProblem } from "../problem.js";
import type { BaseInstance } from "../schema.js";

/**
 * One limit or cost, prepared for one instance. Only `evaluate` is required. Each further member lets one more part of
 * the solver see it; a part that cannot does without it where that stays true, and else refuses it by name.
 * Where nodes are optional it is given a `PartialTree`, and neither `track` nor `projection` is used.
 */
export interface Limit extends Term {
  /** What results and messages call it; by default its module's name. */
  readonly name?: string;
  /** No tree's objective is below this. By default 0, and −∞ leaves the result without a bound. */
  readonly leastObjective?: number;
  /** What an exchange search from this tree follows in its place. */
  searchTerms?(start: RootedTree): readonly Term[];
  /**
   * Rows that every feasible tree keeps, for multipliers in the bound and in the convex step. They are always the same
   * and in one order, but may omit edges other than these.
   */
  rows?(edges: Int32Array): readonly EdgeRow[];
  /** Further such rows, which this tree breaks. */
  separate?(tree: RootedTree): readonly EdgeRow[];
  /** A block of the ADMM over these edges, which then leaves its rows alone. `routed`: commodities see to the depth. */
  projection?(edges: Int32Array, routed: boolean): Projection | null;
  /** An exact projection, over all edges, onto a set that holds every tree that keeps it. It serves the bound. */
  readonly exactSet?: Projection;
  /** States it in the mixed-integer program. Without this, `--exact` still takes a limit that has rows. */
  formulate?(program: TreeProgram): void;
  /**
   * Throws `InfeasibleError`, with the reason, if it can tell at once that no tree keeps it. Routes join the nodes that
   * a tree `mustReach`; any others may be left out.
   */
  refute?(problem: NetworkProblem, lookups: Lookups): Work;
  /** Constructs forests that keep it, or nearly. Each is completed to a first tree. */
  construct?(lookups: Lookups, take: (forest: EdgeList) => void): Work;
  /** The most edges that it allows at each node, for the constructions. */
  readonly mostEdges?: Float64Array;
  /** For a limit that says only that pairs of edges exclude each other: by position among these edges, each one's rivals. */
  conflictsAmong?(edges: Int32Array): (position: number) => Int32Array;
  /** Says that it is nothing but a limit on the distance from a root, which gives it a fast path among optional nodes. */
  readonly reach?: Reach;
  /** Plain JSON data for the result's details. */
  details?(tree: RootedTree): Record<string, unknown>;
}

/** No node of the tree is further from its root than `limit`. Without lengths it counts hops. */
export interface Reach {
  readonly lengths: Float64Array | null;
  readonly limit: number;
  /** The length of a typical edge. */
  readonly unit: number;
}

export interface PreparedLimit extends Limit {
  readonly name: string;
  /** Its module's name, which a plugin cannot choose. */
  readonly kind: string;
}

/** A limit on single edges. Those that break it are taken out of the graph, so every part of the solver keeps it. */
export interface EdgeRule {
  holds(edge: number): boolean;
  /** The rest of a sentence about an edge that breaks it. */
  reason(edge: number): string;
}

type NoKeys = Record<never, never>;
type InstanceWith<Keys extends z.core.$ZodShape> = BaseInstance & { readonly [Key in keyof Keys]?: z.infer<Keys[Key]> };

/** All that is known about one kind of limit or cost. `index.ts` lists the modules. */
export interface LimitModule<Keys extends z.core.$ZodShape = NoKeys> {
  readonly name: string;
  /** The keys that it adds to an instance. */
  readonly keys?: Keys;
  /** The instance's keys that it reads, if all agents may know them. Without this, agents refuse it by name. */
  readonly publicKeys?: readonly string[];
  /** None where the instance does not ask for it. Throws `InputError`. */
  prepare?(
    network: Network,
    instance: InstanceWith<Keys>,
    environment: ModelEnvironment,
    earlier: readonly PreparedLimit[],
  ): Limit | readonly Limit[] | null;
  /** In place of `prepare`, for a limit on single edges. Agents get those that break it as forbidden. */
  ruleOut?(graph: Graph, instance: InstanceWith<Keys>): EdgeRule | null;
  /** Details that are of use whether or not the instance asks for the limit. */
  describe?(network: Network, instance: InstanceWith<Keys>, tree: RootedTree): Record<string, unknown>;
}

/** Whether all the problem's limits are of these kinds. A shortcut lists those it understands, and is off beside any other. */
export const hasOnly = ({ limits }: NetworkProblem, kinds: readonly string[]): boolean =>
  limits.every(({ kind }) => kinds.includes(kind));
