import { InputError, type Instance } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { listed } from "../text/messages.js";
import { readEdgeList } from "./edge-list.js";
import { readMatrix } from "./matrix.js";
import { findBareMatrix, findNamedMatrix } from "./matrix-shape.js";
import { readPointList } from "./point-list.js";
import { findRow, isEdgeHeader, isPointHeader, looksNumeric, type Sheet } from "./sheet.js";
import { Table } from "./table.js";

/** The first row below any title, or −1. */
const firstWideRow = (sheet: Sheet): number => findRow(sheet, (row) => row.filter((cell) => cell !== "").length > 1);

export function missingHeader(sheet: Sheet, expected: string): InputError {
  if (sheet.rows.length === 0) return new InputError("the table is empty");
  const row = Math.max(firstWideRow(sheet), 0);
  return new InputError(`expected ${expected}, not ${listed(sheet.rows[row])}`, sheet.placeOf(row));
}

/** Two ids and perhaps a number in each row, from the first on, with nothing to suggest coordinates or a header. */
export function headerlessTable(sheet: Sheet, third: string, options: ReadInstanceOptions): Table | null {
  const first = firstWideRow(sheet);
  if (first < 0) return null;
  const [top, ...below] = sheet.rows.slice(first, first + 20);
  if (top.length > 3 || (top.length === 3 && !looksNumeric(top[2]))) return null;
  const fractional = [top, ...below].some((row) => looksNumeric(row[1]) && /^[^.,]*[.,][^.,]*$/.test(String(row[1])));
  // Without a number to go by, a first row whose words never recur is more likely a header.
  const recurs = (cell: unknown): boolean =>
    sheet.rows.some((row, index) => index > first && row.includes(cell as string));
  if (fractional || (top.length === 2 && below.length > 0 && !top.some(looksNumeric) && !top.some(recurs))) return null;
  const header = ["from", "to", third].slice(0, top.length);
  options.warn?.(`the table has no header, so its columns are read as ${header.join(", ")}`);
  return new Table(sheet, first, options, header);
}

/** A reader for the sheet, if its header shows what it holds. */
export function recognizeByHeader(
  sheet: Sheet,
  options: ReadInstanceOptions,
): { kind: "edges" | "points"; read(): Instance } | null {
  const matrix = findNamedMatrix(sheet);
  const header = findRow(sheet, (row) => isEdgeHeader(row) || isPointHeader(row));
  if (matrix && (header < 0 || matrix.firstRow <= header + 1)) {
    return { kind: "edges", read: () => readMatrix(sheet, matrix, options) };
  }
  if (header < 0) return null;
  const table = (): Table => new Table(sheet, header + 1, options);
  if (isEdgeHeader(sheet.rows[header])) return { kind: "edges", read: () => readEdgeList(table(), options) };
  return { kind: "points", read: () => readPointList(table(), options) };
}

/** An edge list, a list of coordinates or a matrix, whichever the sheet holds. */
export function readSheet(sheet: Sheet, options: ReadInstanceOptions): Instance {
  const recognized = recognizeByHeader(sheet, options);
  if (recognized) return recognized.read();
  const first = firstWideRow(sheet);
  const matrix = first < 0 ? null : findBareMatrix(sheet, first);
  if (matrix) return readMatrix(sheet, matrix, options);
  const table = headerlessTable(sheet, "cost", options);
  if (table) return readEdgeList(table, options);
  throw missingHeader(sheet, 'the header "from,to,cost", "id,x,y" or "id,latitude,longitude", or a square matrix');
}
