import {
  edgeLabel,
  type Graph,
  InfeasibleError,
  InputError,
  nodeLabel,
  type Projection,
  RootedTree,
  runToEnd,
  type Work,
  warnOfUnknownOptions,
} from "@tree-admm/core";
import { checkNumbers, checkOutput } from "./kernels/checks.js";
import { chosenSubgraph, isBinary, without } from "./kernels/reach.js";
import { UnionFind } from "./kernels/union-find.js";
import { checkWeights, spread } from "./kernels/weights.js";

export interface FixedEdges {
  /** Edge numbers that every member has. */
  readonly forced?: readonly number[];
  /** Edge numbers that no member has. */
  readonly forbidden?: readonly number[];
}

/** Warns of a key that looks like a slip for one of the projection's `own` options, or for those of `FixedEdges`. */
export function warnOfMisspelling(name: string, options: FixedEdges, ...own: string[]): void {
  warnOfUnknownOptions(name, options, [...own, "forced", "forbidden"], { open: true });
}

/** From this many edges on, a heuristic's pass takes long enough to be worth a yield. */
const EDGES_FOR_STEPS = 5000;

/** A family of edge sets, without the checks that all projections share. */
interface Family {
  readonly exact: boolean;
  /** Sets the ones of `out`, which comes cleared. A heuristic does so as a generator that yields after each pass. */
  choose(weights: Float64Array, out: Uint8Array): boolean | Work<boolean>;
  /** `chosen` has no self-loop and obeys the fixed edges. */
  holds(chosen: Graph, point: Uint8Array): boolean;
  nodeCost?(chosen: Graph): number;
  /** For a family of spanning trees with these roots: by how much one breaks its limit. It may reassign `tree`. */
  readonly limit?: { readonly roots: readonly number[]; excess(tree: RootedTree): number };
}

/** Forced and forbidden edges in the form that the kernels take. */
export class EdgeRules {
  /** The graph without the forbidden edges and, if directed, without the other arcs into a forced arc's head. */
  readonly usable: Graph;
  readonly forced: Int32Array;
  readonly isForced: Uint8Array;
  /** The heads of forced arcs, which cannot be roots. */
  readonly entered: Uint8Array;
  private readonly altered: Float64Array;

  constructor(graph: Graph, { forced = [], forbidden = [] }: FixedEdges) {
    checkNumbers(forced, graph.edgeCount, "forced");
    checkNumbers(forbidden, graph.edgeCount, "forbidden");
    this.forced = Int32Array.from(new Set(forced));
    this.isForced = new Uint8Array(graph.edgeCount);
    this.entered = new Uint8Array(graph.nodeCount);
    this.altered = new Float64Array(forced.length > 0 ? graph.edgeCount : 0);
    const banned = new Set(forbidden);
    for (const e of this.forced) {
      if (banned.has(e)) throw new InputError("is both forced and forbidden", edgeLabel(graph, e));
      if (graph.tail[e] === graph.head[e])
        throw new InfeasibleError(`the forced ${edgeLabel(graph, e)} is a self-loop`);
      this.isForced[e] = 1;
      if (!graph.directed) continue;
      if (this.entered[graph.head[e]]++) {
        throw new InfeasibleError(`two forced arcs enter node ${nodeLabel(graph, graph.head[e])}`);
      }
    }
    const dropped = (e: number): boolean => banned.has(e) || (this.entered[graph.head[e]] > 0 && !this.isForced[e]);
    this.usable = forced.length + forbidden.length > 0 ? without(graph, dropped) : graph;
  }

  /** Throws unless the forced edges fit into a forest in which each of `roots` has a tree of its own. */
  requireForest(roots: readonly number[] = []): void {
    const { usable: graph } = this;
    checkNumbers(roots, graph.nodeCount, "root");
    const sets = new UnionFind(graph.nodeCount);
    for (const e of this.forced) {
      if (sets.union(graph.tail[e], graph.head[e])) continue;
      throw new InfeasibleError(`the forced ${edgeLabel(graph, e)} closes a cycle of forced edges`);
    }
    if (new Set(roots).size < roots.length) throw new InputError("a root is listed twice", "roots");
    for (const root of roots) {
      const label = nodeLabel(graph, root);
      if (this.entered[root]) throw new InfeasibleError(`a forced arc enters the root ${label}`);
      if (root !== roots[0] && !sets.union(root, roots[0])) {
        throw new InfeasibleError(`forced edges join the root ${label} to another root`);
      }
    }
  }

  /** The weights with the forced edges at −∞, for kernels that only compare them. Valid until the next call. */
  pinned(weights: Float64Array): Float64Array {
    return this.lowered(weights, Infinity);
  }

  /** The same for kernels that add weights up: a forced edge saves more than any two trees differ by. */
  favoured(weights: Float64Array): Float64Array {
    return this.forced.length > 0 ? this.lowered(weights, (this.usable.nodeCount + 1) * spread(weights)) : weights;
  }

  obeyedBy(point: Uint8Array): boolean {
    for (let i = 0; i < this.forced.length; i++) if (point[this.forced[i]] === 0) return false;
    return true;
  }

  private lowered(weights: Float64Array, by: number): Float64Array {
    const { altered, forced } = this;
    if (forced.length === 0) return weights;
    altered.set(weights);
    for (let i = 0; i < forced.length; i++) altered[forced[i]] -= by;
    return altered;
  }
}

/** The projection onto those members of a family that have the forced edges and none of the forbidden. */
export function withFixedEdges(graph: Graph, fixed: FixedEdges, define: (rules: EdgeRules) => Family): Projection {
  const rules = new EdgeRules(graph, fixed);
  const { exact, choose, holds, nodeCost, limit } = defineExplainingEmpty(graph, rules, define);
  const begin = (weights: Float64Array, out: Uint8Array) => {
    checkOutput(out, graph.edgeCount);
    checkWeights(graph, weights);
    return choose(weights, out.fill(0));
  };
  function* steps(weights: Float64Array, out: Uint8Array): Work<boolean> {
    const found = begin(weights, out);
    return (typeof found === "boolean" ? found : yield* found) && rules.obeyedBy(out);
  }
  const projection: Projection = {
    size: graph.edgeCount,
    exact,
    project(weights, out) {
      const found = begin(weights, out);
      return (typeof found === "boolean" ? found : runToEnd(found)) && rules.obeyedBy(out);
    },
    contains(point) {
      if (!isBinary(point, graph.edgeCount) || !rules.obeyedBy(point)) return false;
      const chosen = chosenSubgraph(rules.usable, point);
      return chosen.tail.every((tail, e) => tail !== chosen.head[e]) && holds(chosen, point);
    },
    ...(nodeCost && { nodeCost: (point: Uint8Array) => nodeCost(chosenSubgraph(graph, point)) }),
    ...(limit && { excess: countExcess(graph, rules, limit) }),
  };
  if (exact || graph.edgeCount < EDGES_FOR_STEPS) return projection;
  // Not enumerable, so that a copy made by `{ ...projection, project }` does not bypass its new `project`.
  return Object.defineProperty(projection, "steps", { value: steps });
}

/** The limit's own excess, and one for each forced edge that is missing and each edge that is ruled out. */
function countExcess(graph: Graph, rules: EdgeRules, limit: NonNullable<Family["limit"]>): Projection["excess"] {
  const { usable, forced, isForced } = rules;
  const tree = new RootedTree(graph, limit.roots);
  const list: { edges: ArrayLike<number>; length: number } = { edges: [], length: 0 };
  return (edges) => {
    let misplaced = forced.length;
    for (let i = 0; i < edges.length; i++)
      misplaced += Number(usable.tail[edges[i]] === usable.head[edges[i]]) - isForced[edges[i]];
    list.edges = edges;
    list.length = edges.length;
    return misplaced + (tree.assign(list) ? limit.excess(tree) : graph.nodeCount);
  };
}

function defineExplainingEmpty(graph: Graph, rules: EdgeRules, define: (rules: EdgeRules) => Family): Family {
  try {
    return define(rules);
  } catch (error) {
    if (!(error instanceof InfeasibleError) || rules.usable === graph || error.message.includes("forced")) throw error;
    throw new InfeasibleError(`given the forced and forbidden edges, ${error.message}`);
  }
}
