import type { RadialInstance } from "@tree-admm/models/radial";
import { stated } from "../optional.js";
import type { NetBus } from "./buses.js";
import type { NetSettings } from "./settings.js";
import type { Element } from "./tables.js";

/** A branch's electrical values, per unit. */
export type PiModel = Omit<RadialInstance["branches"][number], "from" | "to">;

export const perUnitCurrent = (kiloamperes: number, bus: NetBus, { mva }: NetSettings) =>
  (kiloamperes * Math.sqrt(3) * bus.kilovolts) / mva;

/** How many times its own rating an element may carry. */
export function ratingFactor(element: Element): number {
  return (element.number("df", 1) * element.positive("parallel", 1) * allowedPercent(element)) / 100;
}

const allowedPercent = (element: Element): number => element.number("max_loading_percent", 0) || 100;

/** The ratings of a model at the element's `max_loading_percent_nminus1`, if it has one that differs. */
export function emergencyRatings(
  element: Element,
  { iMax = 0, iMaxFrom = 0, sMax = 0 }: PiModel,
): PiModel["emergency"] {
  const column = "max_loading_percent_nminus1";
  const factor = element.number(column, 0) / allowedPercent(element);
  if (factor < 0) element.refuse(column, "above 0");
  if (factor === 0 || factor === 1 || iMax + sMax === 0) return undefined;
  return stated({ iMax: factor * iMax, iMaxFrom: factor * iMaxFrom, sMax: factor * sMax });
}

export function lineModel(line: Element, from: NetBus, _to: NetBus, settings: NetSettings): PiModel {
  const ohms = from.kilovolts ** 2 / settings.mva;
  const length = line.number("length_km");
  const series = length / line.positive("parallel", 1) / ohms;
  const shunt = length * line.positive("parallel", 1) * ohms;
  // The resistance is given at 20 °C.
  const warming = settings.lineTemperature
    ? line.number("alpha", 0.004) * (line.number("temperature_degree_celsius", 20) - 20)
    : 0;
  const r = series * line.number("r_ohm_per_km") * (1 + warming);
  if (r < 0) line.fail("its resistance is below 0");
  return {
    r,
    x: series * line.number("x_ohm_per_km"),
    ...stated({
      g: shunt * 1e-6 * line.number("g_us_per_km", 0),
      b: shunt * 1e-9 * line.number("c_nf_per_km", 0) * 2 * Math.PI * settings.hertz,
      iMax: perUnitCurrent(line.number("max_i_ka", 0) * ratingFactor(line), from, settings),
      length: Math.abs(length),
    }),
  };
}

export function switchModel(element: Element, from: NetBus, _to: NetBus, { mva, switchRToX }: NetSettings): PiModel {
  const x = (element.number("z_ohm", 0) * mva) / from.kilovolts ** 2 / Math.hypot(1, switchRToX);
  return { r: switchRToX * x, x };
}

/** Its values are per unit of its own sn_mva, for each direction and each end. */
export function impedanceModel(element: Element, _from: NetBus, _to: NetBus, { mva }: NetSettings): PiModel {
  const scale = mva / element.positive("sn_mva");
  const symmetric = (one: string, other: string, fallback?: number) => {
    const value = element.number(one, fallback);
    return element.number(other, value) === value
      ? value
      : element.fail(`the radial model needs ${one} and ${other} to be equal`);
  };
  const r = scale * symmetric("rft_pu", "rtf_pu");
  if (r < 0) element.refuse("rft_pu", "at least 0");
  const [g, b] = [symmetric("gf_pu", "gt_pu", 0), symmetric("bf_pu", "bt_pu", 0)].map((half) => (2 * half) / scale);
  return { r, x: scale * symmetric("xft_pu", "xtf_pu"), ...stated({ g, b }) };
}

/** The impedance between an extended ward's bus and its internal voltage source. */
export function wardModel(ward: Element, from: NetBus, _to: NetBus, { mva }: NetSettings): PiModel {
  const ohms = from.kilovolts ** 2 / mva;
  return { r: ward.number("r_ohm") / ohms, x: ward.number("x_ohm") / ohms };
}
