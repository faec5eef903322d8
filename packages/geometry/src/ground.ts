import type { CrsFacts } from "./crs.js";
import type { Point } from "./polyline.js";

/** The mean radius. */
const EARTH_RADIUS_KM = 6371.0088;
const WEB_MERCATOR_RADIUS = 6_378_137;
const RADIANS = Math.PI / 180;

function greatCircle(a: Point, b: Point): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const h = haversine(a[1] - b[1]) + Math.cos(a[1] * RADIANS) * Math.cos(b[1] * RADIANS) * haversine(a[0] - b[0]);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(h, 1)));
}

/** `Math.hypot` is far slower, and is needed only where the squares would overflow or vanish. */
function straightLine(a: Point, b: Point): number {
  const square = (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
  return square > 1e-280 && square < Infinity ? Math.sqrt(square) : Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** Longitude and latitude. The projection stretches lengths by 1 / cos(latitude). */
export const fromWebMercator = ([x, y]: Point): Point => [
  x / WEB_MERCATOR_RADIUS / RADIANS,
  Math.atan(Math.sinh(y / WEB_MERCATOR_RADIUS)) / RADIANS,
];

/** The distance on the ground: in km between degrees, in m in Web Mercator, and in a plane in its own unit. */
export function groundDistance(kind: CrsFacts["kind"]): (a: Point, b: Point) => number {
  if (kind === "web-mercator") return (a, b) => 1e3 * greatCircle(fromWebMercator(a), fromWebMercator(b));
  return kind === "degrees" ? greatCircle : straightLine;
}

/** The lengths on the ground of a unit of x and of y near this point, in the unit of `groundDistance`. */
export function groundScale(kind: CrsFacts["kind"], [x, y]: Point): Point {
  if (kind === "plane") return [1, 1];
  const step = kind === "degrees" ? 1e-3 : 1;
  const measure = groundDistance(kind);
  return [measure([x, y], [x + step, y]) / step, measure([x, y], [x, y + step]) / step];
}
