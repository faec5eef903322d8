import { InputError } from "@tree-admm/core";
import type { Role } from "../../graph/names.js";
import type { ReadInstanceOptions } from "../../options.js";
import { quoted } from "../../text/messages.js";
import type { Table } from "../table.js";

/** Each unit's size in the one that is computed with. The first is assumed where a header names none. */
type UnitSizes = Readonly<Record<string, number>>;

export const UNITS = {
  /** In MW and Mvar. */
  active: { kw: 1e-3, mw: 1, w: 1e-6 },
  reactive: { kvar: 1e-3, mvar: 1, var: 1e-6 },
  impedance: { ohm: 1, ohms: 1, ω: 1 },
  /** In km. */
  length: { km: 1, m: 1e-3, mi: 1.609344, mile: 1.609344, miles: 1.609344, ft: 3.048e-4, kft: 0.3048 },
  /** In kA and MVA. */
  current: { a: 1e-3, amps: 1e-3, ka: 1 },
  apparent: { kva: 1e-3, mva: 1 },
} satisfies Record<string, UnitSizes>;

/** In small letters, and with a prefix that was split off, as in "k W", joined to its unit again. */
const wordsOfHeader = (name: string): string[] =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<![a-z])([km])[ _-](?=w|v[ _-]?a|a(?![a-z]))/g, "$1")
    .match(/\p{L}+/gu) ?? [];

export function sizeOfUnit(name: string, units: UnitSizes): number | undefined {
  const word = wordsOfHeader(name).findLast((word) => Object.hasOwn(units, word));
  return word === undefined ? undefined : units[word];
}

export interface FeederQuantity {
  readonly name: string;
  /** Undefined for an empty cell or a dash. */
  at(row: number): number | undefined;
}

/** The column that plays the role, converted from the unit in its header. */
export function quantity(
  table: Table,
  role: Role,
  units: UnitSizes,
  { warn }: ReadInstanceOptions,
): FeederQuantity | undefined {
  const column = table.column(role);
  if (column < 0) return undefined;
  const name = table.header[column];
  const [assumed] = Object.keys(units);
  const stated = sizeOfUnit(name, units);
  if (stated === undefined) {
    if (/\bp\.?u\b|_pu\b|per.unit|[([].+[)\]]|%/i.test(name)) {
      throw new InputError(
        `the unit of ${quoted(name)} is none of ${Object.keys(units).join(", ")}; convert the column`,
      );
    }
    warn?.(`the column ${quoted(name)} names no unit, and is read in ${assumed}`);
  }
  const numberAt = table.numbers([column]);
  const isBlank = (row: number): boolean => /^[-–—]*$/.test(String(table.cell(row, column)));
  return { name, at: (row) => (isBlank(row) ? undefined : numberAt(row, column) * (stated ?? units[assumed])) };
}
