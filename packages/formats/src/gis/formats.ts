import type { FormatPlugin } from "@tree-admm/core";
import { containerOf } from "../text/binary.js";
import { isMapArchive } from "./layers/archive.js";
import { isGeojson } from "./layers/geojson.js";
import { readMap } from "./read-map.js";

const mapFormat = (name: string, description: string, detect: FormatPlugin["detect"]): FormatPlugin => ({
  name,
  description,
  detect,
  read: async (source, options) => (await readMap(source, options)).instance,
});

export const geojsonFormat = mapFormat("geojson", "GeoJSON: points, or lines that join where they meet", isGeojson);

/** These come before a workbook, which is a zip archive too. */
export const binaryMapFormats: readonly FormatPlugin[] = [
  mapFormat(
    "geopackage",
    "A layer of a GeoPackage, read as GeoJSON is",
    ({ bytes }) => containerOf(bytes) === "sqlite",
  ),
  mapFormat(
    "shapefile",
    "A shapefile, loose or in a zip archive, read as GeoJSON is",
    ({ bytes }) => containerOf(bytes) === "shapefile" || isMapArchive(bytes),
  ),
];

/** The files that may belong to the one of this name, by the keys of a source's `companions`. Try each name in turn. */
export function companionNames(name: string): Record<string, string[]> {
  if (/\.gpkg$/i.test(name)) return { "gpkg-wal": [`${name}-wal`] };
  const beside = (ending: string): string[] => [ending, ending.toUpperCase()].map((own) => name.slice(0, -3) + own);
  return /\.shp$/i.test(name) ? { dbf: beside("dbf"), prj: beside("prj"), cpg: beside("cpg") } : {};
}
