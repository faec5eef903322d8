import type { EdgeList, Run, Work } from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import type { Feeder } from "../feeder.js";
import { anneal, redraw } from "./annealing.js";
import { beats } from "./ledger.js";
import { MODEL_ERROR, type Walker } from "./walker.js";

/** The rounds before the graft, and again after it; where the current model is a poor guide there are more. */
const ROUNDS = { perTie: 1.5, least: 20, unguidedFactor: 3 };
/** The share of the rounds that kick at random instead of annealing. */
const KICKED = { guided: 0.15, unguided: 0.5 };
const MOST_KICKS = 4;
const LARGEST_REGION = { annealed: 60, kicked: 12 };
/** An annealing's first temperature lies in this range, as a share of the cost of the region's mean loop. */
const HEAT = { least: 0.005, most: 0.2 };
const COOLING = 0.1;
const SWEEPS = 30;

/** Iterated local search: shakes one region of the feeder after another, and keeps what the power flow finds better. */
export class Polisher {
  private readonly feeder: Feeder;
  private readonly walker: Walker;
  private readonly run: Run;
  /** Whether the objective has a part that the current model lacks. */
  private readonly unmodelled: boolean;

  constructor(feeder: Feeder, walker: Walker, run: Run) {
    this.feeder = feeder;
    this.walker = walker;
    this.run = run;
    this.unmodelled = feeder.weights.voltageDeviation > 0;
  }

  /** Goes from a configuration to the nearest local minimum. */
  *settle(closed: Uint8Array): Work {
    const { walker } = this;
    yield* walker.load(closed);
    yield* walker.trim();
    walker.region.selectAll();
    yield* walker.descend(this.unmodelled);
    walker.offer();
  }

  *polish(start: EdgeList): Work {
    const { walker } = this;
    const { edgeCount } = this.feeder.graph;
    const earlier = this.run.best.tree.toMask(edgeCount);
    yield* this.settle(start.toMask(edgeCount));
    yield* walker.load(walker.tree.closed);
    yield* this.perturb();
    yield* this.graftOnto(earlier);
    yield* this.perturb();
  }

  private get unguided(): boolean {
    return this.unmodelled || this.walker.constrained;
  }

  private *perturb(): Work {
    const { walker } = this;
    const { tree, ledger } = walker;
    const rounds = Math.max(ROUNDS.least, ROUNDS.perTie * tree.ties.length);
    for (let round = 0; round < rounds * (this.unguided ? ROUNDS.unguidedFactor : 1); round++) {
      const { objective, violation } = ledger;
      tree.save();
      const slack = this.shake();
      if (walker.isDue()) yield;
      if (tree.unsaved.list() === 0) continue;
      yield* walker.trim();
      ledger.update();
      walker.constrained ||= ledger.violation > 0 && ledger.objective < objective && slack < Infinity;
      walker.constrained ||= violation > 0;
      if (violation > 0 || ledger.objective < objective + slack) yield* walker.descend(slack === Infinity);
      walker.keepIfBetter(objective, violation);
    }
    walker.offer();
  }

  /** Anneals a region or kicks it at random. Returns how much of a rise in cost a descent might still undo. */
  private shake(): number {
    const { tree, region } = this.walker;
    const { random } = this.run;
    const kicks = random.next() < (this.unguided ? KICKED.unguided : KICKED.guided);
    region.selectNear(this.pickTie(), 2 + random.below(kicks ? LARGEST_REGION.kicked : LARGEST_REGION.annealed));
    region.shuffle(random);
    let scale = 0;
    for (let i = 0; i < region.size; i++) {
      tree.price(region.tie(i));
      scale += tree.loopCost / region.size;
    }
    if (kicks) {
      for (let left = 1 + random.below(MOST_KICKS); left > 0; left--) {
        redraw(tree, region.tie(random.below(region.size)), random.next() < 0.5 ? Infinity : scale, 0, random);
      }
      return Infinity;
    }
    const hottest = scale * HEAT.least * (HEAT.most / HEAT.least) ** random.next();
    const toll = this.feeder.maxSwitching < Infinity ? hottest * random.next() : 0;
    anneal(tree, region, { hottest, cooling: COOLING, sweeps: SWEEPS, toll }, random);
    return this.unmodelled ? Infinity : MODEL_ERROR * scale;
  }

  /** Any tie; while a limit is broken, most likely one that could mend it. */
  private pickTie(): number {
    const { walker } = this;
    const { ties } = walker.tree;
    for (let left = walker.ledger.excess > 0 ? ties.length : 0; ; left--) {
      const tie = ties[this.run.random.below(ties.length)];
      if (left === 0 || walker.isStrained(tie)) return tie;
    }
  }

  /**
   * Goes back to `base` and takes over those parts of the present configuration that improve it. The differences fall
   * into groups, joined by the loops that they share, and each group can be switched without the others.
   */
  private *graftOnto(base: Uint8Array): Work {
    const { walker } = this;
    const { tree, ledger } = walker;
    const donor = tree.closed.slice();
    const reached = { objective: ledger.objective, violation: ledger.violation };
    tree.load(base);
    const gained = tree.ties.filter((tie) => donor[tie]);
    const sets = new UnionFind(donor.length);
    for (const tie of gained) {
      tree.trace(tie);
      for (let i = 0; i < tree.length; i++) if (!donor[tree.branchAt(i)]) sets.union(tie, tree.branchAt(i));
    }
    ledger.update();
    for (const group of new Set(gained.map((tie) => sets.find(tie)))) {
      const { objective, violation } = ledger;
      tree.save();
      for (const tie of gained.filter((member) => sets.find(member) === group)) {
        tree.trace(tie);
        let index = 0;
        while (donor[tree.branchAt(index)]) index++;
        tree.exchange(index);
      }
      walker.keepIfBetter(objective, violation);
      if (walker.isDue()) yield;
    }
    if (beats(reached, ledger.objective, ledger.violation)) yield* walker.load(donor);
  }
}
