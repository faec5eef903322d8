import { adjacency, type Graph, hopDistances } from "@tree-admm/core";
import { boxAround, type Point } from "@tree-admm/geometry";
import { hierarchy, tree } from "d3-hierarchy";
import type { Forest } from "./forest.js";
import type { Place } from "./input.js";

export const WIDTH = 900;
const HEIGHT = { least: 240, most: 760 };
const MARGIN = { across: 56, down: 28 };
/** A tree with more rows than this is drawn around its root. */
const MOST_ROWS = 90;
const ROW_HEIGHT = 64;
/** Coordinates are used when at least this share of the nodes has them. */
const LEAST_PLACED = 0.5;
/** A border widens the map to at most this many times the size of the network. */
const MOST_WIDENING = 3;
const GOLDEN_ANGLE = 2.399963;

export interface Layout {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly height: number;
  /** How many nodes stand at their own coordinates; 0 for a drawing of the tree's shape. */
  readonly placed: number;
  /** On a map: where a point of the instance's coordinates is drawn. */
  readonly project?: (point: Point) => Point;
}

/** What a map shows beside the nodes. */
export interface Extras {
  readonly bends: readonly Point[];
  readonly areas: readonly Point[];
}

function extent(values: Float64Array): { low: number; span: number } {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  return { low, span: values.reduce((a, b) => Math.max(a, b), low) - low };
}

/** Centres the points in the picture: at one scale, or stretched to `height` if that is given. */
function fit(x: Float64Array, y: Float64Array, placed: number, height?: number): Required<Layout> {
  const [across, down] = [extent(x), extent(y)];
  const scaleX = (WIDTH - 2 * MARGIN.across) / across.span;
  const scaleY = (Math.min(height ?? Infinity, HEIGHT.most) - 2 * MARGIN.down) / down.span;
  const [toX, toY] = (height ? [scaleX, scaleY] : Array(2).fill(Math.min(scaleX, scaleY))).map((scale) =>
    Number.isFinite(scale) ? scale : 0,
  );
  const fitted = Math.max(HEIGHT.least, Math.round(toY * down.span + 2 * MARGIN.down) || 0);
  const left = (value: number): number => WIDTH / 2 + toX * (value - across.low - across.span / 2);
  const top = (value: number): number => fitted / 2 + toY * (value - down.low - down.span / 2);
  return { x: x.map(left), y: y.map(top), height: fitted, placed, project: (point) => [left(point[0]), top(point[1])] };
}

/** Rings spaced mostly so that equal areas hold equal numbers of nodes, lest a few long branches take all the room. */
function ringRadii(depths: readonly number[], deepest: number): Float64Array {
  const within = new Float64Array(deepest + 1);
  for (const depth of depths) if (depth > 0) within[depth]++;
  for (let depth = 1; depth <= deepest; depth++) within[depth] += within[depth - 1];
  return within.map((count, depth) => 3 * Math.sqrt(count / depths.length) + depth / deepest);
}

/** A tidy tree from left to right, or in rings when it is too bushy for that. Lone nodes form a grid below. */
function treeLayout({ parent, order }: Forest): Layout {
  const count = parent.length;
  const children = Array.from({ length: count + 1 }, (): number[] => []);
  for (const v of order) children[parent[v] < 0 ? count : parent[v]].push(v);
  const lone = children[count].filter((v) => children[v].length === 0);
  children[count] = children[count].filter((v) => children[v].length > 0);
  const top = hierarchy(children[count].length === 1 ? children[count][0] : count, (v) => children[v]);
  const rowsOf = (separation: (depth: number) => number) =>
    tree<number>()
      .nodeSize([1, 1])
      .separation((a) => separation(a.depth))(top)
      .descendants();
  const spread = (nodes: readonly { x: number }[]): number => extent(Float64Array.from(nodes, ({ x }) => x)).span + 1;
  const rows = spread(rowsOf(() => 1));
  const rings = rows > MOST_ROWS;
  const nodes = rowsOf((depth) => (rings ? 1 / depth : 1)).filter(({ data }) => data < count);
  const turn = (2 * Math.PI) / (spread(nodes) - 1 + 1 / top.height);
  const radii = ringRadii(
    nodes.map(({ depth }) => depth),
    top.height,
  );
  const x = new Float64Array(count);
  const y = new Float64Array(count);
  for (const { data: v, x: row, depth } of nodes) {
    x[v] = rings ? radii[depth] * Math.cos(turn * row) : depth;
    y[v] = rings ? radii[depth] * Math.sin(turn * row) : row;
  }
  const [across, down] = [extent(x), extent(y)];
  const columns = Math.max(12, Math.ceil(3 * Math.sqrt(lone.length)));
  const step = Math.max(1, across.span) / (columns - 1);
  const drop = rings ? step : Math.min(1, rows / 3 / Math.ceil(lone.length / columns));
  lone.forEach((v, i) => {
    x[v] = across.low + step * (i % columns);
    y[v] = down.low + down.span + (rings ? step : 1) + drop * Math.floor(i / columns);
  });
  const height = Math.max(HEIGHT.least, ROW_HEIGHT * (rows + Math.ceil(lone.length / columns)));
  return { ...fit(x, y, 0, rings ? undefined : height), project: undefined };
}

/** Equirectangular about the middle latitude, and cut at whichever of 180° and 0° leaves the narrower map. */
function flattening(x: Float64Array, y: Float64Array): (longitude: number) => number {
  const eastward = (longitude: number): number => (longitude + 360) % 360;
  const { low, span } = extent(y);
  const shrink = Math.cos(((low + span / 2) * Math.PI) / 180);
  const isEastward = extent(x.map(eastward)).span < extent(x).span - 1e-6;
  return (longitude) => shrink * (isEastward ? eastward(longitude) : longitude);
}

/** Real coordinates, with north up. A node without any goes beside its neighbours that have a place. */
function mapLayout(graph: Graph, places: ReadonlyMap<number, Place>, geographic: boolean, extras: Extras): Layout {
  const ys = Float64Array.from(places.values(), (place) => place.y);
  const given = Float64Array.from(places.values(), (place) => place.x);
  const flatten = geographic ? flattening(given, ys) : (value: number) => value;
  const xs = given.map(flatten);
  const [across, down] = [extent(xs), extent(ys)];
  const x = new Float64Array(graph.nodeCount).fill(across.low);
  const y = new Float64Array(graph.nodeCount).fill(-down.low);
  [...places.keys()].forEach((v, i) => {
    x[v] = xs[i];
    y[v] = -ys[i];
  });
  const links = adjacency(graph, "both");
  const hops = hopDistances(links, places.keys());
  const nudge = Math.max(across.span, down.span) / (20 + 2 * Math.sqrt(graph.nodeCount));
  for (const v of [...hops.keys()].filter((u) => hops[u] !== 0).sort((a, b) => hops[a] - hops[b])) {
    const near = links.node.subarray(links.start[v], links.start[v + 1]).filter((u) => hops[u] < hops[v]);
    const mean = (values: Float64Array): number =>
      near.length > 0 ? near.reduce((sum, u) => sum + values[u], 0) / near.length : values[v];
    x[v] = mean(x) + nudge * Math.cos(GOLDEN_ANGLE * v);
    y[v] = mean(y) + nudge * Math.sin(GOLDEN_ANGLE * v);
  }
  const upright = (point: Point): Point => [flatten(point[0]), -point[1]];
  const [bends, areas] = [extras.bends, extras.areas].map((points) => boxAround(points.map(upright)));
  const size = Math.max(areas.high[0] - areas.low[0], areas.high[1] - areas.low[1]);
  const boxes = size <= MOST_WIDENING * Math.max(across.span, down.span) ? [bends, areas] : [bends];
  const corners = boxes.flatMap(({ low, high }) => (low[0] <= high[0] ? [low, high] : []));
  const [allX, allY] = [x, y].map((own, axis) => Float64Array.from([...own, ...corners.map((corner) => corner[axis])]));
  const all = fit(allX, allY, places.size);
  const ofNodes = { x: all.x.subarray(0, x.length), y: all.y.subarray(0, y.length) };
  return { ...all, ...ofNodes, project: (point) => all.project(upright(point)) };
}

export function layOut(
  graph: Graph,
  forest: Forest,
  places: ReadonlyMap<number, Place>,
  geographic: boolean,
  extras: Extras,
): Layout {
  const [first, ...others] = places.values();
  const apart = others.some(({ x, y }) => x !== first.x || y !== first.y);
  return apart && places.size >= LEAST_PLACED * graph.nodeCount
    ? mapLayout(graph, places, geographic, extras)
    : treeLayout(forest);
}
