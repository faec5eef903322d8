import { InputError } from "@tree-admm/core";
import { conversionFactor, scaled } from "@tree-admm/models/parse";
import type { Amounts, Columns, Rule } from "../graph/columns.js";
import { quoted } from "../text/messages.js";
import { isCurrency, splitCell, unitOf } from "../units/unit-names.js";
import type { Cell } from "./sheet.js";
import type { Table } from "./table.js";

/** How people write that a node has no load, or an edge no limit. */
const NO_VALUE = /^(?:[-–—]|n\/?a|nan|null|none)?$/i;

const isPlain = (cell: Cell): cell is number => typeof cell === "number" || /^[\d.,]*$/.test(cell);
const numberIn = (cell: Cell): Cell => (isPlain(cell) ? cell : splitCell(cell).number);

/** The column in the unit of its header, or else in the first that a cell names, as "8 kW" does. */
function readAmounts(table: Table, column: number, rule: Rule, peers: readonly number[]): Amounts {
  const name = table.header[column];
  const numberAt = table.numbers([column], numberIn, peers);
  let unit = unitOf(name);
  const values = Array.from({ length: table.length }, (_, row) => {
    const cell = table.cell(row, column);
    if (rule !== "cost" && typeof cell === "string" && NO_VALUE.test(cell)) return undefined;
    const value = numberAt(row, column);
    if (rule === "amount" && value < 0) table.fail(row, `${quoted(name)} must be at least 0, not ${value}`);
    let own = isPlain(cell) ? undefined : splitCell(cell).unit;
    if (own === undefined) return value;
    // "€40" below "price per m".
    if (isCurrency(own) && unit?.includes("/")) own = unit.replace(/^[^/]*/, own);
    if (unit === undefined || unit === own.replace(/^[^/]*/, "1")) unit = own;
    const factor = conversionFactor(own, unit);
    if (factor !== undefined) return scaled(value, factor);
    const kind = isCurrency(own) ? "currency than those before" : `unit than ${unit}`;
    return table.fail(row, `in column ${quoted(name)}, ${quoted(cell)} is in another ${kind}`);
  });
  return { name, unit, values };
}

/** The columns that are not yet used. Where a column's numbers leave the decimal mark open, those of `peers` may settle it. */
export function tableColumns(table: Table, peers: readonly number[] = []): Columns {
  return {
    names: table.unusedNames(),
    read(column, rule) {
      const amounts = readAmounts(table, table.use(column), rule, peers);
      const unknown = amounts.values.findIndex(
        (value, row) => value === undefined && /\p{L}/u.test(table.keyword(row, column)),
      );
      if (unknown >= 0)
        table.warn(unknown, `${quoted(table.cell(unknown, column))} in ${quoted(amounts.name)} counts as empty`);
      return amounts;
    },
    fits(column, rule) {
      try {
        return readAmounts(table, column, rule, peers).values.some((value) => value !== undefined);
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    },
  };
}
