import type { EdgeRow } from "@tree-admm/core";

/** A sum may pass its limit by this share of its terms' sizes, as 0.1 + 0.2 passes 0.3. */
const ROUNDING = 1e-12;

/** Sparse lists: those of item i stand from `start[i]` up to `start[i + 1]`. */
interface SparseLists {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/**
 * Rows in one form, a·z ≤ b, so that an equation is two. Each is scaled by a power of two to coefficients of about 1,
 * and has its allowance for rounding taken off them, so that every reader admits the same trees.
 */
export class RowMatrix {
  readonly count: number;
  /** b */
  readonly limit: Float64Array;
  /** The given row that each stems from. */
  readonly source: Int32Array;
  /** Each row's edges, and each edge's rows. */
  readonly byRow: SparseLists;
  readonly byEdge: SparseLists;

  /** `placeOf` renumbers the edges for a part of the graph, with −1 for those outside it, which no tree there holds. */
  constructor(edgeCount: number, rows: readonly EdgeRow[], placeOf: (edge: number) => number = (edge) => edge) {
    const sides = rows.flatMap(({ lower = -Infinity, upper = Infinity }, source) => [
      ...(upper < Infinity ? [{ source, sign: 1, bound: upper }] : []),
      ...(lower > -Infinity ? [{ source, sign: -1, bound: lower }] : []),
    ]);
    const room = sides.reduce((sum, { source }) => sum + rows[source].edges.length, 0);
    const [start, index, value] = [new Int32Array(sides.length + 1), new Int32Array(room), new Float64Array(room)];
    const entryOf = new Int32Array(edgeCount).fill(-1);
    this.count = sides.length;
    this.source = Int32Array.from(sides, ({ source }) => source);
    this.limit = Float64Array.from(sides, ({ source, sign, bound }, r) => {
      const { edges, coefficients } = rows[source];
      const { scale, allowance } = scalingOf(coefficients);
      let end = start[r];
      for (let i = 0; i < edges.length; i++) {
        const e = placeOf(edges[i]);
        if (e < 0) continue;
        if (entryOf[e] < start[r]) entryOf[e] = end++;
        index[entryOf[e]] = e;
        const given = coefficients?.[i] ?? 1;
        value[entryOf[e]] += scale * (sign * given - allowance * Math.abs(given));
      }
      start[r + 1] = end;
      return sign * bound * scale;
    });
    const entries = start[sides.length];
    this.byRow = { start, index: index.subarray(0, entries), value: value.subarray(0, entries) };
    this.byEdge = transposed(this.byRow, edgeCount);
  }

  /** Writes a·z − b for each row, with z the first `length` of these edges. */
  measure(edges: ArrayLike<number>, length: number, out: Float64Array): void {
    const { start, index, value } = this.byEdge;
    out.fill(0);
    for (let i = 0; i < length; i++)
      for (let k = start[edges[i]], end = start[edges[i] + 1]; k < end; k++) out[index[k]] += value[k];
    for (let r = 0; r < this.count; r++) out[r] -= this.limit[r];
  }

  /** Adds Aᵀπ to the edges' weights. */
  addPrices(multipliers: Float64Array, weights: Float64Array): void {
    const { start, index, value } = this.byRow;
    for (let r = 0; r < this.count; r++) {
      const multiplier = multipliers[r];
      if (multiplier === 0) continue;
      for (let k = start[r], end = start[r + 1]; k < end; k++) weights[index[k]] += multiplier * value[k];
    }
  }
}

/** Whole numbers add up exactly, and so get no allowance. */
function scalingOf(coefficients: ArrayLike<number> = []): { scale: number; allowance: number } {
  let size = 0;
  let isWhole = true;
  for (let i = 0; i < coefficients.length; i++) {
    size += Math.abs(coefficients[i]);
    isWhole &&= Number.isInteger(coefficients[i]);
  }
  return {
    scale: size > 0 ? 2 ** Math.min(400, -Math.round(Math.log2(size / coefficients.length))) : 1,
    allowance: isWhole && size <= Number.MAX_SAFE_INTEGER ? 0 : ROUNDING,
  };
}

function transposed({ start, index, value }: SparseLists, count: number): SparseLists {
  const own = {
    start: new Int32Array(count + 1),
    index: new Int32Array(index.length),
    value: new Float64Array(index.length),
  };
  for (let k = 0; k < index.length; k++) own.start[index[k] + 1]++;
  for (let i = 0; i < count; i++) own.start[i + 1] += own.start[i];
  const next = own.start.slice();
  for (let r = 0; r + 1 < start.length; r++) {
    for (let k = start[r]; k < start[r + 1]; k++) {
      own.index[next[index[k]]] = r;
      own.value[next[index[k]]++] = value[k];
    }
  }
  return own;
}
