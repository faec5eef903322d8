import { InputError } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import type { ReadInstanceOptions } from "../../options.js";
import { listed, quoted } from "../../text/messages.js";
import type { Table } from "../table.js";
import { isLoaded, type Load, NO_LOAD, readBuses, readLoads } from "./buses.js";
import { type Line, readLines } from "./lines.js";

export const NO_VOLTAGE = "ohms need the nominal voltage; give --base-kv";

/** In a single table each row's load stands at its line's receiving end. A tie's row may repeat that bus's load. */
function loadsAtReceivingEnds(table: Table, lines: readonly Line[], loads: readonly Load[]): Map<string, Load> {
  const byBus = new Map<string, Load>();
  loads.forEach((load, row) => {
    if (!isLoaded(load)) return;
    const { p, q, b } = byBus.get(lines[row].to) ?? load;
    if (p !== load.p || q !== load.q || b !== load.b) {
      table.fail(row, `bus ${quoted(lines[row].to)} has another load in an earlier row; give each bus one`);
    }
    byBus.set(lines[row].to, load);
  });
  return byBus;
}

/** Buses without load that closed lines only leave. */
function guessSources(lines: readonly Line[], loads: ReadonlyMap<string, Load>): string[] {
  const closed = lines.filter((line) => line.closed !== false);
  const fed = new Set(closed.map(({ to }) => to));
  const found = closed.map(({ from }) => from).filter((id) => !fed.has(id) && !isLoaded(loads.get(id) ?? NO_LOAD));
  return found.length > 0 ? [...new Set(found)] : [lines[0].from];
}

/** Published tables list the ties last: a line is closed unless those before it already join its ends. */
function closeInOrder(lines: readonly Line[], sources: readonly string[]): Line[] {
  const parents = new Map(sources.slice(1).map((id) => [id, sources[0]]));
  const find = (id: string): string => {
    let root = id;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) root = parent;
    if (root !== id) parents.set(id, root);
    return root;
  };
  return lines.map((line) => {
    const [from, to] = [find(line.from), find(line.to)];
    if (from !== to) parents.set(to, from);
    return { ...line, closed: from !== to };
  });
}

/** A feeder from its lines in ohms, and its loads in kW beside them or in a bus table. */
export function readFeeder(
  lineTable: Table,
  busTable: Table | undefined,
  options: ReadInstanceOptions,
): RadialInstance {
  const { baseKv, warn } = options;
  if (baseKv === undefined) throw new InputError(NO_VOLTAGE);
  if (!(baseKv > 0 && baseKv < Infinity)) throw new InputError(`--base-kv must be above 0, not ${baseKv}`);
  if (options.cost !== undefined) throw new InputError("--cost does not apply to a feeder");
  const lines = readLines(lineTable, baseKv, options);
  const buses = new Map(lines.flatMap(({ from, to }) => [from, to]).map((id) => [id, NO_LOAD]));
  const stated = busTable && readBuses(busTable, buses, options);
  const beside = stated ? undefined : readLoads(lineTable, options);
  const loads = stated?.byBus ?? (beside && loadsAtReceivingEnds(lineTable, lines, beside));
  if (!loads) throw new InputError('found no loads; add the columns "P (kW)" and "Q (kvar)", or give --buses FILE');
  lineTable.warnOfUnusedColumns();
  for (const [id, load] of loads) buses.set(id, load);

  const named = [...new Set(options.sourceBus ?? stated?.sources)];
  const stray = named.find((id) => !buses.has(id));
  if (stray !== undefined) throw new InputError(`--source-bus: no line ends at bus ${quoted(stray)}`);
  const sources = named.length > 0 ? named : guessSources(lines, loads);
  if (named.length === 0) warn?.(`the supply is taken to be at bus ${listed(sources)}; --source-bus names others`);
  const hasStatus = lines[0].closed !== undefined;
  const branches = hasStatus ? lines : closeInOrder(lines, sources);
  const ties = branches.flatMap(({ closed }, row) => (closed ? [] : row + 1));
  if (!hasStatus && ties.length > 0)
    warn?.(`found no status column, so rows ${listed(ties)}, which close loops, are open`);
  return {
    formatVersion: 1,
    model: "radial",
    baseMVA: 1,
    sources,
    buses: Array.from(buses, ([id, { p, q, b, priority = 1 }]) => ({
      id,
      p,
      q,
      ...(b !== 0 && { b }),
      ...(priority !== 1 && { priority }),
    })),
    branches,
  };
}
