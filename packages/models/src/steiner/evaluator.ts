import {
  type EdgeList,
  type Evaluation,
  type Explanation,
  edgeLabel,
  type NodeId,
  nodeId,
  nodeLabel,
} from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import type { SteinerProblem } from "./problem.js";

/** A result's `details`. */
export type SteinerDetails = {
  readonly edgeCost: number;
  readonly prizesCollected: number;
  readonly prizesForgone: number;
  /** All nodes of the tree; for a tree without edges, its one node. */
  readonly nodes: NodeId[];
  readonly terminals: NodeId[];
  /** The tree's nodes that are neither terminals nor have a prize. */
  readonly steinerNodes: NodeId[];
  /** The nodes whose prizes are forgone. */
  readonly leftOut: NodeId[];
};

/** The objective is the edges' cost plus the prizes left out, and the violation is the number of terminals left out. */
export class SteinerEvaluator {
  private readonly problem: SteinerProblem;
  private readonly sets: UnionFind;
  private readonly member: Uint8Array;
  private readonly evaluation = { objective: 0, violation: 0 };
  private edgeCost = 0;
  private forgone = 0;
  private pieces = 0;
  /** An edge that closes a cycle, or −1. */
  private closing = -1;

  constructor(problem: SteinerProblem) {
    this.problem = problem;
    this.sets = new UnionFind(problem.graph.nodeCount);
    this.member = new Uint8Array(problem.graph.nodeCount);
  }

  evaluate(tree: EdgeList): Evaluation {
    const { sets, member, evaluation } = this;
    const { graph, costs, required, prizes, lone } = this.problem;
    sets.reset();
    member.fill(0);
    if (tree.length === 0) member[lone] = 1;
    this.edgeCost = 0;
    this.forgone = 0;
    this.pieces = 0;
    this.closing = -1;
    for (let i = 0; i < tree.length; i++) {
      const e = tree.edges[i];
      member[graph.tail[e]] = 1;
      member[graph.head[e]] = 1;
      this.edgeCost += costs[e];
      if (sets.union(graph.tail[e], graph.head[e])) this.pieces--;
      else this.closing = e;
    }
    let missing = 0;
    for (let v = 0; v < member.length; v++) {
      this.pieces += member[v];
      if (member[v]) continue;
      this.forgone += prizes[v];
      missing += required[v];
    }
    evaluation.objective = this.edgeCost + this.forgone;
    evaluation.violation = this.closing < 0 && this.pieces === 1 ? missing : Infinity;
    return evaluation;
  }

  explain(tree: EdgeList): Explanation {
    this.evaluate(tree);
    const { member } = this;
    const { graph, terminals, required, prizes } = this.problem;
    const idsWhere = (holds: (v: number) => boolean): NodeId[] =>
      Array.from(member.keys()).flatMap((v) => (holds(v) ? [nodeId(graph, v)] : []));
    const details: SteinerDetails = {
      edgeCost: this.edgeCost,
      prizesCollected: prizes.reduce((sum, prize, v) => sum + prize * member[v], 0),
      prizesForgone: this.forgone,
      nodes: idsWhere((v) => member[v] === 1),
      terminals: terminals.map((v) => nodeId(graph, v)),
      steinerNodes: idsWhere((v) => member[v] === 1 && !required[v] && prizes[v] === 0),
      leftOut: idsWhere((v) => !member[v] && prizes[v] > 0),
    };
    const violations = terminals.filter((v) => !member[v]).map((v) => `terminal ${nodeLabel(graph, v)} is left out`);
    if (this.pieces > 1) violations.unshift(`the edges form ${this.pieces} separate pieces`);
    if (this.closing >= 0) violations.unshift(`${edgeLabel(graph, this.closing)} closes a cycle`);
    return { details, violations };
  }
}
