import type { FormatPlugin } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { numberedNodes } from "../graph/complete.js";
import { checkCompleteGraph, checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { Scanner } from "../text/scanner.js";

interface MatrixEntry {
  readonly from: number;
  readonly to: number;
  readonly cost: number;
}

function readBanner(scanner: Scanner): { sparse: boolean; valued: boolean; symmetric: boolean } {
  scanner.more();
  const [, object, layout, field, symmetry] = scanner.restOfLine().toLowerCase().split(/\s+/);
  const expect = (word: string | undefined, choices: readonly string[]): void => {
    if (!choices.includes(word ?? "")) scanner.fail(`a graph needs ${choices.join(" or ")}, not ${quoted(word ?? "")}`);
  };
  expect(object, ["matrix"]);
  expect(layout, ["coordinate", "array"]);
  expect(field, ["real", "double", "integer", "unsigned-integer", "pattern"]);
  expect(symmetry, ["general", "symmetric"]);
  return { sparse: layout === "coordinate", valued: field !== "pattern", symmetric: symmetry === "symmetric" };
}

function wholeNumber(scanner: Scanner, what: string, least: number, most = Infinity): number {
  while (scanner.at("%")) scanner.restOfLine();
  const value = scanner.number(what);
  return Number.isInteger(value) && value >= least && value <= most
    ? value
    : scanner.fail(`${value} cannot be ${what}`);
}

function readSparse(scanner: Scanner, size: number, valued: boolean): MatrixEntry[] {
  const count = wholeNumber(scanner, "the number of entries", 0);
  checkLimit("edges", count, scanner.place);
  const entries: MatrixEntry[] = [];
  while (entries.length < count) {
    const [from, to] = ["a row", "a column"].map((what) => wholeNumber(scanner, what, 1, size));
    entries.push({ from, to, cost: valued ? scanner.numberOnLine("a value") : 1 });
    scanner.endLine("%");
  }
  return entries;
}

/** Column by column, and of a symmetric matrix only the lower triangle. */
function readDense(scanner: Scanner, size: number, symmetric: boolean): MatrixEntry[] {
  checkCompleteGraph(size, !symmetric, scanner.place);
  const entries: MatrixEntry[] = [];
  for (let to = 1; to <= size; to++) {
    for (let from = symmetric ? to : 1; from <= size; from++)
      entries.push({ from, to, cost: scanner.number("a value") });
  }
  return entries;
}

function isMirrored(entries: readonly MatrixEntry[], size: number): boolean {
  const costs = new Map(entries.map(({ from, to, cost }) => [from * size + to, cost]));
  return costs.size === entries.length && entries.every(({ from, to, cost }) => costs.get(to * size + from) === cost);
}

export const matrixMarketFormat: FormatPlugin = {
  name: "matrix-market",
  description: "A square Matrix Market matrix, whose entries are the edges",
  detect: ({ text }) => /^\s*%%?MatrixMarket\s/i.test(text),
  read({ text }, { cost, directed, noEdge, undirected, warn }: ReadInstanceOptions): HopInstance {
    const scanner = new Scanner(text);
    const { sparse, valued, symmetric } = readBanner(scanner);
    if (cost !== undefined && !/^(?:cost|unit)$/i.test(cost))
      scanner.fail(`--cost can only be unit, not ${quoted(cost)}`);
    const [size, width] = ["rows", "columns"].map((what) => wholeNumber(scanner, `the number of ${what}`, 1));
    if (size !== width) scanner.fail(`a graph's matrix is square, not ${size} × ${width}`);
    checkLimit("nodes", size, scanner.place);
    const all = sparse ? readSparse(scanner, size, valued) : readDense(scanner, size, symmetric);
    while (scanner.at("%")) scanner.restOfLine();
    if (scanner.word() !== "") scanner.fail(`the file goes on after its ${all.length} entries`);

    const entries = all.filter(({ from, to, cost }) => from !== to && cost !== Number(noEdge));
    const mirrored = !symmetric && !directed && isMirrored(entries, size);
    const arcs = directed || !(symmetric || mirrored);
    if (arcs && !directed && !undirected) {
      warn?.("the matrix is not symmetric, so it is read as arcs from row to column; --undirected takes them as edges");
    }
    if (entries.some((entry) => entry.cost === 0)) {
      warn?.("a 0 in the matrix is an edge that costs nothing; --no-edge 0 says that it means no edge");
    }
    const edges = entries
      .filter(({ from, to }) => !mirrored || from > to)
      .flatMap((entry) => (symmetric && arcs ? [entry, { ...entry, from: entry.to, to: entry.from }] : entry))
      .map((entry) => (cost === "unit" ? { ...entry, cost: 1 } : entry));
    return { formatVersion: 1, model: "hop", ...(arcs && { directed: true }), nodes: numberedNodes(size), edges };
  },
};
