import { between, distance, nearestFraction, type Point, type Polyline, scaled } from "../polyline.js";
import { type Segment, SegmentIndex } from "../segment-index.js";

/** A part of a line between two junctions, which are vertices of the network. */
export interface Stretch {
  readonly line: number;
  readonly from: number;
  readonly to: number;
  readonly path: Polyline;
  /** One of those that it runs along; none if it has no length. */
  readonly segment?: number;
}

interface Cut {
  /** How far along its segment, from 0 to 1. */
  readonly t: number;
  readonly vertex: number;
}

/** Points closer than this share of the largest coordinate differ by rounding alone. */
const ROUNDING = 1e-13;

/**
 * Lines as a graph of vertices and segments, in which equal points are one vertex and lines that coincide share their
 * segments. Distances are those of the plane that `scale` gives; the points keep their own coordinates.
 */
export class LineNetwork {
  readonly points: Point[] = [];
  readonly plane: Point[] = [];
  /** In the plane. */
  readonly segments: Segment[] = [];
  readonly endsOfSegment: (readonly [number, number])[] = [];
  readonly segmentsAt: number[][] = [];
  readonly lineEnds = new Set<number>();
  readonly index: SegmentIndex;
  /** The least distance that means anything. */
  readonly resolution: number;
  private readonly walks: { start: number; segments: number[] }[];
  private readonly cuts = new Map<number, Cut[]>();
  private readonly junctions = new Set<number>();
  private readonly movedTo: number[] = [];

  constructor(
    lines: readonly Polyline[],
    readonly scale: Point,
  ) {
    const vertices = new Map<string, number>();
    const segments = new Map<string, number>();
    const vertexAt = (point: Point): number =>
      remember(vertices, `${point[0]} ${point[1]}`, () => this.addVertex(point));
    this.walks = lines.map((line) => {
      const path = line.map(vertexAt).filter((vertex, i, all) => vertex !== all[i - 1]);
      this.lineEnds.add(path[0]).add(path[path.length - 1]);
      const segmentTo = (b: number, i: number): number =>
        remember(segments, `${Math.min(path[i], b)} ${Math.max(path[i], b)}`, () => this.addSegment(path[i], b));
      return { start: path[0], segments: path.slice(1).map(segmentTo) };
    });
    this.segmentsAt.forEach((own, vertex) => {
      if (own.length > 2 || this.lineEnds.has(vertex)) this.junctions.add(vertex);
    });
    this.index = new SegmentIndex(this.segments);
    this.resolution = ROUNDING * this.plane.reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  }

  private addVertex(point: Point): number {
    this.plane.push(scaled(point, this.scale));
    this.segmentsAt.push([]);
    this.movedTo.push(this.points.length);
    return this.points.push(point) - 1;
  }

  private addSegment(a: number, b: number): number {
    const segment = this.endsOfSegment.push([a, b]) - 1;
    this.segments.push([this.plane[a], this.plane[b]]);
    this.segmentsAt[a].push(segment);
    this.segmentsAt[b].push(segment);
    return segment;
  }

  /** A junction on the segment for a point of the plane: an end within `reach` of it, or else its foot. */
  junctionOn(segment: number, point: Point, reach = 0): number {
    const [a, b] = this.endsOfSegment[segment];
    const nearer = distance(point, this.plane[a]) <= distance(point, this.plane[b]) ? a : b;
    const t = nearestFraction(point, this.plane[a], this.plane[b]);
    const isEnd = t === 0 || t === 1 || distance(point, this.plane[nearer]) <= reach;
    const vertex = isEnd ? nearer : this.addVertex(between(this.points[a], this.points[b], t));
    if (!isEnd) remember(this.cuts, segment, (): Cut[] => []).push({ t, vertex });
    this.junctions.add(vertex);
    return vertex;
  }

  /** Makes two junctions one, at the place of `target`. */
  merge(vertex: number, target: number): void {
    this.movedTo[this.resolve(vertex)] = this.resolve(target);
  }

  /** The vertex that stands for this one after all merging. */
  resolve(vertex: number): number {
    return lastOfChain(this.movedTo, vertex);
  }

  /** For each segment, a number that it shares with exactly those that it is joined to. */
  pieces(): number[] {
    const links = [...this.movedTo];
    const join = (a: number, b: number): void => {
      links[lastOfChain(links, a)] = lastOfChain(links, b);
    };
    for (const [a, b] of this.endsOfSegment) join(a, b);
    for (const [segment, cuts] of this.cuts)
      for (const { vertex } of cuts) join(vertex, this.endsOfSegment[segment][0]);
    return this.endsOfSegment.map(([a]) => lastOfChain(links, a));
  }

  /** Puts each segment's cuts in order, and merges those that only rounding keeps apart. */
  private settleCuts(): void {
    for (const [segment, cuts] of this.cuts) {
      const [a, b] = this.endsOfSegment[segment];
      let last = a;
      for (const vertex of [...cuts.sort((p, q) => p.t - q.t).map((cut) => cut.vertex), b]) {
        if (distance(this.plane[last], this.plane[vertex]) <= this.resolution) {
          this.junctions.add(last).add(vertex);
          if (vertex === b) this.merge(last, b);
          else this.merge(vertex, last);
        }
        last = vertex;
      }
    }
  }

  /** The lines in their order and direction, each split at its junctions. */
  split(): Stretch[] {
    this.settleCuts();
    return this.walks.flatMap(({ start, segments }, line) => {
      const stretches: Stretch[] = [];
      let from = this.resolve(start);
      let path = [this.points[from]];
      let at = start;
      for (const segment of segments) {
        const [a, b] = this.endsOfSegment[segment];
        const inner = this.cuts.get(segment)?.map(({ vertex }) => vertex) ?? [];
        if (at === b) inner.reverse();
        at = at === a ? b : a;
        for (const vertex of [...inner, at]) {
          const to = this.resolve(vertex);
          if (to === from && path.length === 1) continue;
          path.push(this.points[to]);
          if (!this.junctions.has(vertex)) continue;
          stretches.push({ line, from, to, path, segment });
          from = to;
          path = [this.points[to]];
        }
      }
      // A line without length stays, so that the rows of the others are the file's.
      return stretches.length > 0 ? stretches : [{ line, from, to: from, path: [path[0], path[0]] }];
    });
  }
}

function remember<Key, Value>(known: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = known.get(key) ?? create();
  known.set(key, value);
  return value;
}

/** Follows the links to the member that links to itself, and halves the way for the next time. */
function lastOfChain(links: number[], member: number): number {
  let at = member;
  for (; links[at] !== at; at = links[at]) links[at] = links[links[at]];
  return at;
}
