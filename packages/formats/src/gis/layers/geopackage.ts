import { InputError } from "@tree-admm/core";
import type { Database, SqlValue } from "sql.js";
import { checkLimit } from "../../limits.js";
import { quoted } from "../../text/messages.js";
import { atPlace, type Feature, type Kind, type Layer, type LayerChoice, noShapes } from "./layer.js";
import { identifier, withDatabase } from "./sqlite.js";
import { readGeometryBlob } from "./wkb.js";

const KIND_OF_TYPE: readonly (readonly [RegExp, Kind])[] = [
  [/point/i, "points"],
  [/polygon|surface/i, "polygons"],
  [/string|curve/i, "lines"],
];
/** Keys that programs add, and that mean nothing to the user. */
const ADDED_KEY = /^(?:fid|ogc_fid|objectid)$/i;

const damaged = (why = ""): InputError => new InputError(`the GeoPackage is damaged or cut short${why && `: ${why}`}`);

function* rowsOf(database: Database, sql: string, ...parameters: SqlValue[]): Generator<SqlValue[]> {
  try {
    const statement = database.prepare(sql, parameters);
    // An id above 2⁵³ keeps its digits as text.
    const exact = (value: SqlValue | bigint): SqlValue =>
      typeof value !== "bigint" ? value : Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    const read = statement.get.bind(statement) as (none: null, config: object) => (SqlValue | bigint)[];
    while (statement.step()) yield read(null, { useBigInt: true }).map(exact);
  } catch (error) {
    throw damaged(quoted(error instanceof Error ? error.message : String(error)));
  }
}

/** A view may be a query without end, so only stored tables are read. */
function isStored(database: Database, table: string): boolean {
  const sql = "SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type = 'table' AND rootpage > 0";
  return [...rowsOf(database, sql, table)].length > 0;
}

function crsOf(database: Database, id: SqlValue): string | undefined {
  // −1 and 0 stand for an unknown system.
  if (id === -1 || id === 0 || !isStored(database, "gpkg_spatial_ref_sys")) return undefined;
  const sql = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
  const [[organization, code, definition] = []] = rowsOf(database, sql, id);
  if (typeof definition === "string" && /^\w+\[(?!"undefined)/i.test(definition)) return definition;
  return /^(?:epsg|esri)$/i.test(String(organization)) ? `${String(organization).toUpperCase()}:${code}` : undefined;
}

function readTable(database: Database, table: string, geometryColumn: string, srs: SqlValue): Layer {
  if (!isStored(database, table)) {
    throw new InputError(`the layer ${quoted(table)} is a view, or missing; export it as a layer of its own`);
  }
  const columns = [...rowsOf(database, "SELECT name, pk FROM pragma_table_info(?)", table)];
  const names = columns.map(([name]) => String(name));
  const geometry = names.findIndex((name) => name.toLowerCase() === geometryColumn.toLowerCase());
  const key = columns.findIndex(([, isKey]) => isKey === 1);
  if (geometry < 0) throw damaged(`the layer ${quoted(table)} lacks its column ${quoted(geometryColumn)}`);
  const [[size]] = rowsOf(database, `SELECT count(*) FROM ${identifier(table)}`);
  checkLimit("records", Number(size));
  checkLimit("attributes", names.length);
  checkLimit("values", Number(size) * names.length);
  const kept = [...names.keys()].filter((at) => at !== geometry && !(at === key && ADDED_KEY.test(names[at])));
  const placeOf = ({ number }: Pick<Feature, "number">): string => `layer ${quoted(table)}, feature ${number}`;
  const count = { vertices: 0 };
  const features: Feature[] = [];
  for (const row of rowsOf(database, `SELECT ${names.map(identifier)} FROM ${identifier(table)}`)) {
    const [own, blob] = [row[key], row[geometry]];
    const number = typeof own === "number" ? own : features.length + 1;
    const shapes = atPlace(
      () => placeOf({ number }),
      () => (blob === null ? noShapes() : readGeometryBlob(blob instanceof Uint8Array ? blob : Uint8Array.of(), count)),
    );
    const properties = Object.fromEntries(
      kept.map((at) => [names[at], row[at] instanceof Uint8Array ? null : row[at]]),
    );
    if (features.push({ ...shapes, number, properties }) > Number(size)) throw damaged();
  }
  return { features, crs: crsOf(database, srs), placeOf };
}

/** A copy that SQLite opens without a journal beside it. Refuses a file that is shorter than its header says. */
function standalone(bytes: Uint8Array): Uint8Array {
  if (bytes.length < 512) throw damaged();
  const header = new DataView(bytes.buffer, bytes.byteOffset, 100);
  const pageSize = header.getUint16(16) === 1 ? 65_536 : header.getUint16(16);
  const isCountCurrent = header.getUint32(24) === header.getUint32(92);
  if (bytes.length % pageSize !== 0 || (isCountCurrent && bytes.length < pageSize * header.getUint32(28)))
    throw damaged();
  return new Uint8Array(bytes).fill(1, 18, 20);
}

/** One layer of features. Tiles and plain tables are passed over. */
export function readGeopackage(bytes: Uint8Array, choose: LayerChoice): Promise<Layer> {
  return withDatabase(standalone(bytes), (database) => {
    if (!isStored(database, "gpkg_geometry_columns")) {
      throw new InputError("this SQLite database is not a GeoPackage with features; export it as one");
    }
    const sql = "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns";
    const tables = [...rowsOf(database, sql)];
    checkLimit("layers", tables.length);
    const entries = tables.map(([name, column, type, srs]) => ({
      name: String(name),
      kind: KIND_OF_TYPE.find(([pattern]) => pattern.test(String(type)))?.[1],
      read: () => readTable(database, String(name), String(column), srs),
    }));
    return choose(entries).read();
  });
}
