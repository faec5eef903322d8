import { isOnSegment, side, sideOfBend } from "./orientation.js";
import { type Point, type Polyline, samePoint } from "./polyline.js";

/** Exactly whether the segments from `a` to `b` and from `c` to `d` meet in a single point that is inside both. */
export function segmentsCross(a: Point, b: Point, c: Point, d: Point): boolean {
  return side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
}

/** The first point of the line from `index` on, in steps of `step`, that is not `point`. */
function nextOther(line: Polyline, index: number, step: number, point: Point): Point | undefined {
  let i = index;
  while (i >= 0 && i < line.length && samePoint(line[i], point)) i += step;
  return line[i];
}

/** Whether `other` passes from one side of `line` to the other exactly at one of that line's inner vertices. */
function crossesAtVertex(line: Polyline, other: Polyline): boolean {
  for (let i = 1; i < line.length - 1; i++) {
    const apex = line[i];
    for (let j = 1; j < other.length; j++) {
      if (!isOnSegment(apex, other[j - 1], other[j])) continue;
      const [before, after] = [nextOther(line, i, -1, apex), nextOther(line, i, 1, apex)];
      const [from, to] = [nextOther(other, j - 1, -1, apex), nextOther(other, j, 1, apex)];
      if (!before || !after || !from || !to) continue;
      if (sideOfBend(before, apex, after, from) * sideOfBend(before, apex, after, to) < 0) return true;
    }
  }
  return false;
}

/**
 * Exactly whether one line passes from one side of the other to its other side at a point inside both, which may be a
 * bend of either. Lines that touch, that end on each other or that run along each other do not cross there.
 */
export function polylinesCross(a: Polyline, b: Polyline): boolean {
  for (let i = 1; i < a.length; i++) {
    for (let j = 1; j < b.length; j++) if (segmentsCross(a[i - 1], a[i], b[j - 1], b[j])) return true;
  }
  return crossesAtVertex(a, b) || crossesAtVertex(b, a);
}
