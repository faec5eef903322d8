import { InputError, type Source } from "@tree-admm/core";
import type { Point } from "@tree-admm/geometry";
import { isRecord, outlineJson } from "../../text/json.js";
import { quoted } from "../../text/messages.js";
import { addPolygon, atPlace, checkedPoint, type Feature, type Layer, noShapes, type Shapes } from "./layer.js";

export function isGeojson({ text }: Source): boolean {
  if (!/^\s*\{/.test(text) || !/"type"\s*:\s*"(?:Feature(?:Collection)?|(?:Multi)?Polygon)"/.test(text)) return false;
  const { topKeys } = outlineJson(text);
  return topKeys.has("type") && ["features", "geometry", "coordinates"].some((key) => topKeys.has(key));
}

function listOf(value: unknown, least = 0): unknown[] {
  if (Array.isArray(value) && value.length >= least) return value;
  throw new InputError("the coordinates are malformed or too few");
}

function pointOf(position: unknown): Point {
  const [x, y] = listOf(position, 2);
  return checkedPoint(x, y);
}

function addGeometry(shapes: Shapes, geometry: unknown): Shapes {
  if (geometry === null || geometry === undefined) return shapes;
  if (!isRecord(geometry)) throw new InputError("the geometry must be an object or null");
  const { type, coordinates, geometries } = geometry;
  if (type === "GeometryCollection") return listOf(geometries).reduce(addGeometry, shapes);
  const [, multi, kind] = /^(Multi)?(Point|LineString|Polygon)$/.exec(typeof type === "string" ? type : "") ?? [];
  if (!kind) throw new InputError(`the geometry has the unknown type ${quoted(JSON.stringify(type ?? null))}`);
  for (const part of multi ? listOf(coordinates) : [coordinates]) {
    if (listOf(part).length === 0) continue;
    if (kind === "Point") shapes.points.push(pointOf(part));
    else if (kind === "LineString") shapes.lines.push(listOf(part, 2).map(pointOf));
    else
      addPolygon(
        shapes,
        listOf(part).map((ring) => listOf(ring, 3).map(pointOf)),
      );
  }
  return shapes;
}

const placeOf = ({ number }: Pick<Feature, "number">): string => `features[${number - 1}]`;

function featuresOf(data: Record<string, unknown>): unknown {
  if ("features" in data || data.type === "FeatureCollection") return data.features;
  return [data.type === "Feature" ? data : { type: "Feature", geometry: data }];
}

/** Parsed GeoJSON: a collection, one feature or a bare polygon. Without a `crs` it is in degrees, as RFC 7946 says. */
export function readGeojson(data: unknown): Layer {
  const listed = isRecord(data) ? featuresOf(data) : undefined;
  if (!isRecord(data) || !Array.isArray(listed)) {
    throw new InputError('GeoJSON must be a FeatureCollection, with a list of "features"');
  }
  const features = listed.map((original: unknown, index): Feature => {
    const number = index + 1;
    if (!isRecord(original)) throw new InputError("must be an object", placeOf({ number }));
    const shapes = atPlace(
      () => placeOf({ number }),
      () => addGeometry(noShapes(), original.geometry),
    );
    return { ...shapes, number, original, properties: isRecord(original.properties) ? original.properties : {} };
  });
  const about = isRecord(data.crs) && isRecord(data.crs.properties) ? data.crs.properties : {};
  const crs = about.name ?? about.code;
  const isStated = typeof crs === "string" || typeof crs === "number";
  return { features, ...(isStated ? { crs: String(crs) } : { defaultCrs: "CRS84" }), crsMember: data.crs, placeOf };
}
