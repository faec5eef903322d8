import { InputError } from "@tree-admm/core";
import { candidateNames, chooseName, type Match, type Role } from "../graph/names.js";
import { warnOfSimilarIds } from "../graph/similar-ids.js";
import { plainSpelling, wentThroughFloats } from "../graph/whole-ids.js";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";
import { NumberStyle } from "./number-style.js";
import { oddRow, withoutOddRows } from "./odd-rows.js";
import { type Cell, cellId, isEdgeHeader, isGeographicHeader, type Sheet } from "./sheet.js";
import { isTotalLabel, type RowNames } from "./totals.js";

const SPREADSHEET_ERROR = /^#(?:N\/A|(?:REF|VALUE|NULL|NUM|DIV\/0)!|NAME\?)$/;

/** The rows below a header, read by column. Rows count from 0 below the header. */
export class Table {
  readonly header: readonly string[];
  readonly length: number;
  private readonly sheet: Sheet;
  private readonly hasHeader: boolean;
  private readonly ids = new Map<Cell, string>();
  private readonly used = new Set<number>();

  /** The data start in the sheet's row `first`, below their header unless `header` supplies one. Below a header, rows of units and totals are not data. */
  constructor(
    given: Sheet,
    private readonly first: number,
    private readonly options: ReadInstanceOptions,
    header?: readonly string[],
    names: RowNames = "new",
  ) {
    const sheet = header ? given : withoutOddRows(given, first, names, options);
    this.sheet = sheet;
    this.hasHeader = !header;
    const { rows, delimiter } = sheet;
    this.header = header ?? rows[first - 1].map(String);
    this.length = rows.length - first;
    const width = this.header.length;
    if (!header && rows.slice(0, first - 1).some((row) => row.filter((cell) => cell !== "").length >= width)) {
      options.warn?.(`the header is in ${sheet.placeOf(first - 1)}, and what stands above it is not read`);
    }
    // In a workbook, a cell beside the table is a remark; in text, it shows that the columns have slipped.
    const long = delimiter === "" ? -1 : rows.findIndex((row, index) => index >= first && row.length > width);
    if (long < 0) return;
    const advice = delimiter === "," ? "; a name or a number with a comma in it needs quotes" : "";
    this.fail(long - first, `${rows[long].length} cells, but the table has ${width} columns${advice}`);
  }

  fail(row: number, problem: string): never {
    const position = row === this.length - 1 ? "last" : row === 0 ? "first" : "inner";
    const odd = row < 0 ? undefined : oddRow(this.sheet.rows[this.first + row], position);
    throw new InputError(odd ? `${odd}; remove it` : problem, this.sheet.placeOf(this.first + row));
  }

  warn(row: number, message: string): void {
    this.options.warn?.(`${this.sheet.placeOf(this.first + row)}: ${message}`);
  }

  placeOf(row: number): string {
    return this.sheet.placeOf(this.first + row);
  }

  listsEdges(): boolean {
    return isEdgeHeader(this.header, this.options);
  }

  namesLongitude(): boolean {
    return isGeographicHeader(this.header, this.options);
  }

  /** The coordinate reference system that a column, a title or a remark names. */
  crs(): string | undefined {
    const match = this.candidate("crs");
    return match && !match.doubtful ? String(this.cell(0, this.use(match.index))) : this.sheet.crs;
  }

  /** The column that `column` would choose, which stays unused. */
  candidate(role: Role): Match | undefined {
    return candidateNames(this.unusedNames(), role, this.options)[0];
  }

  /** Marks a column as read. */
  use(column: number): number {
    this.used.add(column);
    return column;
  }

  /** The column, among those not yet used, that plays the role, or −1. */
  column(role: Role): number {
    return this.use(
      chooseName(this.unusedNames(), role, this.options, this.sheet.placeOf(Math.max(this.first - 1, 0))),
    );
  }

  isUnused(column: number): boolean {
    return !this.used.has(column);
  }

  /** The header with the used columns blanked. */
  unusedNames(): string[] {
    return this.header.map((name, column) => (this.used.has(column) ? "" : name));
  }

  warnOfUnusedColumns(): void {
    const names = this.unusedNames().filter((name) => name !== "");
    if (names.length > 0) this.options.warn?.(`these columns are not used: ${listed(names)}`);
  }

  cell(row: number, column: number): Cell {
    return this.sheet.rows[this.first + row][column] ?? "";
  }

  /** The cell as text in small letters. */
  keyword(row: number, column: number): string {
    return String(this.cell(row, column)).toLowerCase();
  }

  id(row: number, column: number): string {
    const cell = this.cell(row, column);
    const known = this.ids.get(cell);
    if (known !== undefined) return known;
    const id = cellId(cell);
    if (id === "") this.fail(row, `${quoted(this.header[column])} is empty`);
    if (SPREADSHEET_ERROR.test(id)) this.fail(row, `${quoted(this.header[column])} holds the error ${id}`);
    checkLimit("nodes", this.ids.set(cell, id).size);
    return id;
  }

  /** Reads the ends of edges, whose nodes come into being by being mentioned, and warns of doubtful ones. */
  mentionedIds(from: number, to: number): (row: number, column: number) => string {
    const [starts, ends] = [from, to].map(() => Array<string>(this.length));
    for (let row = 0; row < this.length; row++) {
      starts[row] = this.id(row, from);
      ends[row] = this.id(row, to);
    }
    const ids = new Set(this.ids.values());
    const joinsTwoSpellings = (id: string, row: number): boolean =>
      id !== ends[row] && plainSpelling(id) === plainSpelling(ends[row]);
    const hasFloats = [...ids].some((id) => plainSpelling(id) !== id);
    const merges = hasFloats && !starts.some(joinsTwoSpellings) && wentThroughFloats(ids, this.options);
    if (merges) {
      for (const [cell, id] of this.ids) this.ids.set(cell, plainSpelling(id));
    }
    warnOfSimilarIds(this.ids.values(), this.options);
    if (!this.hasHeader) this.warnOfTotals([from, to]);
    return (row, column) => (merges ? this.id(row, column) : (column === from ? starts : ends)[row]);
  }

  /** For a last row that can be read, though its name in one of these columns says that it sums the others. */
  warnOfTotals(columns: readonly number[]): void {
    const label = columns.map((column) => this.cell(this.length - 1, column)).find(isTotalLabel);
    const place = this.sheet.placeOf(this.first + this.length - 1);
    if (label) this.options.warn?.(`${quoted(label)} is read as a node; if ${place} is a row of totals, remove it`);
  }

  private *cells(columns: readonly number[], prepare: (cell: Cell) => Cell): Generator<Cell> {
    for (let row = 0; row < this.length; row++) for (const column of columns) yield prepare(this.cell(row, column));
  }

  /** Reads the numbers of these columns, which share one style with `peers`. `prepare` takes off what else a cell holds. */
  numbers(
    columns: readonly number[],
    prepare = (cell: Cell): Cell => cell,
    peers: readonly number[] = [],
  ): (row: number, column: number) => number {
    const { sheet, first } = this;
    const all = [...columns, ...peers];
    const holds = (row: readonly Cell[], cell: Cell): boolean => all.some((at) => prepare(row[at] ?? "") === cell);
    const placeOf = (cell: Cell): string =>
      sheet.placeOf(sheet.rows.findIndex((row, index) => index >= first && holds(row, cell)));
    const style = new NumberStyle(this.cells(all, prepare), sheet.delimiter, placeOf, this.options.decimal);
    return (row, column) => {
      const cell = prepare(this.cell(row, column));
      const value = style.parse(cell);
      if (!Number.isNaN(value)) return value;
      return this.fail(
        row,
        `in column ${quoted(this.header[column])}, ${cell === "" ? "the cell " : ""}${style.objection(cell)}`,
      );
    };
  }
}
