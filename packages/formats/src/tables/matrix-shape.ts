import type { NodeId } from "@tree-admm/core";
import { numberedNodes } from "../graph/complete.js";
import { type Cell, cellId, findRow, looksNumeric, type Sheet } from "./sheet.js";

/** Where a square matrix stands in its sheet. */
export interface MatrixShape {
  /** In the order of the columns. */
  readonly nodes: NodeId[];
  readonly firstRow: number;
  readonly firstColumn: number;
  /** Whether each row starts with its node's name. */
  readonly named: boolean;
}

type Row = readonly Cell[];

export const meansNoEdge = (cell: Cell): boolean =>
  typeof cell === "string" && /^(?:|[-–—x∞]|inf|infinity|nan|n\/?a|null|none)$/i.test(cell);

const isEntry = (cell: Cell): boolean => looksNumeric(cell) || meansNoEdge(cell);

const indent = (row: Row): number => row.findIndex((cell) => cell !== "");

/** A symmetric matrix repeats its first row down its first column, so numbers there need more to count as names. */
function holdsNames(top: Row, next: Row, side: number): boolean {
  if (!top.slice(side).every(isEntry)) return true;
  const counting = top.slice(side + 1).every((cell, i) => Number(cell) === Number(top[side + 1]) + i);
  return top[side] === "" && (counting || (next[side + 1] ?? "") !== "");
}

function namedShape({ rows }: Sheet, topRow: number): MatrixShape | null {
  const [top, next] = [rows[topRow], rows[topRow + 1]];
  if (!next) return null;
  const side = indent(next);
  // R writes no corner cell.
  const cornerless = next.length === top.length + 1 && top[side] === next[side];
  const names = top.slice(cornerless ? side : side + 1);
  if (names.length < 2 || names.includes("") || !(cornerless || holdsNames(top, next, side))) return null;
  const rowCount = rows.length - topRow - 1;
  if (names.length > 2 * rowCount || (names.length < 3 && names.length !== rowCount)) return null;
  const folded = (cell: Cell = ""): string => cellId(cell).toLowerCase();
  const sideNames = new Set(rows.slice(topRow + 1, topRow + 1 + names.length).map((row) => folded(row[side])));
  const shared = new Set(names.map((name) => folded(name)).filter((name) => sideNames.has(name)));
  if (2 * shared.size <= names.length) return null;
  return { nodes: names.map(cellId), firstRow: topRow + 1, firstColumn: side + 1, named: true };
}

/** Names along the top, and most of the same down the side. */
export function findNamedMatrix(sheet: Sheet): MatrixShape | null {
  const topRow = findRow(sheet, (_, row) => namedShape(sheet, row) !== null);
  return topRow < 0 ? null : namedShape(sheet, topRow);
}

/** Entries alone from the row `first` on, as many across as down, perhaps with one row of names above them. */
export function findBareMatrix({ rows }: Sheet, first: number): MatrixShape | null {
  const top = rows[first];
  const firstColumn = Math.min(indent(top), indent(rows[first + 1] ?? top));
  const size = top.length - firstColumn;
  const firstRow = top.every(isEntry) ? first : first + 1;
  if (rows.length - firstRow !== size || !rows[firstRow].every(isEntry)) return null;
  // With three columns or fewer it could as well be a list of edges, unless the diagonal is zero.
  const isZero = (cell: Cell = ""): boolean => /^0?(?:[.,]0+)?$/.test(String(cell));
  if (size <= 3 && !rows.slice(firstRow).every((row, i) => isZero(row[firstColumn + i]))) return null;
  const nodes = firstRow === first ? numberedNodes(size) : top.slice(firstColumn).map(cellId);
  return { nodes, firstRow, firstColumn, named: false };
}
