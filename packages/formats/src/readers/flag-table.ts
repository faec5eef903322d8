import {
  type Flag,
  InputError,
  type Instance,
  type Source,
  type TableColumn,
  type TableRow,
  type TableRows,
} from "@tree-admm/core";
import { chooseLoad } from "../graph/load-choice.js";
import type { Naming } from "../graph/names.js";
import { checkLimits } from "../limits.js";
import { chooseColumn, findColumn, flagKey, NODE, plain } from "../tables/declared-columns.js";
import { headerByShape, holdsNumber } from "../tables/find-header.js";
import { idsOf, KnownNodes, nodeReader } from "../tables/known-nodes.js";
import { chooseSheet } from "../tables/open.js";
import { type Cell, findRow, isEdgeHeader, type Sheet } from "../tables/sheet.js";
import { Table } from "../tables/table.js";
import { tableColumns } from "../tables/table-columns.js";
import { isBareTotalLabel, type RowNames } from "../tables/totals.js";
import { listed, quoted } from "../text/messages.js";
import { type ReadCommoditiesOptions, readCommodities } from "./commodities.js";
import { namingForeignFormats } from "./foreign.js";

const REMARKS = /^(?:remarks?|comments?|notes?|description|bemerkung(?:en)?|kommentar)$/;

/** A table of one number for each node may be a bare list of those numbers, as OR-Library gives its demands. */
function bareValues(
  { text }: Source,
  columns: readonly TableColumn[],
  instance: Instance,
  { warn }: Naming,
): TableRow[] | null {
  const all = idsOf(instance);
  if (!all || columns.length !== 2 || columns[0].key !== NODE || !/^[\d.\s]+$/.test(text)) return null;
  const values = text.trim().split(/\s+/).map(Number);
  const roots = [instance.root, instance.roots]
    .flat()
    .filter((id) => id !== undefined)
    .map(String);
  const nodes = values.length === all.length ? all : all.filter((id) => !roots.includes(id));
  if (text.trim() === "" || values.some(Number.isNaN)) return null;
  if (values.length !== nodes.length) {
    throw new InputError(
      `has ${values.length} numbers for ${nodes.length} nodes; to name them, add the header "node,${columns[1].key}"`,
    );
  }
  warn?.(`the numbers go to the nodes in their order${nodes === all ? "" : ", leaving out the root"}`);
  return nodes.map((node, i) => ({ node, [columns[1].key]: values[i] }));
}

/** The row near the top that names the flag's columns best, or −1. It must name those that `isNeeded`. */
function headerByNames(sheet: Sheet, flag: Flag, naming: Naming, isNeeded: (column: TableColumn) => boolean): number {
  const { columns = [], otherColumns } = flag;
  let [best, most] = [-1, 0];
  findRow(sheet, (row, index) => {
    if (row.length > 1000 && !otherColumns) return false;
    const closeness = columns.map((column) => findColumn(row.map(String), column, naming, otherColumns).closeness);
    const score = closeness.reduce((sum, value) => sum + value, 0);
    if (score > most && columns.every((column, i) => closeness[i] > 0 || !isNeeded(column)))
      [best, most] = [index, score];
    return false;
  });
  return best;
}

/** The sheet's table: below the header that has the flag's columns, or else with those columns in their order. */
function openTable(sheet: Sheet, flag: Flag, names: RowNames, options: ReadCommoditiesOptions): Table {
  const { columns = [], otherColumns } = flag;
  const needed = columns.filter(({ optional }) => !optional);
  const byShape = headerByShape(sheet);
  const byNames = headerByNames(sheet, flag, options, (column) => needed.includes(column) && column.key !== NODE);
  const isData = (row: number): boolean => !otherColumns && sheet.rows[row].some(holdsNumber);
  // Where most columns have names of their own, a title may hold a known name, as in "Scenario, winter".
  const prefersShape =
    byShape >= 0 &&
    (byNames < 0 ||
      (otherColumns &&
        sheet.rows[byShape].length >= sheet.rows[byNames].length &&
        byShape > byNames &&
        !sheet.rows[byShape].every(holdsNumber)));
  const header = prefersShape ? byShape : byNames;
  if (header >= 0 && !(prefersShape && isData(header))) return new Table(sheet, header + 1, options, undefined, names);
  const first = findRow(sheet, (_, row) => isData(row));
  const keys = [columns, needed].find(({ length }) => length === sheet.rows[first]?.length)?.map(({ key }) => key);
  if (!keys)
    throw new InputError(
      `needs a header with the columns ${listed((needed.length > 0 ? needed : columns).map(({ key }) => key))}`,
    );
  options.warn?.(`the table has no header, so its columns are read as ${keys.join(", ")}`);
  const headed = {
    ...sheet,
    rows: [keys, ...sheet.rows.slice(first)],
    placeOf: (row: number) => sheet.placeOf(first + Math.max(row - 1, 0)),
  };
  return new Table(headed, 1, options, undefined, names);
}

/** The place of each declared column, or −1. Those with the closest names choose first. */
function placeColumns(
  table: Table,
  flag: Flag,
  known: KnownNodes | undefined,
  options: Naming,
): Map<TableColumn, number> {
  const { columns = [], otherColumns } = flag;
  const find = (column: TableColumn) => findColumn(table.unusedNames(), column, options, otherColumns);
  const rank = (column: TableColumn): number => 2 * find(column).closeness + Number(column.type === "number");
  const place = (column: TableColumn): number => {
    const { closeness, places } = find(column);
    const isGiven = options.columns?.[flagKey(column)] !== undefined;
    if (column.key === NODE && known && !isGiven) {
      const naming = known.columnIn(table, places);
      if (naming >= 0) return naming;
    }
    if (column.key === "load" && !(isGiven && closeness === 3)) return chooseLoad(tableColumns(table), options);
    return chooseColumn(table.unusedNames(), column, options, otherColumns);
  };
  const places = new Map(
    columns.toSorted((a, b) => rank(b) - rank(a)).map((column) => [column, table.use(place(column))]),
  );
  const lacking = columns.filter((column) => !column.optional && places.get(column) === -1);
  if (lacking.length === 0) return places;
  const advice = `--columns ${flagKey(lacking[0])}=NAME picks one of ${listed(table.header)}`;
  throw new InputError(`needs a header with the columns ${listed(lacking.map(({ key }) => key))}; ${advice}`);
}

/** The further columns that hold numbers. Remarks and a total beside its parts are left unused. */
function otherColumns(table: Table): number[] {
  const names = table.unusedNames();
  const hasNumbers = (column: number): boolean =>
    Array.from({ length: table.length }).some((_, row) => holdsNumber(table.cell(row, column)));
  const numeric = [...names.keys()].filter(
    (at) => names[at] !== "" && !REMARKS.test(plain(names[at])) && hasNumbers(at),
  );
  const parts = numeric.filter((at) => !isBareTotalLabel(names[at]));
  const twice = numeric.find((at) => names.lastIndexOf(names[at]) !== at);
  if (twice !== undefined) throw new InputError(`two columns are called ${quoted(names[twice])}; rename one`);
  return (parts.length > 0 ? parts : numeric).map((at) => table.use(at));
}

/** Each row's numbers in these columns, by header. "40%" is 0.4, unless the header has the sign too. */
function otherValues(
  table: Table,
  columns: readonly number[],
  peers: readonly number[],
): (row: number) => Record<string, number> {
  const numberAt = table.numbers(
    columns,
    (cell: Cell) => (typeof cell === "string" ? cell.replace(/\s?%$/, "") : cell),
    peers,
  );
  const isPercent = (row: number, at: number): boolean =>
    String(table.cell(row, at)).endsWith("%") && !table.header[at].includes("%");
  return (row) =>
    Object.fromEntries(columns.map((at) => [table.header[at], numberAt(row, at) / (isPercent(row, at) ? 100 : 1)]));
}

function readRows(table: Table, flag: Flag, known: KnownNodes | undefined, options: Naming): TableRows {
  const places = [...placeColumns(table, flag, known, options)].filter(([, at]) => at >= 0);
  const others = flag.otherColumns ? otherColumns(table) : [];
  table.warnOfUnusedColumns();
  const numeric = places.filter(([{ type }]) => type === "number").map(([, at]) => at);
  const columns = tableColumns(table, [...numeric, ...others]);
  const nodeAt = nodeReader(table, known);
  const rows = Array.from({ length: table.length }, (): Record<string, unknown> => ({}));
  const units: Record<string, string> = {};
  for (const [{ key, type, optional, quantity }, at] of places) {
    const rule = !optional ? "cost" : quantity ? "amount" : "optional";
    const amounts = type === "number" ? columns.read(at, rule) : undefined;
    if (quantity && amounts?.unit) units[key] = amounts.unit;
    rows.forEach((cells, row) => {
      if (optional && table.cell(row, at) === "") return;
      const value = amounts ? amounts.values[row] : key === NODE ? nodeAt(row, at) : table.id(row, at);
      if (value !== undefined) cells[key] = value;
    });
  }
  const othersAt = otherValues(table, others, numeric);
  const all = flag.otherColumns ? rows.map((cells, row) => ({ ...cells, others: othersAt(row) })) : rows;
  return Object.keys(units).length > 0 ? Object.assign(all, { units }) : all;
}

async function readTable(source: Source, flag: Flag, options: ReadCommoditiesOptions): Promise<TableRows> {
  if (flag.type === "pairs") {
    const commodities = await readCommodities(source, options);
    if (options.instance) checkLimits({ ...options.instance, commodities });
    return commodities;
  }
  const { columns = [] } = flag;
  const bare = options.instance && bareValues(source, columns, options.instance, options);
  if (bare) return bare;
  const isEssential = ({ optional, quantity, key }: TableColumn): boolean =>
    key !== NODE && (!optional || quantity !== undefined);
  const sheet = await chooseSheet(source, `name the sheet ${quoted(flag.name)}`, [
    ({ name }) => plain(name) === plain(flag.name),
    ({ name }) => plain(name).includes(plain(flag.name).replace(/s$/, "")),
    ({ sheet }) =>
      findRow(sheet, (row) => isEdgeHeader(row)) < 0 && headerByNames(sheet, flag, options, isEssential) >= 0,
  ]);
  const known = KnownNodes.of(options.instance);
  const names = columns.some(({ key }) => key === NODE) ? (known?.has ?? "new") : "free";
  const table = openTable(sheet, flag, names, options);
  if (table.length === 0) throw new InputError("the table has a header but no rows");
  return readRows(table, flag, known, options);
}

/** The rows of the file that a flag of the type `pairs` or `table` names. */
export function readFlagTable(source: Source, flag: Flag, options: ReadCommoditiesOptions = {}): Promise<TableRows> {
  return namingForeignFormats(source, () => readTable(source, flag, options));
}
