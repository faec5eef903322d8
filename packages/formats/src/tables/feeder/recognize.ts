import { InputError, type Instance } from "@tree-admm/core";
import { candidateNames, type Role } from "../../graph/names.js";
import type { ReadInstanceOptions } from "../../options.js";
import { missingHeader } from "../headerless.js";
import { sheetsOf } from "../open.js";
import { type Cell, findRow, isEdgeHeader, looksNumeric, type Sheet } from "../sheet.js";
import { Table } from "../table.js";
import { NO_VOLTAGE, readFeeder } from "./feeder.js";

type Cells = readonly Cell[];

const has = (row: Cells, roles: readonly Role[], options: ReadInstanceOptions): boolean =>
  row.length < 1000 && roles.every((role) => candidateNames(row.map(String), role, options).length > 0);

export const isLineHeader = (row: Cells, options: ReadInstanceOptions): boolean =>
  isEdgeHeader(row, options) && has(row, ["resistance", "reactance"], options);

const isBusHeader = (row: Cells, options: ReadInstanceOptions): boolean =>
  !row.some(looksNumeric) && !isEdgeHeader(row, options) && has(row, ["bus", "p"], options);

/** A sheet's tables: one may stand below the other, each with its header and perhaps a title. */
function stackedTables(sheet: Sheet, options: ReadInstanceOptions): { lines: boolean; table(): Table }[] {
  const starts = sheet.rows.flatMap((row, i) => (isLineHeader(row, options) || isBusHeader(row, options) ? i : []));
  return starts.map((start, i) => {
    let end = starts[i + 1] ?? sheet.rows.length;
    while (i + 1 < starts.length && end > start + 1 && sheet.rows[end - 1].length === 1) end--;
    const part = { ...sheet, rows: sheet.rows.slice(start, end), placeOf: (row: number) => sheet.placeOf(start + row) };
    return { lines: isLineHeader(sheet.rows[start], options), table: () => new Table(part, 1, options) };
  });
}

/** The feeder in these sheets, if the options ask for one. Otherwise a line table is a plain graph, with a warning. */
export async function readFeederTables(
  sheets: readonly Sheet[],
  options: ReadInstanceOptions,
): Promise<Instance | null> {
  const { baseKv, buses, model, sourceBus } = options;
  if ([baseKv, buses, sourceBus].every((option) => option === undefined)) {
    const hasLines = sheets.some((sheet) => findRow(sheet, (row) => isLineHeader(row, options)) >= 0);
    if (hasLines && model === "radial") throw new InputError(NO_VOLTAGE);
    if (hasLines && model === undefined) {
      options.warn?.(
        "this looks like a feeder's lines, but is read as a plain graph; --base-kv KV reads it as a feeder",
      );
    }
    return null;
  }
  const tables = sheets.flatMap((sheet) => stackedTables(sheet, options));
  const [lines, ...moreLines] = tables.filter((table) => table.lines);
  if (!lines) throw missingHeader(sheets[0], 'a line table with "from", "to", "R (ohm)" and "X (ohm)"');
  const apart = buses && (await sheetsOf(buses, "the bus table")).flatMap((sheet) => stackedTables(sheet, options));
  const [loads, ...moreLoads] = (apart ?? tables).filter((table) => !table.lines);
  if (apart && !loads) throw new InputError('expected the columns "bus" and "P (kW)"', "the bus table");
  if (moreLines.length + moreLoads.length > 0) {
    throw new InputError(`there are several tables of ${moreLines.length > 0 ? "lines" : "buses"}; join them into one`);
  }
  return readFeeder(lines.table(), loads?.table(), options);
}
