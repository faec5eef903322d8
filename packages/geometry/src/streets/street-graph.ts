import type { Point, Polyline } from "../polyline.js";
import { attachPlaces, type SitePlace } from "./attach.js";
import { type Crossings, findCrossings, joinNearMisses } from "./join.js";
import { LineNetwork } from "./line-network.js";

export interface StreetOptions {
  /** The length of a unit of x and of y. The two distances below are in the same unit. By default 1 and 1. */
  readonly scale?: Point;
  /** A line's end joins the lines within this distance. By default 0. */
  readonly snap?: number;
  /** A place within this distance of a line is on it, and needs no drop. By default 0. */
  readonly onLine?: number;
  /** Whether lines join where they only cross. */
  readonly joinCrossings?: boolean;
}

export interface StreetEdge {
  readonly from: number;
  readonly to: number;
  readonly path: Polyline;
  /** The line that it is a part of, or else the place whose drop it is. */
  readonly line?: number;
  readonly place?: number;
}

/** Lines that are joined to each other, but to no root. */
export interface StrayPiece {
  readonly lines: readonly number[];
  readonly at: Point;
  /** How many sites would have had a shorter drop to it. */
  readonly sites: number;
}

export interface StreetGraph {
  /** The places first, in their order, and then the other junctions as the lines reach them. */
  readonly nodes: readonly Point[];
  /** The parts of the lines, in the lines' order and direction, and then the drops. */
  readonly edges: readonly StreetEdge[];
  /** Where lines cross without a shared vertex. */
  readonly crossings: Crossings;
  readonly leftOut: readonly StrayPiece[];
}

/**
 * Joins lines at shared vertices and near misses, splits them there, and attaches each site and root by a straight drop
 * to the nearest point of the lines that can reach a root. Every place is a node of its own, even where two coincide.
 */
export function buildStreetGraph(
  lines: readonly Polyline[],
  places: readonly SitePlace[] = [],
  { scale = [1, 1], snap = 0, onLine = 0, joinCrossings = false }: StreetOptions = {},
): StreetGraph {
  const network = new LineNetwork(lines, scale);
  joinNearMisses(network, snap);
  const crossings = findCrossings(network, snap, joinCrossings);
  const { attachments, strayPiece, sitesBeside } = attachPlaces(network, places, onLine);
  const stretches = network.split();

  const nodes = places.map(({ at }) => at);
  const nodeOfVertex = new Map<number, number>();
  attachments.forEach((attachment, place) => {
    const vertex = attachment?.isOnLine ? network.resolve(attachment.vertex) : -1;
    if (vertex < 0 || nodeOfVertex.has(vertex)) return;
    nodeOfVertex.set(vertex, place);
    nodes[place] = network.points[vertex];
  });
  const nodeAt = (vertex: number): number => {
    const node = nodeOfVertex.get(vertex) ?? nodes.push(network.points[vertex]) - 1;
    nodeOfVertex.set(vertex, node);
    return node;
  };

  const hasSites = places.some(({ role }) => role === "site");
  const edges: StreetEdge[] = [];
  const leftOut = new Map<number, { lines: number[]; at: Point; sites: number }>();
  for (const { line, from, to, path, segment } of stretches) {
    const piece = segment === undefined ? undefined : strayPiece[segment];
    if (piece !== undefined) {
      const stray = leftOut.get(piece) ?? { lines: [], at: path[0], sites: sitesBeside.get(piece) ?? 0 };
      if (stray.lines.at(-1) !== line) stray.lines.push(line);
      leftOut.set(piece, stray);
    } else if (segment !== undefined || !hasSites) edges.push({ from: nodeAt(from), to: nodeAt(to), path, line });
  }
  attachments.forEach((attachment, place) => {
    const foot = attachment ? nodeAt(network.resolve(attachment.vertex)) : place;
    if (foot === place) return;
    const [from, to] = places[place].role === "root" ? [place, foot] : [foot, place];
    edges.push({ from, to, path: [nodes[from], nodes[to]], place });
  });
  return { nodes, edges, crossings, leftOut: [...leftOut.values()] };
}
