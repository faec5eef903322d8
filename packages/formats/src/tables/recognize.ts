import type { Instance } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { readEdgeList } from "./edge-list.js";
import { countedNodes, firstWideRow, headerlessTable, missingHeader } from "./headerless.js";
import { readMatrix } from "./matrix.js";
import { findNamedMatrix, findUnmatchedMatrix } from "./matrix-shape.js";
import { readPointList } from "./point-list.js";
import { findRow, isEdgeHeader, isPointHeader, looksNumeric, type Sheet } from "./sheet.js";
import type { Sites } from "./sites.js";
import { Table } from "./table.js";

function readList(table: Table, options: ReadInstanceOptions, sites?: Sites): Instance {
  return table.listsEdges() ? readEdgeList(table, options, sites) : readPointList(table, options);
}

/** A reader for the sheet, if its header shows what it holds. */
export function recognizeByHeader(
  sheet: Sheet,
  options: ReadInstanceOptions,
): { kind: "edges" | "points"; read(sites?: Sites): Instance } | null {
  const named = findNamedMatrix(sheet);
  // A mark for no edge, such as "?", looks like a name.
  const matrix = named?.nodes.some((name) => name === options.noEdge && !looksNumeric(name)) ? null : named;
  const header = findRow(sheet, (row) => isEdgeHeader(row, options) || isPointHeader(row, options));
  if (matrix && (header < 0 || matrix.firstRow <= header + 1)) {
    return { kind: "edges", read: () => readMatrix(sheet, matrix, options) };
  }
  if (header < 0) return null;
  const kind = isEdgeHeader(sheet.rows[header], options) ? "edges" : "points";
  return { kind, read: (sites) => readList(new Table(sheet, header + 1, options), options, sites) };
}

/** An edge list, a list of coordinates or a matrix, whichever the sheet holds. */
export function readSheet(sheet: Sheet, options: ReadInstanceOptions, sites?: Sites): Instance {
  const recognized = recognizeByHeader(sheet, options);
  if (recognized) return recognized.read(sites);
  const first = firstWideRow(sheet);
  const isList = options.firstRow !== undefined || ["from", "x", "longitude"].some((key) => options.columns?.[key]);
  const matrix = first < 0 || isList ? null : findUnmatchedMatrix(sheet, first, options);
  if (matrix) return readMatrix(sheet, matrix, options);
  const nodes = countedNodes(sheet, options);
  const table = headerlessTable(sheet, "cost", nodes ? { ...options, firstRow: "counts" } : options);
  if (table) return { ...readList(table, options), ...(nodes && nodes.length > 0 && { nodes }) };
  throw missingHeader(sheet, 'the header "from,to,cost", "id,x,y" or "id,latitude,longitude", or a square matrix');
}
