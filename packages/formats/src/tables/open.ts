import { InputError, type Source } from "@tree-admm/core";
import { containerOf } from "../text/binary.js";
import { listed } from "../text/messages.js";
import { Workbook } from "../xlsx/workbook.js";
import { parseCsv } from "./csv.js";
import type { Sheet } from "./sheet.js";

export interface NamedSheet {
  readonly name: string;
  readonly sheet: Sheet;
}

/** A workbook's sheets, or CSV as a single one. */
export async function namedSheets({ bytes, text }: Source): Promise<readonly NamedSheet[]> {
  if (containerOf(bytes) === "zip") return (await Workbook.open(bytes)).sheets();
  return [{ name: "", sheet: await parseCsv(text) }];
}

/** The sheets of a second file, whose places begin with `label`. */
export async function sheetsOf(source: Source, label: string): Promise<Sheet[]> {
  const sheets = await namedSheets(source);
  return sheets.map(({ sheet }) => ({ ...sheet, placeOf: (row) => `${label}, ${sheet.placeOf(row)}` }));
}

/** The only sheet; else the first to pass the first test; else the only one to pass a later test. `advice` says how to name it. */
export async function chooseSheet(
  source: Source,
  advice: string,
  tests: readonly ((sheet: NamedSheet) => boolean)[],
): Promise<Sheet> {
  const sheets = await namedSheets(source);
  if (sheets.length === 1) return sheets[0].sheet;
  for (const [i, test] of tests.entries()) {
    const passed = sheets.filter(test);
    if (passed.length === 1 || (passed.length > 1 && i === 0)) return passed[0].sheet;
  }
  throw new InputError(`${advice}; the file has ${listed(sheets.map(({ name }) => name))}`);
}
