import { InputError } from "@tree-admm/core";
import { difference, type Geom } from "polyclip-ts";
import { segmentsCross } from "../crossing.js";
import { isOnSegment, side, sideOfBend } from "../orientation.js";
import { boxAround, type Polygon, polygonContains } from "../polygon.js";
import { between, distance, nearestFraction, type Point, type Polyline, samePoint } from "../polyline.js";
import { type Segment, SegmentIndex } from "../segment-index.js";

/** A vertex of the outline, with its neighbours. The free side is on the left. */
export interface Corner {
  readonly before: Point;
  readonly at: Point;
  readonly after: Point;
}

export interface Areas {
  /** Ways stay inside these, if there are any. */
  readonly border?: readonly Polygon[];
  /** Ways stay outside these. */
  readonly obstacles?: readonly Polygon[];
}

/** A border that hinders no way between the points. */
function frameAround(points: readonly Point[]): Polygon {
  const { low, high } = boxAround(points);
  const margin = distance(low, high) || 1;
  const [left, bottom, right, top] = [low[0] - margin, low[1] - margin, high[0] + margin, high[1] + margin];
  return [
    [
      [left, bottom],
      [right, bottom],
      [right, top],
      [left, top],
    ],
  ];
}

/** The rings of what is inside the border and outside the obstacles, each with that on its left. */
function outline(border: readonly Polygon[], obstacles: readonly Polygon[]): Polyline[] {
  try {
    return difference(border as Geom, ...(obstacles as Geom[])).flat();
  } catch {
    throw new InputError("the polygons cannot be combined; mend those whose rings touch or cross themselves");
  }
}

/** Where a way may run. The outline belongs to it, but no gap without width does. */
export class FreeSpace {
  readonly corners: readonly Corner[];
  private readonly rings: readonly Polyline[];
  /** From each corner to the next. */
  private readonly sides: readonly Segment[];
  private readonly index: SegmentIndex;

  /** Without a border, it reaches well beyond the obstacles and the `points`. */
  constructor({ border = [], obstacles = [] }: Areas, points: readonly Point[]) {
    this.rings = outline(border.length > 0 ? border : [frameAround([...points, ...obstacles.flat(2)])], obstacles);
    this.corners = this.rings.flatMap((ring) =>
      ring.slice(1).map((after, i) => ({ before: ring[i === 0 ? ring.length - 2 : i - 1], at: ring[i], after })),
    );
    this.sides = this.corners.map(({ at, after }) => [at, after]);
    this.index = new SegmentIndex(this.sides);
  }

  contains(point: Point): boolean {
    return polygonContains(this.rings, point);
  }

  /** Exactly whether the straight way between two free points is free. */
  isClear(a: Point, b: Point): boolean {
    if (samePoint(a, b)) return true;
    return !this.index.around(a, b).some((corner) => blocks(this.corners[corner], a, b));
  }

  /** The point itself if it is free, or else a free one within about `tolerance` of it, if there is one. */
  entry(point: Point, tolerance: number): Point | undefined {
    if (this.contains(point)) return point;
    for (const { segment } of this.index.within(point, tolerance)) {
      const [a, b] = this.sides[segment];
      const t = nearestFraction(point, a, b);
      if (t === 0 || t === 1) return t === 0 ? a : b;
      // The foot itself may be rounded to the wrong side.
      const [x, y] = between(a, b, t);
      const step = (1e-3 * tolerance) / distance(a, b);
      const inside: Point = [x - step * (b[1] - a[1]), y + step * (b[0] - a[0])];
      if (this.contains(inside)) return inside;
    }
    return undefined;
  }
}

/** Whether the way from `a` to `b` leaves the free side at this corner, or on the side that starts there. */
function blocks({ before, at, after }: Corner, a: Point, b: Point): boolean {
  if (segmentsCross(a, b, at, after)) return true;
  const leavesAtCorner = (end: Point): boolean => !samePoint(end, at) && sideOfBend(before, at, after, end) < 0;
  if (isOnSegment(at, a, b)) return leavesAtCorner(a) || leavesAtCorner(b);
  const leavesSide = (start: Point, end: Point): boolean =>
    isOnSegment(start, at, after) && !samePoint(start, after) && side(at, after, end) < 0;
  return leavesSide(a, b) || leavesSide(b, a);
}
