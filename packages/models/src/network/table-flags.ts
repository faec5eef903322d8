// --loads, --cables and --loss-price, which bring their tables' units into line with the instance's.
import {
  type DraftInstance,
  type FlagContext,
  InputError,
  type ModelFlag,
  type TableRows,
  type Warn,
  warnOnce,
} from "@tree-admm/core";
import { listOf } from "../shared/flags.js";
import { capacityFactor, conversionFactor, isLength, scaled, type Units } from "../shared/units.js";

const NO_CONTEXT: FlagContext = { warn: warnOnce, spareColumns: [] };

type Entry = Readonly<Record<string, unknown>>;

/** Lengths without a unit are taken in that of the price, but beyond this they are metres rather than kilometres. */
const LONGEST_KM = 500;

// Flags are merged in before the model validates the instance, so its lists may hold anything.
const entriesOf = (list: unknown): readonly Entry[] => listOf(list) as Entry[];
const hasNumber = (entry: Entry | undefined, key: string): boolean => typeof entry?.[key] === "number";
const anyHas = (list: unknown, key: string): boolean => entriesOf(list).some((entry) => hasNumber(entry, key));
const unitsOf = ({ units }: DraftInstance): Units => units ?? {};

function setUnits(instance: DraftInstance, changes: Units): void {
  const known = Object.entries({ ...unitsOf(instance), ...changes }).filter(([, unit]) => unit !== undefined);
  if (known.length > 0) instance.units = Object.fromEntries(known);
  else delete instance.units;
}

const rescaled = (list: unknown, key: string, factor: number): Entry[] =>
  entriesOf(list).map((entry) =>
    hasNumber(entry, key) ? { ...entry, [key]: scaled(entry[key] as number, factor) } : entry,
  );

function applyLoads(instance: DraftInstance, rows: TableRows, earlier: Entry, { warn } = NO_CONTEXT): void {
  const loads = rows.filter(({ load }) => load !== undefined);
  if (loads.length === 0) {
    throw new InputError('the table needs a column "load"; --columns load=NAME names it', "--loads");
  }
  instance.loads = loads;
  const [held, unit] = [unitsOf(instance).load, rows.units?.load];
  const hasOwnCapacity = earlier.capacity === undefined && hasNumber(instance, "capacity");
  const limited = ["edges", "cables"].filter((key) => anyHas(instance[key], "capacity"));
  const hasCapacities = hasOwnCapacity || limited.length > 0;
  const factor = hasCapacities ? capacityFactor(held, unit, warn) : 1;
  if (factor !== 1) {
    for (const key of limited) instance[key] = rescaled(instance[key], "capacity", factor);
    if (hasOwnCapacity) instance.capacity = scaled(instance.capacity as number, factor);
  }
  setUnits(instance, { load: unit ?? (hasCapacities ? held : undefined) });
}

/** A price per length belongs on the edges' lengths, where they have those. Costs of another kind are then the trench's. */
function priceByLength(instance: DraftInstance, price: string, warn: Warn): void {
  const { cost, length } = unitsOf(instance);
  const edges = entriesOf(instance.edges);
  if (isLength(cost) || !edges.every((edge) => hasNumber(edge, "length"))) return;
  const hasOwnCosts = edges.some((edge) => edge.cost !== edge.length);
  if (hasOwnCosts) {
    const own = `the edges' own costs${cost ? ` in ${cost}` : ""} are added as fixed costs`;
    warn(`the cables' prices in ${price} are multiplied by the edges' lengths; ${own}`);
  }
  const fixedCost = (edge: Entry): number => Number(edge.cost) + Number(edge.fixedCost ?? 0);
  instance.edges = edges.map((edge) => ({
    ...edge,
    cost: edge.length,
    ...(hasOwnCosts && { fixedCost: fixedCost(edge) }),
  }));
  setUnits(instance, { cost: length });
}

/** What turns the cables' prices into prices per unit of the edges' cost, and the unit that they then have. */
function priceConversion(instance: DraftInstance, price: string | undefined, warn: Warn): [number, string?] {
  const [currency, per] = price?.split("/") ?? [];
  if (price && isLength(per)) priceByLength(instance, price, warn);
  const { cost } = unitsOf(instance);
  const advice = 'a header such as "price (EUR/m)" has them converted';
  if (!isLength(per)) {
    if (isLength(cost) && (cost !== "m" || price)) {
      warn(`the cables' prices name no unit of length, and are taken per ${cost} like the edges' lengths; ${advice}`);
    } else if (cost && price) warn(`the cables' prices in ${price} are multiplied by the edges' costs in ${cost}`);
    return [1, isLength(cost) && currency ? `${currency}/${cost}` : undefined];
  }
  if (isLength(cost)) return [conversionFactor(cost, per) ?? 1, `${currency}/${cost}`];
  if (cost === undefined) {
    const isFar = per === "km" && entriesOf(instance.edges).some((edge) => Number(edge?.cost) > LONGEST_KM);
    const unit = isFar ? "m" : per.replace(/^\d+ /, "");
    const naming = `a header such as "length (${unit})" or "x (${unit})" says otherwise`;
    warn(`the cables are priced per ${per}, and the edges name no unit, so they are taken to be in ${unit}; ${naming}`);
    setUnits(instance, { cost: unit });
    return [conversionFactor(unit, per) ?? 1, `${currency}/${unit}`];
  }
  warn(`the cables' prices per ${per} are multiplied by costs in ${cost}; --cost picks the edges' lengths instead`);
  setUnits(instance, { cost: undefined });
  return [1];
}

/** What turns the cables' resistances into ohms per unit of the edges' cost. */
function resistanceConversion(instance: DraftInstance, unit: string | undefined, warn: Warn): number {
  const { cost } = unitsOf(instance);
  const [ohms, per] = unit?.split("/") ?? [];
  const toOhms = conversionFactor(ohms ?? "ohm", "ohm") ?? 1;
  if (isLength(per) && isLength(cost)) return toOhms * (conversionFactor(cost, per) ?? 1);
  if (isLength(per)) {
    const advice = 'a header such as "x (m)" or "price (EUR/m)" names it';
    throw new InputError(
      `the resistances are per ${per}, but the edges' lengths have no unit; ${advice}`,
      "--loss-price",
    );
  }
  const advice = 'a header such as "resistance (ohm/km)" has them converted';
  warn(
    `the cables' resistances name no unit of length, and are taken per ${cost ?? "unit of the edges' cost"}; ${advice}`,
  );
  return toOhms;
}

function applyCables(instance: DraftInstance, rows: TableRows, { lossPrice }: Entry, { warn } = NO_CONTEXT): void {
  const { capacity, factor: price } = rows.units ?? {};
  const { load } = unitsOf(instance);
  const toLoads = instance.loads || load ? capacityFactor(capacity, load, warn) : 1;
  const [toCosts, factor] = priceConversion(instance, price, warn);
  instance.cables = rescaled(rescaled(rows, "capacity", toLoads), "factor", toCosts);
  setUnits(instance, { load: load ?? capacity, factor });
  if (typeof lossPrice !== "number") return;
  const toLossCosts = lossPrice * resistanceConversion(instance, rows.units?.resistance, warn);
  instance.cables = rescaled(instance.cables, "resistance", toLossCosts);
}

/** In this order, since the capacities are converted to the unit of the loads. */
export const TABLE_FLAGS: readonly ModelFlag[] = [
  {
    name: "loads",
    type: "table",
    description: "a table of what the nodes draw: node, load",
    columns: [
      { key: "node", type: "text", synonyms: ["id", "name", "label", "site"] },
      { key: "load", type: "number", synonyms: ["demand"], optional: true, quantity: "load" },
    ],
    apply: applyLoads,
  },
  {
    name: "lossPrice",
    type: "number",
    placeholder: "price",
    least: 0,
    description: "what the losses in one ohm cost at a flow of 1; the cables' table then needs a column of resistances",
    // The cables take it up.
    apply() {},
  },
  {
    name: "cables",
    type: "table",
    description: "a table of cable or pipe types: name, capacity, factor",
    columns: [
      {
        key: "name",
        type: "text",
        synonyms: ["type", "cable", "pipe", "id", "label", "size", "dn", "typ", "tipo"],
        optional: true,
      },
      {
        key: "capacity",
        type: "number",
        synonyms: ["rating", "maxflow", "maxload", "cap", "maxpower", "ampacity", "kapazität", "capacité", "capacidad"],
        quantity: "load",
      },
      {
        key: "factor",
        type: "number",
        synonyms: ["costfactor", "cost", "price", "unitcost", "preis", "kosten", "prix", "precio"],
        quantity: "price",
      },
      {
        key: "resistance",
        type: "number",
        synonyms: ["r", "rac", "widerstand"],
        quantity: "resistance",
        needs: "lossPrice",
      },
    ],
    apply: applyCables,
  },
];

/** Says so where the default load stands against a capacity or sets a cost, and where a file's loads play no part. */
export function checkLoads(instance: DraftInstance, values: Entry, { warn, spareColumns } = NO_CONTEXT): void {
  const { loads, capacity, cables, edges, root, roots } = instance;
  const hasFlows = capacity !== undefined || cables || anyHas(edges, "capacity") || anyHas(edges, "resistance");
  const isRooted = (root ?? roots) !== undefined;
  if (loads && !values.loads && !isRooted && !hasFlows) {
    warn("the file's loads are not used, since no root feeds them; --root names one");
    delete instance.loads;
  }
  const isIdle = Array.isArray(loads) && entriesOf(loads).every((entry) => entry?.load === 0);
  if (isIdle && hasFlows) warn("every load is 0 or empty, so no edge carries anything");
  if (loads || !hasFlows || !isRooted) return;
  const names = spareColumns.slice(0, 8).map((name) => JSON.stringify(name.slice(0, 40)));
  const advice =
    names.length > 0
      ? `if ${names.join(" or ")} holds them, give --columns load=NAME`
      : 'a column "load" or --loads FILE gives them';
  const unit = unitsOf(instance).load;
  const drawing = instance.terminals || instance.prizes ? "terminal and node with a prize" : "node";
  warn(`no loads are given, so every ${drawing} draws 1${unit ? ` ${unit}` : ""}; ${advice}`);
}
