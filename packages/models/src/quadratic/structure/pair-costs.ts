import type { Cycle, RootedTree, Term, TermTracker } from "@tree-admm/core";
import type { ProgramParts } from "../program.js";

/** A symmetric matrix by rows, each in rising order of its columns. */
interface Pairs {
  readonly start: Int32Array;
  readonly other: Int32Array;
  readonly cost: Float64Array;
}

/** Σ coefficient · zᵢ · zⱼ over products of two different edges. */
export function pairCosts(edgeCount: number, products: ProgramParts["products"]): Term {
  const pairs = symmetric(edgeCount, products);
  const held = new Uint8Array(edgeCount);
  return {
    evaluate({ edges }) {
      const { start, other, cost } = pairs;
      let objective = 0;
      for (const e of edges) {
        for (let k = start[e]; k < start[e + 1]; k++) objective += held[other[k]] * cost[k];
        held[e] = 1;
      }
      for (const e of edges) held[e] = 0;
      return { objective, violation: 0 };
    },
    track: () => new PairTracker(pairs),
  };
}

function symmetric(edgeCount: number, products: ProgramParts["products"]): Pairs {
  const rows = Array.from({ length: edgeCount }, () => new Map<number, number>());
  for (const { i, j, coefficient } of products) {
    rows[i].set(j, (rows[i].get(j) ?? 0) + coefficient);
    rows[j].set(i, (rows[j].get(i) ?? 0) + coefficient);
  }
  const start = new Int32Array(edgeCount + 1);
  for (const [e, { size }] of rows.entries()) start[e + 1] = start[e] + size;
  const other = new Int32Array(start[edgeCount]);
  const cost = new Float64Array(other.length);
  for (const [e, row] of rows.entries()) {
    other.set(Int32Array.from(row.keys()).sort(), start[e]);
    for (let k = start[e]; k < start[e + 1]; k++) cost[k] = row.get(other[k]) ?? 0;
  }
  return { start, other, cost };
}

/** With sₑ the sum of edge e's products with the tree's edges, e in place of f changes the cost by sₑ − s_f − q(e, f). */
class PairTracker implements TermTracker {
  readonly excess = new Float64Array(0);
  readonly violation = 0;
  objective = 0.5;
  private readonly pairs: Pairs;
  private readonly sums: Float64Array;
  /** The work of exchanges since the last pricing. */
  private steps = 0;

  constructor(pairs: Pairs) {
    this.pairs = pairs;
    this.sums = new Float64Array(pairs.start.length - 1);
  }

  reset({ edges }: RootedTree): void {
    this.sums.fill(0);
    this.objective = 0;
    for (const e of edges) this.add(e, 1);
    this.steps = 0;
  }

  price({ entering, length, edges }: Cycle, _weights: Float64Array, change: Float64Array): number {
    const { sums } = this;
    const steps = this.steps + 6 * length;
    this.steps = 0;
    for (let j = 0; j < length; j++) {
      if (change[j] < Infinity) change[j] += sums[entering] - sums[edges[j]] - this.between(entering, edges[j]);
    }
    return steps;
  }

  exchange({ entering, edges }: Cycle, position: number): void {
    this.add(edges[position], -1);
    this.add(entering, 1);
  }

  private add(edge: number, sign: number): void {
    const { sums } = this;
    const { start, other, cost } = this.pairs;
    this.objective += sign * sums[edge];
    for (let k = start[edge]; k < start[edge + 1]; k++) sums[other[k]] += sign * cost[k];
    this.steps += (start[edge + 1] - start[edge]) >> 2;
  }

  /** The columns are distinct, so a row that lacks few leaves few places to search. */
  private between(edge: number, column: number): number {
    const { start, other, cost } = this.pairs;
    let low = Math.max(start[edge], start[edge + 1] - (this.sums.length - column));
    let high = Math.min(start[edge + 1] - 1, start[edge] + column);
    while (low <= high) {
      const middle = (low + high) >> 1;
      if (other[middle] === column) return cost[middle];
      if (other[middle] < column) low = middle + 1;
      else high = middle - 1;
    }
    return 0;
  }
}
