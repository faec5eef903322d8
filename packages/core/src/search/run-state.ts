import type { Evaluation, Model, Run } from "../contracts/model.js";
import type { EdgeList } from "../graph/edge-list.js";
import type { IterateRecord, Settings } from "../options/options.js";
import { Random } from "../random.js";
import type { Stop } from "../result/result.js";
import { optimalityTolerance, relativeGap } from "../result/tolerance.js";
import { Incumbent } from "./incumbent.js";
import { NodePool } from "./node-pool.js";

/** The clock, the best trees and the bound of one search. */
export class RunState implements Run {
  readonly model: Model;
  readonly settings: Settings;
  readonly random: Random;
  readonly best: Incumbent;
  /** The best of the trees that the latest ADMM loop has offered, while `isLooping`. */
  readonly bestOfLoop: Incumbent;
  isLooping = false;
  readonly nodes = new NodePool();
  /** With the option `trace`: those that have not been reported. */
  readonly iterates: IterateRecord[] = [];
  bound = -Infinity;
  iterations = 0;
  private readonly began = performance.now();

  constructor(model: Model, settings: Settings, stream = 0) {
    this.model = model;
    this.settings = settings;
    this.random = new Random(settings.seed, stream);
    this.best = new Incumbent(model.graph.edgeCount);
    this.bestOfLoop = new Incumbent(model.graph.edgeCount);
  }

  offer(tree: EdgeList): Evaluation {
    const evaluation = this.model.evaluate(tree);
    this.best.consider(tree, evaluation);
    if (this.isLooping) this.bestOfLoop.consider(tree, evaluation);
    return evaluation;
  }

  raiseBound(bound: number): void {
    if (bound > this.bound) this.bound = bound;
  }

  elapsed(): number {
    return (performance.now() - this.began) / 1e3;
  }

  remaining(): number {
    return Math.max(0, this.settings.timeLimit - this.elapsed());
  }

  /** Why the search must end now, if it must. */
  reasonToStop(): Stop | null {
    const { best, bound, settings, model } = this;
    const optimal = best.objective - bound <= optimalityTolerance(best.objective, model.gapTolerance);
    const closed = best.feasible && (optimal || relativeGap(best.objective, bound) <= settings.gap);
    if (closed && settings.stopAtBound !== false) return "gap";
    if (settings.signal?.aborted) return "interrupted";
    return this.remaining() === 0 ? "time-limit" : null;
  }
}
