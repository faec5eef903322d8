import { InputError, type Source } from "@tree-admm/core";
import { containerOf } from "../text/binary.js";
import { listed } from "../text/messages.js";
import { Workbook } from "../xlsx/workbook.js";
import { parseCsv } from "./csv.js";
import type { Sheet } from "./sheet.js";

/** A workbook's sheets, or CSV as a single one. */
async function namedSheets({ bytes, text }: Source): Promise<readonly { name: string; sheet: Sheet }[]> {
  if (containerOf(bytes) === "zip") return (await Workbook.open(bytes)).sheets();
  return [{ name: "", sheet: await parseCsv(text) }];
}

/** The sheets of a second file, whose places begin with `label`. */
export async function sheetsOf(source: Source, label: string): Promise<Sheet[]> {
  const sheets = await namedSheets(source);
  return sheets.map(({ sheet }) => ({ ...sheet, placeOf: (row) => `${label}, ${sheet.placeOf(row)}` }));
}

/** The only sheet, or else the one with the wanted name. `advice` says how to name it. */
export async function chooseSheet(source: Source, isWanted: (name: string) => boolean, advice: string): Promise<Sheet> {
  const sheets = await namedSheets(source);
  const chosen = sheets.length === 1 ? sheets[0] : sheets.find(({ name }) => isWanted(name));
  if (chosen) return chosen.sheet;
  throw new InputError(`${advice}; the file has ${listed(sheets.map(({ name }) => name))}`);
}
