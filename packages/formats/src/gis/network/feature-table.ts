import type { Point } from "@tree-admm/geometry";
import { matchNames } from "../../graph/names.js";
import { checkLimit } from "../../limits.js";
import type { ReadInstanceOptions } from "../../options.js";
import type { Cell } from "../../tables/sheet.js";
import { Table } from "../../tables/table.js";
import type { Feature, Layer } from "../layers/layer.js";

/** The properties, with a GeoJSON feature's own id among them. */
const valuesOf = ({ original, properties }: Feature): Readonly<Record<string, unknown>> =>
  original?.id === undefined || "id" in properties ? properties : { ...properties, "feature id": original.id };

function toCell(value: unknown): Cell {
  if (typeof value === "string") return value.trim();
  return typeof value === "number" ? value : typeof value === "boolean" ? String(value) : "";
}

/** Properties that only repeat the geometry. */
const isCoordinate = (name: string): boolean =>
  (["x", "y", "longitude", "latitude"] as const).some((role) => matchNames([name], role)[0]?.doubtful === false);

/** The features as rows, with a column for each property; with `places`, after the columns x and y. */
export function featureTable(layer: Layer, options: ReadInstanceOptions, places?: readonly Point[]): Table {
  const { features, delimiter = "", crs = layer.defaultCrs } = layer;
  const values = features.map(valuesOf);
  const present = new Set<string>();
  for (const own of values) for (const name in own) if (toCell(own[name]) !== "") present.add(name);
  checkLimit("attributes", present.size);
  checkLimit("values", present.size * features.length);
  const names = [...present].filter((name) => !isCoordinate(name));
  const rows = values.map((own, row) => [...(places?.[row] ?? []), ...names.map((name) => toCell(own[name]))]);
  const placeOf = (row: number): string => layer.placeOf(features[Math.max(row, 0)]);
  return new Table({ rows, delimiter, crs, placeOf }, 0, options, [...(places ? ["x", "y"] : []), ...names]);
}
