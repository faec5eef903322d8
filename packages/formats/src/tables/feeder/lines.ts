import { InputError } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { checkLimit } from "../../limits.js";
import type { ReadInstanceOptions } from "../../options.js";
import { quoted } from "../../text/messages.js";
import type { Table } from "../table.js";
import { quantity, sizeOfUnit, UNITS } from "./quantities.js";

export type Line = RadialInstance["branches"][number] & { readonly from: string; readonly to: string };

const CLOSED =
  /^(?:1(?:\.0)?|closed?|on|true|yes|nc|n\.c\.?|normally closed|sectionali[sz]ing(?: switch)?|in service)$/;
const OPEN = /^(?:0(?:\.0)?|open(?:ed)?|off|false|n\.o\.?|no|normally open|tie(?: switch| line)?|out of service)$/;

function readStatus(table: Table, options: ReadInstanceOptions): ((row: number) => boolean) | undefined {
  // A column "Switch" may as well hold the switches' numbers.
  const match = table.candidate("status");
  const isWord = (row: number): boolean =>
    [CLOSED, OPEN].some((words) => words.test(table.keyword(row, match?.index ?? -1)));
  const isNumbering = match && /switch/i.test(table.header[match.index]) && !(isWord(0) && isWord(table.length - 1));
  const column = isNumbering && !options.columns?.status ? -1 : table.column("status");
  if (column < 0) return undefined;
  return (row) =>
    isWord(row)
      ? CLOSED.test(table.keyword(row, column))
      : table.fail(row, `the status must be closed or open, not ${quoted(table.cell(row, column))}`);
}

/** Each row's rating, as a current or as a power by the column's unit. */
function readRating(table: Table, role: "rating" | "emergency", kilovolts: number, options: ReadInstanceOptions) {
  const isPower = sizeOfUnit(table.header[table.candidate(role)?.index ?? -1] ?? "", UNITS.apparent) !== undefined;
  const rating = quantity(table, role, isPower ? UNITS.apparent : UNITS.current, options);
  if (!rating) return undefined;
  return (row: number): Line["emergency"] => {
    const limit = rating.at(row);
    return limit ? (isPower ? { sMax: limit } : { iMax: limit * Math.sqrt(3) * kilovolts }) : undefined;
  };
}

/** The lines in per unit of 1 MVA and `kilovolts`. `closed` is left out if the table does not say. */
export function readLines(table: Table, kilovolts: number, options: ReadInstanceOptions): Line[] {
  if (table.length === 0) throw new InputError("the table has a header but no lines");
  checkLimit("edges", table.length);
  const [from, to] = [table.column("from"), table.column("to")];
  const idAt = table.mentionedIds(from, to);
  const impedances = (["resistance", "reactance"] as const).map((role) => {
    const ohms = quantity(table, role, UNITS.impedance, options);
    if (!ohms) throw new InputError(`a line table needs a column for the ${role}; --columns ${role}=NAME names it`);
    return { ...ohms, perLength: sizeOfUnit(ohms.name, UNITS.length) };
  });
  const relative = impedances.find(({ perLength }) => perLength !== undefined);
  const length = relative && quantity(table, "length", UNITS.length, options);
  if (relative && !length) throw new InputError(`${quoted(relative.name)} needs a column with the lines' lengths`);
  // "Emergency rating" must be taken before "rating" is looked for.
  const emergencyAt = readRating(table, "emergency", kilovolts, options);
  const ratingAt = readRating(table, "rating", kilovolts, options) ?? emergencyAt;
  const closedAt = readStatus(table, options);
  const name = table.unusedNames().findIndex((text) => /^(?:line|branch|switch|name|id|no)\b/i.test(text));
  table.use(name);

  return Array.from({ length: table.length }, (_, row): Line => {
    const [r, x] = impedances.map(({ name, at, perLength }) => {
      const ohms = at(row) ?? table.fail(row, `${quoted(name)} is empty`);
      const times = perLength ? (length?.at(row) ?? table.fail(row, "the length is empty")) / perLength : 1;
      return (ohms * times) / kilovolts ** 2;
    });
    if (r < 0) table.fail(row, "the resistance is negative");
    const emergency = emergencyAt !== ratingAt && emergencyAt?.(row);
    return {
      from: idAt(row, from),
      to: idAt(row, to),
      ...(table.cell(row, name) !== "" && { name: String(table.cell(row, name)) }),
      r,
      x,
      ...ratingAt?.(row),
      ...(emergency && { emergency }),
      ...(closedAt && { closed: closedAt(row) }),
    };
  });
}
