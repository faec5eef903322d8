import { InputError } from "@tree-admm/core";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed } from "../text/messages.js";
import { type Cell, findRow, isPlaceholderHeader, looksNumeric, type Sheet } from "./sheet.js";
import { Table } from "./table.js";

type Cells = readonly Cell[];

/** The first row below any title, or −1. */
export const firstWideRow = (sheet: Sheet): number =>
  findRow(sheet, (row) => row.filter((cell) => cell !== "").length > 1);

export function missingHeader(sheet: Sheet, expected: string): InputError {
  if (sheet.rows.length === 0) return new InputError("the table is empty");
  const row = Math.max(firstWideRow(sheet), 0);
  const advice = "--columns KEY=NAME says what each column holds";
  return new InputError(`expected ${expected}, not ${listed(sheet.rows[row])}; ${advice}`, sheet.placeOf(row));
}

const isCount = (cell: Cell): boolean => /^\d+$/.test(String(cell));
const hasPoint = (cell: Cell): boolean => /^[^.,]*[.,][^.,]*$/.test(String(cell));
const isFraction = (cell: Cell): boolean => looksNumeric(cell) && hasPoint(cell) && !Number.isInteger(Number(cell));

/**
 * The nodes that a first row "n m", or Matrix Market's "n n m", declares for the m edges below it. Empty where the
 * edges name their nodes in words, and null if the row is no such thing.
 */
export function countedNodes(sheet: Sheet, { firstRow, warn }: ReadInstanceOptions): string[] | null {
  const first = firstWideRow(sheet);
  if (first < 0 || (firstRow ?? "counts") !== "counts") return null;
  const top = sheet.rows[first];
  const [nodeCount, edgeCount] = [Number(top[0]), Number(top.at(-1))];
  const isShaped = top.every(isCount) && (top.length === 2 || (top.length === 3 && top[0] === top[1]));
  const fits = isShaped && edgeCount > 0 && edgeCount === sheet.rows.length - first - 1;
  const ids = [...new Set(fits ? sheet.rows.slice(first + 1).flatMap((row) => row.slice(0, 2).map(String)) : [])];
  const [numbered, least] = [ids.every(isCount), ids.includes("0") ? 0 : 1];
  if (!fits || ids.length > nodeCount || (numbered && ids.some((id) => Number(id) >= least + nodeCount))) {
    if (firstRow === undefined) return null;
    throw new InputError("these are not the counts of the nodes and edges below", sheet.placeOf(first));
  }
  // As wide as the edges, and far more nodes than they touch: more likely one more edge.
  if (firstRow === undefined && top.length === sheet.rows[first + 1].length && nodeCount > 2 * ids.length) return null;
  checkLimit("nodes", nodeCount, sheet.placeOf(first));
  const counts = `${nodeCount} nodes and ${edgeCount} edges`;
  if (!firstRow) warn?.(`${sheet.placeOf(first)} is read as the counts, ${counts}; --first-row data makes it an edge`);
  const plain = numbered && ids.every((id) => id === String(Number(id)));
  return plain ? Array.from({ length: nodeCount }, (_, node) => String(least + node)) : [];
}

/** Whether the first row only numbers the columns. `0,1,2` is also a fine edge, unless those below look different. */
function startsWithPlaceholders(
  top: Cells,
  below: readonly Cells[],
  place: string,
  options: ReadInstanceOptions,
): boolean {
  if (options.firstRow !== undefined) return options.firstRow !== "data";
  if (!isPlaceholderHeader(top)) return false;
  const recurs = below.some((row) => row.includes(top[0]) || row.includes(top[1]));
  const differs = (column: number): boolean => below.length > 0 && below.every((row) => !isCount(row[column]));
  const isHeader = top.every(isCount) ? top.some((_, column) => differs(column)) : top[0] === "" || !recurs;
  const [reading, other] = isHeader ? ["a header", "data"] : ["data, but could be a header", "header"];
  options.warn?.(`${place}, ${top.join(",")}, is read as ${reading}; --first-row ${other} says otherwise`);
  return isHeader;
}

/** The keys that `columns` gives by place: from 1, or by the numbers of a header that only counts. */
function keysByPlace(width: number, header: Cells | null, { columns = {} }: ReadInstanceOptions): string[] | null {
  const keys = Array<string>(width).fill("");
  for (const [key, name] of Object.entries(columns).filter(([, name]) => isCount(name))) {
    const column = header?.some(isCount) ? header.findIndex((cell) => String(cell) === name) : Number(name) - 1;
    if (column < 0 || column >= width) throw new InputError(`--columns ${key}=${name}: the table has no such column`);
    keys[column] = key;
  }
  return keys.some((key) => key !== "") ? keys : null;
}

/** Two ids and perhaps a number in each row, or, if `points` are expected too, two fractions. */
function guessKeys(rows: readonly Cells[], third: string, points: boolean): string[] | null {
  const [top] = rows;
  if (top.length > 3 || (top.length === 3 && !looksNumeric(top[2]))) return null;
  if (!rows.some((row) => isFraction(row[1]))) return ["from", "to", third].slice(0, top.length);
  return points && top.length === 2 && rows.some((row) => isFraction(row[0])) ? ["x", "y"] : null;
}

/** A table whose columns have no known names, with keys in their place; null if nothing tells what they hold. */
export function headerlessTable(sheet: Sheet, third: string, options: ReadInstanceOptions): Table | null {
  const first = firstWideRow(sheet);
  if (first < 0) return null;
  const [top, ...below] = sheet.rows.slice(first, first + 20);
  const skipsTop = startsWithPlaceholders(top, below, sheet.placeOf(first), options);
  const data = skipsTop ? below : [top, ...below];
  if (data.length === 0) return null;
  const tableOf = (keys: string[]): Table =>
    new Table(sheet, first + Number(skipsTop), { ...options, columns: undefined }, keys);
  const placed = keysByPlace(data[0].length, skipsTop ? top : null, options);
  if (placed) return tableOf(placed);
  // Without a number to go by, a first row whose words never recur is more likely a header.
  const recurs = (cell: Cell): boolean => sheet.rows.some((row, index) => index > first && row.includes(cell));
  const isWordy = top.length === 2 && below.length > 0 && !top.some(looksNumeric) && !top.some(recurs);
  if (isWordy && !skipsTop && options.firstRow === undefined) return null;
  // pandas and R put the rows' own numbers below an empty name.
  const index = skipsTop && top[0] === "" ? [""] : [];
  const values = data.map((row) => row.slice(index.length));
  const keys = guessKeys(values, third, third === "cost");
  if (keys) options.warn?.(`the table has no header, so its columns are read as ${keys.join(", ")}`);
  return keys && tableOf([...index, ...keys]);
}
