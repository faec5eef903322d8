import type { FormatPlugin } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { readSheet, recognizeByHeader } from "../tables/recognize.js";
import { containerOf } from "../text/binary.js";
import { listed, quoted } from "../text/messages.js";
import { Workbook } from "../xlsx/workbook.js";
import { COMMODITY_SHEET } from "./commodities.js";

export const xlsxFormat: FormatPlugin = {
  name: "xlsx",
  description: "The same tables as csv, in an Excel workbook",
  detect: ({ bytes }) => containerOf(bytes) === "zip",
  async read({ bytes }, options: ReadInstanceOptions) {
    const sheets = await (await Workbook.open(bytes)).sheets(options.sheet);
    const firstWith = (kind: string) =>
      sheets.find(({ name, sheet }) => !COMMODITY_SHEET.test(name) && recognizeByHeader(sheet, options)?.kind === kind);
    const chosen = (options.model === "sensor" ? undefined : firstWith("edges")) ?? firstWith("points") ?? sheets[0];
    const others = sheets.filter((sheet) => sheet !== chosen).map(({ name }) => name);
    if (others.length > 0) {
      options.warn?.(`the sheet ${quoted(chosen.name)} is read, and not ${listed(others)}; --sheet picks another`);
    }
    return readSheet(chosen.sheet, options);
  },
};
