import { InputError, type Source } from "@tree-admm/core";
import type { Point } from "@tree-admm/geometry";
import type { Frame } from "../graph/coordinates.js";
import type { ReadInstanceOptions } from "../options.js";
import type { Feature, Layer } from "./layers/layer.js";

const MOST_LISTED = 5;

/** The first few of many things, which may hold commas. */
export function firstFew<Item>(items: readonly Item[], describe: (item: Item) => string): string {
  const shown = items.slice(0, MOST_LISTED).map(describe).join("; ");
  return items.length > MOST_LISTED ? `${shown}; and ${items.length - MOST_LISTED} more` : shown;
}

export const placesOf = (layer: Layer, features: readonly Feature[]): string =>
  firstFew(features, (feature) => layer.placeOf(feature));

/** x and y, as a GIS takes them to go there. */
export const coordinatesOf = (point: Point, { kind }: Frame): string =>
  `(${point.map((value) => Number(value.toFixed(kind === "degrees" ? 6 : 2))).join(", ")})`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

/** Has the warnings and errors about a further file name it and its flag. */
export async function inSideFile<Value>(
  flag: string,
  { name }: Source,
  options: ReadInstanceOptions,
  work: (options: ReadInstanceOptions) => Value,
): Promise<Awaited<Value>> {
  const label = `--${flag} ${name}`.trim();
  try {
    return await work({ ...options, warn: (message) => options.warn?.(`${label}: ${message}`) });
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, label) : error;
  }
}
