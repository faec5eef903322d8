import type { NodeId } from "@tree-admm/core";
import { numberedNodes } from "../graph/complete.js";
import { plainSpelling } from "../graph/whole-ids.js";
import type { ReadInstanceOptions } from "../options.js";
import { type Cell, cellId, countsUp, findRow, isPlaceholderHeader, looksNumeric, type Sheet } from "./sheet.js";

/** Where a square matrix stands in its sheet. */
export interface MatrixShape {
  /** In the order of the columns. */
  readonly nodes: NodeId[];
  readonly firstRow: number;
  readonly firstColumn: number;
  /** Whether each row has its node's name just before its entries, and so may stand in any order. */
  readonly named: boolean;
}

type Cells = readonly Cell[];

export const meansNoEdge = (cell: Cell): boolean =>
  typeof cell === "string" && /^(?:|[-–—x∞]|inf|infinity|nan|n\/?a|null|none)$/i.test(cell);

const isEntry = (cell: Cell): boolean => looksNumeric(cell) || meansNoEdge(cell);

const indent = (row: Cells): number => row.findIndex((cell) => cell !== "");

/** A symmetric matrix repeats its first row down its first column, so numbers there need more to count as names. */
function holdsNames(top: Cells, next: Cells, side: number): boolean {
  if (!top.slice(side).every(isEntry)) return true;
  const counting = top.slice(side + 1).every((cell, i) => Number(cell) === Number(top[side + 1]) + i);
  return top[side] === "" && (counting || (next[side + 1] ?? "") !== "");
}

function namedShape({ rows }: Sheet, topRow: number, skipped: number): MatrixShape | null {
  const [top, next] = [rows[topRow], rows[topRow + 1]];
  if (!next) return null;
  const side = indent(next) + skipped;
  // R writes no corner cell.
  const cornerless = next.length === top.length + 1 && top[side] === next[side];
  const names = top.slice(cornerless ? side : side + 1);
  if (names.length < 2 || names.includes("") || !(cornerless || holdsNames(top, next, side))) return null;
  const rowCount = rows.length - topRow - 1;
  if (names.length > 2 * rowCount || (names.length < 3 && names.length !== rowCount)) return null;
  // A list of edges from pandas, whose index repeats the columns' numbers.
  if (names.length <= 3 && rowCount !== names.length && isPlaceholderHeader(top)) return null;
  const folded = (cell: Cell = ""): string => plainSpelling(cellId(cell).toLowerCase());
  const sideNames = new Set(rows.slice(topRow + 1, topRow + 1 + names.length).map((row) => folded(row[side])));
  const shared = new Set(names.map((name) => folded(name)).filter((name) => sideNames.has(name)));
  if (2 * shared.size <= names.length) return null;
  return { nodes: names.map(cellId), firstRow: topRow + 1, firstColumn: side + 1, named: true };
}

/** Names along the top, and most of the same down the side, perhaps after a column that numbers the rows. */
export function findNamedMatrix(sheet: Sheet): MatrixShape | null {
  const isNumbered = (topRow: number): boolean => countsUp(sheet.rows.slice(topRow + 1, topRow + 3).map(([n]) => n));
  const shapeAt = (topRow: number): MatrixShape | null =>
    namedShape(sheet, topRow, 0) ??
    (isNumbered(topRow) && !sheet.rows[topRow].slice(0, 2).some(looksNumeric) ? namedShape(sheet, topRow, 1) : null);
  const topRow = findRow(sheet, (_, row) => shapeAt(row) !== null);
  return topRow < 0 ? null : shapeAt(topRow);
}

/** Whether the sheet ends in a square of entries. With three columns or fewer it could as well be a list of edges. */
function isSquare({ rows }: Sheet, firstRow: number, firstColumn: number, size: number, noEdge: string): boolean {
  const fits = (cell: Cell): boolean => isEntry(cell) || String(cell) === noEdge;
  if (size < 2 || rows.length - firstRow !== size || !rows[firstRow].slice(firstColumn).every(fits)) return false;
  const isBlank = (cell: Cell = ""): boolean =>
    /^(?:0?(?:[.,]0+)?(?:e\+00)?|inf|nan?)$/i.test(String(cell)) || String(cell) === noEdge;
  const isRowOfMatrix = (row: Cells, i: number): boolean =>
    isBlank(row[firstColumn + i]) && row.slice(firstColumn).every(fits);
  return size > 3 || rows.slice(firstRow).every(isRowOfMatrix);
}

/** As R's `make.names` spells a name in a header: X1 for 1, New.York for New York. */
const rName = (cell: Cell): string =>
  String(cell)
    .replace(/^(?=\d)/, "X")
    .replace(/[^\p{L}\p{N}_]/gu, ".");

/** A matrix from the row `first` on whose rows and columns go by their order: it has names on one side, or none. */
export function findUnmatchedMatrix(sheet: Sheet, first: number, options: ReadInstanceOptions): MatrixShape | null {
  const { rows } = sheet;
  const top = rows[first];
  const noEdge = String(options.noEdge ?? "");
  const margin = Math.min(indent(top), indent(rows[first + 1] ?? top));
  const width = top.length - margin;
  const square = (firstRow: number, firstColumn: number, size: number, names?: Cells): MatrixShape | null =>
    isSquare(sheet, firstRow, firstColumn, size, noEdge)
      ? { nodes: names?.map(cellId) ?? numberedNodes(size), firstRow, firstColumn, named: false }
      : null;
  const side = (firstRow: number): Cells => rows.slice(firstRow).map((row) => row[margin] ?? "");
  const [heads, labels] = [top.slice(margin + 1), side(first + 1)];
  const isWords = !top.every((cell) => isEntry(cell) || String(cell) === noEdge);
  const namesBySide = isPlaceholderHeader(heads) || heads.every((name, i) => name === rName(labels[i] ?? ""));
  const hasIndex = top[margin] === "" && (namesBySide || countsUp(labels));
  const isSize = width === 2 && top[margin] === top[margin + 1];
  return (
    square(first, margin, width) ??
    (isWords || countsUp(top) ? square(first + 1, margin, width, top.slice(margin)) : null) ??
    (hasIndex ? square(first + 1, margin + 1, width - 1, namesBySide ? labels : heads) : null) ??
    (isWords && !side(first).some(isEntry) ? square(first, margin + 1, width - 1, side(first)) : null) ??
    (isSize && rows[first + 1]?.length === Number(top[margin]) ? square(first + 1, margin, Number(top[margin])) : null)
  );
}
