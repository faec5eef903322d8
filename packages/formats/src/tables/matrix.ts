import { InputError } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { completeEdges } from "../graph/complete.js";
import { refuseIdleCoordinates } from "../graph/coordinates.js";
import { indexOfName } from "../graph/names.js";
import { plainSpelling } from "../graph/whole-ids.js";
import { checkCompleteGraph } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { parseDecimal } from "../text/numbers.js";
import { type MatrixShape, meansNoEdge } from "./matrix-shape.js";
import type { Sheet } from "./sheet.js";
import { Table } from "./table.js";
import { isBareTotalLabel } from "./totals.js";

/** The node, as its column's number, of each row. */
function matchRows(table: Table, { nodes, firstColumn, named }: MatrixShape): number[] {
  const names = nodes.map(String);
  const distinct = new Map(names.map((name, i) => [name, i]));
  const twice = names.find((name, i) => distinct.get(name) !== i);
  if (twice !== undefined) table.fail(-1, `node ${quoted(twice)} is listed twice`);
  if (!named) return names.map((_, i) => i);
  const unmatched = new Set(names.keys());
  const order = Array.from({ length: table.length }, (_, row) => {
    const name = table.id(row, firstColumn - 1);
    const i = distinct.get(name) ?? indexOfName(names.map(plainSpelling), plainSpelling(name));
    if (!unmatched.delete(i))
      table.fail(row, `the row ${quoted(name)} ${i < 0 ? "has no column of its name" : "comes twice"}`);
    // Where a header's letter case differs, the row has the name as it was meant.
    nodes[i] = name;
    return i;
  });
  for (const i of unmatched) table.fail(-1, `the column ${quoted(names[i])} has no row of its name`);
  table.warnOfTotals([firstColumn - 1]);
  return order;
}

/** The entries by rows, in the order of the columns; NaN where there is no edge. */
function readEntries(sheet: Sheet, shape: MatrixShape, options: ReadInstanceOptions): Float64Array {
  const { nodes, firstRow, firstColumn } = shape;
  const size = nodes.length;
  const table = new Table(sheet, firstRow, options, [...Array(firstColumn).fill("name"), ...nodes.map(String)]);
  const order = matchRows(table, shape);
  const numberAt = table.numbers(nodes.map((_, j) => firstColumn + j));
  const noEdge = parseDecimal(String(options.noEdge));
  const entries = new Float64Array(size * size);
  order.forEach((i, row) => {
    for (let j = 0; j < size; j++) {
      const cell = table.cell(row, firstColumn + j);
      const absent = i === j || meansNoEdge(cell) || cell === options.noEdge;
      const entry = absent ? Number.NaN : numberAt(row, firstColumn + j);
      entries[i * size + j] = entry === noEdge ? Number.NaN : entry;
    }
  });
  return entries;
}

/** The matrix without a last row of totals, and the column that goes with it. A node called Total has no diagonal entry. */
function withoutTotals(sheet: Sheet, shape: MatrixShape, { warn }: ReadInstanceOptions): [Sheet, MatrixShape] {
  const { nodes, firstColumn, named } = shape;
  const last = sheet.rows.length - 1;
  const hasColumn = isBareTotalLabel(nodes[nodes.length - 1]);
  const corner = sheet.rows[last][firstColumn + nodes.length - 1] ?? "";
  const isNode = hasColumn && (meansNoEdge(corner) || Number(corner) === 0);
  if (!named || isNode || !isBareTotalLabel(sheet.rows[last][firstColumn - 1] ?? "")) return [sheet, shape];
  if (nodes.slice(0, -1).some(isBareTotalLabel)) return [sheet, shape];
  warn?.(`${sheet.placeOf(last)} is a row of totals, and is not read${hasColumn ? ", nor is its column" : ""}`);
  const size = nodes.length - Number(hasColumn);
  const rows = sheet.rows.slice(0, last).map((row) => (hasColumn ? row.slice(0, firstColumn + size) : row));
  return [
    { ...sheet, rows },
    { ...shape, nodes: nodes.slice(0, size) },
  ];
}

/** Undirected if it is symmetric or fills one triangle only, and otherwise directed from row to column. */
export function readMatrix(given: Sheet, found: MatrixShape, options: ReadInstanceOptions): HopInstance {
  const [sheet, shape] = withoutTotals(given, found, options);
  const { nodes } = shape;
  const size = nodes.length;
  if (options.cost !== undefined) throw new InputError("--cost does not apply to a matrix");
  if (options.nodeId !== undefined) throw new InputError("--node-id does not apply to a matrix");
  refuseIdleCoordinates(options, "a matrix");
  checkCompleteGraph(size, false);
  const entries = readEntries(sheet, shape, options);
  if (typeof nodes[0] === "number") options.warn?.(`the matrix has no names, so its nodes are 1 to ${size}`);
  const at = (i: number, j: number): number => entries[i * size + j];
  const findPair = (test: (upper: number, lower: number) => boolean): readonly [number, number] | undefined => {
    for (let i = 0; i < size; i++) for (let j = i + 1; j < size; j++) if (test(at(i, j), at(j, i))) return [i, j];
  };
  const eitherTriangleIs = (value: number): boolean =>
    !findPair((upper) => !Object.is(upper, value)) || !findPair((_, lower) => !Object.is(lower, value));
  const unequal = eitherTriangleIs(Number.NaN) ? undefined : findPair((upper, lower) => !Object.is(upper, lower));
  if (unequal && !options.directed) {
    if (eitherTriangleIs(0)) {
      throw new InputError("one triangle of the matrix is all 0; give --no-edge 0, or --directed if those arcs cost 0");
    }
    const [a, b] = unequal.map((node) => quoted(nodes[node]));
    const reading = options.undirected ? "each direction is an edge" : "it is read as arcs from row to column";
    options.warn?.(`the matrix differs between ${a} to ${b} and back, so ${reading}`);
  }
  if (findPair((upper, lower) => upper === 0 || lower === 0)) {
    options.warn?.("a 0 in the matrix is an edge that costs nothing; --no-edge 0 says that it means no edge");
  }
  const directed = unequal !== undefined || options.directed === true;
  const edges = completeEdges(nodes, directed, (i, j) => (directed || !Number.isNaN(at(i, j)) ? at(i, j) : at(j, i)));
  return { formatVersion: 1, model: "hop", ...(directed && { directed }), nodes, edges };
}
