import { distance, type Point, scaled } from "../polyline.js";
import { SegmentIndex } from "../segment-index.js";
import type { LineNetwork } from "./line-network.js";

/** A `site` must be reached from a `root`. A `mark` only makes a node of the point of a line on which it lies. */
export interface SitePlace {
  readonly at: Point;
  readonly role: "site" | "root" | "mark";
}

export interface Attachment {
  readonly vertex: number;
  readonly isOnLine: boolean;
}

export interface Attached {
  /** For each place; none for a mark that is on no line in use. */
  readonly attachments: readonly (Attachment | undefined)[];
  /** For each segment, its piece if that is left out. */
  readonly strayPiece: readonly (number | undefined)[];
  /** For each piece that is left out, how many sites are nearer to it than to any other. */
  readonly sitesBeside: ReadonlyMap<number, number>;
}

function totals(entries: readonly (readonly [key: number, amount: number])[]): Map<number, number> {
  const sums = new Map<number, number>();
  for (const [key, amount] of entries) sums.set(key, (sums.get(key) ?? 0) + amount);
  return sums;
}

const keyOfLargest = (sums: ReadonlyMap<number, number>): number =>
  [...sums].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];

/**
 * Gives each place a junction. Where there are sites, only the pieces with a root are used, or without roots the
 * longest piece. A root that is on no line takes the nearest piece that has sites beside it, so that a plant's own
 * driveway does not stand for the town; and if the piece with the most sites is then without a root, it takes the
 * nearest such root.
 */
export function attachPlaces(network: LineNetwork, places: readonly SitePlace[], onLine: number): Attached {
  const { segments, index } = network;
  if (segments.length === 0) return { attachments: [], strayPiece: [], sitesBeside: new Map() };
  const pieceOf = network.pieces();
  const indexOf = (accepts: (piece: number) => boolean): SegmentIndex =>
    new SegmentIndex(
      segments,
      [...segments.keys()].filter((segment) => accepts(pieceOf[segment])),
    );
  const reach = Math.max(onLine, network.resolution);
  const plane = places.map(({ at }) => scaled(at, network.scale));
  const nearest = plane.map((point) => index.nearest(point));
  const pieceNear = (place: number): number => pieceOf[nearest[place].segment];
  const distanceOf = (place: number): number => nearest[place].distance;
  const [sites, roots] = ["site", "root"].map((role) => [...places.keys()].filter((i) => places[i].role === role));
  const sitesBeside = totals(sites.map((site) => [pieceNear(site), 1]));
  let used = new Set(pieceOf);

  if (sites.length > 0) {
    const loose = roots.filter((root) => distanceOf(root) > reach);
    const inhabited = indexOf((piece) => sitesBeside.has(piece));
    for (const root of loose) nearest[root] = inhabited.nearest(plane[root]);
    const busiest = keyOfLargest(sitesBeside);
    const isAsBusy = (root: number): boolean => sitesBeside.get(pieceNear(root)) === sitesBeside.get(busiest);
    if (loose.length > 0 && !roots.some(isAsBusy)) {
      const town = indexOf((piece) => piece === busiest);
      const ways = loose.map((root) => ({ root, ...town.nearest(plane[root]) }));
      const shortest = ways.reduce((best, way) => (way.distance < best.distance ? way : best));
      nearest[shortest.root] = shortest;
    }
    const lengths = totals(segments.map(([a, b], segment) => [pieceOf[segment], distance(a, b)]));
    used = new Set(roots.length > 0 ? roots.map(pieceNear) : [keyOfLargest(lengths)]);
    const usable = indexOf((piece) => used.has(piece));
    for (const place of places.keys()) if (!used.has(pieceNear(place))) nearest[place] = usable.nearest(plane[place]);
  }

  const attachments = nearest.map((near, place) => {
    const isOnLine = distanceOf(place) <= reach;
    if (!isOnLine && places[place].role === "mark") return undefined;
    return { vertex: network.junctionOn(near.segment, plane[place], isOnLine ? reach : 0), isOnLine };
  });
  return { attachments, strayPiece: pieceOf.map((piece) => (used.has(piece) ? undefined : piece)), sitesBeside };
}
