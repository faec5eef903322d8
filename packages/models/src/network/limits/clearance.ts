import { type Graph, nodeLabel } from "@tree-admm/core";
import { describeCrs, distanceToPolyline, type Point, type Polyline } from "@tree-admm/geometry";
import * as z from "zod/mini";
import { EdgeLines } from "../graph/edge-lines.js";
import type { BaseInstance } from "../schema.js";
import type { LimitModule } from "./contract.js";

const keys = { clearance: z.optional(z.number().check(z.minimum(0))) };

/** A degree of latitude, on a sphere of the earth's mean radius. */
const KM_PER_DEGREE = (6371.0088 * Math.PI) / 180;
const MERCATOR_RADIUS = 6_378_137;

/** No edge passes nearer than this to a node that is not one of its ends. It is in the unit of the lengths. */
export const clearance: LimitModule<typeof keys> = {
  name: "clearance",
  keys,
  ruleOut(graph, instance) {
    const { clearance: least = 0 } = instance;
    const lines = least > 0 && EdgeLines.of(graph, instance, "clearance");
    if (!lines) return null;
    const tooNear = nearNodeFinder(graph, lines, groundScale(instance, lines.points), least);
    const limit = `the clearance of ${least}${instance.geographic ? " km" : ""}`;
    return {
      holds: (e) => tooNear(e) < 0,
      reason: (e) => `passes node ${nodeLabel(graph, tooNear(e))} within ${limit}`,
    };
  },
};

/** The lengths' unit for each unit of x and of y, at the middle of the map. */
function groundScale({ geographic, crs }: BaseInstance, points: readonly Point[]): Point {
  const middle = points.reduce((sum, [, y]) => sum + y, 0) / points.length;
  if (geographic) return [KM_PER_DEGREE * Math.cos((middle * Math.PI) / 180), KM_PER_DEGREE];
  const scale = crs && describeCrs(crs).kind === "web-mercator" ? 1 / Math.cosh(middle / MERCATOR_RADIUS) : 1;
  return [scale, scale];
}

/** For an edge, a node that it passes nearer than `least`, or −1. Only the nodes in its widened box are measured. */
function nearNodeFinder(
  { tail, head }: Graph,
  lines: EdgeLines,
  [kx, ky]: Point,
  least: number,
): (e: number) => number {
  const onGround = (line: Polyline): Polyline => line.map(([x, y]) => [x * kx, y * ky]);
  const points = onGround(lines.points);
  const byX = Int32Array.from(points.keys()).sort((a, b) => points[a][0] - points[b][0]);
  const [xs, ys] = [0, 1].map((k) => Float64Array.from(byX, (v) => points[v][k]));
  const { box } = lines;
  return (e) => {
    const line = onGround(lines.lineOf(e));
    lines.frame(e);
    let first = 0;
    for (let end = xs.length; first < end; ) {
      const middle = (first + end) >> 1;
      if (xs[middle] < box[0] * kx - least) first = middle + 1;
      else end = middle;
    }
    for (let i = first; i < xs.length && xs[i] <= box[2] * kx + least; i++) {
      const v = byX[i];
      if (ys[i] < box[1] * ky - least || ys[i] > box[3] * ky + least || v === tail[e] || v === head[e]) continue;
      if (distanceToPolyline(points[v], line) < least) return v;
    }
    return -1;
  };
}
