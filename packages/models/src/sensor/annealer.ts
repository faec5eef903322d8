import { EdgeList, type Run, type Work } from "@tree-admm/core";
import { geometricCooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import { SensorEvaluator } from "./evaluator.js";
import { PARAMETERS } from "./parameters.js";
import { childLimit, drainOf, type SensorProblem } from "./problem.js";

const TUNING = PARAMETERS.annealing;
/** The target lies this share below the best drain, so that a tie does not count as reaching it. */
const TARGET_MARGIN = 1e-10;

/**
 * Simulated annealing that gives one sensor, with its subtree, another parent. It aims just below the best drain so
 * far, with an energy that counts how far the sensors are above that target.
 * Each tree that meets it is offered and lowers the target.
 */
export class SensorAnnealer {
  private readonly problem: SensorProblem;
  private readonly run: Run;
  private readonly evaluator: SensorEvaluator;
  private readonly trial: SensorEvaluator;
  private readonly tree: EdgeList;
  private readonly parent: Int32Array;
  private readonly link: Int32Array;
  private readonly load: Float64Array;
  private readonly children: Int32Array;
  /** Kept up only under a hop limit. */
  private readonly depth: Int32Array;
  private readonly subtree: Int32Array;
  /** Marks the route of the proposed parent. */
  private readonly onRoute: Float64Array;
  private stamp = 0;
  private target = Number.NaN;
  private unit = Number.NaN;
  /** How many sensors are above the target, and how many hops and links are too many. */
  private over = 0;
  private violation = 0;
  private leastViolation = 0;
  private penalty = Number.NaN;
  /** What the move under trial would add to `over`. */
  private overChange = 0;

  constructor(problem: SensorProblem, run: Run) {
    this.problem = problem;
    this.run = run;
    this.evaluator = new SensorEvaluator(problem);
    this.trial = new SensorEvaluator(problem);
    const { rooted, load } = this.evaluator;
    this.parent = rooted.parent;
    this.link = rooted.parentEdge;
    this.depth = rooted.depth;
    this.load = load;
    this.tree = new EdgeList(problem.sensors.length);
    this.children = new Int32Array(load.length);
    this.subtree = new Int32Array(load.length);
    this.onRoute = new Float64Array(load.length);
  }

  /** `temperatureFactor` scales the temperatures. */
  *anneal(from: EdgeList, moves: number, temperatureFactor: number): Work {
    const { first, last } = TUNING.temperature;
    this.penalty = TUNING.penalty.first;
    this.aimBelow(from);
    yield* runAnnealing((temperature, length) => this.tryMoves(temperatureFactor * temperature, length), {
      steps: moves,
      cooling: geometricCooling(first, last),
      stepsPerStage: TUNING.movesPerStage,
      stepsPerYield: TUNING.movesPerStage,
    });
  }

  private tryMoves(temperature: number, moves: number): number {
    const { run } = this;
    for (let move = 0; move < moves; move++) {
      // A reversal costs a whole evaluation, so it comes about once in as many moves as there are nodes.
      const reverses = run.random.below(this.load.length) === 0;
      if (!(reverses ? this.tryReversal(temperature) : this.tryMove(temperature))) continue;
      if (this.violation >= this.leastViolation && (this.violation > 0 || this.over > 0)) continue;
      run.offer(this.listTree());
      this.aimBelow(this.tree);
    }
    const { least, most, factor } = TUNING.penalty;
    this.penalty = Math.min(most, Math.max(least, this.penalty * (this.violation > 0 ? factor : 1 / factor)));
    return moves;
  }

  private listTree(): EdgeList {
    this.tree.length = 0;
    for (const v of this.problem.sensors) this.tree.push(this.link[v]);
    return this.tree;
  }

  private aimBelow(tree: EdgeList): void {
    const { objective, violation } = this.trial.evaluate(tree);
    this.target = objective * (1 - TARGET_MARGIN);
    this.leastViolation = violation;
    this.adopt(tree);
    const { problem, link, load } = this;
    const first = problem.sensors.find((v) => drainOf(problem, v, link[v], load[v]) === objective) ?? 0;
    this.unit = Math.min(1, problem.totalTraffic / problem.sensors.length / load[first]);
  }

  /** Takes the tree's state from the exact evaluation. */
  private adopt(tree: EdgeList): void {
    const { problem, load, link } = this;
    this.violation = this.evaluator.evaluate(tree).violation;
    const { degree } = this.evaluator.rooted;
    for (let v = 0; v < load.length; v++) this.children[v] = degree[v] - 1 + problem.isSink[v];
    this.over = 0;
    for (const v of problem.sensors) if (drainOf(problem, v, link[v], load[v]) > this.target) this.over++;
  }

  private energy(drain: number): number {
    const ratio = drain / this.target;
    const square = ratio * ratio;
    return (
      (TUNING.quarticWeight * square * square + (ratio > 1 ? ratio - 1 : 0)) / this.unit +
      (ratio > 1 ? TUNING.overTargetEnergy : 0)
    );
  }

  /** The change in energy if the sensor sent `bits` more, and over `link`. */
  private energyChange(v: number, link: number, bits: number): number {
    const before = drainOf(this.problem, v, this.link[v], this.load[v]);
    const after = drainOf(this.problem, v, link, this.load[v] + bits);
    this.overChange += Number(after > this.target) - Number(before > this.target);
    return this.energy(after) - this.energy(before);
  }

  private tryMove(temperature: number): boolean {
    const { problem, parent, link, load, children, onRoute } = this;
    const { start, node, edge } = problem.neighbours;
    const { random } = this.run;
    const v = problem.sensors[random.below(problem.sensors.length)];
    const slot = start[v] + random.below(start[v + 1] - start[v]);
    const from = parent[v];
    const to = node[slot];
    if (to === from) return false;
    const stamp = ++this.stamp;
    for (let u = to; parent[u] >= 0; u = parent[u]) {
      if (u === v) return false;
      onRoute[u] = stamp;
    }
    const bits = load[v];
    let violation =
      Number(children[to] >= childLimit(problem, to)) - Number(children[from] > childLimit(problem, from));
    this.overChange = 0;
    let slack = metropolisThreshold(temperature, random) - this.energyChange(v, edge[slot], 0);
    // Loads change only below the lowest common ancestor of the old and the new parent.
    let ancestor = from;
    for (; parent[ancestor] >= 0 && onRoute[ancestor] !== stamp; ancestor = parent[ancestor]) {
      slack -= this.energyChange(ancestor, link[ancestor], -bits);
    }
    for (let u = to; parent[u] >= 0 && u !== ancestor; u = parent[u]) slack -= this.energyChange(u, link[u], bits);
    if (slack < this.penalty * Math.max(-this.violation, this.violation > 0 ? -Infinity : violation)) return false;
    const deeper = problem.hops < Infinity ? this.depth[to] - this.depth[from] : 0;
    const size = deeper === 0 ? 0 : this.listSubtree(v);
    for (let i = 0; i < size; i++) {
      const beyond = this.depth[this.subtree[i]] - problem.hops;
      violation += Math.max(0, beyond + deeper) - Math.max(0, beyond);
    }
    if (slack < this.penalty * violation) return false;

    for (let i = 0; i < size; i++) this.depth[this.subtree[i]] += deeper;
    for (let u = from; parent[u] >= 0 && u !== ancestor; u = parent[u]) load[u] -= bits;
    for (let u = to; parent[u] >= 0 && u !== ancestor; u = parent[u]) load[u] += bits;
    children[from]--;
    children[to]++;
    parent[v] = to;
    link[v] = edge[slot];
    this.over += this.overChange;
    this.violation += violation;
    return true;
  }

  /** Removes a link higher up and attaches its subtree by another sensor, which reverses the path between the two. */
  private tryReversal(temperature: number): boolean {
    const { problem, parent, trial } = this;
    const { start, edge } = problem.neighbours;
    const { random } = this.run;
    const v = problem.sensors[random.below(problem.sensors.length)];
    let cut = parent[v];
    if (parent[cut] < 0) return false;
    while (parent[parent[cut]] >= 0 && random.next() < TUNING.reversalGrowth) cut = parent[cut];
    const tree = this.listTree();
    tree.edges[tree.edges.indexOf(this.link[cut])] = edge[start[v] + random.below(start[v + 1] - start[v])];
    const { violation } = trial.evaluate(tree);
    if (violation === Infinity) return false;
    let change = this.penalty * (violation - this.violation);
    for (const u of problem.sensors) {
      change += this.energy(drainOf(problem, u, trial.rooted.parentEdge[u], trial.load[u]));
      change -= this.energy(drainOf(problem, u, this.link[u], this.load[u]));
    }
    if (change > metropolisThreshold(temperature, random)) return false;
    this.adopt(tree);
    return true;
  }

  /** Fills `subtree` with the sensor and all that send through it, and returns their number. */
  private listSubtree(top: number): number {
    const { subtree, parent, children } = this;
    const { start, node } = this.problem.neighbours;
    subtree[0] = top;
    let size = 1;
    for (let i = 0; i < size; i++) {
      const u = subtree[i];
      for (let slot = start[u], end = size + children[u]; size < end; slot++) {
        if (parent[node[slot]] === u) subtree[size++] = node[slot];
      }
    }
    return size;
  }
}
