import Flatbush from "flatbush";
import { distanceToSegment, type Point } from "./polyline.js";

export type Segment = readonly [from: Point, to: Point];

export interface Nearby {
  /** Its place in the list that the index was given. */
  readonly segment: number;
  readonly distance: number;
}

/** An R-tree over the boxes of some segments, by default all of the list. */
export class SegmentIndex {
  private readonly boxes: Flatbush | undefined;

  constructor(
    private readonly segments: readonly Segment[],
    private readonly members: readonly number[] = [...segments.keys()],
  ) {
    if (members.length === 0) return;
    this.boxes = new Flatbush(members.length);
    for (const member of members) this.boxes.add(...boxOf(...segments[member], 0));
    this.boxes.finish();
  }

  /** The segments whose boxes come within `margin` of the box round `a` and `b`. */
  around(a: Point, b: Point, margin = 0): number[] {
    return this.boxes?.search(...boxOf(a, b, margin)).map((item) => this.members[item]) ?? [];
  }

  /** The nearest first, and of equally near ones the first in the list. */
  within(point: Point, radius: number): Nearby[] {
    return this.around(point, point, radius)
      .map((segment) => ({ segment, distance: distanceToSegment(point, ...this.segments[segment]) }))
      .filter(({ distance }) => distance <= radius)
      .sort((a, b) => a.distance - b.distance || a.segment - b.segment);
  }

  /** The index must not be empty. */
  nearest(point: Point): Nearby {
    // The nearest box need not hold the nearest segment, but its segment bounds the search.
    const segment = this.members[this.boxes?.neighbors(point[0], point[1], 1)[0] ?? 0];
    const distance = distanceToSegment(point, ...this.segments[segment]);
    return this.within(point, distance)[0] ?? { segment, distance };
  }
}

const boxOf = (a: Point, b: Point, margin: number): [number, number, number, number] => [
  Math.min(a[0], b[0]) - margin,
  Math.min(a[1], b[1]) - margin,
  Math.max(a[0], b[0]) + margin,
  Math.max(a[1], b[1]) + margin,
];
