import { InputError, type NodeId } from "@tree-admm/core";
import { groundDistance } from "@tree-admm/geometry";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import type { Frame } from "./coordinates.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Position extends Point {
  readonly node: NodeId;
}

export const isOnEarth = ({ x, y }: Point): boolean => Math.abs(y) <= 90 && Math.abs(x) <= 360;

/** The distance on the ground, in the frame's unit. Refuses positions that cannot be degrees. */
export function metricOf(positions: readonly Position[], { kind }: Frame): (a: Point, b: Point) => number {
  const distance = groundDistance(kind);
  const stray = kind === "degrees" ? positions.find((position) => !isOnEarth(position)) : undefined;
  if (!stray) return (a, b) => distance([a.x, a.y], [b.x, b.y]);
  const where = `latitude ${stray.y}, longitude ${stray.x}`;
  throw new InputError(
    `node ${quoted(stray.node)} is not on Earth at ${where}; are the two swapped? If they are not degrees, give --coordinates plane`,
  );
}

/** Tells the user that the costs are distances, measured between the nodes or along the lines. */
export function announceDistances(
  positions: readonly Position[],
  { kind, unit, objection }: Frame,
  measured: "nodes" | "lines",
  { coordinates, warn }: Pick<ReadInstanceOptions, "coordinates" | "warn">,
): void {
  if (objection) throw objection;
  const mayBeDegrees =
    unit === undefined &&
    coordinates === undefined &&
    positions.every(isOnEarth) &&
    positions.some(({ x, y }) => !Number.isInteger(x + y) && Math.max(Math.abs(x), Math.abs(y)) > 1);
  const advice = mayBeDegrees ? "; if x and y are longitude and latitude, give --coordinates degrees" : "";
  const inUnit = unit ? ` in ${unit}` : "";
  const line = kind === "plane" ? "straight-line" : "great-circle";
  const what = measured === "lines" ? `the lines' lengths${inUnit}` : `${line} distances${inUnit} between the nodes`;
  warn?.(`the costs are ${what}${kind === "web-mercator" ? ", corrected for Web Mercator's stretch" : advice}`);
}
