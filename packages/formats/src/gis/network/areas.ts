import { type DraftInstance, InputError, type Instance } from "@tree-admm/core";
import {
  boxAround,
  groundDistance,
  type Point,
  type Polyline,
  polygonContains,
  polylineLength,
} from "@tree-admm/geometry";
import type { Areas, FreeSpace } from "@tree-admm/geometry/routing";
import type { Frame } from "../../graph/coordinates.js";
import { checkLimit } from "../../limits.js";
import type { ReadInstanceOptions } from "../../options.js";
import { isRecord } from "../../text/json.js";
import { quoted } from "../../text/messages.js";
import { positionsOf } from "../../writers/tree.js";
import { aligned, type MapFrame } from "../align.js";
import { has, type Layer, type Shapes } from "../layers/layer.js";
import type { LayerOpener } from "../layers/open.js";
import { coordinatesOf, counted, firstFew, inSideFile, placesOf } from "../messages.js";
import type { MapEdge } from "./graph.js";
import { SHARED_KEYS } from "./line-amounts.js";

/** A node may lie on the wrong side by this share of the network's size, as after rounding. */
const SLACK = 1e-4;
/** Keys that name edges by their rows. */
const ROW_KEYS = ["forced", "forbidden", "conflicts", "terms"];

export interface OpenedAreas extends Areas {
  /** As the opener has them. */
  readonly layers: readonly Layer[];
}

/** The polygons of `border` and `obstacles`. In a layer that is both, those that hold a point of `main` are the border. */
export async function openAreas(
  opener: LayerOpener,
  frame: MapFrame,
  options: ReadInstanceOptions,
  main: { readonly features: readonly Shapes[] },
): Promise<OpenedAreas | undefined> {
  const open = async (use: "border" | "obstacles") => {
    const source = options[use];
    return (
      source &&
      inSideFile(use, source, options, async (own) => {
        const layer = await opener.open(source, use, own);
        const features = layer.features.filter((feature) => has(feature, "polygons"));
        if (features.length === 0) throw new InputError("holds no polygons; a line or a point needs a buffer round it");
        const others = layer === main ? [] : layer.features.filter((feature) => !has(feature, "polygons"));
        if (others.length > 0) own.warn?.(`only polygons are read, and not: ${placesOf(layer, others)}`);
        const polygons = (await aligned({ ...layer, features }, frame, own)).features.flatMap(
          (feature) => feature.polygons,
        );
        return { layer, polygons };
      })
    );
  };
  const [border, obstacles] = [await open("border"), await open("obstacles")];
  const layers = [border?.layer ?? [], obstacles?.layer ?? []].flat();
  if (layers.length === 0) return undefined;
  if (!border || layers[0] !== layers[1]) return { layers, border: border?.polygons, obstacles: obstacles?.polygons };
  const sites = main.features.flatMap(({ points, lines }) => [...points, ...lines.map(([start]) => start)]);
  const inhabited = border.polygons.filter((polygon) => sites.some((site) => polygonContains(polygon, site)));
  return { layers, border: inhabited, obstacles: border.polygons.filter((polygon) => !inhabited.includes(polygon)) };
}

export async function freeSpaceOf(areas: Areas, { box }: MapFrame, sites: readonly Point[] = []): Promise<FreeSpace> {
  const { border = [], obstacles = [] } = areas;
  checkLimit(
    "areaVertices",
    [...border, ...obstacles].flat().reduce((sum, ring) => sum + ring.length, 0),
  );
  return new (await import("@tree-admm/geometry/routing")).FreeSpace(areas, [box.low, box.high, ...sites]);
}

export const pointsOf = (instance: Instance): Point[] =>
  Array.from(positionsOf(instance).values(), ({ x, y }) => [x, y]);

/** For each node, its place and the free point from which its edges start. */
function entriesOf(instance: Instance, space: FreeSpace, frame: Frame): Map<string, { at: Point; entry: Point }> {
  const { low, high } = boxAround(pointsOf(instance));
  const nodes = Array.from(positionsOf(instance), ([id, { x, y }]) => {
    const at: Point = [x, y];
    return { id, at, entry: space.entry(at, SLACK * polylineLength([low, high])) };
  });
  const barred = nodes.filter(({ entry }) => !entry);
  if (barred.length > 0) {
    const which = firstFew(barred, ({ id, at }) => `${quoted(id)} at ${coordinatesOf(at, frame)}`);
    throw new InputError(
      `${counted(barred.length, "node lies", "nodes lie")} outside the border or inside an obstacle: ${which}`,
    );
  }
  return new Map(nodes.map(({ id, at, entry = at }) => [id, { at, entry }]));
}

/** The instance with each edge on the shortest free way, its amounts grown with its length, and the areas as keys. */
export async function routed(
  instance: Instance,
  { border, obstacles }: Areas,
  space: FreeSpace,
  frame: Frame,
  { warn, cost }: ReadInstanceOptions,
): Promise<DraftInstance> {
  if (!Array.isArray(instance.edges) || !instance.edges.every(isRecord)) {
    throw new InputError(`a border and obstacles need a list of edges, which the ${instance.model} instance lacks`);
  }
  const distance = groundDistance(frame.kind);
  const router = new (await import("@tree-admm/geometry/routing")).Router(space, distance);
  const nodes = entriesOf(instance, space, frame);
  const edges = (instance.edges as unknown as MapEdge[]).flatMap((edge) => {
    const [from, to] = [edge.from, edge.to].map((id) => {
      const node = nodes.get(String(id));
      if (node) return node;
      throw new InputError(`a border and obstacles need coordinates, and node ${quoted(String(id))} has none`);
    });
    const before: Polyline = isPolyline(edge.path) ? edge.path : [from.at, to.at];
    const stops = [from.entry, ...before.slice(1, -1), to.entry];
    if (stops.slice(1).every((stop, i) => space.isClear(stops[i], stop))) return edge;
    const way = router.shortestWay(from.entry, to.entry);
    if (!way) return [];
    const path = [from.at, ...way.slice(1, -1), to.at];
    const [was, length] = [before, path].map((line) => polylineLength(line, distance));
    const grown = SHARED_KEYS.flatMap((key) => {
      const amount = edge[key];
      if (typeof amount !== "number" || (key === "cost" && cost === "unit")) return [];
      return [[key, amount === was ? length : (amount * length) / was]];
    });
    return { ...edge, ...Object.fromEntries(grown), path };
  });
  const lost = instance.edges.length - edges.length;
  const what = `${counted(lost, "edge has", "edges have")} no way inside the border and round the obstacles`;
  const keyed = ROW_KEYS.find((key) => instance[key] !== undefined);
  if (lost > 0 && keyed) throw new InputError(`${what}, and leaving them out would change the rows in "${keyed}"`);
  if (lost > 0) warn?.(`${what}; they are left out`);
  return { ...instance, edges, ...(border?.length && { border }), ...(obstacles?.length && { obstacles }) };
}

/** A JSON instance is validated only later. */
const isPolyline = (path: unknown): path is Polyline =>
  Array.isArray(path) && path.length > 1 && path.every((point) => Array.isArray(point) && point.every(Number.isFinite));
