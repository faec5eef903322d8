import { PARAMETERS } from "../parameters.js";

const { firstGoalShare, nodeGrowth, firstNodes, evenPasses } = PARAMETERS.branching;

/**
 * The goals of iterative deepening. A pass's nodes grow about exponentially with its goal, so the stride is adapted until
 * each pass has `nodeGrowth` times the nodes of the one before. That also tells how many a whole proof will take.
 */
export class GoalSchedule {
  /** The present pass's. */
  goal: number;
  private stride: number;
  /** The nodes expected of the last pass, and their ratio to the present one's. */
  private lastNodes = 0;
  private growthLeft = 1;
  /** By how much the present goal exceeds the bound, and the nodes of the pass before. */
  private rise = 0;
  private nodesBefore: number = firstNodes / nodeGrowth;

  constructor(bound: number, gap: number) {
    this.goal = bound;
    this.stride = firstGoalShare * gap;
  }

  /** Begins a pass above `bound`. The last one has the goal `target`, and is sure to end if it takes at most `sure` nodes. */
  advance(bound: number, target: number, sure: number): void {
    const reached = Math.max(this.goal, bound);
    const strides = (target - reached) / this.stride;
    this.lastNodes = this.nodesBefore * nodeGrowth ** strides;
    const rounded = Math.max(1, Math.round(strides));
    // The bound of the last pass but one is of no use where the proof is sure to follow.
    const passes = rounded === 2 && this.lastNodes <= sure ? 1 : rounded;
    // A last pass that rose only a little would take as long as the one before.
    const goal = reached + (passes <= evenPasses ? (target - reached) / passes : this.stride);
    // Beside a huge cost, a small stride is lost in rounding.
    this.goal = passes > 1 && goal > reached ? goal : target;
    this.rise = this.goal - reached;
    this.growthLeft = nodeGrowth ** ((target - this.goal) / this.stride);
  }

  /** How many nodes the present pass may take if the last is to take at most `most`; 0 if it will likely take more. */
  allowance(most: number): number {
    return this.lastNodes <= most ? most / this.growthLeft : 0;
  }

  /** Ends a pass. */
  record(nodes: number): void {
    const growth = Math.max(nodes / this.nodesBefore, 1.1);
    const wanted = (this.rise * Math.log(nodeGrowth)) / Math.log(growth);
    this.nodesBefore = nodes;
    // The clamp keeps one odd pass from setting the pace.
    this.stride = Math.min(1.5 * this.stride, Math.max(0.5 * this.stride, wanted));
  }
}
