// Which features of which layers are sites, supplies or other nodes.
import { InputError } from "@tree-admm/core";
import { matchNames } from "../../graph/names.js";
import type { ReadInstanceOptions } from "../../options.js";
import { MARKS_ROOT } from "../../tables/root-marks.js";
import { aligned, type MapFrame } from "../align.js";
import { type Feature, has, type Layer, narrowed } from "../layers/layer.js";
import type { LayerOpener } from "../layers/open.js";
import { inSideFile, placesOf } from "../messages.js";
import { readSites, type SiteList } from "./sites.js";

const TO_AREA_FLAGS = "if edges must stay inside or outside them, give them to --border or --obstacles";

export interface MapContext {
  readonly opener: LayerOpener;
  readonly main: Layer;
  readonly frame: MapFrame;
  /** The layers whose polygons are a border or obstacles. */
  readonly areaLayers: readonly Layer[];
}

const isPolygon = (feature: Feature): boolean => has(feature, "polygons") && !has(feature, "points");

function isMarkedSupply({ properties }: Feature): boolean {
  const names = Object.keys(properties);
  return matchNames(names, "role").some(({ index }) => MARKS_ROOT.test(String(properties[names[index]]).trim()));
}

/** The features that can be nodes: points, and polygons that have no other use. */
const placesOfLayer = (layer: Layer, { areaLayers }: MapContext): Layer =>
  narrowed(layer, (feature) => has(feature, "points") || (isPolygon(feature) && !areaLayers.includes(layer)));

/** The nodes that the main layer lists when no flag names it: its points, or if it holds nothing else its polygons. */
export function ownPlaces(context: MapContext, { warn }: ReadInstanceOptions): Layer {
  const { main } = context;
  const layer = placesOfLayer(main, context);
  const polygons = layer.features.filter(isPolygon);
  if (polygons.length === 0) return layer;
  if (polygons.length === main.features.length) {
    warn?.("each polygon is a node at its centroid");
    return layer;
  }
  const advice = `${TO_AREA_FLAGS}, and if they are sites to --sites; each takes this file too`;
  if (!main.features.some((feature) => has(feature, "lines"))) {
    throw new InputError(`there are polygons among the points; ${advice}`, main.placeOf(polygons[0]));
  }
  warn?.(`these polygons are left out: ${placesOf(main, polygons)}; ${advice}`);
  return narrowed(layer, (feature) => !isPolygon(feature));
}

async function readSide(
  use: "sites" | "supplies",
  layer: Layer,
  keeps: (feature: Feature) => boolean,
  context: MapContext,
  options: ReadInstanceOptions,
): Promise<SiteList> {
  const { main, frame } = context;
  const places = narrowed(placesOfLayer(layer, context), keeps);
  const polygons = places.features.filter(isPolygon);
  if (polygons.length > 0 && polygons.length < places.features.length) {
    options.warn?.(`like the points, these polygons are ${use}: ${placesOf(layer, polygons)}; ${TO_AREA_FLAGS}`);
  }
  const lines = layer === main ? [] : layer.features.filter((one) => !has(one, "points") && !has(one, "polygons"));
  if (lines.length > 0 && places.features.length > 0)
    options.warn?.(`these lines are left out: ${placesOf(layer, lines)}`);
  const inFrame = layer === main || places.features.length === 0 ? places : await aligned(places, frame, options);
  return readSites(inFrame, use === "sites" ? "site" : "supply", options);
}

/** The main layer's own points, the supplies and the sites. Where one layer holds two of these, `type` marks the supplies. */
export async function readRoles(
  context: MapContext,
  options: ReadInstanceOptions,
): Promise<Partial<Record<"points" | "sites" | "supplies", SiteList>>> {
  const { opener, main } = context;
  const inFile = <Value>(use: "sites" | "supplies", work: (own: ReadInstanceOptions, layer: Layer) => Value) => {
    const source = options[use];
    return source && inSideFile(use, source, options, async (own) => work(own, await opener.open(source, use, own)));
  };
  const [ofSites, ofSupplies] = [
    await inFile("sites", (_, layer) => layer),
    await inFile("supplies", (_, layer) => layer),
  ];
  const hasLines = main.features.some((feature) => has(feature, "lines"));
  const isShared = ofSupplies !== undefined && (ofSupplies === ofSites || (ofSupplies === main && !hasLines));
  const isSupply = (layer: Layer, feature: Feature): boolean =>
    layer === ofSupplies && (!isShared || isMarkedSupply(feature));
  if (isShared && !ofSupplies.features.some(isMarkedSupply)) {
    throw new InputError(
      'the layer holds the sites too, so a column "type" must say "supply" for each supply',
      "--supplies",
    );
  }
  const supplies = await inFile("supplies", (own, layer) =>
    readSide("supplies", layer, (one) => isSupply(layer, one), context, own),
  );
  const sites = await inFile("sites", (own, layer) =>
    readSide("sites", layer, (one) => !isSupply(layer, one), context, own),
  );
  if (main === ofSites || (main === ofSupplies && !isShared)) return { sites, supplies };
  const own = narrowed(ownPlaces(context, options), (feature) => !isSupply(main, feature));
  if (own.features.length === 0) return { sites, supplies };
  if (!sites) return { supplies, points: readSites(own, "point", options) };
  options.warn?.("its own points only name junctions, since --sites gives the sites");
  return {
    sites,
    supplies,
    points: readSites(own, "point", { ...options, columns: { ...options.columns, load: "" } }),
  };
}
