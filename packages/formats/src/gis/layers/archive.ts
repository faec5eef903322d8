import { InputError } from "@tree-admm/core";
import { checkLimit } from "../../limits.js";
import { containerOf } from "../../text/binary.js";
import { ZipArchive } from "../../xlsx/zip.js";
import { readGeopackage } from "./geopackage.js";
import type { Layer, LayerChoice, LayerEntry, LayerOptions } from "./layer.js";
import { readShapefile } from "./shapefile.js";
import { kindOfShp } from "./shp.js";

const isMapFile = (name: string): boolean => /\.(?:shp|gpkg)$/i.test(name) && !/(?:^|\/)(?:__macosx\/|\._)/i.test(name);

/** Whether this is a zip archive of shapefiles or of a GeoPackage, even a damaged one. */
export function isMapArchive(bytes: Uint8Array): boolean {
  if (containerOf(bytes) !== "zip") return false;
  try {
    return new ZipArchive(bytes).names.some(isMapFile);
  } catch {
    // The first entry's name stands at the start.
    const name = new TextDecoder().decode(bytes.subarray(30, 30 + bytes[26]));
    return /\.(?:shp|shx|dbf|prj|cpg|gpkg)$/i.test(name);
  }
}

/** Each shapefile in the archive is a layer, by its name without folder and ending. */
export async function readArchive(bytes: Uint8Array, choose: LayerChoice, options: LayerOptions): Promise<Layer> {
  const archive = new ZipArchive(bytes, "zip archive");
  const files = archive.names.filter(isMapFile);
  checkLimit("layers", files.length);
  const shapefiles = files.filter((name) => /shp$/i.test(name));
  const unpack = async (name: string) => (await archive.content(name)) ?? undefined;
  if (shapefiles.length === 0) {
    if (files.length !== 1) throw new InputError("the archive must hold shapefiles, or one GeoPackage");
    return readGeopackage((await unpack(files[0])) ?? Uint8Array.of(), choose);
  }
  const stemOf = (file: string): string => file.replace(/^.*[/\\]/s, "").slice(0, -4);
  const entries: LayerEntry[] = [];
  for (const file of shapefiles) {
    const shp = (await unpack(file)) ?? Uint8Array.of();
    const isUnique = shapefiles.filter((other) => stemOf(other) === stemOf(file)).length === 1;
    const beside = (ending: string) => unpack(file.slice(0, -3) + ending);
    const read = async (): Promise<Layer> => {
      const companions = { dbf: await beside("dbf"), prj: await beside("prj"), cpg: await beside("cpg") };
      return readShapefile({ bytes: shp, companions }, options);
    };
    entries.push({ name: isUnique ? stemOf(file) : file.slice(0, -4), kind: kindOfShp(shp), read });
  }
  return choose(entries).read();
}
