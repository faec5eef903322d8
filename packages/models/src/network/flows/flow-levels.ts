/** Where every load is a multiple of one unit, a flow takes only the values 0, unit, …, most · unit. */
export interface FlowLevels {
  readonly unit: number;
  readonly most: number;
}

const MOST_LEVELS = 256;
/** A load counts as a multiple within this share, which is far inside what a capacity tolerates. */
const ROUNDING = 1e-14;

/** Null unless there are few levels up to `largest`, the most that any edge can carry. */
export function flowLevelsOf(loads: Float64Array, largest: number): FlowLevels | null {
  const least = loads.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), Infinity);
  for (let parts = 1; least < Infinity && (largest * parts) / least <= MOST_LEVELS && parts <= MOST_LEVELS; parts++) {
    const unit = least / parts;
    if (loads.every((load) => Math.abs(load - Math.round(load / unit) * unit) <= ROUNDING * load))
      return { unit, most: Math.floor(largest / unit) };
  }
  return null;
}
