// A first look at a file, for a program that lets its user say what the file is for.
import { InputError } from "@tree-admm/core";
import { has, KINDS, type Layer, type LayerChoice, type MapSource } from "./gis/layers/layer.js";
import { readLayer } from "./gis/layers/open.js";
import { matchNames } from "./graph/names.js";
import type { ReadInstanceOptions } from "./options.js";
import { chooseFormat } from "./read.js";
import { isLineHeader } from "./tables/feeder/recognize.js";
import { headerByShape } from "./tables/find-header.js";
import { findNamedMatrix } from "./tables/matrix-shape.js";
import { type NamedSheet, namedSheets } from "./tables/open.js";
import { MARKS_ROOT } from "./tables/root-marks.js";
import { findRow, isEdgeHeader, isPointHeader } from "./tables/sheet.js";
import { isRecord, parseJson } from "./text/json.js";

/** A layer of a map file, a table, or all of any other file. */
export interface SourcePart {
  /** Of the layer or sheet; "" where the format has no names. */
  readonly name: string;
  /** `links` are a list of edges or a matrix, and `branches` a feeder's lines. A `graph` is in none of these forms. */
  readonly kind: "lines" | "points" | "polygons" | "links" | "branches" | "table" | "graph" | "result";
  /** Its features or rows. */
  readonly count?: number;
  /** Each with its first value. */
  readonly columns: readonly { readonly name: string; readonly example: string }[];
  /** Whether a column such as "type" marks some of its rows as supplies. */
  readonly marksSupplies?: boolean;
}

/** What `inspectSource` finds. */
export interface SourceOutline {
  readonly format: string;
  /** The model, where the file says which it is for. */
  readonly model?: string;
  /** What separates the cells of a CSV file. */
  readonly delimiter?: string;
  readonly parts: readonly SourcePart[];
}

const MAP_FORMATS = ["geojson", "geopackage", "shapefile"];
const MODELS: Readonly<Record<string, string>> = { matpower: "radial", pandapower: "radial", stp: "steiner" };
const MOST_COLUMNS = 200;

function describeRows(header: readonly string[], rows: readonly (readonly unknown[])[]) {
  const names = header.slice(0, MOST_COLUMNS);
  const exampleOf = (column: number): string => String(rows.find((row) => (row[column] ?? "") !== "")?.[column] ?? "");
  const marked = (column: number): number => rows.filter((row) => MARKS_ROOT.test(String(row[column]).trim())).length;
  return {
    count: rows.length,
    columns: names.flatMap((name, column) => (name === "" ? [] : { name, example: exampleOf(column) })),
    marksSupplies: matchNames(names, "role").some(({ index }) => marked(index) > 0 && marked(index) < rows.length),
  };
}

function describeLayer(name: string, { features }: Layer): SourcePart {
  const keys = new Set(features.slice(0, 100).flatMap(({ properties }) => Object.keys(properties)));
  const header = [...keys].slice(0, MOST_COLUMNS);
  const kinds = KINDS.filter((kind) => features.some((feature) => has(feature, kind)));
  const rows = features.map(({ properties }) => header.map((key) => properties[key]));
  return { name, kind: kinds.includes("lines") ? "lines" : (kinds[0] ?? "table"), ...describeRows(header, rows) };
}

function describeSheet({ name, sheet }: NamedSheet): SourcePart {
  const known = findRow(sheet, (row) => isEdgeHeader(row) || isPointHeader(row));
  const at = known >= 0 ? known : Math.max(0, headerByShape(sheet));
  const header = (sheet.rows[at] ?? []).map(String);
  const rows = describeRows(header, sheet.rows.slice(at + 1));
  if (known < 0)
    return findNamedMatrix(sheet) ? { name, kind: "links", columns: [] } : { name, kind: "table", ...rows };
  return { name, kind: isLineHeader(header, {}) ? "branches" : isEdgeHeader(header) ? "links" : "points", ...rows };
}

/** A layer that cannot be read is listed without columns, so that the others stay of use. */
async function describeLayers(source: MapSource, options: ReadInstanceOptions): Promise<SourcePart[]> {
  const parts: SourcePart[] = [];
  const readAll: LayerChoice = (entries) => ({
    name: "",
    async read() {
      for (const { name, kind = "table", read } of entries) {
        try {
          parts.push(describeLayer(name, await read()));
        } catch (error) {
          if (entries.length === 1 || !(error instanceof InputError)) throw error;
          parts.push({ name, kind, columns: [] });
        }
      }
      return { features: [], placeOf: () => "" };
    },
  });
  await readLayer(source, readAll, options);
  return parts;
}

/** The format of a file and its layers or sheets, with their columns. Throws `InputError` if it cannot tell. */
export async function inspectSource(
  source: MapSource,
  options: Pick<ReadInstanceOptions, "format" | "encoding"> = {},
): Promise<SourceOutline> {
  const format = chooseFormat(source, options).name;
  if (MAP_FORMATS.includes(format)) return { format, parts: await describeLayers(source, options) };
  if (format === "csv" || format === "xlsx") {
    const sheets = await namedSheets(source);
    return { format, delimiter: sheets[0]?.sheet.delimiter || undefined, parts: sheets.map(describeSheet) };
  }
  const parsed = format === "json" ? await parseJson(source.text) : undefined;
  const data = isRecord(parsed) ? parsed : {};
  const model = typeof data.model === "string" ? data.model : "buses" in data ? "radial" : MODELS[format];
  const kind = "status" in data && "objective" in data ? "result" : "graph";
  return { format, model, parts: [{ name: "", kind, columns: [] }] };
}
