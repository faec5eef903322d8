import { InputError, type Instance, type NodeId, type Source } from "@tree-admm/core";
import type { Amounts } from "../graph/columns.js";
import { asksForNetwork } from "../graph/network-keys.js";
import type { ReadInstanceOptions } from "../options.js";
import { headerlessTable, missingHeader } from "../tables/headerless.js";
import { KnownNodes, nodeReader } from "../tables/known-nodes.js";
import { warnOfNetworkColumns } from "../tables/network-columns.js";
import { chooseSheet } from "../tables/open.js";
import { findRow, isEdgeHeader } from "../tables/sheet.js";
import { Table } from "../tables/table.js";
import { tableColumns } from "../tables/table-columns.js";
import { quoted } from "../text/messages.js";

export const COMMODITY_SHEET = /commodit|demand/i;

export interface ReadCommoditiesOptions extends Pick<ReadInstanceOptions, "warn" | "decimal" | "columns" | "model"> {
  /** With it, a node that it lacks is refused together with its line. */
  readonly instance?: Instance;
}

function readDemands(table: Table, options: ReadCommoditiesOptions): Amounts["values"] {
  warnOfNetworkColumns(table, ["demand"], options);
  if (!asksForNetwork(options)) return [];
  const columns = tableColumns(table);
  if (table.candidate("demand")) return columns.read(table.column("demand"), "amount").values;
  const given = options.columns?.demand;
  // A name that this table lacks may be meant for another of the command's files.
  if (given) options.warn?.(`no column ${quoted(given)} here, so this table gives no demand`);
  return [];
}

/** A table with the columns from, to and, if wanted, hops. For the model `network` it may have a demand too. */
export async function readCommodities(
  source: Source,
  options: ReadCommoditiesOptions = {},
): Promise<{ from: NodeId; to: NodeId; hops?: number; demand?: number }[]> {
  const advice = 'name the sheet of the commodities "Commodities"';
  const sheet = await chooseSheet(source, advice, [({ name }) => COMMODITY_SHEET.test(name)]);
  const known = KnownNodes.of(options.instance);
  const header = findRow(sheet, (row) => isEdgeHeader(row, options));
  const table =
    header >= 0
      ? new Table(sheet, header + 1, options, undefined, known?.has)
      : headerlessTable(sheet, "hops", options);
  if (!table) throw missingHeader(sheet, 'the header "from,to" or "from,to,hops"');
  if (table.length === 0) throw new InputError("the table has a header but no commodities");
  const [from, to, limit] = [table.column("from"), table.column("to"), table.column("hops")];
  const model = options.model ?? (options.instance?.model === "network" ? "network" : undefined);
  const demands = readDemands(table, { ...options, model });
  table.warnOfUnusedColumns();
  const nodeAt = nodeReader(table, known);
  const numberAt = table.numbers([limit]);
  return Array.from({ length: table.length }, (_, row) => {
    const ends = {
      from: nodeAt(row, from),
      to: nodeAt(row, to),
      ...(demands[row] !== undefined && { demand: demands[row] }),
    };
    if (table.cell(row, limit) === "") return ends;
    const hops = numberAt(row, limit);
    if (!Number.isSafeInteger(hops) || hops < 1) table.fail(row, `hops must be a whole number above 0, not ${hops}`);
    return { ...ends, hops };
  });
}
