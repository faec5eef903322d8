import { EdgeList, type Evaluation, type Run, type Work } from "@tree-admm/core";
import { AdaptivePenalty, geometricCooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import type { ZoneForest } from "./zone-forest.js";
import { ZoneMoves } from "./zone-moves.js";

const { restoration: RESTORATION, work: WORK } = PARAMETERS;

/**
 * Simulated annealing for the most load served and, on request, the fewest operations. Its energy counts the load left
 * dark in units of a mean zone's; the limits and the cap have adaptive penalties, and every state has its power flow.
 */
export class Restorer {
  private readonly feeder: Feeder;
  private readonly forest: ZoneForest;
  private readonly run: Run;
  private readonly moves: ZoneMoves;
  private readonly penalty = new AdaptivePenalty(2, RESTORATION.penalty);
  /** How far the limits and the cap are passed. */
  private readonly excess = new Float64Array(2);
  private readonly meanWorth: number;
  /** The best feasible state of this annealing. */
  private best: Evaluation = { objective: Infinity, violation: Infinity };
  private readonly bestClosed: Uint8Array;
  private offered = true;
  private sheddings = 0;
  private lastYield = 0;

  constructor(feeder: Feeder, forest: ZoneForest, run: Run) {
    this.feeder = feeder;
    this.forest = forest;
    this.run = run;
    this.moves = new ZoneMoves(forest, run.random, feeder.restoring);
    this.meanWorth = feeder.totalWorth / forest.feed.length || 1;
    this.bestClosed = new Uint8Array(feeder.graph.edgeCount);
  }

  /** `sheds` says that load is left dark so far. Operations then count for little, and each annealing is longer than the last. */
  *anneal(start: Uint8Array, sheds: boolean): Work {
    const { feeder, forest, moves, penalty, excess } = this;
    const { random } = this.run;
    const between = ({ least, most }: { least: number; most: number }) => least * (most / least) ** random.next();
    forest.load(start);
    this.best = { objective: Infinity, violation: Infinity };
    this.evaluate();
    const near = this.linksNearTrouble();
    const { least, perLink, growth, longest } = RESTORATION.steps;
    const length = sheds ? Math.min(longest, 1 + growth * this.sheddings++) : 1;
    const steps = Math.round(length * Math.max(least, perLink * near.length));
    const cooling = geometricCooling(between(RESTORATION.temperature), RESTORATION.temperature.last);
    const perOperation = feeder.fewestOperations
      ? between(RESTORATION[sheds ? "operationCostWhileShedding" : "operationCost"])
      : 0;
    const perCost = (RESTORATION.lossWeight * forest.feed.length) / (forest.exact.objective || Infinity);
    const switching = () => perOperation * forest.operations - forest.served / this.meanWorth;
    const flow = (temperature: number, objective: number) => temperature * perCost * objective + penalty.of(excess);
    penalty.reset(1);
    let { objective } = forest.exact;
    const tryMove = (temperature: number): number => {
      const before = switching();
      if (!moves.tryAmong(near)) return 1;
      const limits = excess[0];
      const cap = excess[1];
      // What the power flow's terms may come to. Most moves that shed load fail on that without one.
      const room = before - switching() + metropolisThreshold(temperature, random) + flow(temperature, objective);
      const promising = room >= temperature * (perCost * objective - RESTORATION.lossGain);
      if (promising) this.evaluate();
      if (promising && flow(temperature, forest.exact.objective) <= room) ({ objective } = forest.exact);
      else {
        moves.undo();
        excess[0] = limits;
        excess[1] = cap;
      }
      penalty.update(excess);
      return 1;
    };
    const annealing = runAnnealing(tryMove, { steps, cooling, stepsPerYield: 1 });
    if (near.length > 0) for (const _ of annealing) if (this.isDue()) yield;
    if (this.best.violation === 0) yield* this.fill(near);
    this.offer();
  }

  /** From the best state, picks up every zone that still fits: the annealing hardly feels the smallest loads. */
  private *fill(near: readonly number[]): Work {
    const { forest, moves } = this;
    forest.load(this.bestClosed);
    for (let grown = true; grown; ) {
      grown = false;
      for (const link of near) {
        for (const most of [Infinity, 1]) {
          if (forest.isFed(forest.tail[link]) === forest.isFed(forest.head[link])) break;
          moves.pickUp(link, most);
          if (this.evaluate()) grown = true;
          else moves.undo();
          if (this.isDue()) yield;
        }
      }
    }
  }

  /** Returns whether the state is the best so far. */
  private evaluate(): boolean {
    const { exact, operations, closed } = this.forest;
    exact.update();
    this.excess[0] = exact.excess * RESTORATION.perExcess;
    this.excess[1] = Math.max(0, operations - this.feeder.maxSwitching);
    if (exact.violation > 0 || exact.compareTo(this.best) >= 0) return false;
    this.best = exact.snapshot();
    this.bestClosed.set(closed);
    this.offered = exact.compareTo(this.run.best) >= 0;
    return true;
  }

  /** The links nearest to the zones that are dark, break a limit or are fed in a new way; not by way of the sources. */
  private linksNearTrouble(): number[] {
    const { forest } = this;
    const { start, edge, node } = forest.adjacent;
    const zones = [...forest.feed.keys()].slice(1);
    const troubled = (zone: number) =>
      !forest.isFed(zone) ||
      forest.exact.isViolated(forest.bus[zone]) ||
      (this.feeder.fewestOperations && !forest.isPresent(forest.feed[zone]));
    const reached = new Set(zones.length > RESTORATION.reach ? zones.filter(troubled) : zones);
    const most = reached.size + RESTORATION.reach;
    const links = new Set<number>();
    for (const zone of reached) {
      for (let slot = start[zone]; slot < start[zone + 1]; slot++) {
        links.add(edge[slot]);
        if (node[slot] !== 0 && reached.size < most) reached.add(node[slot]);
      }
    }
    return [...links];
  }

  private offer(): void {
    if (this.offered) return;
    const tree = new EdgeList(this.bestClosed.length);
    tree.assignMask(this.bestClosed);
    this.run.offer(tree);
    this.offered = true;
  }

  /** Whether it is time to yield. The search may end there, so the best state is offered first. */
  private isDue(): boolean {
    if (this.forest.work - this.lastYield < WORK.perYield) return false;
    this.lastYield = this.forest.work;
    this.offer();
    return true;
  }
}
