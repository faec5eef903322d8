import { InputError } from "@tree-admm/core";
import { indexOfName, unknownName } from "../../graph/names.js";
import type { ReadInstanceOptions } from "../../options.js";
import { foreignFormat } from "../../readers/foreign.js";
import { namedSheets } from "../../tables/open.js";
import { containerOf } from "../../text/binary.js";
import { parseJson } from "../../text/json.js";
import { listed, quoted } from "../../text/messages.js";
import { placesOf } from "../messages.js";
import { isMapArchive, readArchive } from "./archive.js";
import { isGeojson, readGeojson } from "./geojson.js";
import { readGeopackage } from "./geopackage.js";
import { has, KINDS, type Kind, type Layer, type LayerChoice, type LayerEntry, type MapSource } from "./layer.js";
import { readShapefile } from "./shapefile.js";
import { readTableLayer } from "./table.js";

/** What a layer is for. */
export type Use = "main" | "sites" | "supplies" | "border" | "obstacles";

/** For a file of several layers: the kinds that suit each use, the best first, and the names that suggest it. */
const SUITED: Record<Use, { kinds: readonly (readonly Kind[])[]; names: RegExp }> = {
  main: { kinds: [["lines"], ["points"], ["polygons"]], names: /street|road|turbine/i },
  sites: { kinds: [["points", "polygons"]], names: /site|building|address|consumer|customer|sink|turbine/i },
  supplies: { kinds: [["points", "polygons"]], names: /suppl|plant|source|substation/i },
  border: { kinds: [["polygons"]], names: /border|boundary|lease/i },
  obstacles: { kinds: [["polygons"]], names: /obstacle|exclusion/i },
};

function chooseLayer(entries: readonly LayerEntry[], use: Use, options: ReadInstanceOptions): LayerEntry {
  const [wanted, flag] = use === "main" ? [options.layer, "--layer"] : [options[`${use}Layer`], `--${use}-layer`];
  const names = entries.map(({ name }) => name);
  if (entries.length === 0) throw new InputError("the file has no layer of features");
  if (wanted !== undefined) {
    if (names[0] === "") throw new InputError(`${flag} does not apply to a file of one layer without a name`);
    if (indexOfName(names, wanted) < 0) throw unknownName("layer", wanted, names);
    return entries[indexOfName(names, wanted)];
  }
  if (entries.length === 1) return entries[0];
  const lists = SUITED[use].kinds.map((kinds) => entries.filter(({ kind }) => !kind || kinds.includes(kind)));
  const suited = lists.find((list) => list.length > 0) ?? entries;
  const [chosen, another] = suited.length === 1 ? suited : suited.filter(({ name }) => SUITED[use].names.test(name));
  if (!chosen || another) throw new InputError(`${flag} must name one of the layers ${listed(names)}`);
  options.warn?.(`the layer ${quoted(chosen.name)} is read; ${flag} picks another of ${listed(names)}`);
  return chosen;
}

export async function readLayer(source: MapSource, choose: LayerChoice, options: ReadInstanceOptions): Promise<Layer> {
  const { bytes, text, companions } = source;
  const only = (read: LayerEntry["read"]) => choose([{ name: "", read }]).read();
  const container = containerOf(bytes);
  if (container === "sqlite") {
    if (companions?.["gpkg-wal"]?.length) {
      options.warn?.("a -wal file lies beside it, whose changes are not read; close the program that has it open");
    }
    return readGeopackage(bytes, choose);
  }
  if (container === "shapefile") return only(() => readShapefile(source, options));
  if (isMapArchive(bytes)) return readArchive(bytes, choose, options);
  if (isGeojson(source) || /^\s*\{/.test(text)) return only(async () => readGeojson(await parseJson(text)));
  if (container !== "zip" && text.trim() === "") throw new InputError("the file is empty, or in no known format");
  const sheets = await namedSheets(source);
  return choose(sheets.map(({ name, sheet }) => ({ name, read: () => readTableLayer(sheet, options) }))).read();
}

function withoutEmptyFeatures(layer: Layer, { warn }: ReadInstanceOptions): Layer {
  const features = layer.features.filter((feature) => KINDS.some((kind) => has(feature, kind)));
  if (layer.features.length === 0) throw new InputError("the collection has no features");
  if (features.length === 0)
    throw new InputError("the feature has no geometry, nor has any other", layer.placeOf(layer.features[0]));
  const kept = new Set(features);
  const empty = layer.features.filter((feature) => !kept.has(feature));
  if (empty.length > 0) warn?.(`these features have no geometry, and are left out: ${placesOf(layer, empty)}`);
  return { ...layer, features };
}

const isSameFile = ({ bytes }: MapSource, other: MapSource): boolean =>
  bytes.length === other.bytes.length && (bytes === other.bytes || bytes.every((byte, i) => byte === other.bytes[i]));

/** Reads each layer once, so that a layer with two uses is one object. */
export class LayerOpener {
  private readonly opened: { source: MapSource; name: string; layer: Layer }[] = [];

  /** All of its features have some geometry. */
  async open(source: MapSource, use: Use, options: ReadInstanceOptions): Promise<Layer> {
    const foreign = use === "main" ? undefined : foreignFormat(source);
    if (foreign) throw new InputError(foreign);
    let name = "";
    let known: Layer | undefined;
    const choose: LayerChoice = (entries) => {
      const entry = chooseLayer(entries, use, options);
      name = entry.name;
      known = this.opened.find((earlier) => earlier.name === name && isSameFile(earlier.source, source))?.layer;
      return { name, read: () => known ?? entry.read() };
    };
    const read = await readLayer(source, choose, options);
    if (known) return known;
    const layer = withoutEmptyFeatures(read, options);
    this.opened.push({ source, name, layer });
    return layer;
  }
}
