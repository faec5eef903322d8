import { InputError } from "@tree-admm/core";
import * as z from "zod/mini";

/** An edge by its row, counted from 1. */
export const rowSchema = z.int().check(z.minimum(1));

export function edgeInRow(row: number, edgeCount: number, place: string): number {
  if (row <= edgeCount) return row - 1;
  throw new InputError(`there is no edge in row ${row}; the last is ${edgeCount}`, place);
}

const rows = z.optional(z.array(rowSchema));

/** Edges that the tree must have, and edges that it must not, by their rows, counted from 1. */
export const fixedEdgeFields = { forced: rows, forbidden: rows };

type FixedRows = { readonly forced?: readonly number[]; readonly forbidden?: readonly number[] };

/** The edges' numbers, in rising order and each once. */
export function fixedEdgesOf(instance: FixedRows, edgeCount: number): { forced: Int32Array; forbidden: Int32Array } {
  const [forced, forbidden] = (["forced", "forbidden"] as const).map(
    (key) => new Set(instance[key]?.map((row, i) => edgeInRow(row, edgeCount, `${key}[${i}]`))),
  );
  const both = instance.forced?.findIndex((row) => forbidden.has(row - 1)) ?? -1;
  if (both >= 0) throw new InputError(`row ${instance.forced?.[both]} is forbidden too`, `forced[${both}]`);
  return { forced: Int32Array.from(forced).sort(), forbidden: Int32Array.from(forbidden).sort() };
}
