import {
  type BestTree,
  EdgeList,
  type Evaluation,
  type Graph,
  InputError,
  type Random,
  RootedTree,
  type Term,
} from "@tree-admm/core";
import { heatBath, metropolisThreshold } from "./acceptance.js";
import { BestSoFar } from "./best-tree.js";
import { DynamicTree } from "./dynamic-tree.js";
import { EvaluatedTerms } from "./evaluated-terms.js";
import type { PenaltyParameters } from "./parameters.js";
import type { SearchProblem } from "./problem.js";
import { ReplacementCheck } from "./replacement-check.js";
import { TrackedTerms } from "./tracked-terms.js";
import { TrialTree } from "./trial-tree.js";

/** A tree under edge exchanges, which are judged by cost, the terms' objectives and a penalty on each broken limit. */
export class ExchangeSearch implements Evaluation {
  readonly graph: Graph;
  readonly costs: Float64Array;
  readonly random: Random;
  readonly tree: DynamicTree;
  /** Inner-loop steps so far, roughly. A move adds its own. */
  steps = 0.5;
  /** Moves taken so far that raised the penalised objective. */
  uphill = 0;
  /** Trees so far for which the terms without a fast path were evaluated. */
  evaluations = 0;
  private readonly incumbent: BestSoFar;
  private readonly terms: readonly Term[];
  private readonly tracked: TrackedTerms;
  private readonly evaluated: EvaluatedTerms;
  private readonly check: ReplacementCheck;
  private readonly rooted: RootedTree;
  private readonly trial: TrialTree;
  /** 1 for an edge that may neither enter nor leave. */
  private readonly isFixed: Uint8Array;
  private readonly change: Float64Array;
  /** For a replacement: the slots whose edges are to leave, the edges still to enter, and those that have left. */
  private readonly leaves: Uint8Array;
  private readonly pending: EdgeList;
  private readonly left: EdgeList;
  private readonly leftSlots: Int32Array;
  private cost = 0.5;
  /** The tracked terms' objective plus penalty. */
  private trackedValue = 0.5;

  /** `wholePenalty` holds for the terms without a fast path, which have one weight for all their limits. */
  constructor(
    problem: SearchProblem,
    random: Random,
    penalty: Partial<PenaltyParameters> = {},
    wholePenalty: Partial<PenaltyParameters> = penalty,
  ) {
    const { graph, costs, roots = [], terms = [], forced = [], forbidden = [] } = problem;
    const { nodeCount, edgeCount } = graph;
    if (costs.length !== edgeCount) throw new InputError(`there are ${costs.length} for ${edgeCount} edges`, "costs");
    this.graph = graph;
    this.costs = costs;
    this.random = random;
    this.terms = terms;
    this.tree = new DynamicTree(graph, roots);
    this.check = new ReplacementCheck(this.tree);
    this.rooted = new RootedTree(graph, roots);
    this.trial = new TrialTree(this.tree, this.rooted);
    this.incumbent = new BestSoFar(this.tree.edges);
    this.tracked = new TrackedTerms(terms, this.tree, penalty);
    this.evaluated = new EvaluatedTerms(terms, wholePenalty);
    this.isFixed = new Uint8Array(edgeCount);
    for (const edge of [...forced, ...forbidden]) this.isFixed[edge] = 1;
    this.change = new Float64Array(nodeCount);
    this.leaves = new Uint8Array(nodeCount);
    this.pending = new EdgeList(nodeCount);
    this.left = new EdgeList(nodeCount);
    this.leftSlots = new Int32Array(nodeCount);
  }

  /** The least violating tree since `load`, and among equals the cheapest. */
  get best(): BestTree {
    return this.incumbent;
  }

  get objective(): number {
    return this.cost + this.tracked.objective + this.evaluated.objective;
  }

  get violation(): number {
    return this.tracked.violation + this.evaluated.violation;
  }

  /** Starts from this tree, which may break limits. The penalty weights stay as they are. */
  load(tree: EdgeList): void {
    const { rooted, tracked } = this;
    if (!rooted.assign(tree)) throw new InputError("the edges do not form a spanning tree from the roots", "tree");
    this.tree.assign(rooted);
    this.trial.reset();
    this.check.noteChange();
    tracked.reset(rooted);
    this.evaluated.reset(rooted);
    this.cost = rooted.edges.reduce((sum, edge) => sum + this.costs[edge], 0);
    this.trackedValue = tracked.objective + tracked.penalty;
    this.incumbent.reset(this.objective, this.violation);
  }

  /**
   * Sets all penalty weights to their first value. `unit` is a typical change of the objective. With `weights`, each
   * term's limits begin at its entry instead.
   */
  resetPenalties(unit: number, weights: readonly number[] = []): void {
    this.tracked.resetPenalties(unit);
    this.evaluated.penalty.reset(unit);
    for (const [t, weight] of weights.entries()) this.weightsOf(this.terms[t]).fill(weight);
    this.trackedValue = this.tracked.objective + this.tracked.penalty;
  }

  /** Adapts the penalties, as `AdaptivePenalty` does. If a limit is stuck, it goes back to the best feasible tree. */
  updatePenalties(rate = 1, strict = false): void {
    const { tracked } = this;
    this.trackedValue = tracked.objective + tracked.updatePenalties(rate, strict);
    this.evaluated.updatePenalties(rate, strict);
    for (let t = 0; t < tracked.trackers.length; t++) this.steps += tracked.trackers[t].excess.length;
    const isStuck = this.evaluated.penalty.isStuck || tracked.penalties.some((penalty) => penalty.isStuck);
    if (isStuck && this.best.feasible) this.load(this.best.tree);
  }

  /** The weights of a term's limits, to read, or to set before the next `load`. */
  weightsOf(term: Term): Float64Array {
    const place = this.terms.filter(({ track }) => !track === !term.track).indexOf(term);
    if (place < 0) throw new InputError("is not one of this search's terms", "term");
    return term.track
      ? this.tracked.penalties[place].weights
      : this.evaluated.penalty.weights.subarray(place, place + 1);
  }

  /** The present penalty of the terms with a fast path: the most that a move can gain on their limits. */
  get penalty(): number {
    return Math.max(0, this.trackedValue - this.tracked.objective);
  }

  /** A guess at what a compound move may gain on the terms, by which moves drop proposals whose edges cost too much. */
  get likelyGain(): number {
    const penalty = this.penalty / Math.max(1, this.tracked.violation);
    return this.likelyObjectiveGain + penalty + this.evaluated.presentPenalty;
  }

  /** The same without the limits. */
  get likelyObjectiveGain(): number {
    return (Math.abs(this.tracked.objective) + Math.abs(this.evaluated.objective)) / this.graph.nodeCount;
  }

  /**
   * Prices the edge against every edge of its cycle at once, and takes one of those exchanges or none. With `at`, only
   * an edge at that node may leave.
   */
  tryEdge(entering: number, temperature: number, at = -1): boolean {
    const { tree, costs, change, isFixed, tracked, evaluated, random } = this;
    const { cycle } = tree;
    if (isFixed[entering] || !tree.findCycle(entering)) return false;
    const { length, edges } = cycle;
    const evaluates = evaluated.terms.length > 0;
    const threshold = metropolisThreshold(temperature, random);
    const unknown = evaluates ? evaluated.expectedGain() : 0;
    const mostTracked = threshold + unknown;
    const mostCost = tracked.onlyLimits ? mostTracked + this.penalty : Infinity;
    let open = false;
    for (let j = 0; j < length; j++) {
      const added = costs[entering] - costs[edges[j]];
      const isNear = at < 0 || cycle.child[j] === at || cycle.parent[j] === at;
      const possible = added <= mostCost && isNear && j >= tree.firstLeaving && !isFixed[edges[j]];
      change[j] = possible ? added : Infinity;
      open ||= possible;
    }
    this.steps += 3 * length;
    if (!open) return false;
    this.steps += tracked.price(cycle, change);
    for (let j = 0; j < length; j++) if (change[j] > mostTracked) change[j] = Infinity;
    // The more of the change is still unknown, the less the known part should steer the draw.
    const position = heatBath(change, length, temperature + unknown, random, Infinity);
    if (position < 0) return false;
    let total = change[position];
    if (evaluates) {
      total += this.evaluate(position);
      if (!(total <= threshold)) return false;
    }
    this.trackedValue += change[position] - (costs[entering] - costs[edges[position]]);
    this.exchange(position);
    return this.accept(total);
  }

  /**
   * A compound move: replaces the tree's edges `leaving` with as many others, if that gives a tree and changes the
   * penalised objective by at most `threshold`. An edge in both lists stays. It costs about two exchanges for each edge.
   */
  tryReplacement(entering: EdgeList, leaving: EdgeList, threshold: number): boolean {
    const { tree, costs, change, leaves, pending, left, evaluated } = this;
    const { cycle } = tree;
    const evaluates = evaluated.terms.length > 0;
    const mostTracked = evaluates ? threshold + evaluated.expectedGain() : threshold;
    const costBefore = this.cost;
    const stepsBefore = this.steps;
    this.steps += 4 * leaving.length;
    let possible = this.markReplacement(entering, leaving) && this.check.mayGiveTree(entering, leaving);
    let total = 0;
    left.length = 0;
    while (possible && pending.length > 0) {
      const position = this.nextExchange();
      if (position < 0) break;
      for (let j = 0; j < cycle.length; j++) change[j] = Infinity;
      change[position] = costs[cycle.entering] - costs[cycle.edges[position]];
      this.steps += this.tracked.price(cycle, change);
      total += change[position];
      possible = pending.length > 0 || total <= mostTracked;
      if (!possible) break;
      leaves[cycle.slots[position]] = 0;
      this.leftSlots[left.length] = cycle.slots[position];
      left.push(cycle.edges[position]);
      this.exchange(position);
    }
    for (let i = 0; i < leaving.length; i++) if (tree.has(leaving.edges[i])) leaves[tree.slotOf(leaving.edges[i])] = 0;
    const trackedChange = total - (this.cost - costBefore);
    possible &&= pending.length === 0 && left.length > 0;
    if (possible && evaluates) total += this.evaluate();
    if (possible && total <= threshold) {
      this.trackedValue += trackedChange;
      return this.accept(total);
    }
    this.undo();
    this.cost = costBefore;
    if (pending.length > 0) this.steps += this.check.noteFailure(this.steps - stepsBefore);
    return false;
  }

  /** Fills `leaves` and `pending`. Returns false if the lists do not fit the tree or touch a fixed edge. */
  private markReplacement(entering: EdgeList, leaving: EdgeList): boolean {
    const { tree, leaves, pending, isFixed } = this;
    pending.length = 0;
    if (entering.length !== leaving.length) return false;
    for (let i = 0; i < leaving.length; i++) {
      const edge = leaving.edges[i];
      if (!tree.has(edge) || leaves[tree.slotOf(edge)]) return false;
      leaves[tree.slotOf(edge)] = 1;
    }
    for (let i = 0; i < entering.length; i++) {
      const edge = entering.edges[i];
      if (tree.has(edge) ? !leaves[tree.slotOf(edge)] : isFixed[edge]) return false;
      if (tree.has(edge)) leaves[tree.slotOf(edge)] = 0;
      else pending.push(edge);
    }
    return true;
  }

  /** Takes a pending edge that can replace a leaving one, and returns that one's position on its cycle, or −1. */
  private nextExchange(): number {
    const { tree, leaves, pending, isFixed } = this;
    const { cycle } = tree;
    // Undirected edges can enter in any order. Of arcs, one may have to wait until another has moved its tail.
    for (let i = pending.length - 1; i >= (this.graph.directed ? 0 : pending.length - 1); i--) {
      if (!tree.findCycle(pending.edges[i])) continue;
      this.steps += 4 * cycle.length;
      for (let j = tree.firstLeaving; j < cycle.length; j++) {
        if (!leaves[cycle.slots[j]] || isFixed[cycle.edges[j]]) continue;
        pending.edges[i] = pending.edges[--pending.length];
        return j;
      }
    }
    return -1;
  }

  private undo(): void {
    const { tree, left, leftSlots } = this;
    while (left.length > 0) {
      tree.findCycle(left.edges[--left.length]);
      this.exchange(tree.cycle.slots.indexOf(leftSlots[left.length]));
    }
  }

  private exchange(position: number): void {
    const { tree, costs } = this;
    const { cycle } = tree;
    this.cost += costs[cycle.entering] - costs[cycle.edges[position]];
    this.steps += 8 * cycle.length;
    tree.exchange(position);
    this.tracked.exchange(cycle, position);
    this.incumbent.noteChange(cycle.slots[position]);
  }

  private accept(change: number): true {
    if (change > 0) this.uphill++;
    this.check.noteChange();
    this.evaluated.accept();
    this.incumbent.consider(this.objective, this.violation);
    return true;
  }

  /** The change in the terms without a fast path, once the cycle's edge at this position has left, if any. */
  private evaluate(position = -1): number {
    const { trial, evaluated } = this;
    const change = evaluated.change(trial.after(position));
    this.evaluations++;
    this.steps += trial.steps(evaluated.terms.length);
    return change;
  }
}
