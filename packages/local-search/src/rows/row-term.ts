import {
  type Cycle,
  type EdgeRow,
  edgeLabel,
  type Graph,
  type RootedTree,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import { RowMatrix } from "./row-matrix.js";

const MOST_NAMED_EDGES = 4;

/** The tree keeps these rows. The violation is the sum of the excesses, each in about its row's mean coefficient. */
export function rowTerm(graph: Graph, rows: readonly EdgeRow[]): Term {
  const matrix = new RowMatrix(graph.edgeCount, rows);
  const surplus = new Float64Array(matrix.count);
  const evaluation = { objective: 0, violation: Infinity };
  let summable: Float64Array | undefined;
  return {
    onlyLimits: true,
    evaluate({ edges }) {
      matrix.measure(edges, edges.length, surplus);
      let violation = 0;
      for (let r = 0; r < surplus.length; r++) if (surplus[r] > 0) violation += surplus[r];
      evaluation.violation = violation;
      return evaluation;
    },
    explain({ edges }) {
      matrix.measure(edges, edges.length, surplus);
      const held = new Set(edges);
      const broken = matrix.source.filter((_, r) => surplus[r] > 0);
      return Array.from(broken, (source) => describeRow(graph, rows[source], held));
    },
    track() {
      summable ??= exactlySummable(matrix);
      return new RowTracker(matrix, summable);
    },
  };
}

function describeRow(
  graph: Graph,
  { edges, coefficients, lower, upper = Infinity }: EdgeRow,
  held: Set<number>,
): string {
  const taken = Array.from(edges, (edge, i) => ({ edge, adds: coefficients?.[i] ?? 1 })).filter(({ edge }) =>
    held.has(edge),
  );
  const sum = taken.reduce((total, { adds }) => total + adds, 0);
  const named = sum > upper ? taken.map(({ edge }) => edge) : Array.from(edges);
  const labels = named.slice(0, MOST_NAMED_EDGES).map((edge) => edgeLabel(graph, edge));
  if (named.length > labels.length) labels.push(`${named.length - labels.length} more`);
  const limit = sum > upper ? `the most allowed is ${upper}` : `the least allowed is ${lower}`;
  return `the tree counts ${Number(sum.toPrecision(12))} on ${labels.join(" and ") || "no edges"}; ${limit}`;
}

/** The coefficients by edge, rounded down to the last binary digit of their row's size, so that no error builds up. */
function exactlySummable({ count, byEdge: { index, value } }: RowMatrix): Float64Array {
  const sizes = new Float64Array(count);
  for (let k = 0; k < index.length; k++) sizes[index[k]] += Math.abs(value[k]);
  const digits = sizes.map((size) => 2 ** (Math.ceil(Math.log2(size || 1)) - 51));
  return value.map((own, k) => Math.floor(own / digits[index[k]]) * digits[index[k]]);
}

/** Each row has a penalty weight of its own. An exchange costs the rows of its two edges. */
class RowTracker implements TermTracker {
  readonly objective = 0;
  violation = Infinity;
  readonly excess: Float64Array;
  private readonly start: Int32Array;
  private readonly row: Int32Array;
  private readonly value: Float64Array;
  private readonly limit: Float64Array;
  /** a·z */
  private readonly sum: Float64Array;
  private broken = 0;

  constructor({ count, limit, byEdge }: RowMatrix, value: Float64Array) {
    this.start = byEdge.start;
    this.row = byEdge.index;
    this.value = value;
    this.limit = limit;
    this.excess = new Float64Array(count);
    this.sum = new Float64Array(count);
  }

  reset({ edges }: RootedTree): void {
    this.sum.fill(0);
    this.excess.fill(0);
    this.broken = 0;
    this.violation = 0;
    for (let i = 0; i < edges.length; i++) this.shift(edges[i], 1);
    for (let r = 0; r < this.sum.length; r++) this.update(r);
  }

  price({ entering, length, edges }: Cycle, weights: Float64Array, change: Float64Array): number {
    const { start } = this;
    const added = this.penaltyOf(entering, 1, weights);
    let steps = length + 3 * (start[entering + 1] - start[entering]);
    this.shift(entering, 1);
    for (let j = 0; j < length; j++) {
      if (change[j] === Infinity) continue;
      change[j] += added + this.penaltyOf(edges[j], -1, weights);
      steps += start[edges[j] + 1] - start[edges[j]];
    }
    this.shift(entering, -1);
    return steps;
  }

  exchange({ entering, edges }: Cycle, position: number): void {
    const { start, row } = this;
    const leaving = edges[position];
    this.shift(entering, 1);
    this.shift(leaving, -1);
    for (let k = start[entering]; k < start[entering + 1]; k++) this.update(row[k]);
    for (let k = start[leaving]; k < start[leaving + 1]; k++) this.update(row[k]);
  }

  /** The change in penalty if the edge enters (+1) or leaves (−1). */
  private penaltyOf(edge: number, sign: number, weights: Float64Array): number {
    const { row, value, sum, limit } = this;
    let change = 0;
    for (let k = this.start[edge], end = this.start[edge + 1]; k < end; k++) {
      const r = row[k];
      const before = sum[r] - limit[r];
      const after = before + sign * value[k];
      if (before > 0 || after > 0) change += weights[r] * ((after > 0 ? after : 0) - (before > 0 ? before : 0));
    }
    return change;
  }

  private shift(edge: number, sign: number): void {
    const { row, value, sum } = this;
    for (let k = this.start[edge], end = this.start[edge + 1]; k < end; k++) sum[row[k]] += sign * value[k];
  }

  private update(r: number): void {
    const before = this.excess[r];
    const after = Math.max(0, this.sum[r] - this.limit[r]);
    if (after === before) return;
    this.excess[r] = after;
    this.broken += Number(after > 0) - Number(before > 0);
    // The count, not the rounded sum, says whether the rows hold.
    this.violation = this.broken > 0 ? Math.max(Number.MIN_VALUE, this.violation + after - before) : 0;
  }
}
