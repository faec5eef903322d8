import { orient2d } from "robust-predicates";
import type { Point } from "./polyline.js";

/** Exactly: 1 if `c` lies to the left of the line from `a` to `b`, −1 if to its right, and 0 if on it. */
export function side(a: Point, b: Point, c: Point): number {
  // The library's y axis points down.
  const area = orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);
  return area < 0 ? 1 : area > 0 ? -1 : 0;
}

const isBetween = (value: number, a: number, b: number): boolean =>
  a <= b ? a <= value && value <= b : b <= value && value <= a;

/** Whether the point lies exactly on the segment, ends included. */
export const isOnSegment = (point: Point, a: Point, b: Point): boolean =>
  isBetween(point[0], a[0], b[0]) && isBetween(point[1], a[1], b[1]) && side(a, b, point) === 0;

/** Whether the rays from `apex` through `a` and through `b` are the same. */
const isSameRay = (apex: Point, a: Point, b: Point): boolean => isOnSegment(a, apex, b) || isOnSegment(b, apex, a);

/** On which side of the bend `before`, `apex`, `after` the ray from `apex` to `point` leaves; 0 if along it. */
export function sideOfBend(before: Point, apex: Point, after: Point, point: Point): number {
  if (isSameRay(apex, before, point) || isSameRay(apex, after, point)) return 0;
  const leftOfFirst = side(before, apex, point) > 0;
  const leftOfSecond = side(apex, after, point) > 0;
  const isLeft = side(before, apex, after) >= 0 ? leftOfFirst && leftOfSecond : leftOfFirst || leftOfSecond;
  return isLeft ? 1 : -1;
}
