import { InputError } from "@tree-admm/core";
import { segmentsCross } from "../crossing.js";
import { isOnSegment, side } from "../orientation.js";
import { between, distance, type Point } from "../polyline.js";
import type { LineNetwork } from "./line-network.js";

/** The search for crossings ends after so many pairs of segments whose boxes meet, or so many crossings. */
const MOST = { pairs: 20_000_000, crossings: 200_000 };

/** Adds the segments that lead away from `start`, directly or through vertices within `radius` of `centre`. */
function addJoined(network: LineNetwork, start: number, centre: Point, radius: number, joined: Set<number>): void {
  const vertices = new Set([start]);
  for (const vertex of vertices) {
    if (distance(network.plane[vertex], centre) > radius) continue;
    for (const segment of network.segmentsAt[vertex]) {
      joined.add(segment);
      for (const end of network.endsOfSegment[segment]) vertices.add(end);
    }
  }
}

/** Joins each end of a line to the lines within `snap` of it, unless it meets them that near already. */
export function joinNearMisses(network: LineNetwork, snap: number): void {
  const radius = Math.max(snap, network.resolution);
  for (const end of network.lineEnds) {
    const point = network.plane[end];
    const joined = new Set<number>();
    addJoined(network, end, point, radius, joined);
    for (const { segment } of network.index.within(point, radius)) {
      if (joined.has(segment)) continue;
      network.merge(end, network.junctionOn(segment, point, radius));
      for (const vertex of network.endsOfSegment[segment]) addJoined(network, vertex, point, radius, joined);
    }
  }
}

export interface Crossings {
  readonly places: readonly Point[];
  /** False if there were too many to find them all. */
  readonly complete: boolean;
}

/** The inner vertex of `own` at which its line passes through `other`, if `own` is the first segment there. */
function vertexThrough(network: LineNetwork, own: number, other: number): number | undefined {
  const { plane, segments, segmentsAt, endsOfSegment } = network;
  const [a, b] = segments[other];
  return endsOfSegment[own].find((vertex) => {
    if (segmentsAt[vertex][0] !== own || endsOfSegment[other].includes(vertex)) return false;
    if (!isOnSegment(plane[vertex], a, b)) return false;
    const sides = segmentsAt[vertex].flatMap((segment) => segments[segment].map((end) => side(a, b, end)));
    return sides.includes(1) && sides.includes(-1);
  });
}

/** How far along `own` it crosses `other`, or NaN. */
function crossingFraction(network: LineNetwork, own: number, other: number): number {
  const [a, b] = network.segments[own];
  const [c, d] = network.segments[other];
  if (own < other && segmentsCross(a, b, c, d)) {
    const [dx, dy] = [d[0] - c[0], d[1] - c[1]];
    const t = ((c[0] - a[0]) * dy - (c[1] - a[1]) * dx) / ((b[0] - a[0]) * dy - (b[1] - a[1]) * dx);
    return Math.min(1, Math.max(0, t || 0));
  }
  const vertex = vertexThrough(network, own, other);
  return vertex === undefined ? Number.NaN : network.endsOfSegment[own].indexOf(vertex);
}

/** Finds where lines cross without a junction, and joins them there if asked. An overshoot within `snap` is none. */
export function findCrossings(network: LineNetwork, snap: number, join: boolean): Crossings {
  const { segments, endsOfSegment, points, plane, lineEnds } = network;
  const radius = Math.max(snap, network.resolution);
  const places: Point[] = [];
  let pairs = 0;
  for (const [own, [a, b]] of segments.entries()) {
    if (pairs > MOST.pairs || places.length > MOST.crossings) {
      if (!join) return { places, complete: false };
      throw new InputError(`the lines cross too often to be joined; the limit is ${MOST.crossings} crossings`);
    }
    for (const other of network.index.around(a, b)) {
      pairs++;
      const t = other === own ? Number.NaN : crossingFraction(network, own, other);
      if (Number.isNaN(t)) continue;
      const point = between(a, b, t);
      const ends = [...endsOfSegment[own], ...endsOfSegment[other]];
      if (ends.some((end) => lineEnds.has(end) && distance(plane[end], point) <= radius)) continue;
      places.push(between(points[ends[0]], points[ends[1]], t));
      if (join) network.merge(network.junctionOn(other, point), network.junctionOn(own, point));
    }
  }
  return { places, complete: true };
}
