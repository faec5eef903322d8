import { collectInSteps, type EntryVisitor, forEachEntryInSteps, type SparseMatrix } from "@tree-admm/core";
import { DenseTriangle } from "./dense-triangle.js";
import { minimumDegreeOrder } from "./ordering.js";
import { type Steps, WorkCounter } from "./pace.js";

/** The last columns of L are stored whole from the first that is this full, if they are at least this many. */
const DENSE = { share: 0.75, least: 16 };
/** A multiplication there costs this share of one in a sparse column. */
const DENSE_COST = 0.5;

/**
 * L·D·Lᵀ without pivoting, for definite and quasi-definite matrices whose diagonal changes while the rest stays.
 * Entries that cancel are not stored, which spares most of the fill where arcs come in opposite pairs.
 */
export class Ldl {
  /** The entries in L, and the work that made them, at the last `factor`. */
  entries = 0;
  operations = 0;
  private readonly order: Int32Array;
  /** The strict upper triangle, in elimination order, and its elimination tree. */
  private readonly upper: SparseMatrix;
  private readonly parent: Int32Array;
  /** Column k of L fills the places from `start[k]` up to `end[k]`. Its rows bear the caller's numbers. */
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  private readonly row: Int32Array;
  private readonly value: Float64Array;
  /** L from column `sparse` on. */
  private readonly corner: DenseTriangle;
  private readonly sparse: number;
  private readonly inversePivot: Float64Array;
  private readonly work: Float64Array;
  private readonly stack: Int32Array;
  private readonly seenBy: Int32Array;
  private readonly pace = new WorkCounter();

  /** Plans the factor. `list` reports each entry off the diagonal once. Null if L would exceed `mostEntries`. */
  static *analyze(size: number, list: (visit: EntryVisitor) => Iterable<void>, mostEntries: number): Steps<Ldl | null> {
    const both = yield* collectInSteps(size, size, (visit) =>
      list((i, j, value) => {
        visit(i, j, value);
        visit(j, i, value);
      }),
    );
    const order = yield* minimumDegreeOrder(both, mostEntries);
    if (!order) return null;
    const place = new Int32Array(size);
    for (let k = 0; k < size; k++) place[order[k]] = k;
    const upper = yield* collectInSteps(size, size, (visit) =>
      forEachEntryInSteps(both, (i, j, value) => place[i] < place[j] && visit(place[i], place[j], value)),
    );
    const tree = yield* eliminationTree(upper, mostEntries);
    return tree && new Ldl(order, upper, tree);
  }

  private constructor(order: Int32Array, upper: SparseMatrix, { parent, start }: EliminationTree) {
    const size = order.length;
    this.order = order;
    this.upper = upper;
    this.parent = parent;
    this.start = start;
    this.end = new Int32Array(size);
    const full = order.findIndex((_, k) => start[k + 1] - start[k] >= DENSE.share * (size - 1 - k));
    this.sparse = size - full >= DENSE.least ? full : size;
    this.corner = new DenseTriangle(size - this.sparse);
    this.row = new Int32Array(start[this.sparse]);
    this.value = new Float64Array(start[this.sparse]);
    this.inversePivot = new Float64Array(size);
    this.work = new Float64Array(size);
    this.stack = new Int32Array(size);
    this.seenBy = new Int32Array(size);
  }

  /**
   * Factors the matrix with this diagonal, row by row. An infinite entry takes its unknown out: it will be 0.
   * Returns whether every pivot has the sign of its diagonal entry, as it must in a (quasi-)definite matrix.
   */
  *factor(diagonal: Float64Array): Steps<boolean> {
    this.entries = 0;
    this.operations = 0;
    this.seenBy.fill(-1);
    for (let k = 0; k < this.order.length; ) {
      k = this.factorRows(diagonal, k);
      if (k < 0) return false;
      if (k < this.order.length) yield;
    }
    return true;
  }

  /** Goes on from row `first` until a yield is due. Returns the next row, or −1 at a pivot of the wrong sign. */
  private factorRows(diagonal: Float64Array, first: number): number {
    const { order, start, end, inversePivot, sparse } = this;
    for (let k = first; k < order.length; k++) {
      const own = diagonal[order[k]];
      const before = this.operations;
      end[k] = start[k];
      inversePivot[k] = 0;
      if (!Number.isFinite(own)) {
        for (let j = sparse; j < k; j++) this.corner.set(k - sparse, j - sparse, 0);
        continue;
      }
      const pivot = own - this.addSparseRow(k) - (k > sparse ? this.addDenseRow(k) : 0);
      if (!(pivot / own > 0)) return -1;
      inversePivot[k] = 1 / pivot;
      if (this.pace.due(this.operations - before + 1)) return k + 1;
    }
    return order.length;
  }

  /** Overwrites the right-hand side with the solution. */
  solve(x: Float64Array): void {
    const { order, start, end, row, value, inversePivot, sparse } = this;
    for (let k = 0; k < sparse; k++) {
      const known = x[order[k]];
      for (let p = start[k], last = end[k]; p < last; p++) x[row[p]] -= value[p] * known;
    }
    this.solveCorner(x);
    for (let k = sparse - 1; k >= 0; k--) {
      const own = order[k];
      let sum = x[own] * inversePivot[k];
      for (let p = start[k], last = end[k]; p < last; p++) sum -= value[p] * x[row[p]];
      x[own] = sum;
    }
  }

  private solveCorner(x: Float64Array): void {
    const { order, inversePivot, sparse, corner } = this;
    const size = corner.x.length;
    for (let j = 0; j < size; j++) corner.x[j] = x[order[sparse + j]];
    corner.forward(size);
    for (let j = 0; j < size; j++) corner.x[j] *= inversePivot[sparse + j];
    corner.backward();
    for (let j = 0; j < size; j++) x[order[sparse + j]] = corner.x[j];
  }

  /** Fills in row k of L in the sparse columns, and returns what that takes from the pivot. */
  private addSparseRow(k: number): number {
    const { order, start, end, row, value, inversePivot, work, stack } = this;
    let taken = 0;
    for (let top = this.scatter(k); top < stack.length; top++) {
      const j = stack[top];
      const y = work[order[j]];
      const entry = y * inversePivot[j];
      work[order[j]] = 0;
      this.operations++;
      if (entry === 0) continue;
      const last = end[j]++;
      for (let p = start[j]; p < last; p++) work[row[p]] -= value[p] * y;
      row[last] = order[k];
      value[last] = entry;
      taken += entry * y;
      this.operations += last - start[j];
      this.entries++;
    }
    return taken;
  }

  /** The same in the corner, from what the sparse columns have left in `work`. */
  private addDenseRow(k: number): number {
    const { order, inversePivot, work, sparse, corner } = this;
    const length = k - sparse;
    for (let j = 0; j < length; j++) {
      corner.x[j] = work[order[sparse + j]];
      work[order[sparse + j]] = 0;
    }
    corner.forward(length);
    let taken = 0;
    for (let j = 0; j < length; j++) {
      const entry = corner.x[j] * inversePivot[sparse + j];
      corner.set(length, j, entry);
      taken += entry * corner.x[j];
    }
    this.operations += (DENSE_COST * length * length) / 2;
    this.entries += length;
    return taken;
  }

  /** Spreads column k over `work`, and stacks the sparse columns of L's row k, children first. Returns the top. */
  private scatter(k: number): number {
    const { upper, parent, stack, seenBy } = this;
    let top = stack.length;
    seenBy[k] = k;
    for (let p = upper.start[k]; p < upper.start[k + 1]; p++) {
      this.work[this.order[upper.row[p]]] = upper.value[p];
      let length = 0;
      for (let j = upper.row[p]; j < this.sparse && seenBy[j] !== k; j = parent[j]) {
        seenBy[j] = k;
        stack[length++] = j;
      }
      while (length > 0) stack[--top] = stack[--length];
    }
    return top;
  }
}

interface EliminationTree {
  readonly parent: Int32Array;
  /** Where each column of L begins. */
  readonly start: Int32Array;
}

function* eliminationTree(upper: SparseMatrix, mostEntries: number): Steps<EliminationTree | null> {
  const size = upper.columns;
  const parent = new Int32Array(size).fill(-1);
  const start = new Int32Array(size + 1);
  const seenBy = new Int32Array(size);
  const pace = new WorkCounter();
  let entries = 0;
  for (let k = 0; k < size; k++) {
    const before = entries;
    seenBy[k] = k;
    for (let p = upper.start[k]; p < upper.start[k + 1]; p++) {
      for (let j = upper.row[p]; seenBy[j] !== k; j = parent[j]) {
        if (parent[j] < 0) parent[j] = k;
        seenBy[j] = k;
        start[j + 1]++;
        entries++;
      }
    }
    if (entries > mostEntries) return null;
    if (pace.due(entries - before + 1)) yield;
  }
  for (let k = 0; k < size; k++) start[k + 1] += start[k];
  return { parent, start };
}
