import type { RadialInstance } from "@tree-admm/models/radial";
import { stated } from "../optional.js";
import type { Bus } from "./buses.js";
import type { Element } from "./tables.js";

/** A branch's electrical values, per unit. */
export type PiModel = Pick<RadialInstance["branches"][number], "r" | "x" | "g" | "b" | "tap" | "shift" | "iMax">;

export interface Base {
  readonly mva: number;
  readonly hertz: number;
}

const DEGREES_PER_RADIAN = 180 / Math.PI;
/** The ratio r / x that pandapower gives to the impedance of a switch. */
const SWITCH_R_TO_X = 2;

const perUnitCurrent = (kiloamperes: number, bus: Bus, base: Base) =>
  (kiloamperes * Math.sqrt(3) * bus.kilovolts) / base.mva;

/** How many times its own rating an element may carry. */
function ratingFactor(element: Element): number {
  const allowed = element.number("max_loading_percent", 0) || 100;
  return (element.number("df", 1) * element.positive("parallel", 1) * allowed) / 100;
}

export function lineModel(line: Element, from: Bus, _to: Bus, base: Base): PiModel {
  const ohms = from.kilovolts ** 2 / base.mva;
  const series = line.number("length_km") / line.positive("parallel", 1) / ohms;
  const shunt = line.number("length_km") * line.positive("parallel", 1) * ohms;
  const r = series * line.number("r_ohm_per_km");
  if (r < 0) line.fail("its resistance is below 0");
  return {
    r,
    x: series * line.number("x_ohm_per_km"),
    ...stated({
      g: shunt * 1e-6 * line.number("g_us_per_km", 0),
      b: shunt * 1e-9 * line.number("c_nf_per_km", 0) * 2 * Math.PI * base.hertz,
      iMax: perUnitCurrent(line.number("max_i_ka", 0) * ratingFactor(line), from, base),
    }),
  };
}

export function switchModel(element: Element, from: Bus, _to: Bus, base: Base): PiModel {
  const x = (element.number("z_ohm", 0) * base.mva) / from.kilovolts ** 2 / Math.hypot(1, SWITCH_R_TO_X);
  return { r: SWITCH_R_TO_X * x, x, ...stated({ iMax: perUnitCurrent(element.number("in_ka", 0), from, base) }) };
}

/** The windings' voltages and the phase shift at the present tap position. */
function tappedWindings(trafo: Element): { hv: number; lv: number; shift: number } {
  const windings = {
    hv: trafo.positive("vn_hv_kv"),
    lv: trafo.positive("vn_lv_kv"),
    shift: trafo.number("shift_degree", 0),
  };
  const older = trafo.flag("tap_phase_shifter", false) ? "Ideal" : "Ratio";
  const changer = trafo.hasColumn("tap_changer_type") ? trafo.text("tap_changer_type") : older;
  const side = trafo.text("tap_side");
  const placed = trafo.cell("tap_pos") !== undefined && trafo.cell("tap_neutral") !== undefined;
  if (!changer || !placed || (side !== "hv" && side !== "lv")) return windings;
  const steps = trafo.number("tap_pos") - trafo.number("tap_neutral");
  const rise = (steps * trafo.number("tap_step_percent", 0)) / 100;
  const degrees = trafo.number("tap_step_degree", 0);
  const direction = side === "hv" ? 1 : -1;
  if (changer === "Ideal") {
    windings.shift += direction * (degrees ? steps * degrees : 2 * Math.asin(rise / 2) * DEGREES_PER_RADIAN);
  } else if (changer === "Ratio" || changer === "Symmetrical") {
    const along = 1 + rise * Math.cos(degrees / DEGREES_PER_RADIAN);
    const across = rise * Math.sin(degrees / DEGREES_PER_RADIAN);
    windings[side] *= Math.hypot(along, across);
    windings.shift += direction * Math.atan2(across, along) * DEGREES_PER_RADIAN;
  } else trafo.refuse("tap_changer_type", "Ratio, Symmetrical or Ideal");
  return windings;
}

function requireCovered(trafo: Element): void {
  const uncovered = [
    ...["tap_dependency_table", "tap_dependent_impedance"].filter((column) => trafo.flag(column, false)),
    ...["leakage_resistance_ratio_hv", "leakage_reactance_ratio_hv"].filter(
      (column) => trafo.number(column, 0.5) !== 0.5,
    ),
    ...(trafo.number("tap2_pos", 0) === trafo.number("tap2_neutral", 0) || trafo.cell("tap2_pos") === undefined
      ? []
      : ["tap2_pos"]),
  ];
  if (uncovered.length > 0) trafo.fail(`the radial model does not cover its ${uncovered.join(", ")}`);
}

/** pandapower's T model, as the π model that behaves the same: z·k in series and y / k across, with k = 1 + zy/4. */
export function transformerModel(trafo: Element, from: Bus, to: Bus, base: Base): PiModel {
  requireCovered(trafo);
  const { hv, lv, shift } = tappedWindings(trafo);
  const rated = trafo.positive("sn_mva");
  const scale = (base.mva * (lv / to.kilovolts) ** 2) / rated / trafo.positive("parallel", 1);
  const r = (scale * trafo.number("vkr_percent")) / 100;
  const z = (scale * trafo.positive("vk_percent")) / 100;
  if (r < 0 || r > z) trafo.refuse("vkr_percent", "from 0 to vk_percent");
  const x = Math.sqrt(z ** 2 - r ** 2);
  const g = trafo.number("pfe_kw", 0) / 1e3 / rated / scale;
  const b = -Math.sqrt(Math.max(0, (trafo.number("i0_percent", 0) / 100 / scale) ** 2 - g ** 2));
  const kr = 1 + (r * g - x * b) / 4;
  const ki = (r * b + x * g) / 4;
  const k2 = kr ** 2 + ki ** 2;
  return {
    r: Math.max(0, r * kr - x * ki),
    x: r * ki + x * kr,
    tap: hv / lv / (from.kilovolts / to.kilovolts),
    ...stated({ g: (g * kr + b * ki) / k2, b: (b * kr - g * ki) / k2, shift }),
    ...stated({ iMax: (rated * ratingFactor(trafo) * to.kilovolts) / trafo.positive("vn_lv_kv") / base.mva }),
  };
}
