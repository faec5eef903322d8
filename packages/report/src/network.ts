import type { EdgeKind, NodeKind } from "@tree-admm/core";
import type { Point } from "@tree-admm/geometry";
import { type NetworkInput, titleOf } from "./input.js";
import { placeLabels } from "./labels.js";
import { WIDTH } from "./layout.js";
import { Legend } from "./legend.js";
import { bendsOf, drawAreas, drawScale } from "./map.js";
import { counted, figure, type Markup, markup, pixel, shortened } from "./markup.js";
import { COLOUR, FONT, TYPE_COLOURS } from "./palette.js";
import { buildScene, type Scene } from "./scene.js";

/** `size` is in units of the picture's line or dot, and `least` in pixels. The kinds are drawn in this order. */
interface Pen {
  readonly colour: string;
  readonly size: number;
  readonly least: number;
  readonly dashes?: string;
  readonly square?: boolean;
}

const EDGE_PENS: Record<EdgeKind, Pen> = {
  unused: { colour: COLOUR.faint, size: 0.4, least: 0.5 },
  chosen: { colour: COLOUR.blue, size: 1, least: 0.7 },
  opened: { colour: COLOUR.red, size: 1.1, least: 2, dashes: "3 6" },
  closed: { colour: COLOUR.green, size: 2, least: 3 },
  sound: { colour: COLOUR.green, size: 1, least: 1 },
  weak: { colour: COLOUR.amber, size: 1.6, least: 2.5, dashes: "7 5" },
  failing: { colour: COLOUR.red, size: 2.2, least: 3.5 },
};
const NODE_PENS: Record<NodeKind, Pen> = {
  outside: { colour: COLOUR.faint, size: 0.55, least: 2 },
  plain: { colour: COLOUR.ink, size: 0.8, least: 1.2 },
  forgone: { colour: COLOUR.red, size: 0.8, least: 3 },
  marked: { colour: COLOUR.green, size: 1, least: 4, square: true },
  critical: { colour: COLOUR.red, size: 1.4, least: 7 },
  root: { colour: COLOUR.ink, size: 1.4, least: 9, square: true },
};

const LABEL = { size: 12, length: 22, mostNodes: 150 };
const MOST_NAMED_SITES = 40;
const MOST_ARROWS = 300;
const MOST_OPENED = 40;
/** Beyond these, unused edges would bury the tree, and are drawn on request; beyond `onRequest` not at all. */
const MOST_UNUSED = { onMap: 30_000, perNodeOnMap: 2, onTree: 120, perNodeOnTree: 0.1, onRequest: 5000 };
const TYPE_SIZES = { smallest: 0.9, largest: 2.4 };

const dot = (x: number, y: number): string => `M${pixel(x)} ${pixel(y)}h.001`;

function stroke(kind: string, path: string, { colour, size, least, dashes, square }: Pen, unit: number): Markup {
  const width = pixel(Math.max(least, size * unit));
  const dashed = dashes && markup` stroke-dasharray="${dashes}"`;
  return markup`<path class="${kind}" d="${path}" stroke="${colour}" stroke-width="${width}" stroke-linecap="${square ? "square" : "round"}"${dashed}/>\n`;
}

/** When the unused edges are drawn. */
export function unusedEdges({ graph, layout, edgeKinds }: Scene): "always" | "on request" | "never" {
  const unused = edgeKinds.reduce((count, kind) => count + Number(kind === "unused"), 0);
  const { onMap, perNodeOnMap, onTree, perNodeOnTree, onRequest } = MOST_UNUSED;
  const room =
    layout.placed > 0 || unused === graph.edgeCount ? Math.min(onMap, perNodeOnMap * graph.nodeCount) : onTree;
  if (unused <= Math.max(room, perNodeOnTree * graph.nodeCount)) return "always";
  return unused <= onRequest ? "on request" : "never";
}

/** Places along an edge, or along its last leg from `start`, with a step to its side, both as shares of its length. */
function along({ graph, layout: { x, y } }: Scene, edge: number, start?: Point) {
  const [a, b] = [graph.tail[edge], graph.head[edge]];
  const [left, top] = start ?? [x[a], y[a]];
  const [dx, dy] = [x[b] - left, y[b] - top];
  const at = (share: number, aside = 0): string =>
    `${pixel(left + share * dx - aside * dy)} ${pixel(top + share * dy + aside * dx)}`;
  return { at, length: Math.hypot(dx, dy) };
}

/** In a drawing of the tree's shape the other edges are bent, or they could run along the tree's. */
export function edgeLine(scene: Scene, edge: number): string {
  const { at } = along(scene, edge);
  const bent = scene.layout.placed === 0 && !scene.inShape(edge);
  const legs = bendsOf(scene, edge).map((point) => `L${point.join(" ")}`);
  return `M${at(0)}${legs.join("")}${bent ? `Q${at(0.5, 0.12)} ` : "L"}${at(1)}`;
}

function arrowhead(scene: Scene, edge: number): string {
  const { at, length } = along(scene, edge, bendsOf(scene, edge).at(-1));
  const barb = Math.min(0.2, 4 / length);
  return `M${at(0.6 - 2 * barb, barb)}L${at(0.6)}L${at(0.6 - 2 * barb, -barb)}`;
}

function looseEnds(scene: Scene, edge: number): string {
  const { at, length } = along(scene, edge);
  const stub = Math.min(0.5, 3 / length);
  return `M${at(0)}L${at(stub)}M${at(1)}L${at(1 - stub)}`;
}

/** Whether there are so many opened switches across the drawing that only their ends are shown. */
function endsOnly({ layout, edgeKinds }: Scene): boolean {
  return layout.placed === 0 && edgeKinds.filter((kind) => kind === "opened").length > MOST_OPENED;
}

function edgePath(scene: Scene, kind: EdgeKind, edges: readonly number[]): string {
  const { graph, edgeKinds } = scene;
  const arrows = graph.directed && kind === "chosen" && graph.nodeCount <= MOST_ARROWS;
  const line = kind === "opened" && endsOnly(scene) ? looseEnds : edgeLine;
  return edges.map((e) => (edgeKinds[e] === kind ? line(scene, e) + (arrows ? arrowhead(scene, e) : "") : "")).join("");
}

/** The pen of the type at this place among so many. */
function typePen(place: number, count: number): Pen {
  const share = count > 1 ? place / (count - 1) : 0;
  const size = TYPE_SIZES.smallest + share * (TYPE_SIZES.largest - TYPE_SIZES.smallest);
  return { colour: count > 1 ? TYPE_COLOURS[place % TYPE_COLOURS.length] : COLOUR.blue, size, least: 1.4 * size };
}

const nodesInTree = ({ nodeKinds, junctions }: Scene): number =>
  nodeKinds.filter((kind, v) => kind !== "outside" && !junctions.has(v)).length;

/** The nodes in the order in which they get room for a name: the special ones first. Junctions get none. */
export function nameOrder({ nodeKinds, junctions }: Scene): number[] {
  const rank = (v: number): number => Object.keys(NODE_PENS).indexOf(nodeKinds[v]);
  return [...nodeKinds.keys()].filter((v) => !junctions.has(v)).sort((a, b) => rank(b) - rank(a));
}

/** Among streets, many names would hide the plan. */
export const labelRules = ({ junctions }: Scene): typeof LABEL =>
  junctions.size > 0 ? { ...LABEL, mostNodes: MOST_NAMED_SITES } : LABEL;

function labels(scene: Scene): Markup[] {
  const { names, nodeKinds, junctions, layout } = scene;
  const { size, length, mostNodes } = labelRules(scene);
  const inTree = nodesInTree(scene);
  const named = (kind: NodeKind): boolean =>
    kind === "root" || (kind === "outside" ? names.length - junctions.size : inTree) <= mostNodes;
  const wanted = nameOrder(scene).filter((v) => named(nodeKinds[v]));
  const dots = wanted.slice(0, mostNodes);
  const frame = { x: 0, y: 0, width: WIDTH, height: layout.height };
  return placeLabels({ ...layout, names }, dots, dots, { size, length }, frame).map(
    ({ node, x, y, text }) => markup`<text data-node="${node}" x="${pixel(x)}" y="${pixel(y)}">${text}</text>`,
  );
}

/** Only a page can show the unused edges on request. */
export function drawNetwork(scene: Scene, isPage = false): { drawing: Markup; legend: Legend } {
  const { graph, layout, nodeKinds, edgeKinds, junctions, words } = scene;
  const { edgeTypes = [] } = scene.view;
  const dotSize = Math.min(11, 110 / Math.sqrt(layout.placed > 0 ? graph.nodeCount : nodesInTree(scene)));
  const lineSize = Math.min(2.4, dotSize / 2.8);
  // A dot must not hide its building.
  const nodeSize = scene.outlines.length > 0 ? Math.min(4, dotSize) : dotSize;
  const legend = new Legend(LABEL.size);
  const areas = drawAreas(scene, legend);
  const layers: Markup[] = [];
  const add = (kind: EdgeKind | NodeKind, path: string, pen: Pen, isEdge: boolean, word = words[kind]): void => {
    if (path === "") return;
    layers.push(stroke(`${isEdge ? "edges" : "nodes"} ${kind}`, path, pen, isEdge ? lineSize : nodeSize));
    if (!word) return;
    if (isEdge) legend.add(word, 22, (x, y) => stroke("key", `M${x} ${y}h22`, pen, 2.4));
    else legend.add(word, 8, (x, y) => stroke("key", dot(x + 4, y), pen, 8));
  };
  const unused = unusedEdges(scene);
  const typed = new Set(edgeTypes.flatMap(({ rows }) => rows));
  const untyped = [...edgeKinds.keys()].filter((e) => edgeKinds[e] !== "chosen" || !typed.has(e + 1));
  for (const [kind, pen] of Object.entries(EDGE_PENS) as [EdgeKind, Pen][]) {
    if (kind !== "unused" || unused === "always") add(kind, edgePath(scene, kind, untyped), pen, true);
    else if (isPage && unused === "on request") add(kind, edgePath(scene, kind, untyped), pen, true, "");
    if (kind !== "chosen") continue;
    edgeTypes.forEach(({ name, rows }, place) => {
      const path = edgePath(
        scene,
        kind,
        rows.map((row) => row - 1),
      );
      add(kind, path, typePen(place, edgeTypes.length), true, shortened(name, 2 * LABEL.length));
    });
  }
  layers.push(stroke("lit", "", { colour: COLOUR.amber, size: 3, least: 5 }, lineSize));
  layers.push(stroke("lit-ends", "", { colour: COLOUR.amber, size: 2, least: 16 }, dotSize));
  for (const [kind, pen] of Object.entries(NODE_PENS) as [NodeKind, Pen][]) {
    add(
      kind,
      nodeKinds.map((own, v) => (own === kind && !junctions.has(v) ? dot(layout.x[v], layout.y[v]) : "")).join(""),
      pen,
      false,
    );
  }
  return {
    drawing: markup`${areas}<g fill="none" stroke-linejoin="round">\n${layers}</g>${drawScale(scene)}
<g class="labels" font-size="${LABEL.size}" text-anchor="middle" fill="${COLOUR.ink}" stroke="${COLOUR.paper}" stroke-width="3" stroke-linejoin="round" paint-order="stroke">${labels(scene)}</g>`,
    legend,
  };
}

/** What the picture shows and leaves out, in words. */
export function describeNetwork(scene: Scene, isPage = false): string {
  const { graph, layout, chosen } = scene;
  const [unused, unplaced] = [unusedEdges(scene), graph.nodeCount - layout.placed];
  return [
    `${counted(graph.nodeCount, "node")}; ${figure(chosen.length)} of ${counted(graph.edgeCount, "edge")} chosen.`,
    layout.placed === 0 ? "The drawing shows the shape, not the distances." : "Nodes stand at their coordinates.",
    layout.placed > 0 && unplaced > 0 ? `Those without any (${figure(unplaced)}) stand beside their neighbours.` : [],
    endsOnly(scene) ? "Of the switches to open, only the ends are drawn." : [],
    unused === "never" || (unused === "on request" && !isPage) ? "The unused edges are too many to draw." : [],
  ]
    .flat()
    .join(" ");
}

/** The network with the result's tree and a legend, as an SVG file of its own. */
export function renderNetworkSvg(input: NetworkInput): string {
  const scene = buildScene(input);
  const { drawing, legend } = drawNetwork(scene);
  const height = scene.layout.height + legend.height;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" role="img" font-family="${FONT}">
<title>${titleOf(input)}</title>
<desc>${describeNetwork(scene)}</desc>
<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>
${drawing}
<g transform="translate(0 ${scene.layout.height})">${legend.draw()}</g>
</svg>
`.text;
}
