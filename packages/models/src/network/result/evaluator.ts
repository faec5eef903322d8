import { type EdgeList, type Evaluation, type Explanation, edgeLabel, type RootedTree } from "@tree-admm/core";
import { sumOver } from "../../shared/rounding.js";
import { rootedTreeOf } from "../optional/partial-tree.js";
import type { NetworkProblem } from "../problem.js";
import { describeTree, type NetworkDetails } from "./details.js";

/** The exact evaluation: the edges' costs plus the limits' objectives, and the sum of their violations. */
export class NetworkEvaluator {
  /** The tree that was evaluated last. */
  readonly rooted: RootedTree;
  private readonly evaluation = { objective: Infinity, violation: Infinity };

  constructor(private readonly problem: NetworkProblem) {
    this.rooted = rootedTreeOf(problem);
  }

  evaluate(tree: EdgeList): Evaluation {
    const { problem, rooted, evaluation } = this;
    const { limits } = problem;
    evaluation.objective = sumOver(problem.costs, tree);
    evaluation.violation = Infinity;
    if (!rooted.assign(tree)) return evaluation;
    evaluation.violation = 0;
    for (let t = 0; t < limits.length; t++) {
      const { objective, violation } = limits[t].evaluate(rooted);
      evaluation.objective += objective;
      // +∞ is kept for edges that form no tree; a tree that a term rules out can still start a search.
      evaluation.violation += Math.min(violation, Number.MAX_SAFE_INTEGER) + Number(objective === Infinity);
    }
    return evaluation;
  }

  explain(tree: EdgeList): Explanation {
    const { problem, rooted } = this;
    if (!rooted.assign(tree)) return { details: {}, violations: [this.whyNoTree(tree)] };
    const violations: string[] = [];
    const facts = problem.describe(rooted);
    const byTerm = new Map([["edges", sumOver(problem.costs, tree)]]);
    for (const term of problem.limits) {
      const { name } = term;
      for (const [key, fact] of Object.entries(term.details?.(rooted) ?? {}))
        facts[key] = key === "terms" ? Object.assign({}, facts.terms, fact) : fact;
      const { objective, violation } = term.evaluate(rooted);
      if (!term.onlyLimits && objective < Infinity) byTerm.set(name, (byTerm.get(name) ?? 0) + objective);
      if (violation === 0 && objective < Infinity) continue;
      const sentences = term.explain?.(rooted) ?? [];
      for (const sentence of sentences.length > 0 ? sentences : [`the tree breaks ${name}`]) violations.push(sentence);
    }
    const details: NetworkDetails = {
      ...describeTree(problem, rooted),
      ...facts,
      ...(problem.model === "network" && { objectiveByTerm: Object.fromEntries(byTerm) }),
    };
    return { details, violations };
  }

  private whyNoTree(tree: EdgeList): string {
    const { graph, listedGraph, roots, optional } = this.problem;
    const forbidden = tree.sorted().find((e) => graph.head[e] !== listedGraph.head[e]);
    if (forbidden !== undefined) return `${edgeLabel(listedGraph, forbidden)} ${this.problem.whyRuledOut(forbidden)}`;
    if (optional) {
      const whole =
        roots.length > 1
          ? "a forest with one root in each tree"
          : `one tree${roots.length > 0 ? " that holds the root" : ""}`;
      return `the edges do not form ${whole}${graph.directed ? ", along the arcs" : ""}`;
    }
    const shape =
      roots.length > 1 ? "a forest with one root in each tree" : graph.directed ? "an arborescence" : "a spanning tree";
    const needed = graph.nodeCount - Math.max(1, roots.length);
    if (tree.length !== needed) return `${shape} has ${needed} edges here, not ${tree.length}`;
    return `the edges do not form ${shape}: they leave a node unreached`;
  }
}
