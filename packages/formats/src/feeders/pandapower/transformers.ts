import { isRecord } from "../../text/json.js";
import { stated } from "../optional.js";
import type { NetBus } from "./buses.js";
import { type PiModel, ratingFactor } from "./impedances.js";
import type { NetSettings } from "./settings.js";
import { type Element, unpack } from "./tables.js";

export const WINDINGS = ["hv", "mv", "lv"] as const;
export type Winding = (typeof WINDINGS)[number];

/** What a tap changer does to the voltage of its side. */
interface Tap {
  readonly side: string;
  readonly ratio: number;
  readonly degrees: number;
}

/** A transformer with two windings. Its impedance is per unit of `mva`; `iron` says whether it has the iron losses. */
interface TwoWindings {
  readonly hv: number;
  readonly lv: number;
  readonly shift: number;
  readonly mva: number;
  readonly r: number;
  readonly x: number;
  readonly iron: boolean;
  readonly taps: readonly Tap[];
}

const DEGREES_PER_RADIAN = 180 / Math.PI;

/** The tap changer whose columns begin with `tap`, if there is one. */
function tapOf(trafo: Element, tap: "tap" | "tap2"): Tap[] {
  const older = trafo.flag(`${tap}_phase_shifter`, false) ? "Ideal" : "Ratio";
  const changer = trafo.hasColumn(`${tap}_changer_type`) ? trafo.text(`${tap}_changer_type`) : older;
  const side = trafo.text(`${tap}_side`);
  if (!changer || !side || trafo.cell(`${tap}_pos`) === undefined || trafo.cell(`${tap}_neutral`) === undefined)
    return [];
  const steps = trafo.number(`${tap}_pos`) - trafo.number(`${tap}_neutral`);
  const rise = (steps * trafo.number(`${tap}_step_percent`, 0)) / 100;
  const degrees = trafo.number(`${tap}_step_degree`, 0);
  if (changer === "Ideal")
    return [{ side, ratio: 1, degrees: degrees ? steps * degrees : 2 * Math.asin(rise / 2) * DEGREES_PER_RADIAN }];
  if (changer !== "Ratio" && changer !== "Symmetrical")
    trafo.refuse(`${tap}_changer_type`, "Ratio, Symmetrical or Ideal");
  const along = 1 + rise * Math.cos(degrees / DEGREES_PER_RADIAN);
  const across = rise * Math.sin(degrees / DEGREES_PER_RADIAN);
  return [{ side, ratio: Math.hypot(along, across), degrees: Math.atan2(across, along) * DEGREES_PER_RADIAN }];
}

/** A column's value, or that of its characteristic at the present tap. */
function atPresentTap(trafo: Element, column: string, { net, warn }: NetSettings): number {
  const link = `${column}_characteristic`;
  if (!trafo.flag("tap_dependent_impedance", false) || trafo.cell(link) === undefined) return trafo.number(column);
  const stored = net
    .elements("characteristic")
    .find(({ index }) => index === trafo.number(link))
    ?.cell("object");
  const curve = isRecord(stored) ? unpack(stored._object, "characteristic") : {};
  const [taps, values] = [curve.x_vals, curve.y_vals].map((given) => {
    const list = isRecord(given) ? given._object : given;
    const valid = Array.isArray(list) && list.length > 0 && list.every(Number.isFinite);
    return valid ? (list as number[]) : trafo.refuse(link, "the index of a characteristic with x_vals and y_vals");
  });
  const position = trafo.number("tap_pos");
  if (taps.includes(position)) return values[taps.indexOf(position)];
  warn(`${trafo.key}: ${column} is interpolated linearly between the points of its characteristic`);
  const above = taps.findIndex((tap) => tap > position);
  if (above <= 0) return values.at(above) as number;
  const share = (position - taps[above - 1]) / (taps[above] - taps[above - 1]);
  return values[above - 1] + share * (values[above] - values[above - 1]);
}

/** The short-circuit impedance in the columns vk…_percent and vkr…_percent, per unit. */
function shortCircuit(trafo: Element, infix: string, settings: NetSettings): { r: number; x: number } {
  const [z, r] = ["vk", "vkr"].map((name) => atPresentTap(trafo, `${name}${infix}_percent`, settings) / 100);
  if (!(z > 0)) trafo.refuse(`vk${infix}_percent`, "above 0");
  if (!(r >= 0 && r <= z)) trafo.refuse(`vkr${infix}_percent`, `from 0 to vk${infix}_percent`);
  return { r, x: Math.sqrt(z ** 2 - r ** 2) };
}

/** pandapower's T model, as the π model that behaves the same: z·k in series and y / k across, with k = 1 + zy/4. */
function piModel(trafo: Element, given: TwoWindings, from: NetBus, to: NetBus, settings: NetSettings): PiModel {
  const uncovered = [
    ...["tap_dependency_table"].filter((column) => trafo.flag(column, false)),
    ...["leakage_resistance_ratio_hv", "leakage_reactance_ratio_hv"].filter(
      (column) => trafo.number(column, 0.5) !== 0.5,
    ),
  ];
  if (uncovered.length > 0) trafo.fail(`the radial model does not cover its ${uncovered.join(", ")}`);
  const tapped = { hv: given.hv, lv: given.lv, shift: given.shift };
  for (const { side, ratio, degrees } of given.taps) {
    if (side !== "hv" && side !== "lv") continue;
    tapped[side] *= ratio;
    tapped.shift += side === "hv" ? degrees : -degrees;
  }
  const scale = (settings.mva * (tapped.lv / to.kilovolts) ** 2) / given.mva / trafo.positive("parallel", 1);
  const [r, x] = [scale * given.r, scale * given.x];
  const g = given.iron ? trafo.number("pfe_kw", 0) / 1e3 / given.mva / scale : 0;
  const b = given.iron ? -Math.sqrt(Math.max(0, (trafo.number("i0_percent", 0) / 100 / scale) ** 2 - g ** 2)) : 0;
  const kr = settings.piModel ? 1 : 1 + (r * g - x * b) / 4;
  const ki = settings.piModel ? 0 : (r * b + x * g) / 4;
  const k2 = kr ** 2 + ki ** 2;
  const rating = (given.mva * ratingFactor(trafo)) / settings.mva;
  // Each winding's rated current follows from its own rated voltage, whatever the tap.
  const currents = { iMax: (rating * to.kilovolts) / given.lv, iMaxFrom: (rating * from.kilovolts) / given.hv };
  return {
    r: r * kr - x * ki,
    x: r * ki + x * kr,
    tap: tapped.hv / tapped.lv / (from.kilovolts / to.kilovolts),
    ...stated({ g: (g * kr + b * ki) / k2, b: (b * kr - g * ki) / k2, shift: tapped.shift }),
    ...stated(settings.ratedByPower ? { sMax: rating } : currents),
  };
}

export function transformerModel(trafo: Element, from: NetBus, to: NetBus, settings: NetSettings): PiModel {
  const windings = {
    hv: trafo.positive("vn_hv_kv"),
    lv: trafo.positive("vn_lv_kv"),
    shift: trafo.number("shift_degree", 0),
    mva: trafo.positive("sn_mva"),
    ...shortCircuit(trafo, "", settings),
    iron: true,
    taps: [...tapOf(trafo, "tap"), ...tapOf(trafo, "tap2")],
  };
  const model = piModel(trafo, windings, from, to, settings);
  return { ...model, r: Math.max(0, model.r) };
}

/**
 * One arm of a three-winding transformer's star: from the hv bus to the star point, or from there to another bus. The
 * file has the impedances between hv and mv, mv and lv, and lv and hv, each for the smaller rating of the two.
 */
export function windingModel(
  trafo: Element,
  winding: Winding,
  from: NetBus,
  to: NetBus,
  settings: NetSettings,
): PiModel {
  const mva = WINDINGS.map((side) => trafo.positive(`sn_${side}_mva`));
  const own = WINDINGS.indexOf(winding);
  const pairs = WINDINGS.map((side) => shortCircuit(trafo, `_${side}`, settings));
  // Half of the two pairs that hold this winding, less the pair that does not.
  const arm = (part: "r" | "x") =>
    pairs.reduce((sum, pair, i) => {
      const half = (pair[part] * mva[own]) / Math.min(mva[i], mva[(i + 1) % 3]) / 2;
      return i === (own + 1) % 3 ? sum - half : sum + half;
    }, 0);
  const [terminal, star] = winding === "hv" ? ["hv", "lv"] : ["lv", "hv"];
  const atStar = trafo.flag("tap_at_star_point", false);
  const ironSide = trafo.text("loss_side") ?? settings.ironLossSide;
  if (ironSide === "star" && winding === "hv") settings.warn(`${trafo.key}: its iron losses are put on the hv winding`);
  const taps = tapOf(trafo, "tap").filter(({ side }) => side === winding);
  if (atStar && trafo.cell("tap_step_degree") === undefined && taps.some(({ ratio }) => ratio !== 1))
    settings.warn(
      `${trafo.key}: its tap at the star point has no tap_step_degree; it is applied at 0°, whereas pandapower may ignore it`,
    );
  const windings = {
    hv: trafo.positive("vn_hv_kv"),
    lv: trafo.positive(`vn_${winding}_kv`),
    shift: winding === "hv" ? 0 : trafo.number(`shift_${winding}_degree`, 0),
    mva: mva[own],
    r: arm("r"),
    x: arm("x"),
    iron: winding === (ironSide === "mv" || ironSide === "lv" ? ironSide : "hv"),
    taps: taps.map(({ ratio, degrees }) =>
      atStar ? { side: star, ratio: 1 / ratio, degrees: -degrees } : { side: terminal, ratio, degrees },
    ),
  };
  const model = piModel(trafo, windings, from, to, settings);
  const { iMax, iMaxFrom, tap = 1 } = model;
  // Only the terminal is rated, so the star end gets the current that goes with that.
  return iMax && iMaxFrom
    ? { ...model, ...(winding === "hv" ? { iMax: iMaxFrom * tap } : { iMaxFrom: iMax / tap }) }
    : model;
}
