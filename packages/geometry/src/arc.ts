import type { Point } from "./polyline.js";

/** With chords of 4° a circle comes out 0.02% short. */
const LARGEST_STEP = Math.PI / 45;

/** Points along the circle from `start` by way of `middle` to `end`, without the first. Equal ends make a full circle. */
export function pointsOfArc(start: Point, middle: Point, end: Point): Point[] {
  const [bx, by, cx, cy] = [middle[0] - start[0], middle[1] - start[1], end[0] - start[0], end[1] - start[1]];
  const [b2, c2] = [bx * bx + by * by, cx * cx + cy * cy];
  const turn = 2 * (bx * cy - by * cx);
  if (c2 > 0 && Math.abs(turn) <= 1e-9 * (b2 + c2)) return [middle, end];
  // The centre, seen from the start.
  const [x, y] = c2 === 0 ? [bx / 2, by / 2] : [(cy * b2 - by * c2) / turn, (bx * c2 - cx * b2) / turn];
  const [radius, first] = [Math.hypot(x, y), Math.atan2(-y, -x)];
  const sense = turn < 0 ? -1 : 1;
  const sweep = (sense * (Math.atan2(cy - y, cx - x) - first) + 2 * Math.PI) % (2 * Math.PI) || 2 * Math.PI;
  const steps = Math.ceil(sweep / LARGEST_STEP);
  const inner = Array.from({ length: steps - 1 }, (_, i): Point => {
    const angle = first + (sense * sweep * (i + 1)) / steps;
    return [start[0] + x + radius * Math.cos(angle), start[1] + y + radius * Math.sin(angle)];
  });
  return [...inner, end];
}
