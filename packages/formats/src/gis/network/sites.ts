import { InputError, type NodeId } from "@tree-admm/core";
import { centroid, type Point } from "@tree-admm/geometry";
import type { Amounts } from "../../graph/columns.js";
import { namesOfLoads, readLoads } from "../../graph/load-choice.js";
import { candidateNames, indexOfName, type Role, unknownName } from "../../graph/names.js";
import { asksForNetwork } from "../../graph/network-keys.js";
import type { ReadInstanceOptions } from "../../options.js";
import { cellId } from "../../tables/sheet.js";
import type { Table } from "../../tables/table.js";
import { tableColumns } from "../../tables/table-columns.js";
import { listed, quoted } from "../../text/messages.js";
import type { Feature, Layer } from "../layers/layer.js";
import { placesOf } from "../messages.js";
import { featureTable } from "./feature-table.js";

/** A `site` must be reached, or has a prize. A `supply` is a root. A `point` is any other node that a file lists. */
export type SiteRole = "site" | "supply" | "point";

type SiteKey = "load" | "prize" | "capacity" | "cost";

export interface Site extends Readonly<Partial<Record<SiteKey, number>>> {
  readonly role: SiteRole;
  readonly at: Point;
  readonly feature: Feature;
  readonly name?: NodeId;
}

export interface SiteList {
  readonly sites: readonly Site[];
  /** The columns that were read. */
  readonly columns: Readonly<Partial<Record<SiteKey, Amounts>>>;
}

/** Each of its points, or else the centroid of its polygons. */
export const placesIn = ({ points, polygons }: Feature): readonly Point[] =>
  points.length > 0 ? points : [centroid(polygons)];

function nameColumn(table: Table, role: SiteRole, options: ReadInstanceOptions): number {
  const { nodeId } = options;
  const given = nodeId === undefined ? -1 : indexOfName(table.header, nodeId);
  if (given >= 0 || nodeId === "row") return given;
  // The option is meant for the sites, whose columns the supplies need not share.
  if (nodeId !== undefined && role !== "supply") throw unknownName("property of points", nodeId, table.header);
  const columns = candidateNames(table.header, "id", options)
    .filter(({ index, doubtful }) => !doubtful || role === "point" || /(?:id|name|label)$/i.test(table.header[index]))
    .map(({ index }) => index);
  const distinctIn = (column: number): number =>
    new Set(Array.from({ length: table.length }, (_, row) => table.cell(row, column))).size;
  // A column such as "city" is the same for most buildings, and names none.
  return columns.find((column) => role === "point" || 2 * distinctIn(column) >= table.length) ?? -1;
}

function readAmounts(table: Table, key: Role, options: ReadInstanceOptions): Amounts | undefined {
  const columns = tableColumns(table);
  const match = candidateNames(columns.names, key, options).find(({ doubtful }) => !doubtful);
  return match && columns.read(match.index, "amount");
}

function readColumns(table: Table, role: SiteRole, options: ReadInstanceOptions): SiteList["columns"] {
  if (role === "supply") {
    // `--columns cost=` and `capacity=` may be meant for the lines or the catalogue.
    const cost = tableColumns(table).names.findIndex((name) =>
      /^(?:\w+[ _])?(?:costs?|price|capex)(?![a-z])(?!.*(?:per|\/))/i.test(name),
    );
    const capacity = readAmounts(table, "capacity", options);
    return { capacity, cost: cost < 0 ? undefined : tableColumns(table).read(cost, "amount") };
  }
  const prize = role === "site" ? readAmounts(table, "prize", options) : undefined;
  const wanted = options.columns?.prize;
  if (role === "site" && wanted && !prize) throw unknownName("column", wanted, table.header);
  const likely = table.unusedNames().filter((name) => /revenue|profit|income|benefit/i.test(name));
  if (role === "site" && !prize && wanted === undefined && likely.length > 0) {
    options.warn?.(
      `every site must be connected; --columns prize=NAME makes them optional, with ${listed(likely)} as their worth`,
    );
  }
  const idle = asksForNetwork(options) || options.model ? [] : namesOfLoads(table.unusedNames());
  if (idle.length > 0)
    options.warn?.(`these attributes are not used: ${listed(idle)}; --model network would read them`);
  return { prize, load: readLoads(tableColumns(table), options) };
}

/** The layer's features, which are points or polygons. A feature of several points shares its amounts among them. */
export function readSites(layer: Layer, role: SiteRole, options: ReadInstanceOptions): SiteList {
  const { features } = layer;
  if (features.length === 0) throw new InputError("holds neither points nor polygons");
  const table = featureTable(layer, options);
  const named = table.use(nameColumn(table, role, options));
  const columns = readColumns(table, role, options);
  const { load } = columns;
  const unloaded = role === "site" && load ? features.filter((_, row) => load.values[row] === undefined) : [];
  if (load && unloaded.length > 0) {
    options.warn?.(`these sites have no ${quoted(load.name)}, and draw nothing: ${placesOf(layer, unloaded)}`);
  }
  const sites = features.flatMap((feature, row) => {
    const cell = named < 0 ? "" : table.cell(row, named);
    const name = cell === "" ? undefined : typeof cell === "number" ? cell : cellId(cell);
    const places = placesIn(feature);
    const share = (key: SiteKey): number | undefined => {
      const amount = columns[key]?.values[row];
      return amount && amount / places.length;
    };
    const amounts = { load: share("load"), prize: share("prize"), capacity: share("capacity"), cost: share("cost") };
    return places.map((at) => ({ role, at, feature, name, ...amounts }));
  });
  return { sites, columns };
}
