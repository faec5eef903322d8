import type { HopInstance } from "@tree-admm/models/hop";
import { capacityFactor, isLength, scaled, type Units } from "@tree-admm/models/parse";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { type Amounts, type Columns, withoutNames } from "./columns.js";
import { edgeCosts, type Geometry } from "./edge-costs.js";
import { asksForNetwork, EDGE_KEYS } from "./network-keys.js";

type EdgeKey = (typeof EDGE_KEYS)[number];

export interface EdgeData {
  readonly columns: Columns;
  readonly geometry?: Geometry;
  /** The nodes' loads, to whose unit the capacities are converted. */
  readonly loads?: Pick<Amounts, "unit">;
  /** The index among these names of the one that holds the key, or −1. */
  find(names: readonly string[], key: EdgeKey): number;
}

/** The key `units` of an instance, or nothing if none is known. */
export function unitsKey(units: Units): { units?: Units } {
  const known = Object.entries(units).filter(([, unit]) => unit !== undefined);
  return known.length > 0 ? { units: Object.fromEntries(known) } : {};
}

/** Gives the edges their costs and, for the `network` model, their further keys. Returns the units of all. */
export function setEdgeAmounts(edges: HopInstance["edges"], data: EdgeData, options: ReadInstanceOptions): Units {
  const { columns, geometry, loads } = data;
  const { names } = columns;
  const { costs, lengths, units, used } = edgeCosts(columns, geometry, options);
  if (costs) for (let e = 0; e < edges.length; e++) edges[e].cost = costs[e];
  if (!asksForNetwork(options)) return { cost: units.cost };
  const set = (key: EdgeKey, values: Amounts["values"], factor = 1): void =>
    values.forEach((value, e) => {
      if (value !== undefined) Object.assign(edges[e], { [key]: scaled(value, factor) });
    });
  if (lengths) set("length", lengths);
  let [length, load] = [units.length, loads?.unit];
  for (const key of EDGE_KEYS.filter((wanted) => wanted !== "length" || !lengths)) {
    const index = data.find(withoutNames(names, ...used), key);
    const given = options.columns?.[key];
    // A name that this file lacks may be meant for another of the command's files.
    if (index < 0 && given) options.warn?.(`no column ${quoted(given)} here, so this table gives no ${key}`);
    if (index < 0) continue;
    const { values, unit } = columns.read(index, "amount");
    const isLimit = key === "capacity";
    set(key, values, isLimit && loads ? capacityFactor(unit, load, options.warn ?? (() => {})) : 1);
    if (isLimit) load ??= unit;
    if (key === "length" && isLength(unit)) length = unit;
  }
  return { cost: units.cost, length, load };
}
