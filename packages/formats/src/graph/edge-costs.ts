import { conversionFactor, isLength, scaled, type Units } from "@tree-admm/models/parse";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { isCurrency, isPricePerLength, splitUnit } from "../units/unit-names.js";
import { type Amounts, type Columns, withoutNames } from "./columns.js";
import { chooseCost, namesLength, namesPricePerLength } from "./cost-choice.js";
import { candidateNames, indexOfName } from "./names.js";

/** The edges' lengths as their coordinates give them. */
export interface Geometry {
  readonly kind: "nodes" | "lines";
  readonly unit?: string;
  /** Whether `lengths` would succeed. */
  readonly isComplete: boolean;
  /** On the ground. Throws `InputError` where coordinates are missing or impossible. */
  lengths(): readonly number[];
  /** The sum of the lengths in x and y, where those are distorted: in degrees and in Web Mercator. */
  mapLength(): number | undefined;
  /** Tells the user that these lengths are the costs. */
  announce(): void;
}

export interface CostColumns {
  /** Null if every edge costs 1. */
  readonly costs: readonly number[] | null;
  /** What a price per length was multiplied by. */
  readonly lengths?: readonly number[];
  readonly units: Pick<Units, "cost" | "length">;
  /** The columns that were read. */
  readonly used: readonly number[];
}

interface Lengths {
  readonly name: string;
  readonly unit?: string;
  readonly values: readonly number[];
}

/** Stated lengths are in a unit if, on the whole, they are this many times the measured ones. Ways have detours. */
const LEAST_RATIO = 0.95;
const MOST_RATIO = 1.5;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const measured = (geometry: Geometry): Lengths => ({
  name: geometry.kind === "lines" ? "the lines' lengths" : "the distances between the nodes",
  unit: geometry.unit,
  values: geometry.lengths(),
});

/** The lengths of a column, held against the coordinates: for their unit, and for a map's distortion. */
function statedLengths(column: Amounts, geometry: Geometry | undefined, { warn }: ReadInstanceOptions): Lengths {
  const stated = { ...column, name: quoted(column.name), values: column.values as number[] };
  if (!geometry?.isComplete || geometry.unit === undefined) return stated;
  const [total, onGround] = [sum(stated.values), sum(geometry.lengths())];
  const isTrue = Math.abs(total / onGround - 1) < 1e-3;
  if (!isTrue && Math.abs(total / (geometry.mapLength() ?? 0) - 1) < 1e-4) {
    warn?.(
      `${stated.name} was measured on the distorted map, so lengths on the ground, in ${geometry.unit}, replace it`,
    );
    return measured(geometry);
  }
  const unit = ["m", "km", "ft", "mi"].find((candidate) => {
    const ratio = (total * (conversionFactor(candidate, geometry.unit as string) ?? 0)) / onGround;
    return ratio >= LEAST_RATIO && ratio <= MOST_RATIO;
  });
  const isOff = stated.unit ? unit !== stated.unit : unit === undefined;
  // A way between two nodes may be far longer than the straight line, but not a thousand times.
  if (isOff && (geometry.kind === "lines" || [unit, stated.unit].sort().join() === "km,m")) {
    const [given, drawn] = [total, onGround].map((length) => Number(length.toPrecision(4)));
    warn?.(`${stated.name} sums to ${given}, but the coordinates give ${drawn} ${geometry.unit}; check its unit`);
  }
  return { ...stated, unit: stated.unit ?? unit };
}

/** The column of lengths, or −1. */
function lengthColumn(columns: Columns, names: readonly string[], options: ReadInstanceOptions): number {
  const named = options.columns?.length === undefined ? undefined : candidateNames(names, "length", options);
  const indices = named?.map(({ index }) => index) ?? [...names.keys()].filter((index) => namesLength(names[index]));
  return indices.find((index) => columns.fits(index, "cost")) ?? -1;
}

/** The column of prices per length, unless the user named another or a column has the edges' whole costs; or −1. */
function priceColumn(columns: Columns, { cost }: ReadInstanceOptions): number {
  const { names } = columns;
  if (cost !== undefined) {
    const index = indexOfName(names, cost);
    return index >= 0 && isPricePerLength(splitUnit(names[index]).unit) ? index : -1;
  }
  if (names.some((name) => /cost|price/i.test(name) && !namesPricePerLength(name) && isWhole(name))) return -1;
  return names.findIndex((name, index) => namesPricePerLength(name) && columns.fits(index, "cost"));
}

const isWhole = (name: string): boolean => splitUnit(name).words.every((word) => /^(?:costs?|price|total)$/.test(word));

function priced(prices: Amounts, lengths: Lengths, { warn }: ReadInstanceOptions): Omit<CostColumns, "used"> {
  const [currency, per] = (prices.unit as string).split("/");
  const unit = lengths.unit ?? per.replace(/^\d+ /, "");
  const factor = conversionFactor(unit, per) ?? 1;
  const assumed = lengths.unit ? ` in ${unit}` : `, taken to be in ${unit}`;
  warn?.(
    `the costs are ${quoted(prices.name)} times ${lengths.name}${assumed}; --cost picks another attribute or column`,
  );
  return {
    costs: lengths.values.map((length, e) => scaled(length * (prices.values[e] as number), factor)),
    lengths: lengths.values,
    units: { ...(currency !== "1" && { cost: currency }), length: unit },
  };
}

/** A name such as cost_m stands for a cost in metres if its numbers are about the lines' lengths, and else for one per metre. */
function pricedBySuffix(column: Amounts, geometry: Geometry | undefined, options: ReadInstanceOptions) {
  const { name, unit, values } = column;
  if (!/^costs?[ _]\w+$/i.test(name) || !isLength(unit) || geometry?.kind !== "lines" || !geometry.isComplete)
    return undefined;
  const lengths = measured(geometry);
  const ratio = (sum(values as number[]) * (conversionFactor(unit, lengths.unit ?? unit) ?? 1)) / sum(lengths.values);
  return ratio >= LEAST_RATIO && ratio <= MOST_RATIO
    ? undefined
    : priced({ ...column, unit: `1/${unit}` }, lengths, options);
}

/** Each edge's cost: that of a column, a price per length times its length, its measured length, or 1. */
export function edgeCosts(columns: Columns, geometry: Geometry | undefined, options: ReadInstanceOptions): CostColumns {
  const { names } = columns;
  const price = priceColumn(columns, options);
  const length = price < 0 ? -1 : lengthColumn(columns, withoutNames(names, price), options);
  if (price >= 0 && (length >= 0 || geometry?.isComplete)) {
    const lengths =
      length >= 0 ? statedLengths(columns.read(length, "cost"), geometry, options) : measured(geometry as Geometry);
    return { ...priced(columns.read(price, "cost"), lengths, options), used: [price, length] };
  }
  const choice = chooseCost(names, geometry?.kind ?? "none", options);
  if (choice === "unit") return { costs: null, units: {}, used: [] };
  if (choice === "distance") {
    const { values, unit } = measured(geometry as Geometry);
    geometry?.announce();
    return { costs: values, units: { cost: unit }, used: [] };
  }
  const column = columns.read(choice, "cost");
  const bySuffix = options.cost === undefined ? pricedBySuffix(column, geometry, options) : undefined;
  if (bySuffix) return { ...bySuffix, used: [choice] };
  if (/^unit.?(?:cost|price)/i.test(column.name) && (geometry || names.some(namesLength))) {
    options.warn?.(
      `${quoted(column.name)} counts as an edge's whole cost; a price per metre needs a name such as cost_per_m`,
    );
  }
  if (isPricePerLength(column.unit)) {
    options.warn?.(
      `${quoted(column.name)} is a price per length, but without lengths it counts as an edge's whole cost`,
    );
  }
  const { values, unit } = namesLength(column.name) ? statedLengths(column, geometry, options) : column;
  return { costs: values as number[], units: isLength(unit) || isCurrency(unit) ? { cost: unit } : {}, used: [choice] };
}
