import type { BestTree, Evaluation } from "../contracts/model.js";
import { EdgeList } from "../graph/edge-list.js";
import { compareEvaluations } from "./compare.js";

/** The best tree found so far. Until there is one, its violation is +∞. */
export class Incumbent implements BestTree {
  readonly tree: EdgeList;
  objective = Infinity;
  violation = Infinity;
  shortfall = 0;

  constructor(edgeCount: number) {
    this.tree = new EdgeList(edgeCount);
  }

  get feasible(): boolean {
    return this.violation === 0;
  }

  consider(tree: EdgeList, evaluation: Evaluation): void {
    const { objective, violation } = evaluation;
    // Without an objective a tree can still be the least violating one, but never a feasible one.
    if (!(violation < Infinity && (objective < Infinity || violation > 0))) return;
    if (compareEvaluations(evaluation, this) >= 0) return;
    this.tree.assign(tree);
    this.objective = objective;
    this.violation = violation;
    this.shortfall = evaluation.shortfall ?? 0;
  }

  clear(): void {
    this.objective = Infinity;
    this.violation = Infinity;
  }
}
