/** x and y. */
export type Point = readonly [x: number, y: number];

/** A line through these points in turn. */
export type Polyline = readonly Point[];

export const samePoint = (a: Point, b: Point): boolean => a[0] === b[0] && a[1] === b[1];

export const distance = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** The sum of the segments' lengths, by default in the plane. */
export function polylineLength(line: Polyline, measure: (a: Point, b: Point) => number = distance): number {
  let length = 0;
  for (let i = 1; i < line.length; i++) length += measure(line[i - 1], line[i]);
  return length;
}

/** Where the segment comes nearest to the point: 0 at `a`, 1 at `b`. */
export function nearestFraction(point: Point, a: Point, b: Point): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const along = (point[0] - a[0]) * dx + (point[1] - a[1]) * dy;
  return along <= 0 ? 0 : Math.min(1, along / (dx * dx + dy * dy));
}

export function distanceToSegment(point: Point, a: Point, b: Point): number {
  const t = nearestFraction(point, a, b);
  if (t === 1) return distance(point, b);
  // Differences first, since map coordinates are millions of times larger than the distances between them.
  return Math.sqrt((a[0] - point[0] + t * (b[0] - a[0])) ** 2 + (a[1] - point[1] + t * (b[1] - a[1])) ** 2);
}

/** The distance in the plane from the point to the nearest point of the line. */
export function distanceToPolyline(point: Point, line: Polyline): number {
  let least = distance(point, line[0]);
  for (let i = 1; i < line.length; i++) least = Math.min(least, distanceToSegment(point, line[i - 1], line[i]));
  return least;
}

/** The point at the fraction `t` of the way from `a` to `b`. */
export const between = (a: Point, b: Point, t: number): Point => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];

/** The point with each axis multiplied by its own factor. */
export const scaled = ([x, y]: Point, scale: Point): Point => [x * scale[0], y * scale[1]];
