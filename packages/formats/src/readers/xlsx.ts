import { type FormatPlugin, InputError } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { readFeederTables } from "../tables/feeder/recognize.js";
import { readSheet, recognizeByHeader } from "../tables/recognize.js";
import { Sites } from "../tables/sites.js";
import { containerOf } from "../text/binary.js";
import { listed, quoted } from "../text/messages.js";
import { Workbook } from "../xlsx/workbook.js";
import { COMMODITY_SHEET } from "./commodities.js";

export const xlsxFormat: FormatPlugin = {
  name: "xlsx",
  description: "The same tables as csv, in an Excel workbook",
  detect: ({ bytes }) => containerOf(bytes) === "zip",
  async read({ bytes }, options: ReadInstanceOptions) {
    const workbook = await Workbook.open(bytes);
    const sheets = await workbook.sheets(options.sheet);
    const has = (wanted: string, column: string): boolean =>
      sheets.some(({ name, sheet }) => name === wanted && sheet.rows[0].includes(column));
    if (has("bus", "vn_kv") && has("line", "r_ohm_per_km")) {
      throw new InputError('this is a pandapower workbook; save it as JSON: to_json(from_excel(FILE), "net.json")');
    }
    const feeder = await readFeederTables(
      sheets.map(({ sheet }) => sheet),
      options,
    );
    if (feeder) return feeder;
    const firstWith = (kind: string) =>
      sheets.find(({ name, sheet }) => !COMMODITY_SHEET.test(name) && recognizeByHeader(sheet, options)?.kind === kind);
    const chosen = (options.model === "sensor" ? undefined : firstWith("edges")) ?? firstWith("points") ?? sheets[0];
    // --sheet picks the edges or the coordinates; what other sheets say of their nodes still counts.
    const all = options.sheet === undefined ? sheets : await workbook.sheets().catch(() => sheets);
    const others = all.filter(({ name }) => name !== chosen.name);
    const sites = new Sites(others, options);
    const read = readSheet(chosen.sheet, options, sites);
    const instance = read.model === "hop" && others.length > 0 ? sites.addTo(read) : read;
    const idle = others.map(({ name }) => name).filter((name) => !sites.used.has(name) && options.sheet === undefined);
    if (idle.length + sites.used.size > 0) {
      const joined = sites.used.size > 0 ? ` with the sites in ${listed([...sites.used])}` : "";
      const passed = idle.length > 0 ? `, and not ${listed(idle)}; --sheet picks another` : "";
      options.warn?.(`the sheet ${quoted(chosen.name)} is read${joined}${passed}`);
    }
    return instance;
  },
};
