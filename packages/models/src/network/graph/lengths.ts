import { InputError } from "@tree-admm/core";
import type { BaseInstance } from "../schema.js";

/** Sums of costs must stay finite. */
export const LARGEST_COST = 1e150;

/** Each edge's length, which by default is its cost. `demand` is the most by which one gets multiplied. */
export function lengthsOf(edges: BaseInstance["edges"], demand = 1): Float64Array {
  return Float64Array.from(edges, ({ length, cost }, e) => {
    const place = `edges[${e}].length`;
    if ((length ?? cost) < 0) throw new InputError("is missing, and a negative cost cannot stand for it", place);
    if ((length ?? cost) * demand <= LARGEST_COST) return length ?? cost;
    throw new InputError(`${demand === 1 ? "" : "times the demands "}is too large to compute; check the units`, place);
  });
}
