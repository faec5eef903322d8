import { InputError, type NodeId } from "@tree-admm/core";
import { completeEdges, numberedNodes } from "../graph/complete.js";
import type { HopInstance } from "../graph/hop-instance.js";
import { checkCompleteGraph } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { type Cell, findRow, looksNumeric, type Sheet } from "./sheet.js";
import { cellId, Table } from "./table.js";

const NO_EDGE = /^(?:|[-–—x∞]|inf|infinity|nan|n\/?a|null|none)$/i;

/** Where a square matrix stands in its sheet. */
export interface MatrixShape {
  readonly nodes: readonly NodeId[];
  readonly firstRow: number;
  readonly firstColumn: number;
  /** Whether each row starts with its node's name. */
  readonly named: boolean;
}

const indent = (row: readonly Cell[]): number => row.findIndex((cell) => cell !== "");

/** Names along the top, and most of the same down the side. */
export function findNamedMatrix(sheet: Sheet): MatrixShape | null {
  const { rows } = sheet;
  const shapeBelow = (top: number): MatrixShape | null => {
    if (top + 1 >= rows.length) return null;
    const side = indent(rows[top + 1]);
    // R writes no corner cell.
    const hasCorner =
      cellId(rows[top][side] ?? "") !== cellId(rows[top + 1][side]) || rows[top].length > rows.length - top - 1;
    const nodes = rows[top].slice(hasCorner ? side + 1 : side).map(cellId);
    const sideNames = new Set(rows.slice(top + 1, top + 1 + nodes.length).map((row) => cellId(row[side] ?? "")));
    const shared = new Set(nodes.filter((node) => sideNames.has(node))).size;
    // A row of numbers may be data that happens to repeat below it, unless its corner says otherwise.
    const certain = !rows[top].every(looksNumeric);
    const fits = certain && nodes.length > 1 && 2 * shared > nodes.length && !nodes.includes("");
    const sized = nodes.length === rows.length - top - 1 || nodes.length > 3 || rows[top][side] === "";
    return fits && sized ? { nodes, firstRow: top + 1, firstColumn: side + 1, named: true } : null;
  };
  const top = findRow(sheet, (_, index) => shapeBelow(index) !== null);
  return top < 0 ? null : shapeBelow(top);
}

/** Numbers alone from the row `first` on, as many across as down, or with one row of names above them. */
export function findBareMatrix({ rows }: Sheet, first: number): MatrixShape | null {
  const top = rows[first];
  const firstColumn = indent(top);
  const size = top.length - firstColumn;
  const isEntry = (cell: Cell): boolean => looksNumeric(cell) || NO_EDGE.test(String(cell));
  const firstRow = top.every(isEntry) ? first : first + 1;
  if (rows.length - firstRow !== size || !rows[firstRow].every(isEntry)) return null;
  // With three columns or fewer it could as well be a list of edges, unless the diagonal is zero.
  const zeroDiagonal = rows
    .slice(firstRow)
    .every((row, i) => /^0?(?:[.,]0+)?$/.test(String(row[firstColumn + i] ?? "")));
  if (size <= 3 && !zeroDiagonal) return null;
  const nodes = firstRow === first ? numberedNodes(size) : top.slice(firstColumn).map(cellId);
  return { nodes, firstRow, firstColumn, named: false };
}

/** The entries by rows in the order of the columns' names; NaN where there is no edge. */
function readEntries(sheet: Sheet, shape: MatrixShape, options: ReadInstanceOptions): Float64Array {
  const { nodes, firstRow, firstColumn, named } = shape;
  const size = nodes.length;
  const table = new Table(sheet, firstRow, options, [...Array(firstColumn).fill("name"), ...nodes.map(String)]);
  const unread = new Map(nodes.map((node, i) => [node, i]));
  if (unread.size < size)
    table.fail(-1, `node ${quoted(nodes.find((node, i) => unread.get(node) !== i) ?? "")} is listed twice`);
  const numberAt = table.numbers(nodes.map((_, j) => firstColumn + j));
  const entries = new Float64Array(size * size);
  for (let row = 0; row < table.length; row++) {
    const node = named ? table.id(row, firstColumn - 1) : nodes[row];
    const i = unread.get(node) ?? table.fail(row, `the row ${quoted(node)} has no column of its name, or comes twice`);
    unread.delete(node);
    for (let j = 0; j < size; j++) {
      const cell = table.cell(row, firstColumn + j);
      const absent = i === j || (typeof cell === "string" && NO_EDGE.test(cell));
      entries[i * size + j] = absent ? Number.NaN : numberAt(row, firstColumn + j);
    }
  }
  for (const node of unread.keys()) table.fail(-1, `the column ${quoted(node)} has no row of its name`);
  return entries;
}

/** Undirected if it is symmetric or fills one triangle only, and otherwise directed from row to column. */
export function readMatrix(sheet: Sheet, shape: MatrixShape, options: ReadInstanceOptions): HopInstance {
  const { nodes } = shape;
  const size = nodes.length;
  if (options.cost !== undefined)
    throw new InputError("a matrix holds the costs themselves, so --cost has nothing to pick");
  checkCompleteGraph(size, false);
  const entries = readEntries(sheet, shape, options);
  const at = (i: number, j: number): number => entries[i * size + j];
  const findPair = (test: (upper: number, lower: number) => boolean): readonly [number, number] | undefined => {
    for (let i = 0; i < size; i++) for (let j = i + 1; j < size; j++) if (test(at(i, j), at(j, i))) return [i, j];
  };
  const eitherTriangleIs = (value: number): boolean =>
    !findPair((upper) => !Object.is(upper, value)) || !findPair((_, lower) => !Object.is(lower, value));
  const unequal = eitherTriangleIs(Number.NaN) ? undefined : findPair((upper, lower) => !Object.is(upper, lower));
  if (unequal && !options.directed) {
    if (eitherTriangleIs(0)) {
      throw new InputError(
        "one triangle of the matrix is all 0; leave it empty, or give --directed if those arcs cost 0",
      );
    }
    const [a, b] = unequal.map((node) => quoted(nodes[node]));
    options.warn?.(`the matrix differs between ${a} to ${b} and back, so it is read as arcs from row to column`);
  }
  if (findPair((upper, lower) => upper === 0 || lower === 0)) {
    options.warn?.("a 0 in the matrix is an edge that costs nothing; leave the cell empty where there is no edge");
  }
  const directed = unequal !== undefined || options.directed === true;
  const edges = completeEdges(nodes, directed, (i, j) => (directed || !Number.isNaN(at(i, j)) ? at(i, j) : at(j, i)));
  return { formatVersion: 1, model: "hop", ...(directed && { directed }), nodes: [...nodes], edges };
}
