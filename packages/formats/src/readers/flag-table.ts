import {
  type Flag,
  InputError,
  type Instance,
  type Source,
  type TableColumn,
  type TableRow,
  type TableRows,
} from "@tree-admm/core";
import type { Naming } from "../graph/names.js";
import { checkLimits } from "../limits.js";
import { idsOf, knownNodes } from "../tables/known-nodes.js";
import { chooseSheet } from "../tables/open.js";
import { type Cell, findRow } from "../tables/sheet.js";
import { Table } from "../tables/table.js";
import { listed, quoted } from "../text/messages.js";
import { unitOf } from "../units/unit-names.js";
import { type ReadCommoditiesOptions, readCommodities } from "./commodities.js";

/** The key of a column that names the instance's nodes. */
const NODE = "node";

/** A header's letters and digits, without a unit in brackets. */
const plain = (header: Cell): string =>
  String(header)
    .replace(/[([].*/s, "")
    .replace(/[^\p{L}\p{N}]/gu, "")
    .toLowerCase();

/** The place in the header of the name that the user gave, else of the column's key, else of its first synonym that occurs, else −1. */
function find(header: readonly Cell[], { key, synonyms = [] }: TableColumn, { columns = {} }: Naming): number {
  const names = header.map(plain);
  const given = columns[key === NODE ? "id" : key];
  const name =
    (given === "" ? [] : [given ?? key, key, ...synonyms]).map(plain).find((candidate) => names.includes(candidate)) ??
    "";
  if (name === "") return -1;
  if (names.indexOf(name) === names.lastIndexOf(name)) return names.indexOf(name);
  throw new InputError(`two columns could be ${quoted(key)}; rename one`);
}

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

/** The rows of the file that a flag of the type `pairs` or `table` names. */
export async function readFlagTable(
  source: Source,
  flag: Flag,
  options: ReadCommoditiesOptions = {},
): Promise<TableRows> {
  if (flag.type === "pairs") {
    const commodities = await readCommodities(source, options);
    if (options.instance) checkLimits({ ...options.instance, commodities });
    return commodities;
  }
  const { columns = [] } = flag;
  const bare = options.instance && bareValues(source, columns, options.instance, options);
  if (bare) return bare;
  const sheet = await chooseSheet(
    source,
    (name) => plain(name) === plain(flag.name),
    `name the sheet ${quoted(flag.name)}`,
  );
  const needed = columns.filter(({ optional }) => !optional);
  const header = findRow(sheet, (row) => needed.every((column) => find(row, column, options) >= 0));
  if (header < 0) throw new InputError(`needs a header with the columns ${listed(needed.map(({ key }) => key))}`);
  const table = new Table(sheet, header + 1, options);
  if (table.length === 0) throw new InputError("the table has a header but no rows");
  const found = columns.map((column) => ({ ...column, at: table.use(find(table.header, column, options)) }));
  const others = flag.otherColumns ? table.unusedNames().flatMap((name, at) => (name ? { name, at } : [])) : [];
  const twice = others.find(({ name, at }) => table.header.lastIndexOf(name) !== at);
  if (twice) throw new InputError(`two columns are called ${quoted(twice.name)}; rename one`);
  if (!flag.otherColumns) table.warnOfUnusedColumns();
  const numberAt = table.numbers([...found.filter(({ type }) => type === "number"), ...others].map(({ at }) => at));
  const nodeAt = knownNodes(table, options.instance);
  const textAt = (row: number, key: string, at: number): string => (key === NODE ? nodeAt(row, at) : table.id(row, at));
  const units = found.flatMap(({ key, at, quantity }) =>
    quantity && at >= 0 && unitOf(table.header[at]) ? [[key, unitOf(table.header[at])]] : [],
  );
  const rows = Array.from({ length: table.length }, (_, row) => {
    const cells = found
      .filter(({ optional, at }) => !optional || table.cell(row, at) !== "")
      .map(({ key, type, at }) => [key, type === "number" ? numberAt(row, at) : textAt(row, key, at)]);
    const rest = Object.fromEntries(others.map(({ name, at }) => [name, numberAt(row, at)]));
    return { ...Object.fromEntries(cells), ...(flag.otherColumns && { others: rest }) };
  });
  return units.length > 0 ? Object.assign(rows, { units: Object.fromEntries(units) }) : rows;
}
