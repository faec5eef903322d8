import { EdgeList, type Random, type Work } from "@tree-admm/core";
import { type Cooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import type { LevelArcs } from "./level-arcs.js";

const TUNING = {
  /** The share of moves that exchange two nodes' levels. All but `farShare` of them pick among a node's nearest. */
  swapShare: 0.25,
  nearest: 10,
  farShare: 0.1,
  /** What drawing a move costs. */
  stepsPerMove: 16,
  /** A run ends in a descent, for a tree that no single move improves: this share of its steps, up to `most`. */
  quench: { share: 1 / 32, most: 100_000 },
};

/** Where the annealing draws its numbers, and what receives each best tree so far. A `Run` will do. */
interface Caller {
  readonly random: Random;
  offer(tree: EdgeList): unknown;
}

/**
 * Annealing over the nodes' levels. Given those, the best tree hangs each node from its cheapest shallower neighbour.
 * A node's level matters only to the heads of its active arcs: those that are in use, or cheaper than the one in use.
 * A node has few of them however dense the graph, so a move takes about constant time.
 */
export class LevelAnnealing {
  /** The present state. */
  readonly level: Int32Array;
  private readonly arcs: LevelArcs;
  private readonly tree: EdgeList;
  /** Each node's arc, or −1 on level 0. */
  private readonly parent: Int32Array;
  private readonly bestParent: Int32Array;
  /** Node v's active leaving arcs are the entries from `firstActive[v]` up to `endActive[v]`. */
  private readonly active: Int32Array;
  private readonly firstActive: Int32Array;
  private readonly endActive: Int32Array;
  /** A node's entering arcs below this one are active. */
  private readonly activeBelow: Int32Array;
  /** The nodes whose arcs the present move changed, with their old ones. */
  private readonly undoNode: Int32Array;
  private readonly undoArc: Int32Array;
  private undoCount = 0;
  private steps = 0;
  /** The change in cost since the start, now and at the best state. */
  private present = 0.5;
  private least = 0.5;
  /** The present move's change so far, and the most that it may come to. Arguments and results would be boxed. */
  private change = 0.5;
  private most = 0.5;
  private temperature = 0.5;

  constructor(arcs: LevelArcs) {
    const { nodeCount, leaving } = arcs;
    this.arcs = arcs;
    this.tree = new EdgeList(nodeCount);
    this.level = new Int32Array(nodeCount);
    this.parent = new Int32Array(nodeCount);
    this.bestParent = new Int32Array(nodeCount);
    this.active = new Int32Array(leaving.edge.length);
    this.firstActive = leaving.start;
    this.endActive = new Int32Array(nodeCount + 1);
    this.activeBelow = new Int32Array(nodeCount + 1);
    this.undoNode = new Int32Array(2 * nodeCount);
    this.undoArc = new Int32Array(2 * nodeCount);
  }

  /** Starts from the levels of a feasible tree. */
  *anneal(levels: Int32Array, steps: number, cooling: Cooling, caller: Caller): Work {
    const { arcs, level, parent, bestParent, tree } = this;
    level.set(levels);
    this.endActive.set(this.firstActive);
    this.activeBelow.set(arcs.start);
    for (let v = 0; v < level.length; v++) {
      parent[v] = arcs.cheapestParent(level, v);
      if (parent[v] < 0 && level[v] > 0) return;
      this.activate(v);
    }
    bestParent.set(parent);
    this.present = 0;
    this.least = 0;
    let offered = Infinity;
    const report = (): void => {
      if (this.least >= offered) return;
      tree.length = 0;
      for (const arc of bestParent) if (arc >= 0) tree.push(arcs.edge[arc]);
      caller.offer(tree);
      offered = this.least;
    };
    const quenchSteps = Math.min(TUNING.quench.share * steps, TUNING.quench.most);
    const schedule = { steps: steps - quenchSteps, quenchSteps, cooling, report };
    yield* runAnnealing((temperature, length) => this.run(length, temperature, caller.random), schedule);
  }

  private run(steps: number, temperature: number, random: Random): number {
    this.temperature = temperature;
    for (this.steps = 0; this.steps < steps; this.steps += TUNING.stepsPerMove) {
      this.tryMove(random.below(this.level.length), random);
      if (this.present >= this.least) continue;
      this.least = this.present;
      this.bestParent.set(this.parent);
    }
    return this.steps;
  }

  private tryMove(v: number, random: Random): void {
    const { level, arcs } = this;
    const { shallowest, centreLevels, deepest, start } = arcs;
    const { swapShare, nearest, farShare } = TUNING;
    const degree = start[v + 1] - start[v];
    if (degree === 0) return;
    const old = level[v];
    const draw = random.next();
    if (old < centreLevels || draw < swapShare) {
      const among = draw < swapShare * farShare ? degree : Math.min(degree, nearest);
      const other = arcs.tail[start[v] + random.below(among)];
      const wanted = level[other];
      if (wanted === old || wanted < shallowest[v] || old < shallowest[other] || start[other] === start[other + 1])
        return;
      if (wanted < old) this.tryLevels(v, wanted, other, old, random);
      else this.tryLevels(other, old, v, wanted, random);
      return;
    }
    const first = Math.max(shallowest[v], centreLevels);
    let wanted = first + random.below(deepest - first);
    if (wanted >= old) wanted++;
    if (wanted > deepest) return;
    if (wanted < old) this.tryLevels(v, wanted, -1, old, random);
    else this.tryLevels(-1, old, v, wanted, random);
  }

  /** One node rises from the level `low` to `high`, and another sinks from `high` to `low`. Either may be −1. */
  private tryLevels(rising: number, high: number, sinking: number, low: number, random: Random): void {
    const { level, parent, undoNode, undoArc } = this;
    const { cost, start } = this.arcs;
    const threshold = metropolisThreshold(this.temperature, random);
    const mostSaved = rising >= 0 && sinking >= 0 && high > 0 ? cost[parent[sinking]] - cost[start[sinking]] : 0;
    this.undoCount = 0;
    this.change = 0;
    // The node that rises goes first, so that the other's children find it at once.
    this.most = threshold + mostSaved;
    let possible = rising < 0 || this.rise(rising, high);
    this.most = threshold;
    possible &&= sinking < 0 || this.sink(sinking, low);
    if (possible) {
      this.present += this.change;
      for (let i = 0; i < this.undoCount; i++) this.activate(undoNode[i]);
      return;
    }
    if (rising >= 0) level[rising] = low;
    if (sinking >= 0) level[sinking] = high;
    for (let i = this.undoCount - 1; i >= 0; i--) parent[undoNode[i]] = undoArc[i];
  }

  /** These two take their gains first, and return false as soon as the change exceeds the most that is allowed. */
  private rise(v: number, wanted: number): boolean {
    const { level, parent, active } = this;
    const { head } = this.arcs;
    level[v] = wanted;
    for (let slot = this.firstActive[v], end = this.endActive[v]; slot < end; slot++) {
      const arc = active[slot];
      if (level[head[arc]] > wanted && arc < parent[head[arc]]) this.setParent(head[arc], arc);
    }
    this.steps += this.endActive[v] - this.firstActive[v];
    if (wanted === 0) this.setParent(v, -1);
    return wanted === 0 || this.reparent(v, parent[v]);
  }

  private sink(v: number, wanted: number): boolean {
    const { level, parent, active } = this;
    const { head, start } = this.arcs;
    level[v] = wanted;
    let possible = this.reparent(v, start[v]);
    for (let slot = this.firstActive[v], end = this.endActive[v]; slot < end && possible; slot++) {
      const arc = active[slot];
      if (parent[head[arc]] === arc && level[head[arc]] <= wanted) possible = this.reparent(head[arc], arc + 1);
    }
    this.steps += this.endActive[v] - this.firstActive[v];
    return possible;
  }

  /** Gives the node its cheapest arc from a shallower level, looking from `first` on, if the change allows. */
  private reparent(v: number, first: number): boolean {
    const { level } = this;
    const { tail, cost, start } = this.arcs;
    const dearest = this.most - this.change + (this.parent[v] < 0 ? 0 : cost[this.parent[v]]);
    const end = start[v + 1];
    const own = level[v];
    let arc = first;
    while (arc < end && level[tail[arc]] >= own && cost[arc] <= dearest) arc++;
    this.steps += (arc - first) >> 1;
    if (arc === end || cost[arc] > dearest) return false;
    if (arc !== this.parent[v]) this.setParent(v, arc);
    return true;
  }

  private setParent(v: number, arc: number): void {
    const { cost } = this.arcs;
    const old = this.parent[v];
    this.undoNode[this.undoCount] = v;
    this.undoArc[this.undoCount++] = old;
    this.parent[v] = arc;
    this.change += (arc < 0 ? 0 : cost[arc]) - (old < 0 ? 0 : cost[old]);
  }

  /** Brings the lists of active arcs in line with the node's arc. */
  private activate(v: number): void {
    const { active, endActive, activeBelow } = this;
    const { tail, start } = this.arcs;
    const wanted = Math.max(start[v], this.parent[v] + 1);
    for (let arc = activeBelow[v]; arc < wanted; arc++) active[endActive[tail[arc]]++] = arc;
    for (let arc = wanted; arc < activeBelow[v]; arc++) {
      const last = --endActive[tail[arc]];
      let slot = last;
      while (active[slot] !== arc) slot--;
      active[slot] = active[last];
    }
    this.steps += Math.abs(wanted - activeBelow[v]);
    activeBelow[v] = wanted;
  }
}
