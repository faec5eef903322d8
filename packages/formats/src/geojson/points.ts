import type { Instance } from "@tree-admm/core";
import { matchNames } from "../graph/names.js";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { readPointList } from "../tables/point-list.js";
import type { Cell } from "../tables/sheet.js";
import { Table } from "../tables/table.js";
import { type Feature, type Layer, placeOfFeature } from "./features.js";

/** The properties, with the feature's own id among them. */
export const valuesOf = ({ original, properties }: Feature): Record<string, unknown> =>
  original.id === undefined || "id" in properties ? properties : { ...properties, "feature id": original.id };

const toCell = (value: unknown): Cell =>
  typeof value === "number"
    ? value
    : typeof value === "string"
      ? value.trim()
      : value === true || value === false
        ? String(value)
        : "";

/** Properties that only repeat the geometry. */
export const isCoordinate = (name: string): boolean =>
  (["x", "y", "longitude", "latitude"] as const).some((role) => matchNames([name], role)[0]?.doubtful === false);

/** Points alone are a list of coordinates, with a column for each property. */
export function readPoints({ points, crs }: Layer, options: ReadInstanceOptions): Instance {
  const values = points.map(valuesOf);
  const present = new Set(values.flatMap((own) => Object.keys(own).filter((name) => toCell(own[name]) !== "")));
  checkLimit("attributes", present.size);
  checkLimit("values", present.size * points.length);
  const names = [...present].filter((name) => !isCoordinate(name));
  const rows = points.map(({ path: [{ x, y }] }, i) => [x, y, ...names.map((name) => toCell(values[i][name]))]);
  const sheet = { rows, delimiter: "", crs, placeOf: (row: number) => placeOfFeature(points[Math.max(row, 0)].index) };
  const named = { ...options, columns: { ...options.columns, x: "x", y: "y" } };
  return readPointList(new Table(sheet, 0, named, ["x", "y", ...names]), named);
}
