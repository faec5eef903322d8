import type { Random, Work } from "@tree-admm/core";
import { AdaptivePenalty, geometricCooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import { meanLoad, tolerated } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";
import { ComponentTree } from "./component-tree.js";
import { PARAMETERS } from "./parameters.js";
import { Partition } from "./partition.js";
import type { Region } from "./region.js";
import { typicalSpread } from "./weights.js";

/** What leaves a component: nothing, one node, that node's subtree, or all but that subtree. */
const NOTHING = 0;
const NODE = 1;
const SUBTREE = 2;
const COMPLEMENT = 3;
const TUNING = PARAMETERS.annealing;
/** A leg that is never set, so that it hands nothing on. */
const NO_LEG = TUNING.mostLegs;
/** A tree must be this many units cheaper to count as better, which rounding is not. */
const ROUNDING = 1e-9;

/**
 * Annealing over ejection chains, after Ahuja, Orlin and Sharma's multi-exchange: each of several components hands a part
 * to the next, and is rebuilt as a minimum tree. With two components that is a swap or, if one part is empty, a shift.
 * Limits may be broken on the way, at a penalty that adapts.
 */
export class PartitionAnnealing {
  /** The cheapest tree within the limits so far, as each node's parent. */
  readonly bestParent: Int32Array;
  bestCost = Infinity;
  readonly partition: Partition;
  /** A typical difference between costs. */
  readonly unit: number;
  readonly region: Region;
  private readonly random: Random;
  private readonly tree: ComponentTree;
  private readonly neighbours: Int32Array;
  /** The most that any root edge carries, and the excess of one unit of load more. */
  private readonly capacity: number;
  private readonly perLoad: number;
  /** The move under trial: leg i's part leaves its component for that of the next leg. */
  private legs = 0;
  private readonly component = new Int32Array(NO_LEG + 1);
  private readonly kind = new Int32Array(NO_LEG + 1);
  private readonly node = new Int32Array(NO_LEG + 1);
  private readonly load = new Float64Array(NO_LEG + 1);
  private readonly key = new Int32Array(NO_LEG + 1);
  private readonly moved: Int32Array;
  private readonly ends = new Int32Array(NO_LEG + 1);
  /** Key, cost and excess of sets that were spanned. Two sets with one key would misjudge a move, but never a tree. */
  private readonly cache = new Float64Array(3 << TUNING.cacheBits).fill(Number.NaN);
  private penalty = Number.NaN;
  private lastChange = Number.NaN;

  constructor(problem: NetworkProblem, region: Region, random: Random) {
    const { size, edge } = region;
    const { costs, capacities } = problem;
    const width = TUNING.neighbours;
    this.region = region;
    this.random = random;
    this.tree = new ComponentTree(problem, region);
    this.partition = new Partition(region, this.tree, random);
    this.bestParent = new Int32Array(size);
    this.moved = new Int32Array(size);
    const nearest = region.nearest(width);
    this.neighbours = Int32Array.from({ length: size * width }, (_, i) => {
      const own = nearest[Math.floor(i / width)];
      return own[(i % width) % own.length] ?? 0;
    });
    this.unit = typicalSpread(nearest.map((near, v) => near.slice(0, width / 2).map((u) => costs[edge[u * size + v]])));
    const rootEdges = edge.subarray(size * size).filter((e) => e >= 0);
    this.capacity = capacities ? tolerated(Math.max(...Array.from(rootEdges, (e) => capacities[e]))) : Infinity;
    this.perLoad = 1 / meanLoad(problem.loads ?? region.loads);
  }

  /** Starts from these components, and forgets the best tree. */
  assign(components: readonly ArrayLike<number>[]): void {
    this.partition.assign(components);
    this.bestCost = Infinity;
    this.keepIfBest();
  }

  *anneal(steps: number, temperatureFactor: number): Work {
    const { partition, unit, random } = this;
    const scale = temperatureFactor * unit;
    const cooling = geometricCooling(TUNING.temperature.first * scale, TUNING.temperature.last * scale);
    const penalty = new AdaptivePenalty(1, TUNING.penalty);
    const broken = new Int32Array(1);
    const { stepsPerYield } = PARAMETERS;
    const chains = Math.ceil(Math.min(steps / TUNING.penaltyUpdates, stepsPerYield / 4) / TUNING.stepsPerChain);
    const stage = (temperature: number): number => {
      this.tree.steps = TUNING.stepsPerChain * chains;
      this.penalty = penalty.weights[0];
      for (let i = 0; i < chains; i++) if (this.findChain(metropolisThreshold(temperature, random))) this.apply();
      broken[0] = partition.broken;
      penalty.update(broken);
      return this.tree.steps;
    };
    penalty.reset(unit);
    if (partition.totalCost < Infinity) yield* runAnnealing(stage, { steps, cooling, stepsPerYield });
  }

  private neighbourOf(v: number): number {
    // The cube favours the nearer ones.
    const draw = this.random.next();
    return this.neighbours[v * TUNING.neighbours + ((draw * draw * draw * TUNING.neighbours) | 0)];
  }

  private memberOf(component: number): number {
    const { members, count } = this.partition;
    return members[component * this.region.size + this.random.below(count[component])];
  }

  /**
   * An ejection chain: a part leaves its component for that of a near node, which hands a part of its own on, and so forth.
   * After each step it tries to end, with the last part staying where it arrived or going to the first component.
   * Returns whether it found an end that changes the penalised cost by at most `threshold`.
   */
  private findChain(threshold: number): boolean {
    const { random, partition, node, component } = this;
    const { componentOf } = partition;
    const first = random.below(this.region.size);
    let next = random.next() < TUNING.openShare ? partition.empty : componentOf[this.neighbourOf(first)];
    if (next === componentOf[first]) return false;
    this.setLeg(0, componentOf[first], first);
    const released = this.changeOf(0, NO_LEG);
    // The change in the components between the first and the last.
    let between = 0;
    for (let leg = 1; leg < TUNING.mostLegs; leg++) {
      this.legs = leg + 1;
      this.setLeg(leg, next, -1);
      if (this.isWithin(leg, leg - 1, threshold - released - between)) return true;
      if (next === partition.empty) return false;
      for (let draw = 0; draw < TUNING.ejectionDraws; draw++) {
        this.setLeg(leg, next, this.memberOf(next));
        if (this.overloadOf(leg, leg - 1) === 0) break;
      }
      const room = threshold - between - Math.min(released, 0) - TUNING.leastGain * this.unit;
      if (!this.isWithin(leg, leg - 1, room)) return false;
      between += this.lastChange;
      if (this.isWithin(0, leg, threshold - between)) return true;
      next = componentOf[this.neighbourOf(node[leg])];
      for (let earlier = 0; earlier <= leg; earlier++) if (component[earlier] === next) return false;
    }
    return false;
  }

  /** `v` is −1 for a component that hands nothing on. */
  private setLeg(leg: number, component: number, v: number): void {
    const { partition } = this;
    const { subtree, complement } = TUNING.parts;
    const draw = v < 0 ? 0 : this.random.next();
    const kind = v < 0 ? NOTHING : draw < subtree ? SUBTREE : draw < subtree + complement ? COMPLEMENT : NODE;
    this.component[leg] = component;
    this.node[leg] = v;
    this.kind[leg] = kind;
    if (kind === NOTHING) {
      this.load[leg] = 0;
      this.key[leg] = 0;
    } else if (kind === NODE) {
      this.load[leg] = this.region.loads[v];
      this.key[leg] = partition.nodeKey[v];
    } else {
      const below = partition.subtreeLoad[v];
      this.load[leg] = kind === SUBTREE ? below : partition.load[component] - below;
      this.key[leg] = partition.subtreeKey[v] ^ (kind === SUBTREE ? 0 : partition.key[component]);
    }
  }

  /** The load beyond any root edge's capacity, in mean loads, once a leg's component has traded its part for the giver's. */
  private overloadOf(leg: number, giver: number): number {
    const overload = this.partition.load[this.component[leg]] - this.load[leg] + this.load[giver] - this.capacity;
    return overload > 0 ? overload * this.perLoad : 0;
  }

  /** Whether that trade changes the component's penalised cost by at most `room`. A large overload settles it unpriced. */
  private isWithin(leg: number, giver: number, room: number): boolean {
    const added = this.penalty * (this.overloadOf(leg, giver) - this.partition.excess[this.component[leg]]);
    if (added > room + TUNING.largestGain * this.unit) return false;
    this.lastChange = this.changeOf(leg, giver);
    return this.lastChange <= room;
  }

  private changeOf(leg: number, giver: number): number {
    const { partition, cache, tree } = this;
    const component = this.component[leg];
    const key = partition.key[component] ^ this.key[leg] ^ this.key[giver];
    const entry = 3 * (key >>> (32 - TUNING.cacheBits));
    if (cache[entry] !== key) {
      const count = this.listAfter(leg, giver, tree.nodes, 0);
      tree.span(count);
      cache[entry] = key;
      cache[entry + 1] = tree.cost;
      cache[entry + 2] = tree.excess;
    }
    return (
      cache[entry + 1] - partition.cost[component] + this.penalty * (cache[entry + 2] - partition.excess[component])
    );
  }

  private apply(): void {
    const { partition, legs, ends, moved } = this;
    for (let leg = 0, giver = legs - 1; leg < legs; giver = leg++)
      ends[leg + 1] = this.listAfter(leg, giver, moved, ends[leg]);
    for (let leg = 0; leg < legs; leg++) partition.remove(this.component[leg]);
    for (let leg = 0; leg < legs; leg++) partition.add(moved, ends[leg], ends[leg + 1]);
    this.tree.steps += 16 * ends[legs];
    this.keepIfBest();
  }

  /** Writes the nodes that a leg's component would have, from `at` on, and returns where they end. */
  private listAfter(leg: number, giver: number, list: Int32Array, at: number): number {
    return this.listPart(giver, true, list, this.listPart(leg, false, list, at));
  }

  private listPart(leg: number, leaving: boolean, list: Int32Array, at: number): number {
    const { members, count, position, subtreeSize } = this.partition;
    const kind = this.kind[leg];
    const first = this.component[leg] * this.region.size;
    const from = kind === NOTHING ? first : position[this.node[leg]];
    const to = from + (kind === NOTHING ? 0 : kind === NODE ? 1 : subtreeSize[this.node[leg]]);
    let end = at;
    if (leaving !== (kind === COMPLEMENT)) {
      for (let i = from; i < to; i++) list[end++] = members[i];
      return end;
    }
    for (let i = first; i < from; i++) list[end++] = members[i];
    for (let i = to, last = first + count[this.component[leg]]; i < last; i++) list[end++] = members[i];
    return end;
  }

  private keepIfBest(): void {
    if (this.partition.broken > 0) return;
    const { totalCost, parent } = this.partition;
    if (!(totalCost < this.bestCost - ROUNDING * this.unit)) return;
    this.bestCost = totalCost;
    for (let v = 0; v < this.bestParent.length; v++) this.bestParent[v] = parent[v];
  }
}
