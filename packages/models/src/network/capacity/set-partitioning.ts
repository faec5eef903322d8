import type { Work } from "@tree-admm/core";
import { gather, pick, positionsWhere } from "../graph/trees.js";
import type { ComponentPool } from "./component-pool.js";
import { PARAMETERS } from "./parameters.js";

const TUNING = PARAMETERS.recombination;

/** Some of the pool's components, with a weight x for each, and for each node the positions of those that hold it. */
interface WeightedComponents {
  readonly components: Int32Array;
  readonly x: Float64Array;
  readonly start: Int32Array;
  readonly position: Int32Array;
}

/**
 * Recombines components that were met in different trees: it seeks the cheapest set of them that holds each node once.
 * The linear relaxation, smoothed by entropy at a temperature τ, has the solution x = exp(−reduced cost / τ), which
 * iterative scaling finds. A limited discrepancy search then dives, fixing the component of the greatest x each time.
 */
export class SetPartitioning {
  /** The cheapest partition found below the first `cost`, as components of the pool. */
  best: number[] | null = null;
  cost: number;
  private readonly pool: ComponentPool;
  private readonly covered: Uint8Array;
  private readonly chosen: number[] = [];
  private steps = 0;
  private yielded = 0;
  private budget = 0;
  private slack = 0;

  constructor(pool: ComponentPool, nodeCount: number, cost: number) {
    this.pool = pool;
    this.covered = new Uint8Array(nodeCount);
    this.cost = cost;
  }

  /** `unit` is a typical difference between costs. Returns the components that the relaxation favours. */
  *search(unit: number, steps: number): Generator<void, Int32Array, void> {
    const nodeCount = this.covered.length;
    this.budget = steps;
    let columns = this.firstColumns(unit);
    for (let halving = 0; halving < TUNING.halvings; halving++) {
      for (let sweep = 0; sweep < TUNING.firstSweeps; sweep++) {
        this.scale(columns);
        if (this.isDue()) yield;
      }
      // Halving τ squares each x.
      const x = columns.x.map((share) => share * share);
      const dropped = Math.min(x.length >> 1, x.length - TUNING.componentsPerNode * nodeCount);
      const least = dropped > 0 ? x.toSorted()[dropped] : 0;
      columns = this.keep({ ...columns, x }, (i) => x[i] >= least) ?? { ...columns, x };
    }
    // Each dive resumes the scaling where the last one left it.
    for (let discrepancies = 0; this.steps < steps && discrepancies < nodeCount; discrepancies++) {
      this.slack = TUNING.slack * unit * discrepancies ** 2;
      yield* this.dive(columns, 0, nodeCount, discrepancies, TUNING.firstSweeps);
    }
    return columns.components;
  }

  /** The whole pool at τ = `unit`, with each node's multiplier the least cost for each node of any component that holds it. */
  private firstColumns(unit: number): WeightedComponents {
    const { start, nodes, cost, size } = this.pool;
    const multipliers = new Float64Array(this.covered.length).fill(Infinity);
    for (let b = 0; b < size; b++) {
      const share = cost[b] / (start[b + 1] - start[b]);
      for (let at = start[b]; at < start[b + 1]; at++) multipliers[nodes[at]] = Math.min(multipliers[nodes[at]], share);
    }
    const x = cost.slice(0, size);
    for (let b = 0; b < size; b++) {
      for (let at = start[b]; at < start[b + 1]; at++) x[b] -= multipliers[nodes[at]];
      x[b] = Math.exp(-x[b] / unit);
    }
    return this.index(
      positionsWhere(size, () => true),
      x,
    );
  }

  private *dive(
    from: WeightedComponents,
    cost: number,
    uncovered: number,
    discrepancies: number,
    sweeps: number,
  ): Work {
    const { pool, covered, chosen } = this;
    let columns: WeightedComponents | null = from;
    for (let left = discrepancies; columns && left >= 0 && this.steps < this.budget; left--) {
      for (let sweep = 0; sweep < sweeps; sweep++) this.scale(columns);
      if (this.isDue()) yield;
      if (cost + this.estimate(columns) > this.cost + this.slack) return;
      const { components, x }: WeightedComponents = columns;
      if (components.length === 0) return;
      const top = x.reduce((best, share, i) => (share > x[best] ? i : best), 0);
      const nodes = pool.nodesOf(components[top]);
      const total = cost + pool.cost[components[top]];
      chosen.push(components[top]);
      for (const v of nodes) covered[v] = 1;
      if (uncovered > nodes.length) {
        const rest = this.keep(columns, (i) => this.isFree(components[i]));
        if (rest) yield* this.dive(rest, total, uncovered - nodes.length, left, TUNING.sweeps);
      } else if (total < this.cost) {
        this.cost = total;
        this.best = [...chosen];
      }
      for (const v of nodes) covered[v] = 0;
      chosen.pop();
      columns = left > 0 ? this.keep(columns, (i) => i !== top) : null;
    }
  }

  private isFree(component: number): boolean {
    const { start, nodes } = this.pool;
    for (let at = start[component]; at < start[component + 1]; at++) if (this.covered[nodes[at]]) return false;
    return true;
  }

  /** One sweep of iterative scaling: the components that hold each node in turn are scaled to a sum of 1. */
  private scale({ x, start, position }: WeightedComponents): void {
    for (let v = 0; v < this.covered.length; v++) {
      let sum = Number.MIN_VALUE;
      for (let at = start[v]; at < start[v + 1]; at++) sum += x[position[at]];
      const factor = Math.min(1 / sum, Number.MAX_VALUE);
      for (let at = start[v]; at < start[v + 1]; at++) x[position[at]] *= factor;
    }
    this.steps += position.length + 2 * this.covered.length;
  }

  /** The relaxation's cost. */
  private estimate({ components, x }: WeightedComponents): number {
    let sum = 0;
    for (let i = 0; i < x.length; i++) sum += x[i] * this.pool.cost[components[i]];
    return sum;
  }

  /** Null if some node that is not yet covered would lie in none of the components. */
  private keep({ components, x }: WeightedComponents, holds: (position: number) => boolean): WeightedComponents | null {
    const kept = positionsWhere(components.length, holds);
    this.steps += 8 * components.length;
    const columns = this.index(pick(components, kept), gather(x, kept));
    return this.covered.every((covered, v) => covered || columns.start[v + 1] > columns.start[v]) ? columns : null;
  }

  private index(components: Int32Array, x: Float64Array): WeightedComponents {
    const { covered } = this;
    const { start: first, nodes } = this.pool;
    const start = new Int32Array(covered.length + 1);
    for (let i = 0; i < components.length; i++) {
      for (let at = first[components[i]]; at < first[components[i] + 1]; at++) start[nodes[at] + 1]++;
    }
    for (let v = 0; v < covered.length; v++) start[v + 1] += start[v];
    const free = start.slice();
    const position = new Int32Array(start[covered.length]);
    for (let i = 0; i < components.length; i++) {
      for (let at = first[components[i]]; at < first[components[i] + 1]; at++) position[free[nodes[at]]++] = i;
    }
    this.steps += 4 * position.length + 20 * covered.length;
    return { components, x, start, position };
  }

  private isDue(): boolean {
    if (this.steps - this.yielded < PARAMETERS.stepsPerYield) return false;
    this.yielded = this.steps;
    return true;
  }
}
