import { optimalityTolerance, pause, type Run, type Work } from "@tree-admm/core";
import { boundLoss } from "../bound/loss-bound.js";
import { countOperations } from "../evaluation/evaluator.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { createForest, findOperable, prove } from "./proof.js";
import type { Reconfiguration } from "./reconfiguration.js";

const { enumeration: ENUMERATION, bound: BOUND } = PARAMETERS;

const SLICES_BETWEEN_PAUSES = 32;

function binomial(count: number, chosen: number): number {
  let ways = 1;
  for (let i = 0; i < chosen && ways < Infinity; i++) ways *= (count - i) / (i + 1);
  return ways;
}

/** About how many configurations feed every bus with at most so many operations; seldom too few. */
function countConfigurations({ freeCount, loopCount }: Choices, operations: number): number {
  const exchanges = Math.min(loopCount, Math.ceil(operations / 2));
  const nearby = binomial(loopCount, exchanges) * binomial(freeCount - loopCount + exchanges, exchanges);
  return Math.min(binomial(freeCount, loopCount), nearby);
}

/** Advances the two proofs, which can each be left and taken up again: the enumeration, and the branch and bound. */
export class Prover {
  private readonly feeder: Feeder;
  private readonly whole: Reconfiguration;
  private readonly run: Run;
  /** `partial` says that it may leave buses dark. */
  private enumeration: { readonly work: Work; readonly partial: boolean } | undefined;
  private branching: Generator<void, boolean, void> | undefined;
  /** `unfit` where the feeder does not suit the branch and bound. */
  private branchingState: "open" | "complete" | "unfit" = "open";
  private lastRestart = -1;

  constructor(feeder: Feeder, whole: Reconfiguration, run: Run) {
    this.feeder = feeder;
    this.whole = whole;
    this.run = run;
  }

  /** The enumeration gets one turn in each restart. `sheds` says that the best configuration leaves load dark. */
  *takeTurn(restart: number, sheds: boolean): Work {
    const isNew = restart !== this.lastRestart;
    const first = isNew && restart === 0;
    this.lastRestart = restart;
    if (isNew && this.countFor(sheds) <= ENUMERATION.mostConfigurations) {
      const open = this.isPartial(sheds) || !this.run.best.feasible;
      for (
        let left = ENUMERATION.slices[open ? "open" : first ? "first" : "later"];
        left > 0 && this.enumerate(sheds);
        left--
      )
        yield;
    }
    for (let left = BOUND.slices[first ? "first" : "later"]; left > 0 && this.branch(); left--) yield;
  }

  /** Goes on until one proof has ended, the gap is closed or the time is up. */
  async finish(sheds: () => boolean): Promise<void> {
    const { run } = this;
    for (let slice = 1; !this.mustStop(); slice++) {
      if (slice % SLICES_BETWEEN_PAUSES === 0) await pause();
      const branches = this.branch();
      if (this.branchingState === "complete") return;
      const count = this.countFor(sheds());
      if (!branches && count === Infinity)
        return run.settings.warn("this feeder has too many switches for a proof by enumeration, and no other applies");
      // The branch and bound does not see the cap on switching, which leaves few configurations.
      const helps = this.feeder.maxSwitching < Infinity && count <= ENUMERATION.mostConfigurations;
      if ((!branches || helps) && !this.enumerate(sheds())) return;
    }
  }

  private mustStop(): boolean {
    const { best, bound, settings } = this.run;
    const allowed = Math.max(settings.gap * best.objective, optimalityTolerance(best.objective));
    return (
      (best.feasible && best.objective - bound <= allowed) || settings.signal?.aborted || this.run.remaining() === 0
    );
  }

  /** After a fault, buses without load may stay dark even where all load is served. */
  private isPartial(sheds: boolean): boolean {
    return sheds || this.feeder.isolation !== undefined;
  }

  /** About how many configurations the enumeration has to visit; +∞ if its recursion would be too deep. */
  private countFor(sheds: boolean): number {
    const { feeder } = this;
    const { best } = this.run;
    const { choices } = this.whole;
    const links = this.isPartial(sheds) ? findOperable(feeder).length : choices.freeCount;
    if (links > ENUMERATION.mostLinks) return Infinity;
    const bounded = feeder.fewestOperations && best.feasible && !sheds;
    const operations = bounded
      ? countOperations(feeder, best.tree.toMask(feeder.graph.edgeCount))
      : feeder.maxSwitching;
    const sheddings = ENUMERATION.perShedLink ** Math.min(links, ENUMERATION.shedLinksPerOperation * operations);
    return countConfigurations(choices, operations) * (sheds ? sheddings : 1);
  }

  /** Each of these two does a slice of work, and returns whether more is left. */
  private enumerate(sheds: boolean): boolean {
    const { feeder } = this;
    const partial = this.isPartial(sheds);
    if (this.enumeration?.partial !== partial)
      this.enumeration = { work: prove(feeder, createForest(feeder, this.whole, partial), this.run), partial };
    return !this.enumeration.work.next().done;
  }

  private branch(): boolean {
    if (this.branchingState !== "open" || !this.run.best.feasible) return false;
    this.branching ??= boundLoss(this.feeder, this.whole.choices, this.run);
    const { done, value } = this.branching.next();
    if (done) this.branchingState = value ? "complete" : "unfit";
    return !done;
  }
}
