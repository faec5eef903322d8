import { InputError, type NodeId } from "@tree-admm/core";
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

/** The mean radius. */
const EARTH_RADIUS_KM = 6371.0088;
const WEB_MERCATOR_RADIUS = 6_378_137;
const RADIANS = Math.PI / 180;

function greatCircle(a: Point, b: Point): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const h = haversine(a.y - b.y) + Math.cos(a.y * RADIANS) * Math.cos(b.y * RADIANS) * haversine(a.x - b.x);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(h, 1)));
}

/** `Math.hypot` is far slower, and is needed only where the squares would overflow or vanish. */
function straightLine(a: Point, b: Point): number {
  const square = (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
  return square > 1e-280 && square < Infinity ? Math.sqrt(square) : Math.hypot(a.x - b.x, a.y - b.y);
}

export const isOnEarth = ({ x, y }: Point): boolean => Math.abs(y) <= 90 && Math.abs(x) <= 360;

/** Longitude and latitude. The projection stretches lengths by 1 / cos(latitude). */
export const fromWebMercator = ({ x, y }: Point): Point => ({
  x: x / WEB_MERCATOR_RADIUS / RADIANS,
  y: Math.atan(Math.sinh(y / WEB_MERCATOR_RADIUS)) / RADIANS,
});

/** The distance on the ground, in the frame's unit. Refuses positions that cannot be degrees. */
export function metricOf(positions: readonly Position[], { kind }: Frame): (a: Point, b: Point) => number {
  if (kind === "plane") return straightLine;
  if (kind === "web-mercator") return (a, b) => 1e3 * greatCircle(fromWebMercator(a), fromWebMercator(b));
  const stray = positions.find((position) => !isOnEarth(position));
  if (!stray) return greatCircle;
  const where = `latitude ${stray.y}, longitude ${stray.x}`;
  throw new InputError(
    `node ${quoted(stray.node)} is not on Earth at ${where}; are the two swapped? If they are not degrees, give --coordinates plane`,
  );
}

/** Tells the user that the costs are distances, measured between the nodes or along the lines. */
export function announceDistances(
  positions: readonly Position[],
  { kind, unit }: Frame,
  measured: "nodes" | "lines",
  { coordinates, warn }: Pick<ReadInstanceOptions, "coordinates" | "warn">,
): void {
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
