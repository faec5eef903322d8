// How a summary and a report show the bill of quantities.
import type { Result, ViewTable } from "@tree-admm/core";
import type { Quantities } from "./quantities.js";
import type { ResultUnits } from "./units.js";

const titled = (title: string, unit: string | undefined): string => (unit ? `${title} (${unit})` : title);

/** None if the result has no bill. */
export function billTables({ details }: Pick<Result, "details">): ViewTable[] {
  if (!details.quantities) return [];
  const { items, total, lengthUnit } = details.quantities as Quantities;
  const { objective } = (details.units ?? {}) as ResultUnits;
  const hasLengths = total.length !== undefined;
  const rows = [...items, ...(items.length > 1 ? [{ ...total, item: "total" }] : [])].map(
    ({ item, count, length = "", cost }) => ({
      cells: [item, count, ...(hasLengths ? [length] : []), cost],
    }),
  );
  const header = ["Item", "Edges", ...(hasLengths ? [titled("Length", lengthUnit)] : []), titled("Cost", objective)];
  return [{ title: "Bill of quantities", header, rows }];
}

/** The table as lines of text, with the numbers aligned to the right. */
export function billLines(result: Pick<Result, "details">): string[] {
  return billTables(result).flatMap(({ title, header, rows }) => {
    const decimalsOf = (column: number): number => {
      const largest = Math.max(...rows.map(({ cells }) => Math.abs(Number(cells[column]))));
      return column === 1 ? 0 : Math.min(12, Math.max(0, 4 - Math.floor(Math.log10(largest || 1e4))));
    };
    const shown = rows.map(({ cells }) =>
      cells.map((cell, column) => (typeof cell === "number" ? cell.toFixed(decimalsOf(column)) : cell)),
    );
    const texts = [header, ...shown];
    const widths = header.map((_, column) => Math.max(...texts.map((row) => row[column].length)));
    const padded = (cell: string, column: number) =>
      column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
    return rows.length === 0 ? [] : [title, ...texts.map((row) => `  ${row.map(padded).join("  ")}`)];
  });
}
