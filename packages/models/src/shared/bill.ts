// How a summary and a report show the bill of quantities.
import type { Result, ViewCell, ViewTable } from "@tree-admm/core";
import { titled } from "./plan-view.js";
import type { Quantities } from "./quantities.js";
import type { ResultUnits } from "./units.js";

/** How many decimals give the total five digits. The items, which are smaller, have the same. */
const decimalsOf = (total = 0): number => Math.min(12, Math.max(0, 4 - Math.floor(Math.log10(Math.abs(total) || 1e4))));

function billOf(
  { details }: Pick<Result, "details">,
  cell: (value: number, decimals: number) => ViewCell,
): ViewTable[] {
  if (!details.quantities) return [];
  const { items, total, lengthUnit } = details.quantities as Quantities;
  const { objective } = (details.units ?? {}) as ResultUnits;
  const hasLengths = total.length !== undefined;
  const listed = items.length > 1 ? [...items, { ...total, item: "total" }] : items;
  const rows = listed.map(({ item, count, length = 0, cost }) => ({
    cells: [
      item,
      count,
      ...(hasLengths ? [cell(length, decimalsOf(total.length))] : []),
      cell(cost, decimalsOf(total.cost)),
    ],
  }));
  const header = ["Item", "Edges", ...(hasLengths ? [titled("Length", lengthUnit)] : []), titled("Cost", objective)];
  return rows.length > 0 ? [{ title: "Bill of quantities", header, rows }] : [];
}

/** None if the result has no bill. */
export const billTables = (result: Pick<Result, "details">): ViewTable[] =>
  billOf(result, (value, decimals) => Number(value.toFixed(decimals)));

/** The table as lines of text, with the numbers aligned to the right. */
export function billLines(result: Pick<Result, "details">): string[] {
  return billOf(result, (value, decimals) => value.toFixed(decimals)).flatMap(({ title, header, rows }) => {
    const texts = [header, ...rows.map(({ cells }) => cells.map(String))];
    const widths = header.map((_, column) => Math.max(...texts.map((row) => row[column].length)));
    const padded = (cell: string, column: number) =>
      column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
    return [title, ...texts.map((row) => `  ${row.map(padded).join("  ")}`)];
  });
}
