// The one way from layers to an instance.
import { InputError, type Instance } from "@tree-admm/core";
import { boxAround, describeCrs } from "@tree-admm/geometry";
import type { Areas } from "@tree-admm/geometry/routing";
import { frameOf } from "../graph/coordinates.js";
import { asksForNetwork } from "../graph/network-keys.js";
import type { ReadInstanceOptions } from "../options.js";
import { readPointList } from "../tables/point-list.js";
import { positionsOf } from "../writers/tree.js";
import { fitsOnEarth, type MapFrame } from "./align.js";
import { type Feature, has, type Layer, type MapSource, narrowed, verticesOf } from "./layers/layer.js";
import { LayerOpener } from "./layers/open.js";
import { freeSpaceOf, type OpenedAreas, openAreas, pointsOf, routed } from "./network/areas.js";
import { featureTable } from "./network/feature-table.js";
import { completeGraph, instanceOf } from "./network/graph.js";
import { type MapContext, ownPlaces, readRoles } from "./network/roles.js";
import { placesIn } from "./network/sites.js";
import type { MapFeatures } from "./plan/features.js";

export interface MapReading {
  readonly instance: Instance;
  readonly features: MapFeatures;
}

/** Coordinates that cannot be degrees are a plane, in which nothing may be measured until the user says so. */
function frameOfLayer(layer: Layer, options: ReadInstanceOptions): MapFrame {
  const { crs = layer.defaultCrs, features } = layer;
  const box = boxAround(verticesOf(features));
  const frame = frameOf({ areAngles: false, crs, names: [] }, options);
  if (frame.kind !== "degrees" || fitsOnEarth(box)) return { ...frame, box };
  const stray = features.find((feature) => !fitsOnEarth(boxAround(verticesOf([feature])))) as Feature;
  const advice = "are the two swapped? If they are not degrees, give --crs or --coordinates plane";
  const objection = new InputError(`its longitude and latitude are not on Earth; ${advice}`, layer.placeOf(stray));
  return { kind: "plane", box, objection };
}

/** Points alone are a list of coordinates, with a column for each property. */
async function readList(context: MapContext, areas: OpenedAreas | undefined, options: ReadInstanceOptions) {
  const { main, frame } = context;
  const layer = ownPlaces(context, options);
  if (layer.features.length === 0) throw new InputError("the file holds neither points nor lines");
  const named = { ...options, columns: { ...options.columns, x: "x", y: "y" } };
  const list = readPointList(featureTable(layer, named, layer.features.flatMap(placesIn)), named);
  const instance = areas ? await routed(list, areas, await freeSpaceOf(areas, frame), frame, options) : list;
  const nodes = new Map([...positionsOf(list).keys()].map((id, row) => [id, layer.features[row]]));
  return { instance, features: { main, nodes } };
}

async function readNetwork(context: MapContext, areas: OpenedAreas | undefined, options: ReadInstanceOptions) {
  const { main, frame } = context;
  const { points, supplies, sites: wanted } = await readRoles(context, options);
  const sites = [points, supplies, wanted].flatMap((list) => list?.sites ?? []);
  const loads = (wanted ?? points)?.columns.load;
  const space =
    areas &&
    (await freeSpaceOf(
      areas,
      frame,
      sites.map(({ at }) => at),
    ));
  const layer = narrowed(main, (feature) => has(feature, "lines"));
  const graph =
    layer.features.length > 0
      ? (await import("./network/streets.js")).streetGraph({ layer, frame, sites, loads, space }, options)
      : completeGraph(sites, frame, options);
  if (frame.objection) options.warn?.("the coordinates cannot be degrees, so they are taken as a plane");
  const straight = instanceOf(graph, frame, { ...supplies?.columns, load: loads }, options);
  const instance = areas && space ? await routed(straight, areas, space, frame, options) : straight;
  const nodes = new Map(graph.nodes.flatMap(({ id, site }) => (site ? [[String(id), site.feature]] : [])));
  return { instance, features: { main, nodes, hasSites: wanted !== undefined } };
}

/** Reads a map file, with the sites, supplies, border and obstacles that the options name. */
export async function readMap(source: MapSource, options: ReadInstanceOptions): Promise<MapReading> {
  const { sites, supplies, model, snap, joinCrossings } = options;
  if (sites && !asksForNetwork(options) && model !== "steiner") {
    throw new InputError(`does not apply to the ${model} model; it is for --model network or steiner`, "--sites");
  }
  const opener = new LayerOpener();
  const main = await opener.open(source, "main", options);
  const hasLines = main.features.some((feature) => has(feature, "lines"));
  if (!hasLines && (snap !== undefined || joinCrossings)) {
    throw new InputError(`${joinCrossings ? "--join-crossings" : "--snap"} does not apply to a layer without lines`);
  }
  const frame = frameOfLayer(main, options);
  const areas = await openAreas(opener, frame, options, main);
  const context = { opener, main, frame, areaLayers: areas?.layers ?? [] };
  const isList = !hasLines && !sites && !supplies && main.features.every(({ points }) => points.length <= 1);
  return (isList ? readList : readNetwork)(context, areas, options);
}

/** An instance from any other file, with its edges inside the border and round the obstacles: the options', or else its `own`. */
export async function withAreas(instance: Instance, options: ReadInstanceOptions, own: Areas = {}): Promise<Instance> {
  const points = pointsOf(instance);
  const flag = options.border ? "--border" : "--obstacles";
  if (points.length === 0) throw new InputError("needs coordinates, and the nodes have none", flag);
  const crs = options.crs ?? (typeof instance.crs === "string" ? instance.crs : undefined);
  const isMercator = crs !== undefined && describeCrs(crs).kind === "web-mercator";
  const kind = instance.geographic ? "degrees" : isMercator ? "web-mercator" : "plane";
  const frame: MapFrame = { kind, crs, box: boxAround(points) };
  const nodes = { features: [{ points, lines: [], polygons: [] }] };
  const given = await openAreas(new LayerOpener(), frame, options, nodes);
  const areas = { border: given?.border ?? own.border, obstacles: given?.obstacles ?? own.obstacles };
  return routed(instance, areas, await freeSpaceOf(areas, frame), frame, options);
}
