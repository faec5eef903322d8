import { InputError, type Model, type Warn } from "@tree-admm/core";

/** What an instance's numbers are measured in, as symbols such as "km", "kW" and "EUR/m". Any may be unknown. */
export interface Units {
  /** Of an edge's cost: a currency, or a length where edges cost their length. */
  readonly cost?: string;
  /** Of an edge's `length`. */
  readonly length?: string;
  /** Of loads and capacities. */
  readonly load?: string;
  /** Of a cable's factor: a price per unit of the edges' cost. "1/m" leaves the currency open. */
  readonly factor?: string;
}

/** A result's `details.units`. */
export type ResultUnits = Pick<Units, "length" | "load"> & { readonly objective?: string };

/** For each dimension, its units' sizes. */
const DIMENSIONS: readonly Readonly<Record<string, number>>[] = [
  { m: 1, cm: 0.01, km: 1e3, ft: 0.3048, kft: 304.8, yd: 0.9144, mi: 1609.344, nmi: 1852 },
  { W: 1, kW: 1e3, MW: 1e6, GW: 1e9 },
  { VA: 1, kVA: 1e3, MVA: 1e6 },
  { Wh: 1, kWh: 1e3, MWh: 1e6, GWh: 1e9, MJ: 1e6 / 3600, GJ: 1e9 / 3600 },
  { A: 1, kA: 1e3 },
  { mohm: 1, ohm: 1e3 },
  { l: 1, m3: 1e3 },
  { kg: 1, t: 1e3 },
  { kbit: 1, Mbit: 1e3, Gbit: 1e6 },
  { s: 1, min: 60, h: 3600, d: 86_400, a: 31_536_000 },
];

/** Its dimension and its size. A unit may begin with a number, as "100 m" does; one that is not listed is its own dimension. */
function measure(unit: string): { dimension: unknown; size: number } {
  const [, count = 1, symbol] = /^(?:(\d+) )?(.*)$/s.exec(unit) as RegExpExecArray;
  const dimension = DIMENSIONS.find((sizes) => Object.hasOwn(sizes, symbol));
  return { dimension: dimension ?? symbol, size: Number(count) * (dimension?.[symbol] ?? 1) };
}

/** What a number in the unit `from` is multiplied by to be in `to`; undefined if the two measure different things. */
export function conversionFactor(from: string, to: string): number | undefined {
  const [a, b] = [from, to].map((unit) => unit.split("/").map(measure));
  if (a.length !== b.length || a.some(({ dimension }, i) => dimension !== b[i].dimension)) return undefined;
  return a.reduce((factor, { size }, i) => (i === 0 ? size / b[i].size : (factor * b[i].size) / size), 1);
}

/** The product without its last digit, so that 1.1 MW is 1100 kW and not a rounding error more. */
export const scaled = (value: number, factor: number): number =>
  factor === 1 ? value : Number((value * factor).toPrecision(15));

export const isLength = (unit: string | undefined): unit is string =>
  unit !== undefined && conversionFactor(unit, "m") !== undefined;

/** What turns capacities into the loads' unit. Where that is not certain it is announced. */
export function capacityFactor(capacity: string | undefined, load: string | undefined, warn: Warn): number {
  if (capacity === undefined || load === undefined) {
    const [named, bare] = load ? ["loads", "capacities"] : ["capacities", "loads"];
    const unit = capacity ?? load;
    if (unit) warn(`the ${named} are in ${unit}, and the ${bare} name no unit, so they are taken as ${unit} too`);
    return 1;
  }
  const exact = conversionFactor(capacity, load);
  if (exact !== undefined) return exact;
  const active = conversionFactor(capacity.replace(/VA$/, "W"), load.replace(/VA$/, "W"));
  const reading = active
    ? "are compared at a power factor of 1"
    : "cannot be converted, so their numbers are compared as they stand";
  warn(`capacities in ${capacity} and loads in ${load} ${reading}`);
  return active ?? 1;
}

/** The unit of cost × factor. */
function cabledUnit({ cost, factor }: Units): string | undefined {
  if (factor === undefined) return isLength(cost) ? undefined : cost;
  const [currency, per] = factor.split("/");
  if (per !== undefined && cost !== undefined && per !== cost) {
    throw new InputError(`must be per ${cost}, the unit of the edges' costs, not per ${per}`, "units.factor");
  }
  return currency === "1" ? undefined : currency;
}

interface Measured {
  readonly units?: Units;
  readonly cables?: unknown;
}

/** The model, with the units of its validated instance in the details of every result. */
export function withUnits(model: Model, instance: unknown): Model {
  const { units, cables } = instance as Measured;
  if (!units) return model;
  const { cost, length = isLength(cost) ? cost : undefined, load } = units;
  const ofEdges = cables ? cabledUnit(units) : cost;
  return {
    ...model,
    explain(tree) {
      const { details, ...rest } = model.explain(tree);
      // Other terms are taken to be priced in the same currency, but they are no lengths.
      const isSum = Object.keys(details.objectiveByTerm ?? {}).length > 1;
      const objective = isSum && isLength(ofEdges) ? undefined : ofEdges;
      const known: ResultUnits = { ...(objective && { objective }), ...(length && { length }), ...(load && { load }) };
      return { ...rest, details: { ...details, ...(Object.keys(known).length > 0 && { units: known }) } };
    },
  };
}
