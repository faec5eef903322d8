import type { Instance, Result, Source } from "@tree-admm/core";
import { describeCrs } from "@tree-admm/geometry";
import { describePlan, type MapFeatures, type PlanFeature } from "../gis/plan/features.js";

function featureOf({ path, properties, original }: PlanFeature): object {
  if (original) return { ...original, properties };
  const geometry =
    path.length === 1 ? { type: "Point", coordinates: path[0] } : { type: "LineString", coordinates: path };
  return { type: "Feature", properties, geometry };
}

/** As GDAL writes and reads it. A system without a code is named by its definition. */
function crsMemberOf({ crs }: Instance): object | undefined {
  if (typeof crs !== "string") return undefined;
  const { code } = describeCrs(crs);
  return { type: "name", properties: { name: code === undefined ? crs : `urn:ogc:def:crs:EPSG::${code}` } };
}

/**
 * The tree's edges as lines and its nodes as points, in the instance's coordinate system. With the `features` that
 * `readInstance` returned, or the GeoJSON `source` that it read, they keep the user's properties. Throws `InputError`
 * for a node without coordinates.
 */
export function writeTreeGeojson(result: Result, instance: Instance, source?: Source | MapFeatures): string {
  const { lines, points, crsMember } = describePlan(result, instance, source);
  const stated = crsMemberOf(instance);
  const member =
    crsMember && (!stated || JSON.stringify(crsMember).includes(String(instance.crs))) ? crsMember : stated;
  const crs = member === undefined ? "" : `"crs": ${JSON.stringify(member)},\n`;
  const features = [...lines, ...points].map((item) => JSON.stringify(featureOf(item))).join(",\n");
  return `{\n"type": "FeatureCollection",\n${crs}"features": [\n${features}\n]\n}\n`;
}
