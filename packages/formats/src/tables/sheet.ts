import { matchNames, type Role } from "../graph/names.js";
import { restoreText } from "./formulas.js";

/** Only a workbook has numbers; all of CSV is text. */
export type Cell = string | number;

/** The rows of a CSV file or a worksheet that hold anything: cells trimmed, and none empty at a row's end. */
export interface Sheet {
  readonly rows: readonly (readonly Cell[])[];
  /** What separates the cells; "" in a workbook. */
  readonly delimiter: string;
  placeOf(row: number): string;
}

/** A cell as a node's id, with each accented letter in one form. */
export const cellId = (cell: Cell): string => restoreText(String(cell).normalize());

/** How far down a header may stand. */
const TITLE_ROWS = 50;

export const looksNumeric = (cell: Cell | undefined): boolean =>
  typeof cell === "number" || (cell !== undefined && /^[-+−]?[.,]?\d[\d.,]*(?:e[-+]?\d+)?$/i.test(cell));

/** Whether the row names both roles in different columns, and holds no numbers. */
function names(row: readonly Cell[], first: Role, second: Role): boolean {
  if (row.length > 1000 || row.some(looksNumeric)) return false;
  const [a, b] = [first, second].map((role) => matchNames(row.map(String), role)[0]);
  return a !== undefined && b !== undefined && a.index !== b.index;
}

export const isEdgeHeader = (row: readonly Cell[]): boolean => names(row, "from", "to");

export const isGeographicHeader = (row: readonly Cell[]): boolean => names(row, "longitude", "latitude");

export const isPointHeader = (row: readonly Cell[]): boolean => isGeographicHeader(row) || names(row, "x", "y");

/** The first row near the top that passes the test, or −1. */
export const findRow = (
  { rows }: Pick<Sheet, "rows">,
  test: (row: readonly Cell[], index: number) => boolean,
): number => rows.slice(0, TITLE_ROWS).findIndex(test);

/** Trims the cells in place, and drops the empty ones at the end. */
export function tidy(row: Cell[]): void {
  let length = 0;
  for (let column = 0; column < row.length; column++) {
    const cell = row[column] ?? "";
    row[column] = typeof cell === "string" ? cell.trim() : cell;
    if (row[column] !== "") length = column + 1;
  }
  if (length < row.length) row.length = length;
}
