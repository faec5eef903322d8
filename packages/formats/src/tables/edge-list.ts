import { InputError } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { refuseIdleCoordinates } from "../graph/coordinates.js";
import { setEdgeAmounts, unitsKey } from "../graph/edge-amounts.js";
import { matchNames, type Role } from "../graph/names.js";
import { EDGE_KEYS } from "../graph/network-keys.js";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { warnOfNetworkColumns } from "./network-columns.js";
import type { Table } from "./table.js";
import { tableColumns } from "./table-columns.js";

const DIRECTED = /^(?:directed|true|yes|1)$/;
const UNDIRECTED = /^(?:undirected|false|no|0)$/;

/** What a column "directed" says, or Gephi's column "Type". */
function statedDirection(table: Table): boolean | undefined {
  const column = matchNames(table.header, "direction").find(
    ({ index, synonym, looseness }) =>
      looseness < 2 && (synonym === 0 || /^(?:un)?directed$/.test(table.keyword(0, index))),
  )?.index;
  if (column === undefined) return undefined;
  const directed = DIRECTED.test(table.keyword(0, table.use(column)));
  for (let row = 0; row < table.length; row++) {
    const word = table.keyword(row, column);
    if ((directed ? DIRECTED : UNDIRECTED).test(word)) continue;
    const mixed = DIRECTED.test(word) || UNDIRECTED.test(word);
    table.fail(
      row,
      mixed
        ? "directed and undirected edges cannot be mixed; --undirected takes all as edges"
        : `${quoted(word)} is not a direction`,
    );
  }
  return directed;
}

export function readEdgeList(table: Table, options: ReadInstanceOptions): HopInstance {
  if (table.length === 0) throw new InputError("the table has a header but no edges");
  if (options.nodeId !== undefined) throw new InputError("--node-id does not apply to a list of edges");
  if (options.noEdge !== undefined) throw new InputError("--no-edge does not apply to a list of edges");
  refuseIdleCoordinates(options, "a list of edges");
  checkLimit("edges", table.length);
  const [from, to] = [table.column("from"), table.column("to")];
  const directed = options.undirected ? false : (statedDirection(table) ?? options.directed);
  const columns = tableColumns(table);
  const idAt = table.mentionedIds(from, to);
  const edges = Array.from({ length: table.length }, (_, row) => ({
    from: idAt(row, from),
    to: idAt(row, to),
    cost: 1,
  }));
  const find = (_: unknown, key: Role): number => (table.candidate(key) ? table.column(key) : -1);
  const units = setEdgeAmounts(edges, { columns, find }, options);
  warnOfNetworkColumns(table, EDGE_KEYS, options);
  return { formatVersion: 1, model: "hop", ...(directed && { directed }), edges, ...unitsKey(units) };
}
