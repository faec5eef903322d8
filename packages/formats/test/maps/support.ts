import { readFileSync } from "node:fs";
import { createSource } from "@tree-admm/formats";
import { open } from "../support.js";

/** These were written by GDAL 3.6. */
export const bytesOf = (name) => new Uint8Array(readFileSync(new URL(`fixtures/${name}`, import.meta.url)));

export const points = (text) => text.split(",").map((point) => point.trim().split(" ").map(Number));
export const feature = (type, coordinates, properties = {}) => ({
  type: "Feature",
  properties,
  geometry: { type, coordinates },
});
export const line = (text, properties) => feature("LineString", points(text), properties);
export const point = (text, properties) => feature("Point", points(text)[0], properties);
export const polygon = (text, properties) => feature("Polygon", [[...points(text), points(text)[0]]], properties);

/** GeoJSON in metres, unless another system is named. */
export const layer = (features, crs = "EPSG:25832") =>
  JSON.stringify({
    type: "FeatureCollection",
    ...(crs && { crs: { type: "name", properties: { name: crs } } }),
    features,
  });

/** The options, with the content of each further file as its source. */
export async function withSources(options) {
  const files = ["sites", "supplies", "border", "obstacles"].filter((key) => options[key]);
  const sources = await Promise.all(files.map(async (key) => [key, await createSource(`${key}.file`, options[key])]));
  return { ...options, ...Object.fromEntries(sources) };
}

/** The instance, and all warnings as one text. */
export async function openMap(content, options = {}) {
  const { instance, warnings } = await open(content, await withSources(options));
  return { instance, said: warnings.join("\n") };
}

export const costs = ({ edges }) => edges.map(({ cost }) => Number(cost.toFixed(6)));
