import type { Instance, NodeId, Result } from "@tree-admm/core";
import { defuseFormulas } from "../tables/formulas.js";
import { describeTree } from "./tree.js";

function cell(id: NodeId): string {
  const text = defuseFormulas(String(id));
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A byte-order mark tells Excel of any text beyond ASCII. */
const marked = (text: string): string => (/\P{ASCII}/u.test(text) ? `\ufeff${text}` : text);

/**
 * A header of these keys, and their values in each row; a missing value leaves its cell empty. Between semicolons,
 * numbers have a decimal comma unless `decimal` says otherwise.
 */
export function writeTableCsv(
  keys: readonly string[],
  rows: readonly Readonly<Record<string, unknown>>[],
  {
    delimiter = ",",
    decimal = delimiter === ";" ? "comma" : "point",
  }: { readonly delimiter?: string; readonly decimal?: "point" | "comma" } = {},
): string {
  const written = (value: unknown): string => {
    const isNumber = typeof value === "number";
    const text = isNumber ? String(value).replace(".", decimal === "comma" ? "," : ".") : cell(String(value));
    return text.includes(delimiter) && !text.startsWith('"') ? `"${text}"` : text;
  };
  const lines = [keys, ...rows.map((row) => keys.map((key) => row[key] ?? ""))];
  return marked(lines.map((line) => `${line.map(written).join(delimiter)}\n`).join(""));
}

/** The tree's edges as from,to,cost,row, and with their flows and types where they have any. */
export function writeTreeCsv(result: Result, instance: Instance): string {
  const { edges, hasCosts, directed, flowKeys } = describeTree(result, instance);
  const keys = ["from", "to", ...(hasCosts ? ["cost"] : []), "row", ...(directed ? ["directed"] : []), ...flowKeys];
  return writeTableCsv(
    keys,
    edges.map((edge) => ({ ...edge, from: String(edge.from), to: String(edge.to), directed })),
  );
}
