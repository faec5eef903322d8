import { EdgeList, type EdgeRow, type Evaluation, type Random, type Term } from "@tree-admm/core";
import { AdaptivePenalty, EvaluatedTerms, heatBath, metropolisThreshold, RowMatrix } from "@tree-admm/local-search";
import { meanLoad, tolerated } from "../../flows/loads.js";
import { positionsWhere } from "../../graph/trees.js";
import type { PreparedLimit } from "../../limits/contract.js";
import type { NetworkProblem } from "../../problem.js";
import { EdgeCosts, FLOW_KINDS, isMonotone } from "../edge-costs.js";
import type { OptionalNodes } from "../nodes.js";
import { OPTIONAL } from "../parameters.js";
import { PartialTree } from "../partial-tree.js";
import { CycleExchange } from "./cycle-exchange.js";
import { Extensions } from "./extensions.js";
import { type Follower, ReachFollower, RowFollower } from "./followers.js";
import { type Neighbours, usableNeighbours } from "./neighbours.js";
import { WorkingTree } from "./working-tree.js";

const { moves: tuning } = OPTIONAL;
/** An evaluation of the whole tree, for each node and term; and a change of one node. */
const STEPS = { perNode: 3, perChange: 6 };

/** The places of the excesses. Those of the followers come after them. */
const OVERLOAD = 0;
const OVERSPENT = 1;
const FOLLOWED = 2;

const isAllRows = ({ kind, rows }: PreparedLimit): boolean =>
  rows !== undefined && ["degree", "conflicts", "terms"].includes(kind);

/**
 * A tree among optional nodes, under moves that are judged by their cost and a penalty on each broken limit. A move
 * has three hurdles, the cheapest first: what the flows cost; the limits that follow the tree's changes; and all other
 * terms, which evaluate the whole tree. The tree always reaches the required nodes.
 */
export class SubtreeSearch implements Evaluation {
  readonly tree: WorkingTree;
  readonly neighbours: Neighbours;
  readonly costs: EdgeCosts;
  readonly isMonotone: boolean;
  private ownSteps = 0.5;
  private readonly exchange: CycleExchange;
  private readonly extensions: Extensions;
  private readonly followers: Follower[];
  private readonly evaluated: EvaluatedTerms;
  private readonly penalty: AdaptivePenalty;
  private readonly excess: Float64Array;
  private readonly rooted: PartialTree;
  private readonly edges: EdgeList;
  private readonly hasPrizes: boolean;
  private readonly budget: number;
  private readonly perLoad: number;
  private perCost = 0.5;
  /** `flowValue` of the last tree that was taken. */
  private value = 0.5;

  constructor(
    problem: NetworkProblem,
    optional: OptionalNodes,
    roots: readonly number[],
    private readonly random: Random,
  ) {
    const { graph, limits, loads, forced } = problem;
    const { required, prizes } = optional;
    this.costs = new EdgeCosts(problem);
    this.tree = new WorkingTree(problem, optional, roots, this.costs);
    this.isMonotone = isMonotone(problem);
    const pinned = required.map((own, v) => (own || prizes[v] > 0 || this.tree.loads[v] > 0 ? 1 : 0));
    for (const root of roots) pinned[root] = 0;
    this.neighbours = usableNeighbours(graph, problem.costs, roots, (v) => pinned[v] === 1 || !this.isMonotone);
    this.exchange = new CycleExchange(graph, this.tree, this.costs, pinned);
    this.extensions = new Extensions(this.tree, this.neighbours, this.costs, optional, random);
    this.hasPrizes = prizes.some((prize, v) => prize > 0 && !required[v]);

    const all = limits.some(isAllRows) ? positionsWhere(graph.edgeCount, () => true) : new Int32Array(0);
    const rows: EdgeRow[] = [
      ...limits.filter(isAllRows).flatMap((limit) => limit.rows?.(all) ?? []),
      ...Array.from(forced, (e) => ({ edges: [e], lower: 1 })),
    ];
    this.followers = [
      ...(rows.length > 0 ? [new RowFollower(this.tree, new RowMatrix(graph.edgeCount, rows))] : []),
      ...limits.flatMap(({ reach }) => (reach ? [new ReachFollower(this.tree, reach)] : [])),
    ];
    const known = [...FLOW_KINDS, "terminals", "prizes", "forced", "budget"];
    const others = limits.filter((limit) => !known.includes(limit.kind) && !limit.reach && !isAllRows(limit));
    // A budget has to wait for the terms that it pays for.
    const waits = others.some(({ onlyLimits }) => !onlyLimits);
    const terms = [...others, ...limits.filter(({ kind }) => waits && kind === "budget")];
    this.evaluated = new EvaluatedTerms(
      terms.map(({ evaluate, onlyLimits }): Term => ({ evaluate, onlyLimits })),
      {},
    );
    this.budget = waits ? Infinity : tolerated(problem.budget);
    this.excess = new Float64Array(FOLLOWED + this.followers.length);
    this.penalty = new AdaptivePenalty(this.excess.length);
    this.perLoad = loads ? 1 / meanLoad(loads) : 1;
    this.rooted = new PartialTree(graph, roots);
    this.edges = new EdgeList(graph.nodeCount);
  }

  /** Steps of the inner loops so far, roughly. */
  get steps(): number {
    return this.ownSteps + this.extensions.steps;
  }

  get objective(): number {
    return this.tree.spent + this.tree.forgone + this.evaluated.objective;
  }

  get violation(): number {
    let violation = this.evaluated.violation;
    for (let i = 0; i < this.excess.length; i++) violation += this.excess[i];
    return violation;
  }

  /** The size of what the tree pays for, without the prizes. */
  get magnitude(): number {
    return (
      Math.abs(this.tree.spent) + (Number.isFinite(this.evaluated.objective) ? Math.abs(this.evaluated.objective) : 0)
    );
  }

  /** Starts from this tree, which reaches the required nodes. */
  load(tree: EdgeList): void {
    this.rooted.assign(tree);
    this.tree.assign(this.rooted);
    this.take();
    this.evaluated.reset(this.rooted);
  }

  /** Returns to the tree's saved state. */
  restore(): void {
    this.tree.restore();
    this.take();
    if (this.evaluated.terms.length === 0) return;
    this.evaluate();
    this.evaluated.accept();
  }

  /** `unit` is a typical change of the objective. */
  resetPenalties(unit: number): void {
    this.perCost = 1 / unit;
    this.penalty.reset(unit);
    this.evaluated.penalty.reset(unit);
    this.commit();
  }

  updatePenalties(rate: number, strict: boolean): void {
    this.penalty.update(this.excess, rate, strict);
    this.evaluated.updatePenalties(rate, strict);
    this.value = this.flowValue();
  }

  /** Tries an unbuilt edge at this node, with the path back to the tree that it needs. Null if it drew no such edge. */
  tryExchange(v: number, temperature: number): boolean | null {
    const { tree, exchange, extensions, random } = this;
    const { start, edge, node } = this.neighbours.cyclic;
    const degree = start[v + 1] - start[v];
    this.ownSteps += 3;
    if (!tree.has(v) || degree === 0) return null;
    const isNarrow = degree > tuning.nearest && random.next() >= tuning.wideShare;
    const slot = start[v] + random.below(isNarrow ? tuning.nearest : degree);
    const e = edge[slot];
    const next = node[slot];
    if (tree.edge[v] === e || tree.edge[next] === e) return null;
    const isDirect = tree.has(next);
    if (!isDirect && !extensions.ear(v, e, next, this.hasPrizes && random.next() < tuning.harvestShare)) return false;
    const weight = this.penalty.weights[OVERLOAD] * this.perLoad;
    this.ownSteps += isDirect
      ? exchange.price(e, v, next, weight)
      : exchange.price(extensions.closing, extensions.from, extensions.to, weight);
    const threshold = metropolisThreshold(temperature, random);
    const unknown = this.unknownGain();
    const most = threshold + unknown + this.value - this.flowValue() + this.overspending();
    const { change, count } = exchange;
    for (let j = 0; j < count; j++) if (change[j] > most) change[j] = Infinity;
    // Where these prices leave something out, the cheapest exchange may fail each time, so half of the draws are even.
    const isExact = this.followers.length + this.evaluated.terms.length === 0 && !this.costs.lossy;
    const isBlind = !isExact && random.next() < 0.5;
    const path = heatBath(change, count, isBlind ? Number.MAX_VALUE / 16 : temperature, random, Infinity);
    if (path < 0) return this.reject(0);
    exchange.apply(path);
    return this.judge(threshold, unknown);
  }

  /** Tries to take the node in, or to leave it out with all below it and perhaps take `other` in. */
  tryToggle(v: number, other: number, temperature: number): boolean | null {
    const { tree, extensions, random } = this;
    const harvests = this.hasPrizes && random.next() < tuning.harvestShare;
    this.ownSteps += 3;
    if (!tree.has(v)) {
      if (!extensions.connect(v, harvests)) return false;
    } else if (!this.isMonotone && random.next() < 0.5) {
      if (!this.sprout(v)) return null;
    } else {
      // Most nodes are leaves, so some of the moves start higher up.
      let top = v;
      for (let rise = random.next() < 0.5 ? 0 : 1 / random.next(); rise >= 1 && tree.parent[top] >= 0; rise--)
        top = tree.parent[top];
      const above = tree.parent[top];
      if (above < 0 || !extensions.remove(top)) return false;
      if (this.isMonotone || random.next() < 0.5) this.exchange.prune(above);
      if (random.next() < tuning.swapShare && !tree.has(other)) extensions.connect(other, harvests);
    }
    return this.judge(metropolisThreshold(temperature, random), this.unknownGain());
  }

  private sprout(v: number): boolean {
    const { start, edge, node } = this.neighbours.leaving;
    const slot = start[v] + this.random.below(start[v + 1] - start[v]);
    if (slot === start[v + 1] || this.tree.has(node[slot])) return false;
    this.extensions.sprout(v, edge[slot], node[slot]);
    return true;
  }

  /** The objective and the penalties that the working tree itself knows. */
  private flowValue(): number {
    const { spent, forgone, overload } = this.tree;
    return spent + forgone + this.penalty.weights[OVERLOAD] * overload * this.perLoad + this.overspending();
  }

  private overspending(): number {
    return this.penalty.weights[OVERSPENT] * Math.max(0, this.tree.spent - this.budget) * this.perCost;
  }

  /** The most that a move is expected to gain beyond `flowValue`. */
  private unknownGain(): number {
    const { excess, evaluated } = this;
    let gain = evaluated.terms.length > 0 ? evaluated.expectedGain() : 0;
    for (let i = FOLLOWED; i < excess.length; i++) gain += this.penalty.weights[i] * excess[i];
    return gain;
  }

  /** Takes the changes in the journal if they raise the penalised objective by at most the threshold, or undoes them. */
  private judge(threshold: number, unknown: number): boolean {
    const { followers, evaluated } = this;
    const { weights } = this.penalty;
    let change = this.flowValue() - this.value;
    let slack = threshold + unknown - change;
    for (let i = 0; i <= followers.length; i++) {
      if (!(slack >= 0)) return this.reject(i);
      if (i === followers.length) break;
      const weight = weights[FOLLOWED + i];
      this.ownSteps += followers[i].update(Math.min(slack / weight, Number.MAX_VALUE));
      slack -= weight * followers[i].excess;
      change += weight * (followers[i].excess - this.excess[FOLLOWED + i]);
    }
    if (evaluated.terms.length > 0) change += this.evaluate();
    if (!(change <= threshold)) return this.reject(followers.length);
    if (evaluated.terms.length > 0) evaluated.accept();
    this.commit();
    return true;
  }

  private evaluate(): number {
    const { rooted, evaluated } = this;
    rooted.assign(this.tree.list(this.edges, false));
    this.ownSteps += STEPS.perNode * rooted.parent.length * (2 + evaluated.terms.length);
    return evaluated.change(rooted);
  }

  /** `updated` is the number of followers that have seen the journal. */
  private reject(updated: number): false {
    for (let i = 0; i < updated; i++) this.followers[i].undo();
    this.ownSteps += 2 * STEPS.perChange * this.tree.changes;
    this.tree.undo();
    return false;
  }

  private take(): void {
    for (const follower of this.followers) this.ownSteps += follower.update(Infinity);
    this.commit();
  }

  private commit(): void {
    const { tree, excess, followers } = this;
    this.ownSteps += STEPS.perChange * tree.changes;
    tree.commit();
    excess[OVERLOAD] = tree.overload > 0 ? Math.max(Number.MIN_VALUE, tree.overload * this.perLoad) : 0;
    excess[OVERSPENT] = Math.max(0, tree.spent - this.budget) * this.perCost;
    for (let i = 0; i < followers.length; i++) excess[FOLLOWED + i] = followers[i].excess;
    this.value = this.flowValue();
  }
}
