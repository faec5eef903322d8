import { InputError } from "@tree-admm/core";
import { readDbf } from "./dbf.js";
import type { Layer, LayerOptions, MapSource } from "./layer.js";
import { readShp } from "./shp.js";

const textOf = (bytes: Uint8Array | undefined): string => new TextDecoder().decode(bytes?.subarray(0, 65_536)).trim();

/** A .shp file with its companions. The index, .shx, is not needed. */
export async function readShapefile(
  { bytes, companions: { dbf, prj, cpg } = {} }: Pick<MapSource, "bytes" | "companions">,
  options: LayerOptions,
): Promise<Layer> {
  const shapes = readShp(bytes);
  if (!dbf) options.warn?.("there is no .dbf file beside it, so the features have no columns");
  const records = dbf && (await readDbf(dbf, textOf(cpg), options));
  if (records && records.length !== shapes.length) {
    throw new InputError(`the .shp file has ${shapes.length} features, but the .dbf file has ${records.length}`);
  }
  const features = shapes.flatMap((own, i) =>
    records?.[i] === null ? [] : { ...own, number: i + 1, properties: records?.[i] ?? {} },
  );
  return { features, crs: textOf(prj) || undefined, placeOf: ({ number }) => `feature ${number}` };
}
