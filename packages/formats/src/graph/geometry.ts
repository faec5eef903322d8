import { InputError, type NodeId } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { listed } from "../text/messages.js";
import type { Frame } from "./coordinates.js";
import { announceDistances, isOnEarth, metricOf, type Point, type Position } from "./distance.js";
import type { Geometry } from "./edge-costs.js";

export interface Drawing {
  readonly frame: Frame;
  readonly nodes: readonly NodeId[];
  /** By node. */
  readonly located: readonly (Position | undefined)[];
  /** Two nodes for each edge. */
  readonly ends: Int32Array;
}

/** Measures edges between their ends. Undefined if no node has coordinates. */
export function geometryOf(drawing: Drawing, options: ReadInstanceOptions): Geometry | undefined {
  const { frame, nodes, located, ends } = drawing;
  const positions = located.filter((position) => position !== undefined);
  if (positions.length === 0) return undefined;
  const lacking = [...new Set(ends.filter((node) => !located[node]))].sort((a, b) => a - b);
  const measure = (distance: (a: Point, b: Point) => number): number[] =>
    Array.from({ length: ends.length / 2 }, (_, e) =>
      distance(located[ends[2 * e]] as Point, located[ends[2 * e + 1]] as Point),
    );
  return {
    kind: "nodes",
    unit: frame.unit,
    isComplete: lacking.length === 0 && (frame.kind !== "degrees" || positions.every(isOnEarth)),
    lengths() {
      if (lacking.length === 0) return measure(metricOf(positions, frame));
      const which = listed(lacking.map((node) => nodes[node]));
      const advice = "--cost unit makes every edge cost 1";
      throw new InputError(`the edges have no costs, and these nodes lack coordinates: ${which}; ${advice}`);
    },
    mapLength: () =>
      frame.kind === "plane" ? undefined : measure(metricOf([], { kind: "plane" })).reduce((a, b) => a + b, 0),
    announce: () => announceDistances(positions, frame, "nodes", options),
  };
}
