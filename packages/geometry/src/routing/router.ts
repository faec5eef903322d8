import FlatQueue from "flatqueue";
import { side } from "../orientation.js";
import { distance, type Point, type Polyline, samePoint } from "../polyline.js";
import type { Corner, FreeSpace } from "./free-space.js";

/** A straight, free way to a corner. */
interface Sight {
  readonly corner: number;
  readonly length: number;
}

/** The shortest ways from one point to every corner. */
interface Ways {
  readonly length: Float64Array;
  readonly previous: Int32Array;
}

/** A shortest way can only bend round a corner that it grazes: with both of its sides on one hand. */
const grazes = ({ before, at, after }: Corner, from: Point): boolean =>
  side(from, at, before) * side(from, at, after) >= 0;

/** Shortest ways between free points, by Dijkstra's algorithm on the visibility graph of the corners that jut out. */
export class Router {
  private readonly corners: readonly Corner[];
  private readonly sightsOfCorner: (Sight[] | undefined)[] = [];
  private readonly sightsOfPoint = new Map<Point, Sight[]>();
  private readonly waysFromPoint = new Map<Point, Ways>();

  /** It keeps what it has found for each point, by that object's identity. */
  constructor(
    private readonly space: FreeSpace,
    private readonly measure: (a: Point, b: Point) => number = distance,
  ) {
    this.corners = space.corners.filter(({ before, at, after }) => side(before, at, after) < 0);
  }

  /** With both ends; none if the two lie in parts of the free space that do not meet. */
  shortestWay(from: Point, to: Point): Polyline | undefined {
    if (this.space.isClear(from, to)) return [from, to];
    const ways = this.waysFromPoint.get(from) ?? this.search(from);
    this.waysFromPoint.set(from, ways);
    let [last, least] = [-1, Infinity];
    for (const { corner, length } of this.sightsFrom(to)) {
      if (ways.length[corner] + length < least) [last, least] = [corner, ways.length[corner] + length];
    }
    if (last < 0) return undefined;
    const bends: Point[] = [];
    for (let corner = last; corner >= 0; corner = ways.previous[corner]) bends.push(this.corners[corner].at);
    return [from, ...bends.reverse(), to];
  }

  private findSights(point: Point, own?: Corner): Sight[] {
    const sights: Sight[] = [];
    this.corners.forEach((target, corner) => {
      const { at } = target;
      if (samePoint(at, point) || !grazes(target, point) || (own && !grazes(own, at))) return;
      if (this.space.isClear(point, at)) sights.push({ corner, length: this.measure(point, at) });
    });
    return sights;
  }

  private sightsFrom(point: Point): Sight[] {
    const sights = this.sightsOfPoint.get(point) ?? this.findSights(point);
    this.sightsOfPoint.set(point, sights);
    return sights;
  }

  private search(start: Point): Ways {
    const length = new Float64Array(this.corners.length).fill(Infinity);
    const previous = new Int32Array(this.corners.length);
    const isSettled = new Uint8Array(this.corners.length);
    const queue = new FlatQueue<number>();
    const relax = (from: number, sights: readonly Sight[]): void => {
      for (const sight of sights) {
        const total = (from < 0 ? 0 : length[from]) + sight.length;
        if (total >= length[sight.corner]) continue;
        length[sight.corner] = total;
        previous[sight.corner] = from;
        queue.push(sight.corner, total);
      }
    };
    relax(-1, this.sightsFrom(start));
    for (let corner = queue.pop(); corner !== undefined; corner = queue.pop()) {
      if (isSettled[corner]) continue;
      isSettled[corner] = 1;
      const sights = this.sightsOfCorner[corner] ?? this.findSights(this.corners[corner].at, this.corners[corner]);
      this.sightsOfCorner[corner] = sights;
      relax(corner, sights);
    }
    return { length, previous };
  }
}
