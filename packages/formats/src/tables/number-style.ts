import { InputError } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { parseDecimal } from "../text/numbers.js";
import type { Cell } from "./sheet.js";

type Mark = NonNullable<ReadInstanceOptions["decimal"]>;

const CURRENCY = /^\p{Sc}\s?|\s?\p{Sc}$/u;
const THOUSANDS: Record<Mark, RegExp> = {
  point: /^[-+]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d*)?$/,
  comma: /^[-+]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};

/** The number under this decimal mark, or NaN. */
export function parseWith(cell: string, mark: Mark): number {
  const text = cell.replace("−", "-").replace(CURRENCY, "");
  if (THOUSANDS[mark].test(text)) {
    return parseDecimal(text.replace(mark === "point" ? /[^-\d.]/g : /[^-\d,]/g, "").replace(",", "."));
  }
  if (mark === "point") return parseDecimal(text);
  return text.includes(".") ? Number.NaN : parseDecimal(text.replace(",", "."));
}

/** The decimal mark that the cells show; 1,234 and 1.234 alone show none. */
function findMark(cells: Iterable<Cell>, delimiter: string, placeOf: (cell: Cell) => string): Mark {
  let open: string | undefined;
  for (const cell of cells) {
    if (typeof cell === "number" || !/[.,]/.test(cell)) continue;
    const [point, comma] = [parseWith(cell, "point"), parseWith(cell, "comma")];
    if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(point) ? "comma" : "point";
    // Semicolons go with decimal commas, and all else with points; a number that runs against that is in doubt.
    if (!Number.isNaN(point) && cell.includes(delimiter === ";" ? "." : ",")) open ??= cell;
  }
  if (open === undefined) return delimiter === ";" ? "comma" : "point";
  const readings = `${parseWith(open, "point")} or ${parseWith(open, "comma")}`;
  throw new InputError(`${quoted(open)} could be ${readings}; give --decimal point or --decimal comma`, placeOf(open));
}

/** Reads numbers as spreadsheets write them: one decimal mark throughout, grouped thousands, one currency. */
export class NumberStyle {
  private readonly mark: Mark;
  private currency?: string;

  constructor(cells: Iterable<Cell>, delimiter: string, placeOf: (cell: Cell) => string, mark?: Mark) {
    this.mark = mark ?? findMark(cells, delimiter, placeOf);
  }

  /** The cell's value, or NaN. */
  parse(cell: Cell): number {
    if (typeof cell === "number") return cell;
    const plain = this.mark === "point" ? parseDecimal(cell) : Number.NaN;
    if (!Number.isNaN(plain)) return plain;
    const currency = CURRENCY.exec(cell)?.[0].trim();
    this.currency ??= currency;
    return currency === undefined || currency === this.currency ? parseWith(cell, this.mark) : Number.NaN;
  }

  /** Why `parse` refused the cell. */
  objection(cell: Cell): string {
    if (cell === "") return "is empty";
    const text = String(cell);
    if (!Number.isNaN(parseWith(text, this.mark))) return `${quoted(text)} is in another currency than those before`;
    const other = this.mark === "point" ? "comma" : "point";
    if (Number.isNaN(parseWith(text, other))) return `${quoted(text)} is not a number`;
    return `${quoted(text)} has a decimal ${other}, but the table's decimal mark is the ${this.mark}`;
  }
}
