import type { Frame } from "../../protocol.js";

export type Picked = { readonly node: number } | { readonly row: number };

interface ScreenPoint {
  readonly x: number;
  readonly y: number;
}

/** A curved edge is followed in this many straight pieces. */
const PIECES = 8;

function distanceToSegment({ x, y }: ScreenPoint, a: ScreenPoint, b: ScreenPoint): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = Math.min(1, Math.max(0, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(a.x + share * dx - x, a.y + share * dy - y);
}

/** The path is a polyline, or a quadratic Bézier curve with one control point. */
function distanceToPath(point: ScreenPoint, path: string): number {
  const points = Array.from(path.matchAll(/([\d.-]+) ([\d.-]+)/g), ([, x, y]) => ({ x: Number(x), y: Number(y) }));
  if (!path.includes("Q")) return least(points.slice(1).map((end, i) => distanceToSegment(point, points[i], end)))[1];
  const [a, b, c] = points;
  const at = (t: number): ScreenPoint => {
    const mix = (key: keyof ScreenPoint): number => (1 - t) ** 2 * a[key] + 2 * t * (1 - t) * b[key] + t ** 2 * c[key];
    return { x: mix("x"), y: mix("y") };
  };
  return Math.min(
    ...Array.from({ length: PIECES }, (_, i) => distanceToSegment(point, at(i / PIECES), at((i + 1) / PIECES))),
  );
}

function least(distances: readonly number[]): [place: number, distance: number] {
  const place = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
  return [place, distances[place] ?? Infinity];
}

/** What lies within `reach` of a point of the picture. A node wins over its own edges, which all pass through it. */
export function pick(
  { data, lines: all }: Frame,
  point: ScreenPoint,
  reach: number,
  withUnused: boolean,
): Picked | undefined {
  const lines = all.filter(({ unused }) => withUnused || !unused);
  const hasDot = new Set(data.nameOrder);
  const [node, toNode] = least(data.x.map((x, v) => Math.hypot(x - point.x, data.y[v] - point.y)));
  const [line, toLine] = least(lines.map(({ path }) => distanceToPath(point, path)));
  // Junctions lie so close along a street that little of it would be left to click on.
  if (toNode <= (hasDot.has(node) ? Math.min(reach, toLine + reach / 2) : reach / 4)) return { node };
  return toLine <= reach ? { row: lines[line].row } : undefined;
}

/** The SVG path that marks it, if it is in the picture. */
export function outlineOf({ data, lines }: Frame, picked: Picked): string {
  if ("row" in picked) return lines.find(({ row }) => row === picked.row)?.path ?? "";
  return `M${data.x[picked.node]} ${data.y[picked.node]}h.001`;
}
