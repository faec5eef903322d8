import { type Graph, InfeasibleError, InputError, nodeLabel } from "@tree-admm/core";
import { perNode } from "./checks.js";
import { unreachedFrom } from "./reach.js";

export interface RootChoice {
  /** Node numbers. Each is the root of a tree of its own, at no cost. */
  readonly roots?: readonly number[];
  /** What it costs to make another node a root: one number, or one for each node with +∞ for those that cannot be. */
  readonly openingCost?: number | ArrayLike<number>;
}

/** What each node costs as a root: 0 if it is a given one, and +∞ if it cannot be one. */
export function openingCosts(graph: Graph, { roots = [], openingCost }: RootChoice): Float64Array {
  if (roots.length === 0 && openingCost === undefined) throw new InputError("give roots or an openingCost", "roots");
  const costs = perNode(graph, openingCost ?? Infinity, "openingCost");
  const bad = costs.findIndex((cost) => !(cost > -Infinity));
  if (bad >= 0) throw new InputError(`is ${costs[bad]} for node ${nodeLabel(graph, bad)}`, "openingCost");
  for (const root of roots) costs[root] = 0;
  return costs;
}

/** A graph with one more node, and an edge from it to each possible root: its spanning trees are the rooted forests. */
export class SuperRoot {
  readonly node: number;
  readonly graph: Graph;
  /** The original edges' weights, for the caller to set, and after them the opening costs. */
  readonly weights: Float64Array;

  /** Throws if some node is out of every possible root's reach. */
  constructor(graph: Graph, opening: Float64Array) {
    const { nodeCount, edgeCount } = graph;
    const candidates = Array.from(opening.keys()).filter((v) => opening[v] < Infinity);
    const size = edgeCount + candidates.length;
    const tail = new Int32Array(size).fill(nodeCount);
    const head = new Int32Array(size);
    tail.set(graph.tail);
    head.set(graph.head);
    head.set(candidates, edgeCount);
    this.node = nodeCount;
    this.graph = { nodeCount: nodeCount + 1, edgeCount: size, tail, head, directed: graph.directed };
    this.weights = Float64Array.from(head, (v) => opening[v]);
    const stranded = unreachedFrom(this.graph, nodeCount);
    if (stranded >= 0) throw new InfeasibleError(`node ${nodeLabel(graph, stranded)} cannot be reached from any root`);
  }
}
