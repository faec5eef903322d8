import type { FormatPlugin } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { completeEdges, countAsymmetricPairs, numberedNodes } from "../graph/complete.js";
import { checkCompleteGraph } from "../limits.js";
import { Scanner } from "../text/scanner.js";

interface CapmstHeader {
  readonly name: string;
  /** The terminals and the root. */
  readonly size: number;
}

/** An optional name line, then the number of terminals alone on its line. Null for anything else. */
function readHeader(scanner: Scanner): CapmstHeader | null {
  const name = scanner.at("0123456789") ? "" : scanner.restOfLine();
  const count = scanner.word();
  return /^\d+$/.test(count) && !scanner.moreOnLine() ? { name, size: Number(count) + 1 } : null;
}

/** Whether the count was that of all the nodes, with a row of its matrix on each line. */
function isPlainMatrix(body: string, count: number): boolean {
  const rows = body.trim().split(/[\r\n]+/, count + 1);
  return rows.length === count && rows[0].trim().split(/\s+/, count + 1).length === count;
}

function countWords(text: string, from: number): number {
  const word = /\S+/g;
  let count = 0;
  for (word.lastIndex = from; word.test(text); ) count++;
  return count;
}

export const capmstFormat: FormatPlugin = {
  name: "capmst",
  description: "OR-Library capacitated tree matrix (TC, TE, CM); the last node is the root",
  detect({ text }) {
    const scanner = new Scanner(text.slice(0, 1024));
    const header = readHeader(scanner);
    return (
      header !== null &&
      /^[\d.]+$/.test(scanner.word()) &&
      !isPlainMatrix(text.slice(scanner.position), header.size - 1)
    );
  },
  read({ text }, { warn }): HopInstance {
    const scanner = new Scanner(text);
    const header = readHeader(scanner) ?? scanner.fail("expected the number of terminals, alone on its line");
    const { name } = header;
    checkCompleteGraph(header.size, false, scanner.place);
    // The CM files count the root among their nodes.
    const countsRoot = header.size > 2 && countWords(text, scanner.position) === 1 + (header.size - 1) ** 2;
    const size = countsRoot ? header.size - 1 : header.size;
    const shape = `${size} × ${size} matrix`;
    if (size * size > scanner.remaining) scanner.fail(`the file is too short for a ${shape}`);
    const what = `an entry of the ${shape}`;
    const matrix = new Float64Array(size * size).map(() => scanner.number(what));
    if (scanner.word() !== "") scanner.fail(`the file goes on after its ${shape}`);
    if (countsRoot) warn?.(`read as a CM file with the root ${size}; --loads takes the file of its demands`);
    const asymmetric = countAsymmetricPairs(matrix, size);
    if (asymmetric > 0) warn?.(`the matrix is asymmetric in ${asymmetric} pairs; each costs its smaller entry`);
    const nodes = numberedNodes(size);
    const edges = completeEdges(nodes, false, (i, j) => Math.min(matrix[i * size + j], matrix[j * size + i]));
    return { formatVersion: 1, model: "hop", ...(name !== "" && { name }), nodes, edges, root: size };
  },
};
