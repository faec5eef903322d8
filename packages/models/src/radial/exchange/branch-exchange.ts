import { EdgeList, type Evaluation, type Run, type Work } from "@tree-admm/core";
import { IncrementalEvaluator } from "../evaluation/incremental-evaluator.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import type { CurrentModel } from "../splitting/current-model.js";
import { ExchangeTree } from "./exchange-tree.js";
import { TieRegion } from "./region.js";

const { polish: POLISH, work: WORK } = PARAMETERS;

/** A configuration that moves by branch exchanges. The current model proposes them; only the power flow accepts. */
export class BranchExchange {
  readonly tree: ExchangeTree;
  readonly exact: IncrementalEvaluator;
  readonly region: TieRegion;
  /** Whether a limit or the cap has stood in the way. */
  constrained = false;
  protected readonly feeder: Feeder;
  private readonly model: CurrentModel;
  protected readonly run: Run;
  private readonly offered: EdgeList;
  private readonly candidates = new Int32Array(POLISH.breadth.unguided);
  private lastYield = 0;
  private lastOffer = 0;

  constructor(feeder: Feeder, choices: Choices, model: CurrentModel, run: Run) {
    this.feeder = feeder;
    this.model = model;
    this.run = run;
    this.tree = new ExchangeTree(feeder, choices, model);
    this.exact = new IncrementalEvaluator(feeder, this.tree);
    this.region = new TieRegion(feeder, choices, this.tree);
    this.offered = new EdgeList(feeder.graph.edgeCount);
  }

  /** Goes to a configuration, and fits the current model to it. */
  *load(closed: Uint8Array): Work {
    this.model.calibrate(closed);
    yield;
    this.tree.load(closed);
    this.exact.update();
    yield;
  }

  /** Takes back switching operations until the cap is met: the least useful first, with some chance in it. */
  *trim(): Work {
    const { tree, region } = this;
    const { present, maxSwitching } = this.feeder;
    while (tree.operations > maxSwitching) {
      this.constrained = true;
      const cheapest = { delta: Infinity, close: -1, open: -1 };
      for (const close of tree.ties) {
        if (!present[close]) continue;
        if (this.isDue()) yield;
        tree.price(close);
        const chance = Math.exp(POLISH.trimNoise * this.run.random.next());
        for (let i = 0; i < tree.length; i++) {
          const delta = chance * tree.delta[i];
          if (tree.operationsAdded(i) < 0 && delta < cheapest.delta)
            Object.assign(cheapest, { delta, close, open: tree.branchAt(i) });
        }
      }
      if (cheapest.close < 0) return;
      tree.swap(cheapest.close, cheapest.open);
      region.add(tree.slotOf[cheapest.open]);
      if (this.isDue()) yield;
    }
  }

  /**
   * Exchanges within the region for as long as the power flow finds one better. `wide` also tries those that the
   * current model calls worse, as is always done where a limit is broken.
   */
  *descend(wide: boolean): Work {
    const { tree, exact, region, candidates } = this;
    exact.update();
    for (let position = 0, settled = 0; settled < region.size; position = (position + 1) % region.size) {
      const before = exact.snapshot();
      const tie = region.tie(position);
      const count = this.shortlist(tie, wide || this.isViolated(tie));
      for (let i = 0; i < count && !tree.closed[tie]; i++) {
        tree.swap(tie, candidates[i]);
        exact.update();
        if (exact.compareTo(before) >= 0) tree.swap(candidates[i], tie);
        if (this.isDue()) yield;
      }
      exact.update();
      settled = tree.closed[tie] ? 0 : settled + 1;
      if (settled === 0) this.offerNowAndThen();
    }
  }

  /** Keeps the changes since the tree was saved if they beat these figures, else takes them back. */
  keepIfBetter(before: Evaluation): void {
    this.exact.update();
    if (this.exact.compareTo(before) >= 0) this.tree.rollBack();
    this.exact.update();
    this.offerNowAndThen();
  }

  /** Whether a circuit at either end of the tie breaks a limit. */
  isViolated(tie: number): boolean {
    const { tail, head } = this.feeder.graph;
    return this.exact.excess > 0 && (this.exact.isViolated(tail[tie]) || this.exact.isViolated(head[tie]));
  }

  /** Hands the configuration to the search, unless that has as good a one. */
  offer(): void {
    const { best } = this.run;
    // The evaluator rounds violations up, so it can be compared only with a feasible tree.
    if (best.feasible && this.exact.compareTo(best) >= 0) return;
    this.lastOffer = this.tree.work;
    this.offered.assignMask(this.tree.closed);
    this.run.offer(this.offered);
  }

  /** Whether it is time to yield. */
  isDue(): boolean {
    if (this.tree.work - this.lastYield < WORK.perYield) return false;
    this.lastYield = this.tree.work;
    return true;
  }

  private offerNowAndThen(): void {
    if (this.tree.work - this.lastOffer >= WORK.perOffer * this.feeder.graph.nodeCount) this.offer();
  }

  /** Puts in `candidates` the branches of the tie's loop that deserve a power flow, the likeliest first. */
  private shortlist(tie: number, wide: boolean): number {
    const { tree, candidates } = this;
    tree.price(tie);
    const { delta, length } = tree;
    const allowed = this.feeder.maxSwitching - tree.operations;
    const most = wide || this.constrained ? POLISH.breadth.unguided : POLISH.breadth.guided;
    let count = 0;
    for (; count < most; count++) {
      let best = -1;
      let least = wide ? Infinity : POLISH.modelError * tree.loopCost;
      for (let i = 0; i < length; i++) {
        if (!(delta[i] < least) || tree.operationsAdded(i) > allowed) continue;
        best = i;
        least = delta[i];
      }
      if (best < 0) break;
      candidates[count] = tree.branchAt(best);
      delta[best] = Infinity;
    }
    return count;
  }
}
