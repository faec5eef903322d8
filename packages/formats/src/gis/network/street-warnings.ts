import type { NodeId } from "@tree-admm/core";
import type { Polyline } from "@tree-admm/geometry";
import type { StreetGraph } from "@tree-admm/geometry/streets";
import type { Frame } from "../../graph/coordinates.js";
import type { ReadInstanceOptions } from "../../options.js";
import { quoted } from "../../text/messages.js";
import { coordinatesOf, counted, firstFew } from "../messages.js";

const LONG_DROP_METRES = 100;

export interface Findings {
  readonly graph: StreetGraph;
  readonly frame: Frame;
  readonly ids: readonly NodeId[];
  metresOf(path: Polyline): number;
  /** Of a line of the graph, in its file. */
  placeOf(line: number): string;
}

/** Tells of what the geometry decided that the user may not have meant, each with its place. */
export function warnOfStreets({ graph, frame, ids, metresOf, placeOf }: Findings, options: ReadInstanceOptions): void {
  const { warn, joinCrossings } = options;
  const { crossings, leftOut, edges, nodes } = graph;
  if (!joinCrossings && crossings.places.length > 0) {
    const count = `${crossings.complete ? "" : "more than "}${counted(crossings.places.length, "place")}`;
    const places = firstFew(crossings.places, (at) => coordinatesOf(at, frame));
    warn?.(
      `lines cross at ${count} without a shared vertex, and stay apart as at a bridge: ${places}; --join-crossings joins them`,
    );
  }
  if (leftOut.length > 0) {
    const pieces = firstFew(
      leftOut.toSorted((a, b) => b.sites - a.sites || b.lines.length - a.lines.length),
      ({ lines, at, sites }) => {
        const others = lines.length > 1 ? ` with ${counted(lines.length - 1, "more line")}` : "";
        return `${placeOf(lines[0])}${others} at ${coordinatesOf(at, frame)}${sites > 0 ? `, nearest to ${counted(sites, "site")}` : ""}`;
      },
    );
    const count = counted(leftOut.length, "piece of the lines is", "pieces of the lines are");
    warn?.(`${count} not joined to the rest, and left out: ${pieces}; a larger --snap closes gaps`);
  }
  const long = edges
    .flatMap(({ place, path }) => (place === undefined ? [] : { place, metres: metresOf(path) }))
    .filter(({ metres }) => metres > LONG_DROP_METRES)
    .sort((a, b) => b.metres - a.metres);
  if (long.length > 0) {
    const drops = firstFew(
      long,
      ({ place, metres }) =>
        `${Math.round(metres)} m to ${quoted(ids[place])} at ${coordinatesOf(nodes[place], frame)}`,
    );
    warn?.(`${counted(long.length, "drop is", "drops are")} longer than ${LONG_DROP_METRES} m: ${drops}`);
  }
}
