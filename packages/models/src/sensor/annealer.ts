import { EdgeList, type Run, type Work } from "@tree-admm/core";
import { SensorEvaluator } from "./evaluator.js";
import { childLimit, drainOf, type SensorProblem } from "./problem.js";

const MOVES_PER_YIELD = 1024;
/** In units of the strain that one more sensor's traffic puts on the sensor that dies first. */
const TEMPERATURE = { first: 0.3, last: 0.03 };
/** The strain of being above the target at all. */
const BREACH = 0.5;
/** The weight of the fourth powers, which steer traffic away from sensors that are close to the target. */
const FORESIGHT = 0.1;
/** The weight of a hop or link too many follows how often the tree is feasible, within these limits. */
const FAULT_WEIGHT = { least: 0.3, first: 3, most: 1e6, factor: 1.2 };

/**
 * Simulated annealing that gives one sensor, with its subtree, another parent. It aims just below the best drain so
 * far, and strains to bring every sensor under that target; each success is offered and lowers the target.
 */
export class Annealer {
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
  private target = 0.5;
  private unit = 0.5;
  /** How many sensors are above the target, and how many hops and links are too many. */
  private over = 0;
  private faults = 0;
  private fewestFaults = 0;
  private faultWeight = 0.5;
  /** What the move under trial would add to `over`. */
  private overChange = 0;

  constructor(problem: SensorProblem, run: Run) {
    this.problem = problem;
    this.run = run;
    this.evaluator = new SensorEvaluator(problem);
    this.trial = new SensorEvaluator(problem);
    const { hung, load } = this.evaluator;
    this.parent = hung.parent;
    this.link = hung.parentEdge;
    this.depth = hung.depth;
    this.load = load;
    this.tree = new EdgeList(problem.sensors.length);
    this.children = new Int32Array(load.length);
    this.subtree = new Int32Array(load.length);
    this.onRoute = new Float64Array(load.length);
  }

  /** `heat` scales the temperatures. */
  *anneal(from: EdgeList, moves: number, heat: number): Work {
    const { run } = this;
    const { first, last } = TEMPERATURE;
    this.faultWeight = FAULT_WEIGHT.first;
    this.aimBelow(from);
    for (let done = 0; done < moves; done += MOVES_PER_YIELD) {
      const temperature = heat * first * (last / first) ** (done / moves);
      for (let move = 0; move < MOVES_PER_YIELD; move++) {
        // A turn costs a whole evaluation, so it comes about once in as many moves as there are nodes.
        const turn = run.random.below(this.load.length) === 0;
        if (!(turn ? this.tryTurn(temperature) : this.tryMove(temperature))) continue;
        if (this.faults >= this.fewestFaults && (this.faults > 0 || this.over > 0)) continue;
        run.offer(this.listTree());
        this.aimBelow(this.tree);
      }
      const { least, most, factor } = FAULT_WEIGHT;
      this.faultWeight = Math.min(most, Math.max(least, this.faultWeight * (this.faults > 0 ? factor : 1 / factor)));
      yield;
    }
  }

  private listTree(): EdgeList {
    this.tree.length = 0;
    for (const v of this.problem.sensors) this.tree.push(this.link[v]);
    return this.tree;
  }

  private aimBelow(tree: EdgeList): void {
    const { objective, violation } = this.trial.evaluate(tree);
    this.target = objective * (1 - 1e-10);
    this.fewestFaults = violation;
    this.adopt(tree);
    const { problem, link, load } = this;
    const first = problem.sensors.find((v) => drainOf(problem, v, link[v], load[v]) === objective) ?? 0;
    this.unit = Math.min(1, problem.totalTraffic / problem.sensors.length / load[first]);
  }

  /** Takes the tree's state from the exact evaluation. */
  private adopt(tree: EdgeList): void {
    const { problem, load, link } = this;
    this.faults = this.evaluator.evaluate(tree).violation;
    const { degree } = this.evaluator.hung;
    for (let v = 0; v < load.length; v++) this.children[v] = degree[v] - 1 + problem.isSink[v];
    this.over = 0;
    for (const v of problem.sensors) {
      if (drainOf(problem, v, link[v], load[v]) <= this.target) continue;
      this.over++;
    }
  }

  private strain(drain: number): number {
    const ratio = drain / this.target;
    const square = ratio * ratio;
    return (FORESIGHT * square * square + (ratio > 1 ? ratio - 1 : 0)) / this.unit + (ratio > 1 ? BREACH : 0);
  }

  /** The change in strain if the sensor sent `bits` more, and over `link`. */
  private restrain(v: number, link: number, bits: number): number {
    const before = drainOf(this.problem, v, this.link[v], this.load[v]);
    const after = drainOf(this.problem, v, link, this.load[v] + bits);
    this.overChange += Number(after > this.target) - Number(before > this.target);
    return this.strain(after) - this.strain(before);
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
    let faults = Number(children[to] >= childLimit(problem, to)) - Number(children[from] > childLimit(problem, from));
    this.overChange = 0;
    let slack = -temperature * Math.log(1 - random.next()) - this.restrain(v, edge[slot], 0);
    // Loads change only below the node where the old and the new route meet.
    let meeting = from;
    for (; parent[meeting] >= 0 && onRoute[meeting] !== stamp; meeting = parent[meeting]) {
      slack -= this.restrain(meeting, link[meeting], -bits);
    }
    for (let u = to; parent[u] >= 0 && u !== meeting; u = parent[u]) slack -= this.restrain(u, link[u], bits);
    if (slack < this.faultWeight * Math.max(-this.faults, this.faults > 0 ? -Infinity : faults)) return false;
    const deeper = problem.hops < Infinity ? this.depth[to] - this.depth[from] : 0;
    const size = deeper === 0 ? 0 : this.listSubtree(v);
    for (let i = 0; i < size; i++) {
      const beyond = this.depth[this.subtree[i]] - problem.hops;
      faults += Math.max(0, beyond + deeper) - Math.max(0, beyond);
    }
    if (slack < this.faultWeight * faults) return false;

    for (let i = 0; i < size; i++) this.depth[this.subtree[i]] += deeper;
    for (let u = from; parent[u] >= 0 && u !== meeting; u = parent[u]) load[u] -= bits;
    for (let u = to; parent[u] >= 0 && u !== meeting; u = parent[u]) load[u] += bits;
    children[from]--;
    children[to]++;
    parent[v] = to;
    link[v] = edge[slot];
    this.over += this.overChange;
    this.faults += faults;
    return true;
  }

  /** Cuts a route higher up and hangs the loose part by another sensor, which reverses the stretch between the two. */
  private tryTurn(temperature: number): boolean {
    const { problem, parent, trial } = this;
    const { start, edge } = problem.neighbours;
    const { random } = this.run;
    const v = problem.sensors[random.below(problem.sensors.length)];
    let cut = parent[v];
    if (parent[cut] < 0) return false;
    while (parent[parent[cut]] >= 0 && random.next() < 0.7) cut = parent[cut];
    const tree = this.listTree();
    tree.edges[tree.edges.indexOf(this.link[cut])] = edge[start[v] + random.below(start[v + 1] - start[v])];
    const { violation } = trial.evaluate(tree);
    if (violation === Infinity) return false;
    let change = this.faultWeight * (violation - this.faults);
    for (const u of problem.sensors) {
      change += this.strain(drainOf(problem, u, trial.hung.parentEdge[u], trial.load[u]));
      change -= this.strain(drainOf(problem, u, this.link[u], this.load[u]));
    }
    if (change > -temperature * Math.log(1 - random.next())) return false;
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
