import { InputError, type ReadOptions } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { lineAt, listed } from "../../text/messages.js";
import { stated } from "../optional.js";
import { BRANCH, BUS, BUS_TYPES, GEN, SWITCH } from "./columns.js";
import { isMatrix } from "./expressions.js";
import type { CaseFile } from "./statements.js";

type CaseBus = RadialInstance["buses"][number] & { p: number; q: number };
type CaseBuses = Map<number, { bus: CaseBus; type: number; row: CaseRow<keyof typeof BUS> }>;
type Branch = RadialInstance["branches"][number];

interface CaseRow<Column> {
  /** A finite number; `fallback` stands in for any other, and for a missing column. */
  get(column: Column, fallback?: number): number;
  isInfinite(column: Column): boolean;
  fail(problem: string): never;
}

const DC_LINE = { F_BUS: 1, T_BUS: 2, BR_STATUS: 3 };
/** The fields that are read, and those of costs, areas, results, places and the optimal power flow. */
const ACCOUNTED_FOR =
  /^(bus|gen|branch|dcline|switch|areas?|zones?|.*(cost|name|geo|coord).*|(reserves|if|softlims|order|om|var|lin|nl[ei]|mu|raw)(\..*)?|[AluNHx]|Cw|fparm|z[0lu])$/;

function rowsOf<Column extends string>(
  file: CaseFile,
  name: string,
  columns: Record<Column, number>,
): CaseRow<Column>[] {
  const matrix = file.fields.get(name);
  const table = `${file.struct}.${name}`;
  if (!isMatrix(matrix)) throw new InputError(matrix === undefined ? "is missing" : "must be a matrix", table);
  return Array.from({ length: matrix.rows }, (_, i) => {
    const fail = (problem: string): never => {
      const line = matrix.rowStarts ? `${lineAt(file.text, matrix.rowStarts[i])}, ` : "";
      throw new InputError(problem, `${line}${table} row ${i + 1}`);
    };
    const cell = (column: Column) => matrix.cells[i * matrix.columns + columns[column] - 1];
    const get = (column: Column, fallback?: number) => {
      if (columns[column] > matrix.columns) return fallback ?? fail(`has no column ${columns[column]} (${column})`);
      const value = cell(column);
      return Number.isFinite(value) ? value : (fallback ?? fail(`${column} must be a finite number, not ${value}`));
    };
    const isInfinite = (column: Column) => columns[column] <= matrix.columns && Math.abs(cell(column)) === Infinity;
    return { get, isInfinite, fail };
  });
}

/** An infinite limit counts as 0: none. */
const limit = <Column extends string>(row: CaseRow<Column>, column: Column) =>
  row.isInfinite(column) ? 0 : row.get(column);

const busAt = <Column extends string>(buses: CaseBuses, row: CaseRow<Column>, column: Column) =>
  buses.get(row.get(column)) ?? row.fail(`${column} names bus ${row.get(column)}, which is not listed`);

function readBuses(file: CaseFile, base: number): CaseBuses {
  const buses: CaseBuses = new Map();
  const names = file.fields.get("bus_name");
  const rows = rowsOf(file, "bus", BUS);
  rows.forEach((row, i) => {
    const { get } = row;
    const id = get("BUS_I");
    const type = get("BUS_TYPE");
    if (buses.has(id)) row.fail(`bus ${id} is listed twice`);
    if (!Object.values(BUS_TYPES).includes(type)) row.fail(`BUS_TYPE must be 1, 2, 3 or 4, not ${type}`);
    const name = Array.isArray(names) && names.length === rows.length ? names[i].trim() : "";
    const [vMin, vMax] = [limit(row, "VMIN"), limit(row, "VMAX")];
    const baseKV = Math.max(0, get("BASE_KV", 0));
    const optional = stated({ name, g: get("GS") / base, b: get("BS") / base, vMin, vMax, baseKV });
    buses.set(id, { bus: { id, p: get("PD") / base, q: get("QD") / base, ...optional }, type, row });
  });
  return buses;
}

/** At a load bus a generator is a negative load. Elsewhere it holds the voltage. */
function readGenerators(file: CaseFile, buses: CaseBuses, base: number, { warn }: ReadOptions): void {
  const disputed = new Set<CaseBus["id"]>();
  for (const row of rowsOf(file, "gen", GEN)) {
    const { bus, type } = busAt(buses, row, "GEN_BUS");
    if (row.get("GEN_STATUS") <= 0) continue;
    if (type !== BUS_TYPES.REF) {
      bus.p -= row.get("PG") / base;
      Object.assign(bus, stated({ pGen: (bus.pGen ?? 0) + row.get("PG") / base }));
    }
    if (type === BUS_TYPES.PQ) {
      bus.q -= row.get("QG") / base;
      Object.assign(bus, stated({ qGen: (bus.qGen ?? 0) + row.get("QG") / base }));
      continue;
    }
    const held = row.get("VG");
    if (held <= 0) row.fail(`VG must be above 0, not ${held}`);
    if ((bus.vSet ?? held) !== held) disputed.add(bus.id);
    bus.vSet = held;
    if (type !== BUS_TYPES.PV) continue;
    const limits = [row.get("QMIN", -Infinity), row.get("QMAX", Infinity)];
    bus.qMin = (bus.qMin ?? 0) + Math.min(...limits) / base;
    bus.qMax = (bus.qMax ?? 0) + Math.max(...limits) / base;
  }
  for (const { bus } of buses.values()) {
    for (const key of ["qMin", "qMax"] as const) if (!(Math.abs(bus[key] ?? Infinity) < 1e30)) delete bus[key];
  }
  if (disputed.size > 0)
    warn?.(`as in MATPOWER, the last generator's VG holds at buses with several set points: ${listed([...disputed])}`);
}

function readBranch(row: CaseRow<keyof typeof BRANCH>, buses: CaseBuses, base: number): Branch {
  const { get } = row;
  const ends = [busAt(buses, row, "F_BUS"), busAt(buses, row, "T_BUS")];
  const usable = ends.every(({ type }) => type !== BUS_TYPES.NONE);
  if (ends[0] === ends[1]) row.fail("joins a bus to itself");
  for (const column of ["BR_R", "TAP", "RATE_A"] as const) {
    if (limit(row, column) < 0) row.fail(`${column} must be at least 0, not ${get(column)}`);
  }
  const emergency = [get("RATE_C", 0), get("RATE_B", 0)].find((rate) => rate > 0);
  return {
    from: ends[0].bus.id,
    to: ends[1].bus.id,
    r: get("BR_R"),
    x: get("BR_X"),
    ...stated({ b: get("BR_B"), tap: get("TAP"), shift: get("SHIFT"), sMax: limit(row, "RATE_A") / base }),
    ...(emergency && emergency !== get("RATE_A", 0) && { emergency: { sMax: emergency / base } }),
    closed: usable && get("BR_STATUS") !== 0,
    ...(!usable && { switchable: false }),
  };
}

function readSwitches(file: CaseFile, buses: CaseBuses, base: number): Branch[] {
  return rowsOf(file, "switch", SWITCH).map((row, i) => {
    const [from, to] = [busAt(buses, row, "F_BUS"), busAt(buses, row, "T_BUS")];
    if (from === to) row.fail("joins a bus to itself");
    const usable = from.type !== BUS_TYPES.NONE && to.type !== BUS_TYPES.NONE && row.get("STATUS", 1) !== 0;
    return {
      ...{ from: from.bus.id, to: to.bus.id, name: `switch ${i + 1}`, r: 0, x: 0 },
      ...stated({ sMax: Math.max(0, row.get("THERMAL_RATING", 0)) / base }),
      closed: usable && row.get("STATE", 1) !== 0,
      ...(!usable && { switchable: false }),
    };
  });
}

/** Turns the tables of a case file into a radial instance. */
export function caseInstance(file: CaseFile, options: ReadOptions): RadialInstance {
  const { warn } = options;
  const given = file.fields.get("baseMVA");
  const base = isMatrix(given) && given.cells.length === 1 ? given.cells[0] : NaN;
  if (!(base > 0 && base < Infinity)) throw new InputError("must be a number above 0", `${file.struct}.baseMVA`);
  for (const row of file.fields.get("dcline") ? rowsOf(file, "dcline", DC_LINE) : []) {
    if (row.get("BR_STATUS") > 0) row.fail("the radial model does not cover DC lines");
  }
  const buses = readBuses(file, base);
  readGenerators(file, buses, base, options);
  const all = [...buses.values()];
  const references = all.filter(({ type }) => type === BUS_TYPES.REF);
  const sources = references.filter(({ bus }) => bus.vSet !== undefined);
  if (sources.length === 0) throw new InputError("no reference bus (type 3) has a generator in service");
  for (const { bus, row } of sources) Object.assign(bus, stated({ angle: row.get("VA") }));
  const idle = references.filter(({ bus }) => bus.vSet === undefined).map(({ bus }) => bus.id);
  if (idle.length > 0) warn?.(`reference buses with no generator in service are not sources: ${listed(idle)}`);
  const isolated = all.filter(({ type }) => type === BUS_TYPES.NONE).map(({ bus }) => bus.id);
  if (isolated.length > 0) warn?.(`isolated buses (type 4) and their loads stay out of service: ${listed(isolated)}`);
  const branches = rowsOf(file, "branch", BRANCH).map((row) => readBranch(row, buses, base));
  const switches = file.fields.has("switch") ? readSwitches(file, buses, base) : [];
  if (switches.length > 0)
    warn?.(
      `the rows of ${file.struct}.switch are read as branches without impedance, from row ${branches.length + 1} on`,
    );
  const unread = [...file.fields].filter(
    ([name, value]) => isMatrix(value) && value.cells.length > 1 && !ACCOUNTED_FOR.test(name),
  );
  if (unread.length > 0)
    warn?.(
      `these tables are left out, with any load or generation in them: ${listed(unread.map(([name]) => `${file.struct}.${name}`))}`,
    );
  return {
    formatVersion: 1,
    model: "radial",
    ...stated({ name: file.name }),
    baseMVA: base,
    sources: sources.map(({ bus }) => bus.id),
    buses: all.map(({ bus, type }) => (type === BUS_TYPES.NONE ? { id: bus.id, inService: false } : bus)),
    branches: [...branches, ...switches],
  };
}
