import { matchNames } from "../graph/names.js";
import { asksForNetwork } from "../graph/network-keys.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import type { Table } from "./table.js";

/** The values of a column such as "type" that mark a root among the sites. */
export const MARKS_ROOT = /^(?:(?:(?:off|on)shore[ _-]?)?sub[ _-]?station|oss|osp|ss|supply|plant|root|umspannwerk)$/i;

/** The rows that such a column marks, if the `network` model is asked for; else the user is told of them. */
export function rootRows(table: Table, options: ReadInstanceOptions): Set<number> | null {
  const rows = Array.from({ length: table.length }, (_, row) => row);
  for (const { index } of matchNames(table.unusedNames(), "role")) {
    const marked = rows.filter((row) => MARKS_ROOT.test(table.keyword(row, index)));
    if (marked.length === 0 || marked.length === rows.length) continue;
    const column = quoted(table.header[table.use(index)]);
    if (asksForNetwork(options)) return new Set(marked);
    options.warn?.(
      `the column ${column} is not used; --model network would make each ${quoted(table.cell(marked[0], index))} a root`,
    );
  }
  return null;
}
