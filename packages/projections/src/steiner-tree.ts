import {
  adjacency,
  EdgeList,
  type Graph,
  hopDistances,
  InfeasibleError,
  InputError,
  nodeLabel,
  type Projection,
  type Work,
} from "@tree-admm/core";
import { type EdgeRules, type FixedEdges, warnOfMisspelling, withFixedEdges } from "./fixed-edges.js";
import { checkNumbers, perNode } from "./kernels/checks.js";
import { SteinerBuilder } from "./kernels/steiner-builder.js";
import { mark } from "./kernels/weights.js";

export interface SteinerTreeOptions extends FixedEdges {
  /** Node numbers that the tree must contain. */
  readonly terminals?: readonly number[];
  /** One more such node. On a directed graph it must be given, and the arcs point away from it. */
  readonly root?: number;
  /** What it costs to leave a node out: one number, or one for each node. */
  readonly prizes?: number | ArrayLike<number>;
}

/**
 * The trees, of any size down to one node, that contain the terminals; the prizes left out add to the objective.
 * Approximate: shortest paths, a minimum tree on their nodes, and the best subtree of that. It always finds a member.
 */
export function steinerTree(graph: Graph, options: SteinerTreeOptions = {}): Projection {
  warnOfMisspelling("steinerTree", options, "terminals", "root", "prizes");
  const { root, terminals = [] } = options;
  if (graph.directed && root === undefined) throw new InputError("is missing: arcs must point away from one", "root");
  checkNumbers(terminals, graph.nodeCount, "terminals");
  const prizes = perNode(graph, options.prizes ?? 0, "prizes");
  const bad = prizes.findIndex((prize) => !(prize >= 0 && prize < Infinity));
  if (bad >= 0)
    throw new InputError(`must be at least 0, not ${prizes[bad]} for node ${nodeLabel(graph, bad)}`, "prizes");
  return withFixedEdges(graph, options, (rules) => {
    const roots = root === undefined ? [] : [root];
    rules.requireForest(roots);
    const ends = Array.from(rules.forced).flatMap((e) => [graph.tail[e], graph.head[e]]);
    const required = [...new Set([...roots, ...terminals, ...ends])];
    const stranded = firstStranded(rules.usable, required);
    if (stranded !== undefined) {
      const [node, from] = [nodeLabel(graph, stranded), nodeLabel(graph, required[0])];
      throw new InfeasibleError(`node ${node} cannot be reached from node ${from}`);
    }
    const richest = prizes.reduce((best, prize, v) => (prize > prizes[best] ? v : best), 0);
    const anchor = required.at(0) ?? richest;
    const nodesOf = ({ edgeCount, tail, head }: Graph) => new Set(edgeCount > 0 ? [...tail, ...head] : [anchor]);
    const attempts = new Attempts(rules, required, prizes, anchor);
    return {
      exact: false,
      *choose(weights, out) {
        mark(yield* attempts.run(weights), out);
        return true;
      },
      holds(chosen) {
        const nodes = nodesOf(chosen);
        if (nodes.size !== chosen.edgeCount + 1 || !required.every((v) => nodes.has(v))) return false;
        return firstStranded(chosen, [...roots, ...nodes]) === undefined;
      },
      ...(options.prizes !== undefined && {
        nodeCost(chosen: Graph) {
          const nodes = nodesOf(chosen);
          return prizes.reduce((sum, prize, v) => (nodes.has(v) ? sum : sum + prize), 0);
        },
      }),
    };
  });
}

/** The first of the nodes that the first one cannot reach. */
function firstStranded(graph: Graph, nodes: readonly number[]): number | undefined {
  const hops = hopDistances(adjacency(graph), nodes.slice(0, 1));
  return nodes.find((v) => hops[v] < 0);
}

/** Grows first towards all that could pay, then towards what did pay, and last spans the whole graph. */
class Attempts {
  private readonly rules: EdgeRules;
  private readonly anchor: number;
  private readonly required: Uint8Array;
  private readonly prizes: Float64Array;
  private readonly builder: SteinerBuilder;
  private readonly wanted: Uint8Array;
  private readonly best: EdgeList;
  private bestValue = Infinity;

  constructor(rules: EdgeRules, required: readonly number[], prizes: Float64Array, anchor: number) {
    const { nodeCount } = rules.usable;
    this.rules = rules;
    this.anchor = anchor;
    this.required = new Uint8Array(nodeCount);
    for (const v of required) this.required[v] = 1;
    this.prizes = prizes;
    this.builder = new SteinerBuilder(rules.usable, this.required, prizes);
    this.wanted = new Uint8Array(nodeCount);
    this.best = new EdgeList(nodeCount);
  }

  *run(weights: Float64Array): Work<EdgeList> {
    const { builder, wanted, required, prizes, anchor } = this;
    const { tail, head, directed } = this.rules.usable;
    for (let v = 0; v < wanted.length; v++) wanted[v] = required[v] || prizes[v] > 0 ? 1 : 0;
    for (let e = 0; e < weights.length; e++) if (weights[e] < 0 && tail[e] !== head[e]) wanted[head[e]] = 1;
    const pinned = this.rules.pinned(weights);
    this.bestValue = Infinity;
    this.grow(weights, pinned, anchor);
    yield;
    for (let v = 0; v < wanted.length; v++) wanted[v] &= builder.member[v];
    this.grow(weights, pinned, builder.top);
    yield;
    builder.member.fill(1);
    this.span(weights, pinned, anchor);
    yield;
    if (!directed) this.span(weights, pinned, builder.top);
    return this.best;
  }

  private grow(weights: Float64Array, pinned: Float64Array, root: number): void {
    this.builder.grow(pinned, root, this.wanted);
    // On arcs Prim's tree need not be the lightest, so the grown one stands as it is.
    if (this.rules.usable.directed) this.prune(weights);
    else this.span(weights, pinned, root);
  }

  private span(weights: Float64Array, pinned: Float64Array, root: number): void {
    this.builder.span(pinned, root);
    this.prune(weights);
  }

  private prune(weights: Float64Array): void {
    const { builder } = this;
    const value = builder.prune(weights);
    if (value >= this.bestValue) return;
    this.bestValue = value;
    this.best.assign(builder.tree);
  }
}
