import type { ReadInstanceOptions } from "../options.js";
import { candidateNames, type Role } from "./names.js";

/** What an edge may have beside its cost in the `network` model. */
export const EDGE_KEYS = ["length", "capacity", "resistance"] as const;

/**
 * Whether loads, demands and the edges' further keys are to be read. The `hop` model has none of them and passes such
 * columns over, so they are read only on request: by the model's name, by sites or supplies, or by naming such a column.
 */
export function asksForNetwork({ model, columns = {}, sites, supplies }: ReadInstanceOptions): boolean {
  if (model !== undefined) return model === "network";
  return Boolean(sites || supplies || columns.load || columns.demand || columns.length || columns.capacity);
}

/** The index of the attribute that plainly holds this key, or −1. A lone letter is as likely to be a colour. */
export function plainMatch(names: readonly string[], key: Role, options: ReadInstanceOptions): number {
  const matches = candidateNames(names, key, options);
  return (
    matches.find(({ index, doubtful }) => !doubtful && (names[index].length > 1 || options.columns?.[key]))?.index ?? -1
  );
}
