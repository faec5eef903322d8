import type { ReadOptions } from "@tree-admm/core";
import { withUnit } from "../graph/names.js";
import { quoted } from "../text/messages.js";
import { splitUnit } from "../units/unit-names.js";
import { type Cell, looksNumeric, type Sheet } from "./sheet.js";
import { findTotals, isTotalLabel, type RowNames } from "./totals.js";

type Cells = readonly Cell[];

const OTHER_UNIT =
  /^(?:[[(].{0,20}[)\]]|°|%|deg(?:rees?)?|[km]?(?:var|v|a|j)|ohms?(?:\/\w+)?|Ω|p\.?u\.?|bits?|h|hours)$/iu;
const NO_UNIT = /^(?:[[(]?[-–—]?[)\]]?|units?:?|einheit|unité|unidad)$/i;
const FOOTNOTE = /^(?:\*+\s*\p{L}|(?:notes?|sources?|remarks?|quelle|hinweis|stand|fuente|nota)\s*:)/iu;

function isUnit(cell: Cell): boolean {
  const { unit, words } = splitUnit(String(cell));
  return OTHER_UNIT.test(String(cell)) || (unit !== undefined && words.length === 0);
}

const isRowOfUnits = (row: Cells): boolean => row.every((cell) => NO_UNIT.test(String(cell)) || isUnit(cell));

/** Whether the row gives units for the numbers in the next, or only dashes in their place. */
export const headsNumbers = (row: Cells | undefined, next: Cells | undefined): row is Cells =>
  row !== undefined &&
  isRowOfUnits(row) &&
  (!row.some(isUnit) || row.some((cell, column) => isUnit(cell) && looksNumeric(next?.[column])));

/** What a row that cannot be read is, if it is one of those that spreadsheets put around their data. */
export function oddRow(cells: Cells, position: "first" | "last" | "inner"): string | undefined {
  if (cells.some(isTotalLabel) && (position === "last" || cells.includes(""))) return "a row of totals";
  if (position === "first" && isRowOfUnits(cells)) return "a row of units";
  const isBareSum = cells[0] === "" && cells[1] === "" && cells.every((cell) => cell === "" || looksNumeric(cell));
  return position === "last" && isBareSum ? "a row of totals" : undefined;
}

const withoutRows = (sheet: Sheet, isDropped: (row: number) => boolean): Sheet => {
  const kept = [...sheet.rows.keys()].filter((row) => !isDropped(row));
  return { ...sheet, rows: kept.map((row) => sheet.rows[row]), placeOf: (row) => sheet.placeOf(kept[row]) };
};

/** A row of units below the header becomes part of it. */
function withUnitsInHeader(sheet: Sheet, first: number): Sheet {
  const units = sheet.rows[first];
  if (!headsNumbers(units, sheet.rows[first + 1])) return sheet;
  const header = sheet.rows[first - 1].map((name, column) => {
    const unit = String(units[column] ?? "");
    return NO_UNIT.test(unit) ? name : withUnit(String(name), unit.replace(/^[[(]|[)\]]$/g, ""));
  });
  return withoutRows({ ...sheet, rows: sheet.rows.with(first - 1, header) }, (row) => row === first);
}

/** The sheet without what stands among the data from the row `first` on: units, totals, footnotes, the header again. */
export function withoutOddRows(given: Sheet, first: number, names: RowNames, { warn }: ReadOptions): Sheet {
  let sheet = withUnitsInHeader(given, first);
  const drop = (rows: ReadonlySet<number>, what: string): void => {
    if (rows.size === 0) return;
    const [top] = rows;
    const more = rows.size > 1 ? `, nor ${rows.size - 1} more like it` : "";
    warn?.(`${sheet.placeOf(first + top)} is ${what}, and is not read${more}`);
    sheet = withoutRows(sheet, (row) => rows.has(row - first));
  };
  const rowsWhere = (test: (row: Cells) => boolean): Set<number> => {
    const found = new Set<number>();
    for (let row = first; row < sheet.rows.length; row++) if (test(sheet.rows[row])) found.add(row - first);
    return found;
  };
  const header = given.rows[first - 1];
  const isHeader = (row: Cells): boolean => row.length === header.length && row.every((cell, i) => cell === header[i]);
  if (!header.some(looksNumeric)) drop(rowsWhere(isHeader), "the header again");
  const lastWide = sheet.rows.findLast((row) => row.length > 1);
  const below = new Set(sheet.rows.slice(sheet.rows.lastIndexOf(lastWide ?? header) + 1));
  const isSentence = (text: string): boolean => /\S \S+ \S/.test(text) && !(typeof names === "function" && names(text));
  const isNote = (row: Cells): boolean =>
    row.length === 1 && (FOOTNOTE.test(String(row[0])) || (below.has(row) && isSentence(String(row[0]))));
  if (header.length > 1) drop(rowsWhere(isNote), "a note");
  const { certain, doubtful } = findTotals(sheet.rows.slice(first), names);
  if (doubtful) {
    const place = sheet.placeOf(first + doubtful.row);
    warn?.(`${quoted(doubtful.label)} is read as data; if ${place} is a row of totals, remove it`);
  }
  drop(certain, "a row of totals");
  return sheet;
}
