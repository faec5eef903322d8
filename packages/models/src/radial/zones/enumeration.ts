import { compareEvaluations, EdgeList, type Evaluation, type Run, type Work } from "@tree-admm/core";
import { isMonotone } from "../bound/monotonicity.js";
import { createEvaluator } from "../evaluation/evaluator.js";
import { shortfallOf } from "../evaluation/objective.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { beyondReach } from "../restoration/upward-feeding.js";
import { DARK, type ZoneForest } from "./zone-forest.js";

/** The running sums of the incremental evaluation are trusted to this share. */
const ROUNDING = 1e-7;

/**
 * Branch and bound over all radial configurations. The fed zones grow from the sources: a link from a fed zone to a
 * dark one is either closed or barred for good, so every configuration is reached once. A node is cut off by the load
 * that can still be reached, by the operations that this takes and, where more load only makes things worse, by its own
 * power flow.
 */
export class Enumeration {
  /** Once `search` has ended: the least objective at the best shortfall, with banks opened in part too. */
  bound = -Infinity;
  private readonly feeder: Feeder;
  private readonly forest: ZoneForest;
  private readonly run: Run;
  private readonly barred: Uint8Array;
  private readonly reached: Uint8Array;
  private readonly stack: Int32Array;
  private readonly ties: Int32Array;
  private readonly offered: EdgeList;
  /** The worth of the buses that no link leads to, if they are fed. */
  private readonly fedAnyway: number;
  /** What `lookAhead` found. `stranded` says that a zone that must stay fed is out of reach. */
  private readonly ahead = { worth: 0, opened: 0, islands: 0, stranded: false };
  private monotone: boolean;
  private lastYield = 0;
  /** In the second pass: the banks' branches that can be opened singly, and the best configuration that does so. */
  private singles: readonly number[] = [];
  private partial: (Evaluation & { tree: EdgeList }) | null = null;
  private evaluate: ((tree: EdgeList) => Evaluation) | undefined;

  /** The forest must have every zone dark, and belongs to this search. */
  constructor(feeder: Feeder, forest: ZoneForest, run: Run) {
    this.feeder = feeder;
    this.forest = forest;
    this.run = run;
    this.barred = new Uint8Array(forest.links.length);
    const dark = beyondReach(feeder);
    const isDark = (zone: number) => dark[forest.bus[zone]] === 1;
    for (const link of forest.links.keys())
      this.barred[link] = Number(isDark(forest.tail[link]) || isDark(forest.head[link]));
    this.reached = new Uint8Array(forest.feed.length);
    this.stack = new Int32Array(forest.feed.length);
    this.ties = new Int32Array(2 * forest.links.length);
    this.offered = new EdgeList(feeder.graph.edgeCount);
    this.monotone = isMonotone(feeder);
    forest.exact.update();
    this.fedAnyway = forest.exact.served - forest.worth[0];
  }

  /** Yields about every millisecond, and can be left and taken up again. */
  *search(): Work {
    const { banks, switchable } = this.feeder;
    const { run } = this;
    yield* this.visit();
    const banked = new Set([...banks.next.entries()].flatMap((pair) => (pair[1] < 0 ? [] : pair)));
    this.singles = [...banked].filter((e) => switchable[e]);
    this.monotone = false;
    if (this.singles.length > 0) yield* this.visit();
    const { partial } = this;
    const rank = partial ? compareEvaluations({ ...partial, objective: run.best.objective }, run.best) : 1;
    // A bank is opened in part only where that meets the limits or serves more.
    if (partial && rank < 0) run.offer(partial.tree);
    this.bound = Math.min(run.best.objective, partial && rank <= 0 ? partial.objective : Infinity);
  }

  private *visit(): Work {
    const { forest } = this;
    if (this.isDue()) yield;
    const link = this.lookAhead();
    if (this.isHopeless()) return;
    if (link < 0) return yield* this.visitLeaf();
    const zone = forest.isFed(forest.tail[link]) ? forest.head[link] : forest.tail[link];
    forest.setFeed(zone, link);
    yield* this.visit();
    forest.setFeed(zone, DARK);
    this.barred[link] = 1;
    yield* this.visit();
    this.barred[link] = 0;
  }

  /**
   * Walks the dark zones that can still be reached, island by island of links that are closed at present. Returns the
   * link to decide next, one of those if there is any, or −1.
   */
  private lookAhead(): number {
    const { forest, barred, reached, stack, ties, ahead } = this;
    const { start, edge, node } = forest.adjacent;
    const { size } = this.feeder.banks;
    let next = -1;
    let height = 0;
    let tieCount = 0;
    for (let zone = 0; zone < reached.length; zone++) {
      reached[zone] = Number(forest.isFed(zone));
      if (reached[zone]) stack[height++] = zone;
    }
    ahead.worth = this.fedAnyway;
    ahead.opened = 0;
    ahead.islands = 0;
    // An island counts once it turns out to hold some worth.
    let uncounted = false;
    while (height > 0) {
      const zone = stack[--height];
      ahead.worth += forest.worth[zone];
      if (uncounted && forest.worth[zone] > 0) {
        ahead.islands++;
        uncounted = false;
      }
      for (let slot = start[zone]; slot < start[zone + 1]; slot++) {
        const link = edge[slot];
        if (barred[link] || forest.isFed(node[slot])) continue;
        const present = forest.isPresent(link);
        if (forest.isFed(zone) && present) ahead.opened += size[forest.links[link]];
        if (forest.isFed(zone) && (next < 0 || (present && !forest.isPresent(next)))) next = link;
        if (!present) ties[tieCount++] = node[slot];
        if (!present || reached[node[slot]]) continue;
        reached[node[slot]] = 1;
        stack[height++] = node[slot];
      }
      while (height === 0 && tieCount > 0) {
        const beyond = ties[--tieCount];
        if (reached[beyond]) continue;
        reached[beyond] = 1;
        stack[height++] = beyond;
        uncounted = true;
      }
    }
    ahead.stranded = false;
    for (let zone = 0; zone < reached.length; zone++) ahead.stranded ||= forest.staysFed[zone] > reached[zone];
    forest.work += reached.length;
    return next;
  }

  private isHopeless(): boolean {
    const { feeder, forest, ahead } = this;
    const { best } = this.run;
    if (ahead.stranded || (!feeder.restoring && ahead.worth < feeder.totalWorth)) return true;
    // The links that border on dark zones may yet be closed again, and each island takes one operation to be fed.
    const spent = forest.operations - ahead.opened;
    const toBeat = best.feasible ? (best.shortfall ?? 0) : Infinity;
    const mustFeedAll = !feeder.restoring || shortfallOf(feeder, ahead.worth - 1, 0) > toBeat;
    if (spent + (mustFeedAll ? ahead.islands : 0) > feeder.maxSwitching) return true;
    const least = shortfallOf(feeder, ahead.worth, spent + ahead.islands);
    if (least > toBeat) return true;
    if (!this.monotone) return false;
    forest.exact.update();
    return forest.exact.excess > 0 || (least === toBeat && forest.exact.objective > (1 + ROUNDING) * best.objective);
  }

  private *visitLeaf(): Work {
    const { forest, offered, run } = this;
    if (this.singles.length > 0) return yield* this.openInPart(forest.closed.slice(), 0);
    forest.exact.update();
    if (forest.exact.violation > 0 || compareEvaluations(forest.exact, run.best, ROUNDING) > 0) return;
    offered.assignMask(forest.closed);
    run.offer(offered);
    forest.work += PARAMETERS.work.powerFlow * this.feeder.graph.nodeCount;
  }

  /** Evaluates each way to open further `singles`, from `first` on, that leaves every bank a branch. */
  private *openInPart(closed: Uint8Array, first: number): Work {
    const { feeder, singles, offered } = this;
    const { tail, head } = feeder.graph;
    this.evaluate ??= createEvaluator(feeder);
    for (let i = first; i < singles.length; i++) {
      const e = singles[i];
      if (!closed[e]) continue;
      closed[e] = 0;
      const { start, edge, node } = feeder.adjacent;
      let joined = false;
      for (let at = start[tail[e]]; at < start[tail[e] + 1]; at++)
        joined ||= node[at] === head[e] && closed[edge[at]] > 0;
      if (joined) {
        offered.assignMask(closed);
        const found = this.evaluate(offered);
        if (found.violation === 0 && (!this.partial || compareEvaluations(found, this.partial) < 0))
          this.partial = { ...found, tree: EdgeList.of(offered.sorted()) };
        this.forest.work += PARAMETERS.work.powerFlow * feeder.graph.nodeCount * feeder.scenarios.length;
        if (this.isDue()) yield;
        yield* this.openInPart(closed, i + 1);
      }
      closed[e] = 1;
    }
  }

  private isDue(): boolean {
    if (this.forest.work - this.lastYield < PARAMETERS.enumeration.workPerYield) return false;
    this.lastYield = this.forest.work;
    return true;
  }
}
