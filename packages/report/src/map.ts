// What only a map has: bends, a border, obstacles, buildings and a scale.
import { describeCrs, groundScale, type Point, type Polygon } from "@tree-admm/geometry";
import { WIDTH } from "./layout.js";
import type { Legend } from "./legend.js";
import { figure, type Markup, markup, pixel } from "./markup.js";
import { COLOUR } from "./palette.js";
import type { Scene } from "./scene.js";

const AREA_STYLES = {
  border: markup`fill="${COLOUR.blue}" fill-opacity="0.05" stroke="${COLOUR.muted}" stroke-dasharray="6 4"`,
  obstacle: markup`fill="${COLOUR.red}" fill-opacity="0.18" stroke="${COLOUR.red}"`,
  building: markup`fill="${COLOUR.muted}" fill-opacity="0.35"`,
};
const LONGEST_SCALE = 160;
const MOST_BUILDINGS = 20_000;

const rounded = ([x, y]: Point): Point => [pixel(x), pixel(y)];

/** Where the edge bends in the picture, from its tail to its head. */
export function bendsOf({ map, layout: { project } }: Scene, edge: number): Point[] {
  const path = map.edges?.[edge]?.path;
  return project && path ? path.slice(1, -1).map((point) => rounded(project(point))) : [];
}

/** The border, the obstacles and the buildings, cut off at the picture's rim. */
export function drawAreas({ map, outlines, layout }: Scene, legend: Legend): Markup | false {
  const { project, height } = layout;
  const { border = [], obstacles = [] } = map;
  const buildings = outlines.length <= MOST_BUILDINGS ? outlines : [];
  if (!project || border.length + obstacles.length + buildings.length === 0) return false;
  const outline = (polygon: Polygon): string =>
    polygon.map((ring) => `M${ring.map((point) => rounded(project(point)).join(" ")).join("L")}Z`).join("");
  const draw = (kind: keyof typeof AREA_STYLES, paths: readonly string[]): Markup[] => {
    const style = AREA_STYLES[kind];
    if (paths.length > 0) legend.add(kind, 16, (x, y) => markup`<path d="M${x} ${y - 5}h16v10h-16z" ${style}/>`);
    return paths.map((path) => markup`<path class="${kind}" d="${path}" ${style}/>\n`);
  };
  const layers = [
    draw("border", border.map(outline)),
    draw("obstacle", obstacles.map(outline)),
    draw("building", buildings.length > 0 ? [buildings.map(outline).join("")] : []),
  ];
  return markup`<svg width="${WIDTH}" height="${height}" fill-rule="evenodd">${layers}</svg>`;
}

/** A bar of a round length, true in the north-south direction at the first node. */
export function drawScale({ view, map, layout: { project, height } }: Scene): Markup | false {
  const facts = map.crs === undefined ? undefined : describeCrs(map.crs);
  const kind = view.geographic ? "degrees" : facts?.kind === "web-mercator" ? facts.kind : "plane";
  const unit = kind === "degrees" ? "km" : (facts?.unit ?? view.lengthUnit);
  const [first] = view.positions ?? [];
  if (!project || !first || unit === undefined) return false;
  const at: Point = [first.x, first.y];
  const perPixel = groundScale(kind, at)[1] / Math.abs(project([first.x, first.y + 1])[1] - project(at)[1]);
  const power = 10 ** Math.floor(Math.log10(LONGEST_SCALE * perPixel));
  const length = power * ([5, 2].find((times) => times * power <= LONGEST_SCALE * perPixel) ?? 1);
  if (!(length > 0 && length < Infinity)) return false;
  const isSmall = unit === "km" && length < 1;
  const [shown, shownUnit] = isSmall ? [1e3 * length, "m"] : [length, unit];
  const width = pixel(length / perPixel);
  return markup`<g class="scale" data-length="${shown}" data-unit="${shownUnit}" font-size="12" fill="${COLOUR.muted}"><path d="M16 ${height - 12}v5h${width}v-5" fill="none" stroke="${COLOUR.muted}"/><text x="${pixel(width + 22)}" y="${height - 6}">${`${figure(shown)} ${shownUnit}`.trim()}</text></g>`;
}
