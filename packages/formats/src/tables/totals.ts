import { splitCell, splitUnit } from "../units/unit-names.js";
import { parseWith } from "./number-style.js";
import type { Cell } from "./sheet.js";

type Cells = readonly Cell[];

const SUMS =
  "(?:sub|sous)?-?tota(?:ls?|le|li|les|ux|al|lt)|sum|sums|(?:gesamt|zwischen|end)?summen?|(?:ins)?gesamt(?:ergebnis)?|summa|suma|somme|somma|soma|som|razem|ogółem|łącznie|celkem|součet|spolu|összesen|yhteensä|i alt|ukupno|skupaj|toplam|jumlah|σύνολο|итого|всего|разом|合计|总计|合計|総計|小计|小計|합계|المجموع|σ|∑";
const STATISTICS =
  "average|avg|mean|min|minimum|max|maximum|mittel(?:wert)?|durchschnitt|moyenne|media|média|promedio|gemiddelde?|ø";
/** One of the words, alone or at either end of a short label. */
const labelWith = (words: string): RegExp =>
  new RegExp(`^[*\\s]*(?:${words})(?!\\p{L}).{0,20}$|^.{1,20}\\s(?:${words})[.:*\\s]*$`, "iu");
const SUM_LABEL = labelWith(SUMS);
const ANY_LABEL = labelWith(`${SUMS}|${STATISTICS}`);
const BARE_SUM_LABEL = new RegExp(
  `^[*\\s]*(?:grand |overall |sum )?(?:${SUMS})(?: g[eé]n[eé]ral| geral)?[.:*\\s]*$`,
  "iu",
);
/** Totals are often rounded. */
const TOLERANCE = 5e-3;

export const isTotalLabel = (cell: Cell): boolean => typeof cell === "string" && SUM_LABEL.test(cell);

/** Whether the name says "total" and, but for a unit, nothing else. */
export const isBareTotalLabel = (cell: Cell): boolean =>
  BARE_SUM_LABEL.test(String(cell)) || BARE_SUM_LABEL.test(splitUnit(String(cell)).words.join(" "));

const labelOf = (row: Cells): string | undefined =>
  row.find((cell): cell is string => typeof cell === "string" && ANY_LABEL.test(cell));

const numberIn = (cell: Cell = "", mark: "point" | "comma"): number =>
  typeof cell === "number" ? cell : parseWith(splitCell(cell).number, mark);

const isText = (cell: Cell): boolean =>
  cell !== "" && Number.isNaN(numberIn(cell, "point")) && Number.isNaN(numberIn(cell, "comma"));

/** How many numbers the row has, if each is its column's sum, or with `orOther` its mean, least or greatest; else 0. */
function summedColumns(row: Cells, rows: readonly Cells[], orOther: boolean): number {
  const counts = (["point", "comma"] as const).map((mark) => {
    const columns = [...row.keys()].filter((column) => !Number.isNaN(numberIn(row[column], mark)));
    const agrees = (column: number): boolean => {
      const values = rows.map((other) => numberIn(other[column], mark)).filter((value) => !Number.isNaN(value));
      const sum = values.reduce((a, b) => a + b, 0);
      const extremes = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
      const stated = numberIn(row[column], mark);
      const figures = orOther ? [sum, sum / values.length, ...extremes] : [sum];
      return figures.some((figure) => Math.abs(figure - stated) <= TOLERANCE * Math.abs(stated));
    };
    const isWhole = row.every((cell, column) => cell === "" || isText(cell) || columns.includes(column));
    return rows.length > 0 && isWhole && columns.every(agrees) ? columns.length : 0;
  });
  return Math.max(...counts);
}

/**
 * What the names in a table's rows are. `new` nodes come into being here, so any name may be one; `free` names are
 * those of types or times; a function tells the known nodes, which the rows must name.
 */
export type RowNames = "new" | "free" | ((name: string) => boolean);

export interface Totals {
  /** The rows that sum up others. */
  readonly certain: ReadonlySet<number>;
  /** A row that looks like one, but may as well be data. */
  readonly doubtful?: { readonly row: number; readonly label: Cell };
}

/** Finds the rows of totals, subtotals and averages, by their labels and by their arithmetic. */
export function findTotals(rows: readonly Cells[], names: RowNames): Totals {
  const labels = new Map<number, string>();
  rows.forEach((row, index) => {
    const label = labelOf(row);
    if (label !== undefined && !(typeof names === "function" && names(label))) labels.set(index, label);
  });
  const last = rows.length - 1;
  const data = rows.filter(
    (_, index) => !labels.has(index) && (index < last || (labels.size > 0 && rows[last][0] !== "")),
  );
  const lacksCell = (row: Cells): boolean =>
    [0, 1, 2].some((column) => (row[column] ?? "") === "" && data.every((other) => (other[column] ?? "") !== ""));
  const certain = new Set<number>();
  let doubtful: Totals["doubtful"];
  // Each label costs a pass over the table, and where most rows have one it is part of their names.
  const isAffordable = labels.size <= data.length + 2 && labels.size * rows.length < 1e7;
  let start = 0;
  for (const [index, label] of isAffordable && data.length > 0 ? labels : []) {
    const [row, isSum] = [rows[index], isTotalLabel(label)];
    const groups = [data, rows.slice(start, index)];
    start = index + 1;
    const addsUp = groups.some((group) => summedColumns(row, group, group.length > 1) > 0);
    // An edge to a node called Total has its other end among the other rows.
    const isLinked = (): boolean =>
      row.some(
        (cell, column) =>
          column < 2 && cell !== "" && cell !== label && data.some((other) => other.slice(0, 2).includes(cell)),
      );
    const isBelowData = rows.slice(index).every((_, i) => labels.has(index + i));
    const isCertain =
      names === "new"
        ? (isSum || isBelowData) && (addsUp || (isSum && lacksCell(row))) && !isLinked()
        : isSum
          ? addsUp || lacksCell(row) || isBareTotalLabel(label) || (names !== "free" && row.filter(isText).length === 1)
          : isBelowData && addsUp && data.length > 1;
    if (isCertain) certain.add(index);
    else if (isSum && (index === last || names !== "new")) doubtful ??= { row: index, label };
    else if (index === last && /^(?:average|mean)$/i.test(label)) doubtful ??= { row: index, label };
  }
  if (labels.has(last) || last < 1) return { certain, doubtful };
  // The last row has no label that is known here, or none at all.
  const label = rows[last].find(isText);
  const isBare = label === undefined && lacksCell(rows[last]) && (names !== "new" || rows[last][1] === "");
  const sums = isBare || names !== "new" ? summedColumns(rows[last], data, false) : 0;
  const isUnknown =
    typeof names === "function" && label !== undefined && last > 1 && !rows[last].some((cell) => names(String(cell)));
  if (sums > 0 && (isBare || isUnknown)) certain.add(last);
  return {
    certain,
    doubtful,
    ...(sums > 1 && last > 1 && !certain.has(last) && { doubtful: { row: last, label: label ?? rows[last][0] } }),
  };
}
