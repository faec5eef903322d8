import type { Instance, NodeId, Result } from "@tree-admm/core";
import { defuseFormulas } from "../tables/formulas.js";
import { describeTree } from "./tree.js";

function cell(id: NodeId): string {
  const text = defuseFormulas(String(id));
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The tree's edges as from,to,cost,row. A byte-order mark tells Excel of any text beyond ASCII. */
export function writeTreeCsv(result: Result, instance: Instance): string {
  const { edges, hasCosts, directed } = describeTree(result, instance);
  const line = (from: string, to: string, cost: string, row: string, direction: string): string =>
    `${[from, to, ...(hasCosts ? [cost] : []), row, ...(directed ? [direction] : [])].join(",")}\n`;
  const lines = edges.map(({ from, to, cost, row }) => line(cell(from), cell(to), `${cost ?? ""}`, `${row}`, "true"));
  const text = line("from", "to", "cost", "row", "directed") + lines.join("");
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
