import { EdgeList, type Run } from "@tree-admm/core";
import { SteinerBuilder } from "@tree-admm/projections";
import { type SteinerProblem, steinerProblem } from "./problem.js";

/** The part of an instance that is still worth searching, numbered afresh: the open edges and those of one tree. */
export class Region {
  readonly problem: SteinerProblem;
  /** The instance's number for each edge. */
  readonly edges: Int32Array;
  /** 1 at the nodes of the given tree. */
  readonly inTree: Uint8Array;
  readonly builder: SteinerBuilder;
  private readonly run: Run;
  private readonly translated: EdgeList;
  private offered = Infinity;

  constructor(whole: SteinerProblem, open: readonly number[], tree: EdgeList, run: Run) {
    const { graph } = whole;
    const chosen = tree.toMask(graph.edgeCount);
    const edges = Int32Array.from(new Set([...open, ...tree.sorted()]));
    const nodes: number[] = [];
    const numbers = new Int32Array(graph.nodeCount).fill(-1);
    const renumber = (v: number): number => {
      if (numbers[v] < 0) numbers[v] = nodes.push(v) - 1;
      return numbers[v];
    };
    renumber(whole.lone);
    const terminals = whole.terminals.map(renumber);
    const tail = edges.map((e) => renumber(graph.tail[e]));
    const head = edges.map((e) => renumber(graph.head[e]));
    const part = { nodeCount: nodes.length, edgeCount: edges.length, tail, head, directed: false };
    const costs = Float64Array.from(edges, (e) => whole.costs[e]);
    const prizes = Float64Array.from(nodes, (v) => whole.prizes[v]);
    this.problem = steinerProblem(part, costs, terminals, prizes);
    this.edges = edges;
    this.inTree = new Uint8Array(nodes.length);
    if (tree.length === 0) this.inTree[this.problem.lone] = 1;
    for (let e = 0; e < edges.length; e++) {
      if (!chosen[edges[e]]) continue;
      this.inTree[tail[e]] = 1;
      this.inTree[head[e]] = 1;
    }
    this.builder = new SteinerBuilder(part, this.problem.required, prizes);
    this.run = run;
    this.translated = new EdgeList(nodes.length);
  }

  /**
   * Turns the builder's nodes into the best subtree of their minimum tree, and offers it if it is this region's best.
   * Returns its objective within the region. With terminals, `root` must be one.
   */
  settle(root: number): number {
    const { builder, translated, edges } = this;
    builder.span(this.problem.costs, root);
    const objective = builder.prune(this.problem.costs);
    if (objective >= this.offered) return objective;
    this.offered = objective;
    translated.length = 0;
    for (let i = 0; i < builder.tree.length; i++) translated.push(edges[builder.tree.edges[i]]);
    this.run.offer(translated);
    return objective;
  }
}
