import { EdgeList, type Run, type Work } from "@tree-admm/core";
import { HopEvaluator } from "./evaluator.js";
import type { HopProblem } from "./problem.js";

/** Temperatures and the first price of one excess hop, in units of the typical surcharge. */
const HOT = 0.5;
const COLD = 0.03;
const FIRST_PENALTY = 1;
/** After each batch the price rises if the tree breaks a limit, and falls if not. */
const BATCH = 128;
const PENALTY_STEP = 1.05;
const PENALTY_RANGE = 1e6;

/** Annealing over edge swaps, under any mix of limits: it may break them on the way, at a price that adapts. */
export class SwapAnnealing {
  private readonly problem: HopProblem;
  private readonly run: Run;
  private readonly tree: EdgeList;
  /** Each edge's place in the tree, or −1. */
  private readonly place: Int32Array;
  private readonly cycle: Int32Array;
  /** The first holds the present tree; a swap is tried on the second. */
  private present: HopEvaluator;
  private trial: HopEvaluator;
  private objective: number;
  private violation: number;

  constructor(problem: HopProblem, run: Run, start: EdgeList) {
    this.problem = problem;
    this.run = run;
    this.tree = EdgeList.of(start.sorted());
    this.place = new Int32Array(problem.graph.edgeCount).fill(-1);
    for (let i = 0; i < start.length; i++) this.place[this.tree.edges[i]] = i;
    this.cycle = new Int32Array(problem.graph.nodeCount);
    this.present = new HopEvaluator(problem);
    this.trial = new HopEvaluator(problem);
    ({ objective: this.objective, violation: this.violation } = this.present.evaluate(this.tree));
  }

  /** Only `candidates` may enter the tree. */
  *anneal(candidates: Int32Array, moves: number, unit: number): Work {
    let penalty = FIRST_PENALTY * unit;
    for (let move = 0; move < moves; move += BATCH) {
      const temperature = unit * HOT * (COLD / HOT) ** (move / moves);
      for (let i = 0; i < BATCH; i++)
        this.trySwap(candidates[this.run.random.below(candidates.length)], temperature, penalty);
      penalty *= this.violation > 0 ? PENALTY_STEP : 1 / PENALTY_STEP;
      penalty = Math.min(Math.max(penalty, COLD * unit), PENALTY_RANGE * unit);
      yield;
    }
  }

  private trySwap(entering: number, temperature: number, penalty: number): void {
    const { tree, place, run } = this;
    const { costs } = this.problem;
    if (place[entering] >= 0) return;
    const allowed = penalty * this.violation - temperature * Math.log(1 - run.random.next());
    const leaving = this.pickLeaving(entering, costs[entering] - allowed);
    if (leaving < 0) return;
    tree.edges[place[leaving]] = entering;
    const { trial } = this;
    const { objective, violation } = trial.evaluate(tree);
    if (objective - this.objective + penalty * violation > allowed) {
      tree.edges[place[leaving]] = leaving;
      return;
    }
    place[entering] = place[leaving];
    place[leaving] = -1;
    this.trial = this.present;
    this.present = trial;
    this.objective = objective;
    this.violation = violation;
    const { best } = run;
    if (violation < best.violation || (violation === best.violation && objective < best.objective)) run.offer(tree);
  }

  /** At random, one of the edges that `entering` can replace and that cost at least `cheapest`; or −1. */
  private pickLeaving(entering: number, cheapest: number): number {
    const { cycle } = this;
    const { graph, costs } = this.problem;
    const { parent, parentEdge, depth } = this.present.hung;
    let a = graph.tail[entering];
    let b = graph.head[entering];
    // An arc replaces the one into its head; into a free root, any arc above its tail, whose head becomes the root.
    if (graph.directed && parent[b] >= 0) return costs[parentEdge[b]] >= cheapest ? parentEdge[b] : -1;
    let length = 0;
    while (a !== b && depth[a] + depth[b] > 0) {
      const deeper = depth[a] >= depth[b] ? a : b;
      if (costs[parentEdge[deeper]] >= cheapest) cycle[length++] = parentEdge[deeper];
      if (deeper === a) a = parent[a];
      else b = parent[b];
    }
    return length > 0 ? cycle[this.run.random.below(length)] : -1;
  }
}
