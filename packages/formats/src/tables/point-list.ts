import { InputError, type Instance, NodeIndex } from "@tree-admm/core";
import { fromWebMercator } from "@tree-admm/geometry";
import { conversionFactor, scaled } from "@tree-admm/models/parse";
import { completeEdges } from "../graph/complete.js";
import { frameKeys } from "../graph/coordinates.js";
import { announceDistances, metricOf, type Position } from "../graph/distance.js";
import { unitsKey } from "../graph/edge-amounts.js";
import { readLoads } from "../graph/load-choice.js";
import { indexOfName, matchNames, unknownName } from "../graph/names.js";
import { asksForNetwork } from "../graph/network-keys.js";
import { checkCompleteGraph, checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { warnOfNetworkColumns } from "./network-columns.js";
import { type Coordinates, coordinateColumns } from "./positions.js";
import { rootRows } from "./root-marks.js";
import type { Table } from "./table.js";
import { tableColumns } from "./table-columns.js";

const YES = /^(?:1|true|yes|y|x|sink)$/;
const SUPPLIES = ["traffic", "battery"] as const;
const NO = /^(?:0|false|no|n|sensor|)$/;

/** The named column; else one with a usual name; else the first, if it has no other use. −1 numbers the rows. */
function idColumn(table: Table, options: ReadInstanceOptions): number {
  const { nodeId } = options;
  if (nodeId !== undefined) {
    const column = indexOfName(table.header, nodeId);
    if (column < 0 && nodeId === "row") return -1;
    if (column < 0) throw unknownName("column", nodeId, table.header);
    return table.use(column);
  }
  const column = table.column("id");
  const unused = options.columns?.id !== "" && table.isUnused(0) && table.cell(0, 0) !== "";
  return column < 0 && unused ? table.use(0) : column;
}

function readPositions(table: Table, id: number, coordinates: Coordinates): Position[] {
  const seen = new NodeIndex();
  return Array.from({ length: table.length }, (_, row) => {
    const node = id < 0 ? row + 1 : table.id(row, id);
    if (seen.add(node) !== row) {
      table.fail(
        row,
        `node ${quoted(node)} is listed twice; --node-id picks another column, or \`row\` to number them`,
      );
    }
    if (row === table.length - 1 && /^(?:total|sum)$/i.test(`${node}`)) table.fail(row, "a row of totals; remove it");
    return { node, ...coordinates.at(row) };
  });
}

/** The rows that a column "sink" marks, or that have the word sink as their role. Null without such a column. */
export function sinkRows(table: Table): Set<number> | null {
  const rows = Array.from({ length: table.length }, (_, row) => row);
  const flag = table.column("sink");
  if (flag >= 0) {
    const stray = rows.find((row) => !YES.test(table.keyword(row, flag)) && !NO.test(table.keyword(row, flag)));
    if (stray !== undefined) table.fail(stray, `sink must be yes or no, not ${quoted(table.cell(stray, flag))}`);
    return new Set(rows.filter((row) => YES.test(table.keyword(row, flag))));
  }
  const role = matchNames(table.unusedNames(), "role")[0]?.index ?? -1;
  const sinks = role < 0 ? [] : rows.filter((row) => table.keyword(row, role) === "sink");
  if (sinks.length === 0) return null;
  table.use(role);
  return new Set(sinks);
}

/** Whether a column shows a sensor field. One that is in doubt, such as "energy use", does not on its own. */
function hasSupplies(table: Table, { warn }: ReadInstanceOptions): boolean {
  const matches = SUPPLIES.flatMap((role) => table.candidate(role) ?? []);
  const telling = matches.find(({ doubtful, looseness }) => !doubtful || looseness < 2);
  if (matches.length === 0) return false;
  const name = quoted(table.header[(telling ?? matches[0]).index]);
  if (!telling) warn?.(`the column ${name} does not make this a sensor field; --model sensor does`);
  else if (telling.doubtful) warn?.(`the column ${name} makes this a sensor field; --model hop makes it a graph`);
  return telling !== undefined;
}

/** A list of coordinates: a sensor field if its columns or the caller say so, and otherwise a complete graph. */
export function readPointList(table: Table, options: ReadInstanceOptions): Instance {
  if (table.length === 0) throw new InputError("the table has a header but no nodes");
  checkLimit("nodes", table.length);
  if (options.noEdge !== undefined) throw new InputError("--no-edge does not apply to a list of coordinates");
  const coordinates = coordinateColumns(table, options);
  const { frame } = coordinates;
  const geographic = frame.kind === "degrees";
  const sinks = sinkRows(table);
  const isField =
    options.model === undefined
      ? !asksForNetwork(options) && (sinks !== null || hasSupplies(table, options))
      : options.model === "sensor";
  const supplies = (isField ? SUPPLIES : [])
    .map((key) => ({ key, column: table.column(key) }))
    .filter(({ column }) => column >= 0);
  const roots = sinks ?? (isField ? null : rootRows(table, options));
  if (!isField) warnOfNetworkColumns(table, ["load"], options);
  const named =
    table.candidate("id")?.doubtful === false || options.nodeId !== undefined ? idColumn(table, options) : undefined;
  const loads = isField ? undefined : readLoads(tableColumns(table), options);
  const positions = readPositions(table, named ?? idColumn(table, options), coordinates);
  table.warnOfUnusedColumns();
  const ids = positions.map(({ node }) => node);
  const marked = ids.filter((_, row) => roots?.has(row));

  if (isField) {
    if (options.cost !== undefined) throw new InputError("--cost does not apply to a list of sensors");
    const numberAt = table.numbers([
      ...supplies.map(({ column }) => column),
      ...(geographic ? [] : coordinates.columns),
    ]);
    // The radio model takes metres or degrees.
    const isMercator = frame.kind === "web-mercator";
    const toMetres = geographic ? 1 : (conversionFactor(frame.unit ?? "m", "m") ?? 1);
    const nodes = positions.map(({ node, ...at }, row) => {
      const [x, y] = isMercator ? fromWebMercator([at.x, at.y]) : [scaled(at.x, toMetres), scaled(at.y, toMetres)];
      const given = sinks?.has(row) ? [] : supplies.filter(({ column }) => table.cell(row, column) !== "");
      return { id: node, x, y, ...Object.fromEntries(given.map(({ key, column }) => [key, numberAt(row, column)])) };
    });
    return {
      formatVersion: 1,
      model: "sensor",
      nodes,
      ...(marked.length > 0 && { sinks: marked }),
      ...((geographic || isMercator) && { geographic: true }),
    };
  }

  const { cost = "distance", directed = false } = options;
  if (cost !== "distance" && cost !== "unit") {
    throw new InputError(`the costs of a list of coordinates are "distance" or "unit", not ${quoted(cost)}`);
  }
  checkCompleteGraph(ids.length, directed);
  const distance = cost === "unit" ? () => 1 : metricOf(positions, frame);
  if (cost === "distance") announceDistances(positions, frame, "nodes", options);
  const edges = completeEdges(ids, directed, (i, j) => distance(positions[i], positions[j]));
  return {
    formatVersion: 1,
    model: "hop",
    ...(directed && { directed }),
    nodes: ids,
    edges,
    ...(asksForNetwork(options) && marked.length > 0 && { roots: marked }),
    ...(loads && { loads: ids.map((node, row) => ({ node, load: loads.values[row] ?? 0 })) }),
    positions,
    ...frameKeys(frame),
    ...unitsKey({ cost: cost === "unit" ? undefined : frame.unit, load: loads?.unit }),
  };
}
