import type { SparseMatrix } from "../contracts/qp.js";
import { runToEnd } from "../search/steps.js";

export const ENTRIES_PER_YIELD = 50_000;

export type EntryVisitor = (row: number, column: number, value: number) => void;

export function forEachEntry({ columns, start, row, value }: SparseMatrix, visit: EntryVisitor): void {
  for (let j = 0; j < columns; j++) for (let p = start[j]; p < start[j + 1]; p++) visit(row[p], j, value[p]);
}

/** The same, yielding about every millisecond. */
export function* forEachEntryInSteps(matrix: SparseMatrix, visit: EntryVisitor): Generator<void, void, void> {
  for (let j = visitSome(matrix, 0, visit); j < matrix.columns; j = visitSome(matrix, j, visit)) yield;
}

/** Visits the columns from `first` on until a yield is due, and returns the next. */
function visitSome({ columns, start, row, value }: SparseMatrix, first: number, visit: EntryVisitor): number {
  let j = first;
  for (; j < columns && start[j] - start[first] < ENTRIES_PER_YIELD; j++) {
    for (let p = start[j]; p < start[j + 1]; p++) visit(row[p], j, value[p]);
  }
  return j;
}

/** Compresses the entries that `list` reports; it is called twice. Each column keeps the order of reporting. */
export function collectEntries(rows: number, columns: number, list: (visit: EntryVisitor) => void): SparseMatrix {
  return runToEnd(
    collectInSteps(rows, columns, (visit) => {
      list(visit);
      return [];
    }),
  );
}

/** The same for a `list` that yields. */
export function* collectInSteps(
  rows: number,
  columns: number,
  list: (visit: EntryVisitor) => Iterable<void>,
): Generator<void, SparseMatrix, void> {
  const start = new Int32Array(columns + 1);
  yield* list((_, j) => start[j + 1]++);
  for (let j = 0; j < columns; j++) start[j + 1] += start[j];
  const free = start.slice();
  const row = new Int32Array(start[columns]);
  const value = new Float64Array(row.length);
  yield* list((i, j, entry) => {
    row[free[j]] = i;
    value[free[j]++] = entry;
  });
  return { rows, columns, start, row, value };
}

export function transpose(matrix: SparseMatrix): SparseMatrix {
  return collectEntries(matrix.columns, matrix.rows, (visit) =>
    forEachEntry(matrix, (i, j, value) => visit(j, i, value)),
  );
}
