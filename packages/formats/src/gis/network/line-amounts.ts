import { InputError } from "@tree-admm/core";
import { type Point, polylineLength } from "@tree-admm/geometry";
import { conversionFactor, isLength, type Units } from "@tree-admm/models/parse";
import { attributeColumns } from "../../graph/attribute-columns.js";
import { Attributes } from "../../graph/attributes.js";
import { type Amounts, type Columns, withoutNames } from "../../graph/columns.js";
import type { Frame } from "../../graph/coordinates.js";
import { namesLength } from "../../graph/cost-choice.js";
import { setEdgeAmounts } from "../../graph/edge-amounts.js";
import type { Geometry } from "../../graph/edge-costs.js";
import { indexOfName, unknownName } from "../../graph/names.js";
import { asksForNetwork, plainMatch } from "../../graph/network-keys.js";
import type { ReadInstanceOptions } from "../../options.js";
import { quoted } from "../../text/messages.js";
import { isPricePerLength, splitUnit } from "../../units/unit-names.js";
import type { Layer } from "../layers/layer.js";

export interface EdgeAmounts {
  cost: number;
  length?: number;
  fixedCost?: number;
  resistance?: number;
  capacity?: number;
}

/** What lengths on the ground are measured with. */
export interface Ruler {
  readonly frame: Frame;
  readonly distance: (a: Point, b: Point) => number;
  /** Tells the user that lengths are the costs. */
  announce(): void;
}

/** These grow with a line's length, so its parts share them. A capacity holds for each part. */
export const SHARED_KEYS = ["cost", "length", "fixedCost", "resistance"] as const;

function columnsOf(layer: Layer): Columns {
  const attributes = new Attributes(() => true);
  layer.features.forEach(({ properties }, line) => {
    for (const name in properties) attributes.set(line, name, properties[name]);
  });
  const fail = (line: number, problem: string): never => {
    throw new InputError(problem, layer.placeOf(layer.features[line]));
  };
  return attributeColumns(attributes, layer.features.length, { fail, label: () => "the line" });
}

function fixedCostColumn(names: readonly string[], options: ReadInstanceOptions): number {
  const given = options.columns?.fixedcost;
  if (given === undefined) return names.findIndex((name) => /^fixedcosts?$/.test(splitUnit(name).words.join("")));
  if (given !== "" && indexOfName(names, given) < 0) throw unknownName("column", given, names);
  return indexOfName(names, given);
}

/** Columns of lengths that are not filled throughout. Unless the user asks for one, the geometry stands in for them. */
function brokenLengths(columns: Columns, options: ReadInstanceOptions): number[] {
  const { names } = columns;
  // Beside a column of costs, one called "length" may have gaps.
  if (options.cost !== undefined || options.columns?.length || names.some((name) => /^costs?$/i.test(name))) return [];
  const broken = [...names.keys()].filter((index) => namesLength(names[index]) && !columns.fits(index, "cost"));
  for (const index of broken)
    options.warn?.(`${quoted(names[index])} is not read, since some lines have no number in it`);
  return broken;
}

/** The costs of a layer's lines and their further keys, from its columns or its geometry, and those of their parts. */
export class LineAmounts {
  readonly units: Units;
  private readonly whole: EdgeAmounts[];
  private readonly lengths: readonly number[];
  /** The lines' mean amounts per length, which the drops take. */
  private readonly rates: EdgeAmounts = { cost: 1 };
  private readonly isUniform: boolean;

  constructor(
    layer: Layer,
    private readonly ruler: Ruler,
    loads: Amounts | undefined,
    private readonly options: ReadInstanceOptions,
  ) {
    const { frame, distance, announce } = ruler;
    const measure = (metric?: Ruler["distance"]): number[] =>
      layer.features.map(({ lines }) => lines.reduce((sum, line) => sum + polylineLength(line, metric), 0));
    const lengths = measure(distance);
    const mapLength = () => (frame.kind === "plane" ? undefined : measure().reduce((a, b) => a + b));
    const geometry: Geometry = {
      kind: "lines",
      unit: frame.unit,
      isComplete: true,
      lengths: () => lengths,
      mapLength,
      announce,
    };
    const all = columnsOf(layer);
    const fixed = asksForNetwork(options) ? fixedCostColumn(all.names, options) : -1;
    const columns = { ...all, names: withoutNames(all.names, fixed, ...brokenLengths(all, options)) };
    const whole = lengths.map(() => ({ from: 0, to: 0, cost: 1 }));
    const find = (names: readonly string[], key: "length" | "capacity" | "resistance") =>
      plainMatch(names, key, options);
    const units = setEdgeAmounts(whole, { columns, geometry, loads, find }, options);
    // A catalogue's prices need lengths. Without sites none are added, since a demand would then pay them and not the costs.
    const lacksLengths =
      options.sites && asksForNetwork(options) && !isLength(units.cost) && !whole.some((edge) => "length" in edge);
    this.units = lacksLengths ? { ...units, length: frame.unit } : units;
    this.whole = whole.map(({ from: _from, to: _to, ...amounts }, line) => ({
      ...amounts,
      ...(lacksLengths && { length: lengths[line] }),
    }));
    this.lengths = lengths;
    this.isUniform = options.cost === "unit";
    if (fixed >= 0) this.setFixedCosts(all.read(fixed, "amount"));
    this.findRates();
  }

  private setFixedCosts({ values, unit }: Amounts): void {
    const per = isPricePerLength(unit) ? unit.split("/")[1] : undefined;
    const factor = per && (conversionFactor(this.ruler.frame.unit ?? "m", per) ?? 1);
    values.forEach((value, line) => {
      if (value !== undefined) this.whole[line].fixedCost = factor ? value * factor * this.lengths[line] : value;
    });
  }

  private findRates(): void {
    const { whole, lengths, units, ruler } = this;
    const total = lengths.reduce((a, b) => a + b);
    for (const key of ["cost", "length", "fixedCost"] as const) {
      if (whole.every((amounts) => amounts[key] === undefined)) continue;
      const unit = key === "fixedCost" ? undefined : units[key];
      const exact = isLength(unit) && ruler.frame.unit ? conversionFactor(ruler.frame.unit, unit) : undefined;
      this.rates[key] = exact ?? (whole.reduce((sum, amounts) => sum + (amounts[key] ?? 0), 0) / total || 0);
    }
  }

  /** A part of a line. One that is the whole line keeps the stated amounts, though snapping may have moved its ends. */
  ofPart(line: number, length: number, isWhole: boolean): EdgeAmounts {
    const [own, total] = [{ ...this.whole[line] }, this.lengths[line]];
    for (const key of SHARED_KEYS) {
      const amount = own[key];
      if (amount === undefined || total === 0 || (key === "cost" && this.isUniform)) continue;
      own[key] = amount === total ? length : isWhole ? amount : (amount * length) / total;
    }
    return own;
  }

  ofDrop(length: number): EdgeAmounts {
    const amounts = Object.fromEntries(Object.entries(this.rates).map(([key, rate]) => [key, rate * length]));
    return { ...amounts, cost: this.isUniform ? 1 : amounts.cost };
  }

  /** Says what a drop costs, unless that is just its length. */
  announceDrops(): void {
    const { rates, units, ruler, options } = this;
    const per = ruler.frame.unit ?? "unit of length";
    const prices = [
      ...(this.isUniform || isLength(units.cost) || rates.cost === 1 ? [] : [["cost", rates.cost] as const]),
      ...(rates.fixedCost === undefined ? [] : [["fixed cost", rates.fixedCost] as const]),
    ];
    for (const [what, rate] of prices) {
      options.warn?.(`a drop takes the lines' mean ${what}, which is ${Number(rate.toPrecision(4))} per ${per}`);
    }
  }
}
