import { InputError } from "@tree-admm/core";
import { plainSpelling } from "../../graph/whole-ids.js";
import type { ReadInstanceOptions } from "../../options.js";
import { quoted } from "../../text/messages.js";
import type { Table } from "../table.js";
import { quantity, UNITS } from "./quantities.js";

/** In per unit of 1 MVA. */
export interface Load {
  readonly p: number;
  readonly q: number;
  readonly b: number;
  readonly priority?: number;
}

export const NO_LOAD: Load = { p: 0, q: 0, b: 0 };
const SOURCE = /^(?:slack|swing|ref(?:erence)?|source|substation|feeder|3)(?: bus)?$/;

export const isLoaded = ({ p, q, b }: Load): boolean => p !== 0 || q !== 0 || b !== 0;

function readPriorities(table: Table): (row: number) => number | undefined {
  const found = table.candidate("priority")?.index ?? -1;
  const cells = Array.from({ length: found < 0 ? 0 : table.length }, (_, row) => String(table.cell(row, found)));
  // A column of words, such as "high", holds no weights, and is named among the unused ones.
  if (found < 0 || cells.some((cell) => !/^[\d.,]*$/.test(cell))) return () => undefined;
  const column = table.column("priority");
  const numberAt = table.numbers([column]);
  return (row) => (cells[row] === "" ? undefined : numberAt(row, column));
}

/** Each row's load and capacitor; undefined for a table without loads. */
export function readLoads(table: Table, options: ReadInstanceOptions): Load[] | undefined {
  // "Load priority" and "Reactive load" must be taken before "load" is looked for.
  const priorityAt = readPriorities(table);
  const q = quantity(table, "q", UNITS.reactive, options);
  const p = quantity(table, "p", UNITS.active, options);
  const b = quantity(table, "capacitor", UNITS.reactive, options);
  if (!p && !q) return undefined;
  if (!p) throw new InputError("the table has no column of active load; --columns p=NAME names it");
  if (!q) options.warn?.("found no column of reactive load, so it is 0; --columns q=NAME names it");
  return Array.from({ length: table.length }, (_, row) => ({
    p: p.at(row) ?? 0,
    q: q?.at(row) ?? 0,
    b: b?.at(row) ?? 0,
    priority: priorityAt(row),
  }));
}

/** The loads of a bus table by bus, and the buses that it calls sources. `known` are the lines' ends. */
export function readBuses(table: Table, known: ReadonlyMap<string, unknown>, options: ReadInstanceOptions) {
  const loads = readLoads(table, options);
  const [bus, role] = [table.column("bus"), table.column("role")];
  if (bus < 0 || !loads) throw new InputError('a bus table needs the columns "bus" and "P (kW)"');
  const byBus = new Map<string, Load>();
  const sources: string[] = [];
  loads.forEach((load, row) => {
    const written = table.id(row, bus);
    const id = known.has(written) ? written : plainSpelling(written);
    if (!known.has(id)) table.fail(row, `no line ends at bus ${quoted(written)}`);
    if (byBus.has(id)) table.fail(row, `bus ${quoted(id)} is listed twice`);
    if (/^(?:pv|2)$/.test(table.keyword(row, role))) {
      table.fail(row, "a table cannot hold a PV bus; give its generation as a negative load, or use MATPOWER's format");
    }
    if (SOURCE.test(table.keyword(row, role))) sources.push(id);
    byBus.set(id, load);
  });
  table.warnOfUnusedColumns();
  return { byBus, sources };
}
