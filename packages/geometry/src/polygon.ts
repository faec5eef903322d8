import { isOnSegment, side } from "./orientation.js";
import type { Point, Polyline } from "./polyline.js";

/** The outer ring, and then those of the holes. A ring's last point may repeat its first. */
export type Polygon = readonly Polyline[];

export interface Box {
  readonly low: Point;
  readonly high: Point;
}

export function boxAround(points: Iterable<Point>): Box {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    left = Math.min(left, x);
    bottom = Math.min(bottom, y);
    right = Math.max(right, x);
    top = Math.max(top, y);
  }
  return { low: [left, bottom], high: [right, top] };
}

/** Twice the area, positive if the ring runs anticlockwise, and six times its moments about `origin`. */
function moments(ring: Polyline, origin: Point): [area: number, x: number, y: number] {
  let [area, x, y] = [0, 0, 0];
  for (let i = 0, last = ring.length - 1; i < ring.length; last = i++) {
    const ax = ring[last][0] - origin[0];
    const ay = ring[last][1] - origin[1];
    const bx = ring[i][0] - origin[0];
    const by = ring[i][1] - origin[1];
    const cross = ax * by - bx * ay;
    area += cross;
    x += (ax + bx) * cross;
    y += (ay + by) * cross;
  }
  return [area, x, y];
}

export const isClockwise = (ring: Polyline): boolean => moments(ring, ring[0])[0] < 0;

/** The centre of area, whichever way the rings run; without any area, the middle of the box. */
export function centroid(polygons: readonly Polygon[]): Point {
  const origin = polygons[0][0][0];
  let [area, x, y] = [0, 0, 0];
  for (const polygon of polygons) {
    polygon.forEach((ring, place) => {
      const own = moments(ring, origin);
      const sign = (place === 0 ? 1 : -1) * Math.sign(own[0]);
      area += sign * own[0];
      x += sign * own[1];
      y += sign * own[2];
    });
  }
  if (area > 0) return [origin[0] + x / (3 * area), origin[1] + y / (3 * area)];
  const { low, high } = boxAround(polygons.flat(2));
  return [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
}

/** Exactly whether the point lies on a ring, or inside an odd number of them. */
export function polygonContains(rings: Polygon, point: Point): boolean {
  let inside = false;
  for (const ring of rings) {
    for (let i = 0, last = ring.length - 1; i < ring.length; last = i++) {
      const a = ring[last];
      const b = ring[i];
      if (isOnSegment(point, a, b)) return true;
      const rises = b[1] > point[1];
      if (a[1] > point[1] !== rises && side(a, b, point) > 0 === rises) inside = !inside;
    }
  }
  return inside;
}
