import { InputError } from "@tree-admm/core";
import { isRecord } from "../../text/json.js";
import { quoted } from "../../text/messages.js";
import { type JsonEdit, withoutNonFinite } from "./json-spans.js";

interface DataFrame {
  readonly name: string;
  readonly columns: ReadonlyMap<unknown, number>;
  /** From the file's top to the table's rows. */
  readonly path: readonly string[];
}

/** One element: a row of a table. */
export class Element {
  readonly index: number;
  private readonly table: DataFrame;
  private readonly position: number;
  private readonly cells: readonly unknown[];

  constructor(table: DataFrame, position: number, index: number, cells: readonly unknown[]) {
    this.table = table;
    this.position = position;
    this.index = index;
    this.cells = cells;
  }

  /** Such as "line 12". */
  get key(): string {
    return `${this.table.name} ${this.index}`;
  }

  /** Such as "line 12 (Main Street)". */
  get label(): string {
    const name = this.text("name");
    return name === undefined ? this.key : `${this.key} (${name})`;
  }

  get inService(): boolean {
    return this.flag("in_service", true);
  }

  hasColumn(column: string): boolean {
    return this.table.columns.has(column);
  }

  /** Undefined for a missing value. */
  cell(column: string): unknown {
    const value = this.cells[this.table.columns.get(column) ?? -1];
    return value === null || value === "" ? undefined : value;
  }

  text(column: string): string | undefined {
    const value = this.cell(column);
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }

  number(column: string, fallback?: number): number {
    const value = this.cell(column) ?? fallback;
    return typeof value === "number" && Number.isFinite(value) ? value : this.refuse(column, "a number");
  }

  positive(column: string, fallback?: number): number {
    const value = this.number(column, fallback);
    return value > 0 ? value : this.refuse(column, "above 0");
  }

  flag(column: string, fallback?: boolean): boolean {
    const value = this.cell(column) ?? fallback;
    return typeof value === "boolean" || value === 0 || value === 1
      ? Boolean(value)
      : this.refuse(column, "true or false");
  }

  change(column: string, value: boolean): JsonEdit {
    const place = this.table.columns.get(column) ?? this.refuse(column, "true or false");
    return { path: [...this.table.path, this.position, place], value };
  }

  fail(problem: string): never {
    throw new InputError(problem, this.key);
  }

  refuse(column: string, wanted: string): never {
    const value = this.cell(column);
    if (value === undefined) this.fail(`${column} is missing`);
    this.fail(`${column} must be ${wanted}${typeof value === "object" ? "" : `, not ${quoted(String(value))}`}`);
  }
}

/** A value that may be JSON within a string. */
export function unpack(value: unknown, place?: string): Record<string, unknown> {
  let unpacked = value;
  try {
    if (typeof value === "string") unpacked = JSON.parse(withoutNonFinite(value));
  } catch {
    throw new InputError("holds invalid JSON", place);
  }
  if (isRecord(unpacked)) return unpacked;
  throw new InputError("expected a JSON object", place);
}

/** The tables and the settings of a pandapower network, in any of its layouts. */
export class Net {
  readonly fields: Record<string, unknown>;
  private readonly path: readonly string[];

  constructor(content: unknown) {
    const top = unpack(content);
    this.path = "_object" in top ? ["_object"] : [];
    this.fields = "_object" in top ? unpack(top._object, "_object") : top;
  }

  tableNames(): string[] {
    const isTable = (field: unknown) => isRecord(field) && field._class === "DataFrame";
    return Object.keys(this.fields).filter((name) => isTable(this.fields[name]));
  }

  /** A number that may be wrapped as one of NumPy's. */
  setting(name: string): number {
    const field = this.fields[name];
    const value = isRecord(field) ? field._object : field;
    const number = typeof value === "string" ? Number(value) : value;
    if (typeof number === "number" && number > 0 && number < Infinity) return number;
    throw new InputError("must be a number above 0", name);
  }

  /** A table as it is stored. */
  content(name: string): Record<string, unknown> {
    const frame = this.fields[name];
    return unpack(isRecord(frame) ? frame._object : undefined, name);
  }

  elements(name: string): Element[] {
    if (this.fields[name] === undefined) return [];
    const { columns, index, data } = this.content(name);
    if (!Array.isArray(columns) || !Array.isArray(index) || !Array.isArray(data) || index.length !== data.length) {
      throw new InputError("expected a table with columns, an index and data of the same length", name);
    }
    const path = [...this.path, name, "_object", "data"];
    const table = { name, columns: new Map(columns.map((column, i) => [column, i])), path };
    const seen = new Set<unknown>();
    return data.map((cells, i) => {
      const place = `${name} row ${i + 1}`;
      if (!Number.isInteger(index[i]) || seen.has(index[i])) throw new InputError("needs an index of its own", place);
      if (!Array.isArray(cells) || cells.length !== columns.length)
        throw new InputError(`needs ${columns.length} cells`, place);
      seen.add(index[i]);
      return new Element(table, i, index[i], cells);
    });
  }

  inService(name: string): Element[] {
    return this.elements(name).filter((element) => element.inService);
  }
}
