import type { Work } from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { anneal, redraw } from "./annealing.js";
import { BranchExchange } from "./branch-exchange.js";

const { polish: POLISH } = PARAMETERS;

/** Whether the objective turns on what the current model lacks: the voltages themselves, or set points that differ. */
function followsVoltages({ weights, vSet, isRoot, sources }: Feeder): boolean {
  return weights.voltageDeviation > 0 || vSet.some((held, v) => held > 0 && (!isRoot[v] || held !== vSet[sources[0]]));
}

/** Iterated local search: shakes one region of the feeder after another, and keeps what the power flow finds better. */
export class Polisher extends BranchExchange {
  private readonly unmodelled = followsVoltages(this.feeder);

  /** Goes from a configuration to the nearest local minimum. */
  *settle(closed: Uint8Array): Work {
    yield* this.load(closed);
    yield* this.trim();
    this.region.selectAll();
    yield* this.descend(this.unmodelled);
    this.offer();
  }

  /** Improves `start`, and then `earlier` by the parts of the outcome that help. */
  *polish(start: Uint8Array, earlier: Uint8Array): Work {
    yield* this.settle(start);
    yield* this.load(this.tree.closed);
    yield* this.perturb();
    yield* this.recombineWith(earlier);
    yield* this.perturb();
  }

  private get unguided(): boolean {
    return this.unmodelled || this.constrained;
  }

  private *perturb(): Work {
    const { tree, exact } = this;
    const rounds = Math.max(POLISH.rounds.least, POLISH.rounds.perTie * tree.ties.length);
    for (let round = 0; round < rounds * (this.unguided ? POLISH.rounds.unguidedFactor : 1); round++) {
      const before = exact.snapshot();
      const { objective, violation } = before;
      tree.unsaved.clear();
      const slack = yield* this.shake();
      if (this.isDue()) yield;
      if (tree.unsaved.list() === 0) continue;
      yield* this.trim();
      exact.update();
      this.constrained ||= exact.violation > 0 && exact.objective < objective && slack < Infinity;
      this.constrained ||= violation > 0;
      if (violation > 0 || exact.objective < objective + slack) yield* this.descend(slack === Infinity);
      this.keepIfBetter(before);
    }
    this.offer();
  }

  /** Anneals a region or kicks it at random. Returns how much of a rise in cost a descent might still undo. */
  private *shake(): Generator<void, number> {
    const { tree, region } = this;
    const { random } = this.run;
    const kicks = random.next() < (this.unguided ? POLISH.kicks.unguided : POLISH.kicks.guided);
    region.selectNear(this.pickTie(), 2 + random.below(kicks ? POLISH.region.kicked : POLISH.region.annealed));
    random.shuffle(region.slots.subarray(0, region.size));
    let scale = 0;
    for (let i = 0; i < region.size; i++) {
      tree.price(region.tie(i));
      scale += tree.loopCost / region.size;
    }
    if (kicks) {
      for (let left = 1 + random.below(POLISH.kicks.most); left > 0; left--) {
        redraw(tree, region.tie(random.below(region.size)), random.next() < 0.5 ? Infinity : scale, 0, random);
      }
      return Infinity;
    }
    const { least, most } = POLISH.temperature;
    const hottest = scale * least * (most / least) ** random.next();
    const operationCost = this.feeder.maxSwitching < Infinity ? hottest * random.next() : 0;
    for (const _ of anneal(tree, region, hottest, operationCost, random)) if (this.isDue()) yield;
    return this.unmodelled ? Infinity : POLISH.modelError * scale;
  }

  /** Any tie; while a limit is broken, most likely one that could mend it. */
  private pickTie(): number {
    const { ties } = this.tree;
    for (let left = this.exact.excess > 0 ? ties.length : 0; ; left--) {
      const tie = ties[this.run.random.below(ties.length)];
      if (left === 0 || this.isViolated(tie)) return tie;
    }
  }

  /**
   * Goes back to `base` and takes over those parts of the present configuration that improve it. The differences fall
   * into groups, joined by the loops that they share, and each group can be switched without the others.
   */
  private *recombineWith(base: Uint8Array): Work {
    const { tree, exact } = this;
    const donor = tree.closed.slice();
    const reached = exact.snapshot();
    tree.load(base);
    const gained = tree.ties.filter((tie) => donor[tie]);
    const sets = new UnionFind(donor.length);
    for (const tie of gained) {
      if (this.isDue()) yield;
      tree.trace(tie);
      for (let i = 0; i < tree.length; i++) if (!donor[tree.branchAt(i)]) sets.union(tie, tree.branchAt(i));
    }
    exact.update();
    for (const group of new Set(gained.map((tie) => sets.find(tie)))) {
      const before = exact.snapshot();
      tree.unsaved.clear();
      for (const tie of gained.filter((member) => sets.find(member) === group)) {
        tree.trace(tie);
        let index = 0;
        while (donor[tree.branchAt(index)]) index++;
        tree.exchange(index);
      }
      this.keepIfBetter(before);
      if (this.isDue()) yield;
    }
    if (exact.compareTo(reached) > 0) yield* this.load(donor);
  }
}
