import { InputError } from "@tree-admm/core";
import type { SensorInstance } from "./schema.js";

const MOST_LINKS = 2_000_000;
const EARTH_RADIUS = 6_371_008.8;
const RADIANS = Math.PI / 180;

interface SensorPosition {
  readonly x: number;
  readonly y: number;
}

export interface Links {
  readonly tail: Int32Array;
  readonly head: Int32Array;
  /** Metres. */
  readonly length: Float64Array;
}

const straight = (a: SensorPosition, b: SensorPosition): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

function greatCircle(a: SensorPosition, b: SensorPosition): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const half = haversine(a.y - b.y) + Math.cos(a.y * RADIANS) * Math.cos(b.y * RADIANS) * haversine(a.x - b.x);
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(1, half)));
}

/** The pairs of nodes within range, save those of two sinks, ordered by their first node and then their second. */
export function findLinks({ nodes, range = Infinity, geographic }: SensorInstance, isSink: Uint8Array): Links {
  const distance = geographic ? greatCircle : straight;
  // A pair placed exactly at the range must not be lost to rounding.
  const reach = range * (1 + 1e-12);
  const band = geographic ? reach / (EARTH_RADIUS * RADIANS) : reach;
  const count = nodes.length;
  const northward = Array.from(nodes.keys()).sort((a, b) => nodes[a].y - nodes[b].y);
  const pairs: number[] = [];
  northward.forEach((a, position) => {
    for (let next = position + 1; next < count && nodes[northward[next]].y - nodes[a].y <= band; next++) {
      const b = northward[next];
      if ((isSink[a] && isSink[b]) || distance(nodes[a], nodes[b]) > reach) continue;
      if (pairs.push(Math.min(a, b) * count + Math.max(a, b)) <= MOST_LINKS) continue;
      throw new InputError(`more than ${MOST_LINKS} pairs of nodes hear each other; give a shorter range`, "range");
    }
  });
  const sorted = Float64Array.from(pairs).sort();
  const tail = Int32Array.from(sorted, (pair) => Math.floor(pair / count));
  const head = Int32Array.from(sorted, (pair) => pair % count);
  return { tail, head, length: sorted.map((_, link) => distance(nodes[tail[link]], nodes[head[link]])) };
}
