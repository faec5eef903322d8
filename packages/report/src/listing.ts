import { figure, type Markup, markup } from "./markup.js";
import { edgeLine } from "./network.js";
import type { Scene } from "./scene.js";

const MOST_ROWS = 2000;

/** A row lights the tree's route between two nodes, a node's route to its root (`to` is −1), or one edge. */
interface Row {
  readonly cells: readonly string[];
  readonly from: number;
  readonly to: number;
  /** The one edge's line in the picture. */
  readonly line?: string;
  readonly broken?: boolean;
}

interface Listing {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly Row[];
}

function routes({ details, index }: Scene): Listing {
  const slack = ({ hops, limit }: { hops: number | null; limit: number | null }): number =>
    hops === null ? -Number.MAX_VALUE : (limit ?? Number.MAX_VALUE) - hops;
  return {
    title: "Routes, the tightest first",
    header: ["Commodity", "Hops", "Limit"],
    rows: (details.routes ?? [])
      .toSorted((a, b) => slack(a) - slack(b))
      .map((route) => ({
        cells: [`${route.from} → ${route.to}`, String(route.hops ?? "no route"), String(route.limit ?? "none")],
        from: index.find(route.from),
        to: index.find(route.to),
        broken: slack(route) < 0,
      })),
  };
}

function sensors({ details, index }: Scene): Listing {
  const lasting = ({ lifetime }: { lifetime: number | null }): number => lifetime ?? Number.MAX_VALUE;
  return {
    title: "Sensors, the first to die first",
    header: ["Sensor", "Rounds", "Bits sent"],
    rows: (details.sensors ?? [])
      .toSorted((a, b) => lasting(a) - lasting(b))
      .map(({ node, lifetime, load }) => ({
        cells: [String(node), lifetime === null ? "for ever" : figure(lifetime, 5), figure(load)],
        from: index.find(node),
        to: -1,
      })),
  };
}

function edgeRow(scene: Scene, edge: number, before: string, after: string[]): Row {
  const { graph, names } = scene;
  const [from, to] = [graph.tail[edge], graph.head[edge]];
  return {
    cells: [`${before}${names[from]} ${graph.directed ? "→" : "–"} ${names[to]}`, ...after, String(edge + 1)],
    from,
    to,
    line: edgeLine(scene, edge),
  };
}

/** In the order of the switching steps, where the result has them. */
function switches(scene: Scene): Listing {
  const { edgeKinds, details } = scene;
  const steps = (details.switching ?? []).flatMap(({ close, open }) => [close ?? [], open ?? []].flat());
  const changed = [...edgeKinds.keys()].filter((e) => edgeKinds[e] === "closed" || edgeKinds[e] === "opened");
  const listed: readonly { row: number; name?: string }[] =
    steps.length > 0 ? steps : changed.map((e) => ({ row: e + 1 }));
  return {
    title: steps.length > 0 ? "Switching, in order" : "Changed switches",
    header: ["Branch", "Action", "Row"],
    rows: listed.map(({ row, name }) =>
      edgeRow(scene, row - 1, name ? `${name}: ` : "", [edgeKinds[row - 1] === "closed" ? "close" : "open"]),
    ),
  };
}

function edges(scene: Scene): Listing {
  const rows = scene.edgeKinds.flatMap((kind, e) => (kind === "chosen" ? edgeRow(scene, e, "", []) : []));
  return { title: "Chosen edges", header: ["Edge", "Row"], rows };
}

/** One stop for the Tab key; the arrow keys move between the rows. */
function drawRow({ cells: [name, ...rest], from, to, line, broken }: Row, position: number): Markup {
  return markup`<tr data-from="${from}" data-to="${to}"${line && markup` data-line="${line}"`}${broken && markup` class="broken"`}><th scope="row"><button type="button" tabindex="${position === 0 ? 0 : -1}">${name}${broken && " ⚠"}</button></th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
}

/** The table beside the picture: the first of the above that has rows. */
export function drawListing(scene: Scene): Markup | null {
  for (const list of [routes, sensors, switches, edges]) {
    const { title, header, rows } = list(scene);
    if (rows.length === 0) continue;
    return markup`<section class="card listing"><h2>${title}</h2>
<p class="note">Point at a row, or focus it and use ↑ ↓, to light it up.${rows.length > MOST_ROWS && ` These are the first ${figure(MOST_ROWS)} of ${figure(rows.length)}.`}</p>
<div class="rows"><table><thead><tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${rows.slice(0, MOST_ROWS).map(drawRow)}</tbody></table></div></section>`;
  }
  return null;
}
