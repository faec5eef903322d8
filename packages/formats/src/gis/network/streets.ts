import { InputError } from "@tree-admm/core";
import { groundDistance, groundScale, type Polyline, polylineLength } from "@tree-admm/geometry";
import type { FreeSpace } from "@tree-admm/geometry/routing";
import { buildStreetGraph, type SitePlace, type StreetOptions } from "@tree-admm/geometry/streets";
import { conversionFactor } from "@tree-admm/models/parse";
import type { Amounts } from "../../graph/columns.js";
import { announceDistances } from "../../graph/distance.js";
import { checkLimit } from "../../limits.js";
import type { ReadInstanceOptions } from "../../options.js";
import { listed } from "../../text/messages.js";
import type { MapFrame } from "../align.js";
import type { Layer } from "../layers/layer.js";
import { placesOf } from "../messages.js";
import type { MapGraph } from "./graph.js";
import { LineAmounts } from "./line-amounts.js";
import { nameByLines, nameSites, numberTheRest } from "./node-names.js";
import type { Site } from "./sites.js";
import { warnOfStreets } from "./street-warnings.js";

const SNAP_METRES = 0.1;
/** Where x and y have no known unit, the default is at most this share of the layer's size. */
const SNAP_SHARE = 1e-3;

interface StreetPart {
  /** Its feature's place in the layer. */
  readonly line: number;
  readonly path: Polyline;
}

/** A feature's parts, of which those that continue each other are one. */
function partsOf(lines: readonly Polyline[]): Polyline[] {
  const parts: Polyline[][] = [];
  lines.forEach((part, i) => {
    if (String(part[0]) === String(lines[i - 1]?.at(-1))) parts[parts.length - 1].push(part.slice(1));
    else parts.push([part]);
  });
  return parts.map((pieces) => (pieces.length === 1 ? pieces[0] : pieces.flat()));
}

/** The runs of segments that stay in the free space. */
function freeRuns(path: Polyline, space: FreeSpace): Polyline[] {
  const runs: Polyline[] = [];
  let start = 0;
  for (let i = 1; i <= path.length; i++) {
    if (i < path.length && space.isClear(path[i - 1], path[i]) && (i - 1 > start || space.contains(path[start])))
      continue;
    if (i - start > 1) runs.push(i - start === path.length ? path : path.slice(start, i));
    start = i;
  }
  return runs;
}

function usableParts(layer: Layer, space: FreeSpace | undefined, { warn }: ReadInstanceOptions): StreetPart[] {
  const parts = layer.features.flatMap(({ lines }, line) => partsOf(lines).map((path) => ({ line, path })));
  if (!space) return parts;
  const cut = new Set<number>();
  const usable = parts.flatMap(({ line, path }) => {
    const runs = freeRuns(path, space);
    if (runs[0] !== path) cut.add(line);
    return runs.map((run) => ({ line, path: run }));
  });
  if (usable.length === 0) throw new InputError("every line leaves the border or enters an obstacle");
  const places = placesOf(
    layer,
    [...cut].map((line) => layer.features[line]),
  );
  if (cut.size > 0) warn?.(`the segments that leave the border or enter an obstacle are left out of: ${places}`);
  return usable;
}

/** In metres. A plane without a known unit is taken to be in metres. */
function tolerances({ kind, unit, box }: MapFrame, { snap, joinCrossings }: ReadInstanceOptions): StreetOptions {
  const metres = conversionFactor(unit ?? "m", "m") ?? 1;
  const [x, y] = groundScale(kind, [(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2]);
  const usual = unit ? SNAP_METRES : Math.min(SNAP_METRES, SNAP_SHARE * polylineLength([box.low, box.high]));
  return {
    scale: [x * metres, y * metres],
    snap: snap ?? usual,
    onLine: Math.min(snap ?? usual, usual),
    joinCrossings,
  };
}

export interface Streets {
  /** Its features are those with lines. */
  readonly layer: Layer;
  readonly frame: MapFrame;
  readonly sites: readonly Site[];
  readonly loads?: Amounts;
  readonly space?: FreeSpace;
}

/** The lines' parts between their junctions, and a drop to each site. */
export function streetGraph({ layer, frame, sites, loads, space }: Streets, options: ReadInstanceOptions): MapGraph {
  const { warn, roots = [] } = options;
  const parts = usableParts(layer, space, options);
  const names = nameSites(sites, options);
  const hasSites = sites.some(({ role }) => role === "site");
  const wanted = new Set(roots.map(String));
  const places = sites.map(({ at, role }, i): SitePlace => {
    const isRoot = wanted.size > 0 && hasSites ? wanted.has(String(names[i])) : role === "supply";
    return { at, role: isRoot ? "root" : role === "point" ? "mark" : "site" };
  });
  const settings = tolerances(frame, options);
  const graph = buildStreetGraph(
    parts.map(({ path }) => path),
    places,
    settings,
  );
  checkLimit("nodes", graph.nodes.length);
  const isUnnamed = sites.length === 0 && options.nodeId === undefined;
  const ids = numberTheRest(graph.nodes.length, isUnnamed ? nameByLines(layer.features, graph, options) : names);

  const distance = groundDistance(frame.kind);
  const corners = [frame.box.low, frame.box.high].map(([x, y]) => ({ node: 0, x, y }));
  const announce = () => announceDistances(corners, frame, "lines", options);
  const amounts = new LineAmounts(layer, { frame, distance, announce }, loads, options);
  const edgesOfLine = new Int32Array(layer.features.length);
  for (const { line } of graph.edges) if (line !== undefined) edgesOfLine[parts[line].line]++;
  const edges = graph.edges.map(({ from, to, path, line: part }) => {
    const length = polylineLength(path, distance);
    const drawn = { from: ids[from], to: ids[to], ...(path.length > 2 && { path }) };
    if (part === undefined) return { ...drawn, ...amounts.ofDrop(length) };
    const { line } = parts[part];
    const { number, lines } = layer.features[line];
    const isWhole = edgesOfLine[line] === 1 && lines.length === 1 && parts[part].path === lines[0];
    return { ...drawn, ...amounts.ofPart(line, length, isWhole), feature: number };
  });
  if (graph.edges.some(({ place }) => place !== undefined)) amounts.announceDrops();

  const reached = new Set(graph.edges.flatMap(({ from, to }) => [from, to]));
  const lone = [...sites.keys()].filter((site) => !reached.has(site));
  if (lone.length > 0) {
    const which = listed(lone.map((site) => names[site] ?? layer.placeOf(sites[site].feature)));
    warn?.(
      `no line passes the points ${which}${hasSites ? ", so they are left out" : "; --sites FILE joins them by drops"}`,
    );
  }
  const metres = conversionFactor(frame.unit ?? "m", "m") ?? 1;
  const metresOf = (path: Polyline): number => metres * polylineLength(path, distance);
  const placeOf = (part: number): string => layer.placeOf(layer.features[parts[part].line]);
  warnOfStreets({ graph, frame, ids, metresOf, placeOf }, options);
  const nodes = graph.nodes.map((at, node) => ({ id: ids[node], at, site: sites.at(node) }));
  return { nodes: hasSites ? nodes.filter((_, node) => reached.has(node)) : nodes, edges, units: amounts.units };
}
