import type { Instance, NodeId, Result } from "@tree-admm/core";
import { describeTree } from "./tree.js";

/** A spreadsheet runs text that starts so as a formula, unless an apostrophe precedes it. */
const FORMULA = /^(?:['\s]*[-=+@]|[\t\r])/;

function cell(id: NodeId): string {
  const text = String(id);
  const safe = FORMULA.test(text) && !/^-\d+(?:\.\d+)?$/.test(text) ? `'${text}` : text;
  // Semicolons and tabs too: a spreadsheet may split at them, and find a formula behind.
  const inert = safe.replace(/([;\t\r\n])(?=[-=+@])/g, "$1'");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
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
