import { InputError, type ReadOptions } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { lineAt, listed } from "../../text/messages.js";
import { stated } from "../optional.js";
import { BRANCH, BUS, BUS_TYPES, GEN } from "./columns.js";
import { isMatrix } from "./expressions.js";
import type { CaseFile } from "./statements.js";

type Bus = RadialInstance["buses"][number] & { p: number; q: number };
type Branch = RadialInstance["branches"][number];

interface Row<Column> {
  /** A finite number; with `limit`, one that is infinite counts as 0: no limit. */
  get(column: Column, kind?: "limit"): number;
  fail(problem: string): never;
}

const DC_LINE = { F_BUS: 1, T_BUS: 2, BR_STATUS: 3 };

/** Turns the tables of a case file into a radial instance. */
class CaseReader {
  private readonly file: CaseFile;
  private readonly text: string;
  private readonly base: number;
  private readonly buses = new Map<number, { bus: Bus; type: number; row: Row<keyof typeof BUS> }>();

  constructor(file: CaseFile, text: string) {
    this.file = file;
    this.text = text;
    const base = file.field("baseMVA");
    this.base = isMatrix(base) && base.cells.length === 1 ? base.cells[0] : NaN;
    if (!(this.base > 0 && this.base < Infinity))
      throw new InputError("must be a number above 0", `${file.struct}.baseMVA`);
  }

  read({ warn }: ReadOptions): RadialInstance {
    for (const row of this.file.field("dcline") ? this.rows("dcline", DC_LINE) : []) {
      if (row.get("BR_STATUS") > 0) row.fail("the radial model does not cover DC lines");
    }
    this.readBuses();
    this.readGenerators();
    const all = [...this.buses.values()];
    const references = all.filter(({ type }) => type === BUS_TYPES.REF);
    const sources = references.filter(({ bus }) => bus.vSet !== undefined);
    if (sources.length === 0) throw new InputError("no reference bus (type 3) has a generator in service");
    for (const { bus, row } of sources) Object.assign(bus, stated({ angle: row.get("VA") }));
    const idle = references.filter(({ bus }) => bus.vSet === undefined).map(({ bus }) => bus.id);
    if (idle.length > 0) warn?.(`reference buses with no generator in service are not sources: ${listed(idle)}`);
    const isolated = all.filter(({ type }) => type === BUS_TYPES.NONE).map(({ bus }) => bus.id);
    if (isolated.length > 0) warn?.(`isolated buses (type 4) and their loads stay out of service: ${listed(isolated)}`);
    return {
      formatVersion: 1,
      model: "radial",
      ...stated({ name: this.file.name }),
      baseMVA: this.base,
      sources: sources.map(({ bus }) => bus.id),
      buses: all.map(({ bus, type }) => (type === BUS_TYPES.NONE ? { id: bus.id, inService: false } : bus)),
      branches: this.rows("branch", BRANCH).map((row) => this.readBranch(row)),
    };
  }

  private rows<Column extends string>(name: string, columns: Record<Column, number>): Row<Column>[] {
    const matrix = this.file.field(name);
    const table = `${this.file.struct}.${name}`;
    if (!isMatrix(matrix)) throw new InputError(matrix === undefined ? "is missing" : "must be a matrix", table);
    return Array.from({ length: matrix.rows }, (_, i) => {
      const fail = (problem: string): never => {
        const line = matrix.rowStarts ? `${lineAt(this.text, matrix.rowStarts[i])}, ` : "";
        throw new InputError(problem, `${line}${table} row ${i + 1}`);
      };
      const get = (column: Column, kind?: "limit") => {
        if (columns[column] > matrix.columns) fail(`has no column ${columns[column]} (${column})`);
        const value = matrix.cells[i * matrix.columns + columns[column] - 1];
        if (kind === "limit" && Math.abs(value) === Infinity) return 0;
        return Number.isFinite(value) ? value : fail(`${column} must be a finite number, not ${value}`);
      };
      return { get, fail };
    });
  }

  private readBuses(): void {
    const { base, buses } = this;
    const names = this.file.field("bus_name");
    const rows = this.rows("bus", BUS);
    rows.forEach((row, i) => {
      const { get } = row;
      const id = get("BUS_I");
      const type = get("BUS_TYPE");
      if (buses.has(id)) row.fail(`bus ${id} is listed twice`);
      if (!Object.values(BUS_TYPES).includes(type)) row.fail(`BUS_TYPE must be 1, 2, 3 or 4, not ${type}`);
      const name = Array.isArray(names) && names.length === rows.length ? names[i].trim() : "";
      const [vMin, vMax] = [get("VMIN", "limit"), get("VMAX", "limit")];
      const optional = stated({ name, g: get("GS") / base, b: get("BS") / base, vMin, vMax });
      buses.set(id, { bus: { id, p: get("PD") / base, q: get("QD") / base, ...optional }, type, row });
    });
  }

  /** At a load bus a generator is a negative load. Elsewhere it holds the voltage. */
  private readGenerators(): void {
    for (const row of this.rows("gen", GEN)) {
      const { bus, type } = this.busAt(row, "GEN_BUS");
      if (row.get("GEN_STATUS") <= 0) continue;
      if (type !== BUS_TYPES.REF) bus.p -= row.get("PG") / this.base;
      if (type === BUS_TYPES.PQ) {
        bus.q -= row.get("QG") / this.base;
        continue;
      }
      const held = row.get("VG");
      if (held <= 0) row.fail(`VG must be above 0, not ${held}`);
      if ((bus.vSet ?? held) !== held)
        row.fail(`holds bus ${bus.id} at ${held} p.u., another generator at ${bus.vSet}`);
      bus.vSet = held;
    }
  }

  private readBranch(row: Row<keyof typeof BRANCH>): Branch {
    const { get } = row;
    const ends = [this.busAt(row, "F_BUS"), this.busAt(row, "T_BUS")];
    const usable = ends.every(({ type }) => type !== BUS_TYPES.NONE);
    if (ends[0] === ends[1]) row.fail("joins a bus to itself");
    for (const column of ["BR_R", "TAP", "RATE_A"] as const) {
      if (get(column, "limit") < 0) row.fail(`${column} must be at least 0, not ${get(column)}`);
    }
    return {
      from: ends[0].bus.id,
      to: ends[1].bus.id,
      r: get("BR_R"),
      x: get("BR_X"),
      ...stated({ b: get("BR_B"), tap: get("TAP"), shift: get("SHIFT"), sMax: get("RATE_A", "limit") / this.base }),
      closed: usable && get("BR_STATUS") !== 0,
      ...(!usable && { switchable: false }),
    };
  }

  private busAt<Column extends string>(row: Row<Column>, column: Column) {
    return this.buses.get(row.get(column)) ?? row.fail(`${column} names bus ${row.get(column)}, which is not listed`);
  }
}

export function caseInstance(file: CaseFile, text: string, options: ReadOptions): RadialInstance {
  return new CaseReader(file, text).read(options);
}
