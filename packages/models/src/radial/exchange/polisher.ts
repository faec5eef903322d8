import { EdgeList, type Run, type Work } from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import type { Choices } from "../choices.js";
import type { CurrentModel } from "../current-model.js";
import type { Feeder } from "../feeder.js";
import { anneal, redraw } from "./annealing.js";
import { ExchangeTree } from "./exchange-tree.js";
import { beats, Ledger } from "./ledger.js";
import { Region } from "./region.js";

const WORK_PER_YIELD = 100_000;
/** Offering costs a power flow of the whole feeder, so it waits for this much other work at each bus. */
const WORK_PER_OFFER = 200;
const ROUNDS_PER_TIE = 1;
const LEAST_ROUNDS = 20;
const LARGEST_REGION = { annealed: 60, kicked: 12 };
/** An annealing's first temperature lies in this range, as a share of the cost of the region's mean loop. */
const HEAT = { least: 0.005, most: 0.2 };
const COOLING = 0.1;
const SWEEPS = 30;
/** How far the current model may be wrong about an exchange, as a share of its loop's cost. */
const MODEL_ERROR = 0.01;
/** How many exchanges of a loop get a power flow: where the current model tells the whole story, and elsewhere. */
const BREADTH = { guided: 2, unguided: 6 };
/** The share of the rounds that kick at random instead of annealing. */
const KICKED = { guided: 0.2, unguided: 0.6 };
const MOST_KICKS = 4;

/** Local search by branch exchange. The current model proposes; only the AC power flow accepts. */
export class Polisher {
  private readonly feeder: Feeder;
  private readonly model: CurrentModel;
  private readonly run: Run;
  private readonly tree: ExchangeTree;
  private readonly ledger: Ledger;
  private readonly region: Region;
  private readonly offered: EdgeList;
  private readonly candidates = new Int32Array(BREADTH.unguided);
  /** Whether the objective has a part that the current model lacks. */
  private readonly unguided: boolean;
  /** Whether a limit or the cap has stood in the way of a cheaper configuration. */
  private constrained = false;
  private yielded = 0;
  private lastOffer = 0;

  constructor(feeder: Feeder, choices: Choices, model: CurrentModel, run: Run) {
    this.feeder = feeder;
    this.model = model;
    this.run = run;
    this.tree = new ExchangeTree(feeder, choices, model);
    this.ledger = new Ledger(feeder, this.tree);
    this.region = new Region(feeder, choices, this.tree);
    this.offered = new EdgeList(feeder.graph.edgeCount);
    this.unguided = feeder.weights.voltageDeviation > 0;
  }

  *polish(start: EdgeList): Work {
    const { tree, region, run } = this;
    const { edgeCount } = this.feeder.graph;
    const earlier = run.best.tree.toMask(edgeCount);
    yield* this.load(start.toMask(edgeCount));
    yield* this.trim();
    region.selectAll();
    yield* this.descend(this.unguided, true);
    this.offer();
    yield* this.load(tree.closed);
    const rounds = Math.max(LEAST_ROUNDS, ROUNDS_PER_TIE * tree.ties.length);
    yield* this.perturb(rounds);
    yield* this.graftOnto(earlier);
    yield* this.perturb(rounds);
    this.offer();
  }

  private *load(closed: Uint8Array): Work {
    this.model.calibrate(closed);
    yield;
    this.tree.load(closed);
    this.ledger.update();
    yield;
  }

  /** Shakes one region after another, and keeps what the power flow finds better. */
  private *perturb(rounds: number): Work {
    const { tree, ledger } = this;
    for (let round = 0; round < rounds; round++) {
      const { objective, violation } = ledger;
      tree.save();
      const slack = this.shake();
      if (this.isDue()) yield;
      if (tree.unsaved.list() === 0) continue;
      yield* this.trim();
      ledger.update();
      this.constrained ||= ledger.violation > 0;
      if (violation > 0 || ledger.objective < objective + slack) yield* this.descend(slack === Infinity, false);
      if (beats(ledger, objective, violation)) this.offerNowAndThen();
      else this.rollBack();
    }
  }

  /** Anneals a region or kicks it at random. Returns how much of a rise in cost a descent might still undo. */
  private shake(): number {
    const { tree, region, ledger } = this;
    const { random } = this.run;
    const anyTie = () => tree.ties[random.below(tree.ties.length)];
    let centre = anyTie();
    for (let i = 0; ledger.excess > 0 && i < tree.ties.length && !this.isStrained(centre); i++) centre = anyTie();
    const kicks = random.next() < (this.constrained || this.unguided ? KICKED.unguided : KICKED.guided);
    region.selectNear(centre, 2 + random.below(kicks ? LARGEST_REGION.kicked : LARGEST_REGION.annealed));
    region.shuffle(random);
    let scale = 0;
    for (let i = 0; i < region.size; i++) {
      tree.price(region.tie(i));
      scale += tree.loopCost / region.size;
    }
    const heat = scale * HEAT.least * (HEAT.most / HEAT.least) ** random.next();
    if (kicks) {
      for (let left = 1 + random.below(MOST_KICKS); left > 0; left--) {
        redraw(tree, region.tie(random.below(region.size)), random.next() < 0.5 ? Infinity : scale, 0, random);
      }
      return Infinity;
    }
    const toll = this.feeder.maxSwitching < Infinity ? heat * random.next() : 0;
    anneal(tree, region, { hottest: heat, cooling: COOLING, sweeps: SWEEPS, toll }, random);
    return this.unguided ? Infinity : MODEL_ERROR * scale;
  }

  /** Takes back the least useful switching operations until the cap is met. */
  private *trim(): Work {
    const { tree, region } = this;
    const { present, maxSwitching } = this.feeder;
    while (tree.operations > maxSwitching) {
      this.constrained = true;
      let [least, close, open] = [Infinity, -1, -1];
      for (const tie of tree.ties) {
        if (!present[tie]) continue;
        tree.price(tie);
        for (let i = 0; i < tree.length; i++) {
          if (tree.operationsAdded(i) < 0 && tree.delta[i] < least)
            [least, close, open] = [tree.delta[i], tie, tree.branchAt(i)];
        }
      }
      if (close < 0) return;
      tree.swap(close, open);
      region.add(tree.slotOf[open]);
      if (this.isDue()) yield;
    }
  }

  /** Exchanges within the region for as long as the power flow finds one better. */
  private *descend(wide: boolean, offering: boolean): Work {
    const { tree, ledger, region, candidates } = this;
    ledger.update();
    for (let position = 0, settled = 0; settled < region.size; position = (position + 1) % region.size) {
      const { objective, violation } = ledger;
      const tie = region.tie(position);
      const count = this.shortlist(tie, wide || (ledger.excess > 0 && this.isStrained(tie)));
      settled++;
      for (let i = 0; i < count && !tree.closed[tie]; i++) {
        tree.swap(tie, candidates[i]);
        ledger.update();
        if (!beats(ledger, objective, violation)) tree.swap(candidates[i], tie);
        if (this.isDue()) yield;
      }
      ledger.update();
      if (!tree.closed[tie]) continue;
      settled = 0;
      if (offering) this.offerNowAndThen();
    }
  }

  /** Puts in `candidates` the branches of the tie's loop that deserve a power flow, the likeliest first. */
  private shortlist(tie: number, wide: boolean): number {
    const { tree, candidates } = this;
    tree.price(tie);
    const { delta, length } = tree;
    const allowed = this.feeder.maxSwitching - tree.operations;
    const most = wide || this.constrained ? BREADTH.unguided : BREADTH.guided;
    let count = 0;
    for (; count < most; count++) {
      let best = -1;
      let least = wide ? Infinity : MODEL_ERROR * tree.loopCost;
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

  /**
   * Goes back to `base` and takes over those parts of the present configuration that improve it. The differences fall
   * into groups, joined by the loops that they share, and each group can be switched without the others.
   */
  private *graftOnto(base: Uint8Array): Work {
    const { tree, ledger } = this;
    const donor = tree.closed.slice();
    this.offer();
    tree.load(base);
    const gained = tree.ties.filter((tie) => donor[tie]);
    const sets = new UnionFind(donor.length);
    for (const tie of gained) {
      tree.trace(tie);
      for (let i = 0; i < tree.length; i++) if (!donor[tree.branchAt(i)]) sets.union(tie, tree.branchAt(i));
    }
    for (const group of new Set(gained.map((tie) => sets.find(tie)))) {
      ledger.update();
      const { objective, violation } = ledger;
      tree.save();
      for (const tie of gained.filter((member) => sets.find(member) === group)) {
        tree.trace(tie);
        let index = 0;
        while (donor[tree.branchAt(index)]) index++;
        tree.exchange(index);
      }
      ledger.update();
      if (!beats(ledger, objective, violation)) this.rollBack();
      if (this.isDue()) yield;
    }
  }

  private isStrained(tie: number): boolean {
    const { tail, head } = this.feeder.graph;
    return this.ledger.isStrained(tail[tie]) || this.ledger.isStrained(head[tie]);
  }

  private rollBack(): void {
    this.tree.rollBack();
    this.ledger.update();
  }

  private offer(): void {
    this.lastOffer = this.tree.work;
    this.offered.assignMask(this.tree.closed);
    this.run.offer(this.offered);
  }

  private offerNowAndThen(): void {
    if (this.tree.work - this.lastOffer >= WORK_PER_OFFER * this.feeder.graph.nodeCount) this.offer();
  }

  private isDue(): boolean {
    if (this.tree.work - this.yielded < WORK_PER_YIELD) return false;
    this.yielded = this.tree.work;
    return true;
  }
}
