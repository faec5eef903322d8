import { conversionFactor, scaled } from "@tree-admm/models/parse";
import { quoted } from "../text/messages.js";
import { parseDecimal } from "../text/numbers.js";
import { splitCell, unitOf } from "../units/unit-names.js";
import type { Attributes } from "./attributes.js";
import type { Amounts, Columns, Rule } from "./columns.js";

export const toNumber = (value: unknown): number =>
  typeof value === "string" ? parseDecimal(value.trim()) : Number.isFinite(value) ? (value as number) : Number.NaN;

/** The values in the name's unit, or else in the first that one of them names. NaN for what is no such number. */
function amountsOf(attributes: Attributes, index: number, count: number): Amounts {
  const name = attributes.names[index];
  const written = attributes.column(index);
  let unit = unitOf(name);
  const values = Array.from({ length: count }, (_, item) => {
    const value = written[item];
    const plain = toNumber(value);
    if (!Number.isNaN(plain) || typeof value !== "string") return value === undefined ? undefined : plain;
    const cell = splitCell(value.trim());
    unit ??= cell.unit;
    return scaled(toNumber(cell.number), (cell.unit && unit ? conversionFactor(cell.unit, unit) : 1) ?? Number.NaN);
  });
  return { name, unit, values };
}

const breaks = (value: number | undefined, rule: Rule): boolean =>
  rule === "cost" ? value === undefined || Number.isNaN(value) : value !== undefined && !(value >= 0);

/** Reads attributes as columns. `fail` reports an item's fault, and `label` names the item. */
export function attributeColumns(
  attributes: Attributes,
  count: number,
  { fail, label }: { fail(item: number, problem: string): never; label(item: number): string },
  hidden: readonly number[] = [],
): Columns {
  return {
    names: attributes.names.map((name, index) => (hidden.includes(index) ? "" : name)),
    fits(index, rule) {
      // Most attributes are text, which their first value shows.
      const first = attributes.column(index).find((value) => value !== undefined);
      if (Number.isNaN(toNumber(typeof first === "string" ? splitCell(first).number : first))) return false;
      return !amountsOf(attributes, index, count).values.some((value) => breaks(value, rule));
    },
    read(index, rule) {
      const amounts = amountsOf(attributes, index, count);
      const item = amounts.values.findIndex((value) => breaks(value, rule));
      if (item < 0) return amounts;
      const [name, value] = [quoted(amounts.name), attributes.column(index)[item]];
      const found = typeof value === "object" ? "several values" : quoted(String(value));
      if (rule === "amount") return fail(item, `${name} must be a number, at least 0, not ${found}`);
      const fault = value === undefined ? `has no ${name}` : `has ${found} as its ${name}, which is not a number`;
      return fail(item, `${label(item)} ${fault}`);
    },
  };
}
