import { InputError, type NodeId, NodeIndex } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { refuseIdleCoordinates } from "../graph/coordinates.js";
import { setEdgeAmounts, unitsKey } from "../graph/edge-amounts.js";
import { geometryOf } from "../graph/geometry.js";
import { namesOfLoads } from "../graph/load-choice.js";
import { indexOfName, matchNames, type Role } from "../graph/names.js";
import { asksForNetwork, EDGE_KEYS } from "../graph/network-keys.js";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { warnOfNetworkColumns } from "./network-columns.js";
import type { Sites } from "./sites.js";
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

/** The loads of a column that the user names, each at its row's `to`. Without that, such a column is only pointed out. */
function loadsAtEnds(table: Table, edges: HopInstance["edges"], options: ReadInstanceOptions) {
  const columns = tableColumns(table);
  const column = options.columns?.load ? indexOfName(columns.names, options.columns.load) : -1;
  if (column < 0 || !asksForNetwork(options)) {
    options.spareColumns?.push(...namesOfLoads(columns.names.filter((name) => !/capacity/i.test(name))));
    return undefined;
  }
  const { name, unit, values } = columns.read(column, "amount");
  const drawn = new Map<NodeId, number>();
  for (const [row, { to }] of edges.entries()) {
    const load = values[row];
    if (!load) continue;
    if (load !== (drawn.get(to) ?? load)) {
      options.warn?.(`${quoted(name)} is not read, since its rows give node ${quoted(to)} different loads`);
      return undefined;
    }
    drawn.set(to, load);
  }
  options.warn?.(`${quoted(name)} is read as the load of the node in each row's "to"`);
  return { unit, loads: Array.from(drawn, ([node, load]) => ({ node, load })) };
}

/** The distances between the edges' ends, where other sheets locate those. */
function geometryFrom({ frame, positions }: Sites, edges: HopInstance["edges"], options: ReadInstanceOptions) {
  if (!frame) return undefined;
  const index = new NodeIndex();
  const ends = Int32Array.from(edges.flatMap(({ from, to }) => [index.add(from), index.add(to)]));
  const located = index.ids.map((id) => positions.get(String(id)));
  const geometry = geometryOf({ frame, nodes: index.ids, located, ends }, options);
  return geometry?.isComplete ? geometry : undefined;
}

/** `sites` are the workbook's other sheets. */
export function readEdgeList(table: Table, options: ReadInstanceOptions, sites?: Sites): HopInstance {
  if (table.length === 0) throw new InputError("the table has a header but no edges");
  if (options.noEdge !== undefined) throw new InputError("--no-edge does not apply to a list of edges");
  checkLimit("edges", table.length);
  const [from, to] = [table.column("from"), table.column("to")];
  const directed = options.undirected ? false : (statedDirection(table) ?? options.directed);
  const idAt = table.mentionedIds(from, to);
  const edges = Array.from({ length: table.length }, (_, row) => ({
    from: idAt(row, from),
    to: idAt(row, to),
    cost: 1,
  }));
  const own = loadsAtEnds(table, edges, options);
  sites?.read([...new Set(edges.flatMap((edge) => [edge.from, edge.to]))], { loads: own });
  if (options.nodeId !== undefined && !sites?.used.size)
    throw new InputError("--node-id does not apply to a list of edges");
  if (!sites?.frame) refuseIdleCoordinates(options, "a list of edges");
  const data = {
    columns: tableColumns(table),
    geometry: sites && geometryFrom(sites, edges, options),
    loads: own ?? (sites?.loads.size ? { unit: sites.loadUnit } : undefined),
    find: (_: unknown, key: Role): number => (table.candidate(key) ? table.column(key) : -1),
  };
  const units = setEdgeAmounts(edges, data, options);
  warnOfNetworkColumns(table, EDGE_KEYS, options);
  const keys = { edges, ...(own && { loads: own.loads }), ...unitsKey(units) };
  return { formatVersion: 1, model: "hop", ...(directed && { directed }), ...keys };
}
