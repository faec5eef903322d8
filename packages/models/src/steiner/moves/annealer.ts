import { EdgeList, type Random, type Work } from "@tree-admm/core";
import { type Cooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import { STEINER } from "../parameters.js";
import type { SteinerProblem } from "../problem.js";
import type { SortedArcs } from "../sorted-arcs.js";
import { UndoableForest } from "./forest.js";
import { MOVE_KINDS, SteinerMoves } from "./moves.js";

/** Simulated annealing that sweeps the tree's key nodes in depth-first order, so that each move lies near the last. */
export class SteinerAnnealer {
  /** The best tree of the present run, one of its nodes, and how its objective differs from the start's. */
  readonly best: EdgeList;
  bestNode = 0;
  bestChange = Number.NaN;
  private readonly problem: SteinerProblem;
  private readonly random: Random;
  private readonly forest: UndoableForest;
  private readonly moves: SteinerMoves;
  /** The tree's nodes when this sweep began, and how far it has come. */
  private readonly sweep: Int32Array;
  private size = 0;
  private position = 0;
  private readonly listed: Int32Array;
  private inTree = 0;
  private change = Number.NaN;
  private copiedAt = 0;
  /** The steps that each kind of move has taken, over its share. The least has the next turn. */
  private readonly spent = new Float64Array(MOVE_KINDS);

  constructor(problem: SteinerProblem, arcs: SortedArcs, random: Random) {
    const { nodeCount } = problem.graph;
    this.problem = problem;
    this.random = random;
    this.forest = new UndoableForest(problem);
    this.moves = new SteinerMoves(problem, arcs, this.forest, random);
    this.best = new EdgeList(nodeCount);
    this.sweep = new Int32Array(nodeCount);
    this.listed = new Int32Array(nodeCount);
  }

  /** The tree's edges are listed from `top` outwards. Temperatures are shares of a key path's mean cost. */
  *anneal(tree: EdgeList, top: number, steps: number, cooling: Cooling): Work {
    const { forest } = this;
    forest.assign(tree, top);
    this.inTree = top;
    this.change = 0;
    this.position = this.size = 0;
    const unit = this.meanKeyPath(this.keepBest());
    const { stepsPerYield } = STEINER;
    yield* runAnnealing((temperature, length) => this.run(length, unit * temperature), {
      steps,
      cooling,
      stepsPerYield,
    });
    if (this.change < this.bestChange) this.keepBest();
  }

  private run(steps: number, temperature: number): number {
    const { forest, sweep, random } = this;
    const began = forest.steps;
    for (const end = began + steps; forest.steps < end; forest.steps++) {
      if (this.position === this.size) {
        this.size = forest.list(this.inTree, sweep);
        this.position = 0;
      }
      const v = sweep[this.position++];
      if (!forest.member[v] || !forest.isKey(v)) continue;
      this.attempt(v, metropolisThreshold(temperature, random));
      if (this.change < this.bestChange && forest.steps - this.copiedAt > STEINER.polish.stepsPerCopy * this.size)
        this.keepBest();
    }
    return forest.steps - began;
  }

  private attempt(key: number, limit: number): void {
    const { forest, spent } = this;
    let kind = 0;
    for (let other = 1; other < MOVE_KINDS; other++) if (spent[other] < spent[kind]) kind = other;
    const before = forest.steps;
    const inTree = this.moves.attempt(kind, key, limit);
    if (inTree >= 0 && forest.change <= limit) {
      this.inTree = inTree;
      this.change += forest.change;
      forest.commit();
    } else {
      forest.undo(0, 0);
    }
    forest.steps += 10;
    spent[kind] += (forest.steps - before) / STEINER.moves.shares[kind];
  }

  /** Returns the number of nodes, which it leaves in `listed`. */
  private keepBest(): number {
    const { forest, listed, best } = this;
    const count = forest.list(this.inTree, listed);
    best.length = 0;
    for (let i = 1; i < count; i++) best.push(forest.parentEdge[listed[i]]);
    this.bestNode = this.inTree;
    this.bestChange = this.change;
    this.copiedAt = forest.steps;
    return count;
  }

  /** A few huge costs that the tree cannot avoid must not set the temperature, so no edge counts far above the median. */
  private meanKeyPath(count: number): number {
    const { forest, listed, best } = this;
    const costs = Float64Array.from(best.edges.subarray(0, best.length), (e) => this.problem.costs[e]);
    const paid = costs.filter((cost) => cost > 0).sort();
    const most = STEINER.polish.outlier * (paid[paid.length >> 1] ?? 0);
    const keys = listed.subarray(0, count).reduce((sum, v) => sum + Number(forest.isKey(v)), 0);
    return paid.reduce((sum, cost) => sum + Math.min(cost, most), 0) / keys;
  }
}
