// A GeoPackage of version 1.3, after the OGC's standard 12-128r17.
import type { Instance, Result, Source } from "@tree-admm/core";
import { boxAround, describeCrs, type Polyline } from "@tree-admm/geometry";
import type { Database, SqlValue } from "sql.js";
import { identifier, withDatabase } from "../gis/layers/sqlite.js";
import { WKB } from "../gis/layers/wkb.js";
import { describePlan, type MapFeatures, type PlanFeature } from "../gis/plan/features.js";

const WGS84 =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';
const UNKNOWN_PLANE = -1;
/** For a system that has a definition and no code. */
const OWN_SYSTEM = 100_000;

const SCHEMA = `
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL), ('WGS 84', 4326, 'EPSG', 4326, '${WGS84}', NULL);`;

/** Lists the instance's coordinate system, and returns its id. Readers look a code up, so it needs no definition. */
function addSystem(database: Database, { crs, geographic }: Instance): number {
  if (typeof crs !== "string") return geographic ? 4326 : UNKNOWN_PLANE;
  const { code, name } = describeCrs(crs);
  const id = code ?? OWN_SYSTEM;
  const row = [name, id, code === undefined ? "NONE" : "EPSG", id, /^\w+\[|\+proj=/.test(crs) ? crs : "undefined"];
  database.run("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row);
  return id;
}

function geometryBlob(path: Polyline, system: number): Uint8Array {
  const isPoint = path.length === 1;
  const start = isPoint ? 13 : 17;
  const bytes = new Uint8Array(start + 16 * path.length);
  const view = new DataView(bytes.buffer);
  // "GP", version 1, and the flag for little-endian numbers without an envelope.
  bytes.set([0x47, 0x50, 0, 1]);
  view.setInt32(4, system, true);
  bytes[8] = 1;
  view.setUint32(9, isPoint ? WKB.point : WKB.line, true);
  if (!isPoint) view.setUint32(13, path.length, true);
  path.flat().forEach((value, i) => {
    view.setFloat64(start + 8 * i, value, true);
  });
  return bytes;
}

/** Amounts stay real numbers even where all are whole, so that a column's type does not depend on the plan. */
const AMOUNTS = /^(?:tree_)*(?:flow|traffic|length|cost|load)$/;

function columnType(name: string, values: readonly unknown[]): string {
  const given = values.filter((value) => value !== undefined && value !== null);
  if (given.length > 0 && given.every((value) => typeof value === "boolean")) return "BOOLEAN";
  if (given.length === 0 || given.some((value) => typeof value !== "number")) return "TEXT";
  return given.every(Number.isSafeInteger) && !AMOUNTS.test(name) ? "INTEGER" : "REAL";
}

function cellOf(value: unknown, type: string): SqlValue {
  if (value === undefined || value === null) return null;
  return type !== "TEXT" ? Number(value) : typeof value === "object" ? JSON.stringify(value) : String(value);
}

function addLayer(database: Database, table: string, shape: string, features: readonly PlanFeature[], system: number) {
  const keys = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const valueAt = ({ properties }: PlanFeature, key: string) =>
    Object.hasOwn(properties, key) ? properties[key] : null;
  // SQLite's names ignore the letter case.
  const taken = new Set(["fid", "geom"]);
  const columns = keys.map((key) => {
    let name = key.replaceAll("\0", "");
    while (name === "" || taken.has(name.toLowerCase())) name += "_";
    taken.add(name.toLowerCase());
    return {
      key,
      name,
      type: columnType(
        key,
        features.map((feature) => valueAt(feature, key)),
      ),
    };
  });
  const declared = columns.map(({ name, type }) => `, ${identifier(name)} ${type}`).join("");
  database.run(`CREATE TABLE ${table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom ${shape}${declared})`);
  const { low, high } = boxAround(features.flatMap(({ path }) => path));
  const box = [...low, ...high].map((value) => (Number.isFinite(value) ? value : null));
  const listed = "table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id";
  database.run(`INSERT INTO gpkg_contents (${listed}) VALUES (?, 'features', ?, ?, ?, ?, ?, ?)`, [
    table,
    table,
    ...box,
    system,
  ]);
  database.run("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", [table, shape, system]);
  const insert = database.prepare(`INSERT INTO ${table} VALUES (NULL, ?${", ?".repeat(columns.length)})`);
  for (const feature of features) {
    insert.run([
      geometryBlob(feature.path, system),
      ...columns.map(({ key, type }) => cellOf(valueAt(feature, key), type)),
    ]);
  }
}

/** What `writeTreeGeojson` writes, as a GeoPackage with the layer "lines" and the layer "sites" or "nodes". */
export async function writeTreeGeopackage(
  result: Result,
  instance: Instance,
  source?: Source | MapFeatures,
): Promise<Uint8Array> {
  const { lines, points, hasSites } = describePlan(result, instance, source);
  return withDatabase(undefined, (database) => {
    database.exec(`${SCHEMA} BEGIN;`);
    const system = addSystem(database, instance);
    addLayer(database, "lines", "LINESTRING", lines, system);
    addLayer(database, hasSites ? "sites" : "nodes", "POINT", points, system);
    database.run("COMMIT");
    return database.export();
  });
}
