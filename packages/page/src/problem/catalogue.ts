// The types of cable or pipe, as the page's table edits them.
import { createFile, type UserFile } from "./setup.js";

export const CATALOGUE_FLAG = "cables";
/** The file that the edited table becomes, so that the command can read it too. */
export const CATALOGUE_FILE = "edited-types.csv";

export interface Catalogue {
  /** The flag's columns by their keys; the first is the name, and the others hold numbers. */
  readonly columns: readonly { readonly key: string; readonly unit: string }[];
  readonly rows: readonly (readonly string[])[];
}

export const EMPTY_CATALOGUE: Catalogue = {
  columns: ["name", "capacity", "factor"].map((key) => ({ key, unit: "" })),
  rows: [],
};

/** `decimal` is the mark that the user has set for all tables. */
export function catalogueFile({ columns, rows }: Catalogue, decimal = "point"): UserFile {
  const header = columns.map(({ key, unit }) => `${key === "factor" ? "price" : key}${unit && ` (${unit})`}`);
  const marked = rows.map((row) =>
    row.map((cell, i) => (i > 0 && decimal === "comma" ? cell.replace(".", ",") : cell)),
  );
  const quoted = (cell: string): string => (/[",;|\t]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = [header, ...marked].map((row) => `${row.map(quoted).join(decimal === "comma" ? ";" : ",")}\n`);
  return createFile(CATALOGUE_FILE, new TextEncoder().encode(`\ufeff${lines.join("")}`));
}
