import { InputError } from "@tree-admm/core";
import { indexOfName, unknownName } from "../graph/names.js";
import { checkLimit } from "../limits.js";
import { type Cell, type Sheet, tidy } from "../tables/sheet.js";
import { quoted } from "../text/messages.js";
import { parseDecimal } from "../text/numbers.js";
import { walkXml, type XmlHandlers } from "../text/xml.js";
import { formatNumber, readNumberFormats } from "./number-formats.js";
import { ZipArchive } from "./zip.js";

interface SheetEntry {
  readonly name: string;
  readonly path: string;
  readonly hidden: boolean;
}

/** The column of a reference such as AB12, counted from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; i < 3 && reference.charCodeAt(i) >= 65; i++) column = 26 * column + (reference.charCodeAt(i) & 31);
  return Math.max(column - 1, 0);
}

const unescapeCell = (text: string): string =>
  text.includes("_x")
    ? text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;

/** The values of an .xlsx file's sheets. Formulas count by their stored results. */
export class Workbook {
  private readonly entries: SheetEntry[] = [];
  private readonly strings: string[] = [];
  private formats: readonly string[] = [];
  private cellCount = 0;

  private constructor(private readonly archive: ZipArchive) {}

  static async open(bytes: Uint8Array): Promise<Workbook> {
    const workbook = new Workbook(new ZipArchive(bytes));
    await workbook.readIndex();
    await workbook.readStrings();
    workbook.formats = await readNumberFormats((handlers) => workbook.walk("xl/styles.xml", handlers));
    return workbook;
  }

  /** Returns whether the part exists. */
  private async walk(path: string, handlers: XmlHandlers): Promise<boolean> {
    const xml = await this.archive.text(path);
    if (xml !== null) await walkXml(xml, handlers);
    return xml !== null;
  }

  private async readIndex(): Promise<void> {
    const paths = new Map<string | undefined, string>();
    await this.walk("xl/_rels/workbook.xml.rels", {
      open(_, { Id, Target }) {
        if (Target) paths.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
      },
    });
    const found = await this.walk("xl/workbook.xml", {
      open: (element, attributes) => {
        if (element !== "sheet") return;
        const { name = "", state = "visible" } = attributes;
        const link = Object.keys(attributes).find((key) => key.endsWith(":id")) ?? "";
        const entry = { name, path: paths.get(attributes[link]) ?? "", hidden: state !== "visible" };
        checkLimit("sheets", this.entries.push(entry));
      },
    });
    if (!found) throw new InputError("this zip archive is not an .xlsx workbook; unpack it, or save it as .xlsx");
  }

  private async readStrings(): Promise<void> {
    let text = "";
    let beforeReading = "";
    await this.walk("xl/sharedStrings.xml", {
      // A phonetic reading is not part of the text.
      open(element) {
        if (element === "rPh") beforeReading = text;
      },
      close: (element, content) => {
        if (element === "t") text += content;
        else if (element === "rPh") text = beforeReading;
        else if (element === "si") {
          checkLimit("records", this.strings.push(unescapeCell(text)));
          text = "";
        }
      },
    });
  }

  private cellValue(text: string, type: string, style: number): Cell {
    if (text === "") return "";
    if (type === "b") return text === "1" ? "true" : "false";
    if (type === "s") {
      if (this.strings[Number(text)] === undefined) throw new InputError("the workbook is damaged: a text is missing");
      return this.strings[Number(text)];
    }
    const value = type === "n" ? parseDecimal(text) : Number.NaN;
    return Number.isNaN(value) ? unescapeCell(text) : formatNumber(value, this.formats[style]);
  }

  private async readSheet({ name, path }: SheetEntry): Promise<Sheet> {
    const rows: Cell[][] = [];
    const rowNumbers: number[] = [];
    let row: Cell[] = [];
    let rowNumber = 0;
    let cell = { column: -1, type: "n", style: 0, text: "" };
    const found = await this.walk(path, {
      open(element, { r, t = "n", s }) {
        if (element === "c")
          cell = { column: r ? columnOf(r) : cell.column + 1, type: t, style: Number(s ?? 0), text: "" };
        if (element !== "row") return;
        rowNumber = Number(r) || rowNumber + 1;
        cell.column = -1;
      },
      close: (element, text) => {
        if (element === "v" || element === "t") cell.text += text;
        else if (element === "c" && cell.text !== "") {
          this.cellCount += Math.max(cell.column + 1 - row.length, 1);
          checkLimit("values", this.cellCount);
          row[cell.column] = this.cellValue(cell.text, cell.type, cell.style);
        } else if (element === "row") {
          tidy(row);
          if (row.length > 0) rowNumbers[rows.push(row) - 1] = rowNumber;
          row = [];
        }
      },
    });
    if (!found) throw new InputError(`the workbook is damaged: the sheet ${quoted(name)} is missing`);
    return { rows, delimiter: "", placeOf: (index) => `sheet ${quoted(name)}, row ${rowNumbers[index]}` };
  }

  /** The named sheet, or else all that are visible and hold something. */
  async sheets(wanted?: string): Promise<{ name: string; sheet: Sheet }[]> {
    const names = this.entries.map(({ name }) => name);
    const index = wanted === undefined ? -1 : indexOfName(names, wanted);
    if (wanted !== undefined && index < 0) throw unknownName("sheet", wanted, names);
    const sheets = [];
    for (const entry of index < 0 ? this.entries.filter(({ hidden }) => !hidden) : [this.entries[index]]) {
      const sheet = await this.readSheet(entry);
      if (sheet.rows.length > 0) sheets.push({ name: entry.name, sheet });
    }
    if (sheets.length === 0) throw new InputError(`the ${index < 0 ? "workbook" : "sheet"} is empty`);
    return sheets;
  }
}
