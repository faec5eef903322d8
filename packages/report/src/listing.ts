import type { ViewRow, ViewTable } from "@tree-admm/core";
import { figure, type Markup, markup } from "./markup.js";
import { edgeLine } from "./network.js";
import type { Scene } from "./scene.js";

const MOST_ROWS = 2000;

function chosenEdges({ graph, names, chosen, view: { edgeColumns = [] } }: Scene): ViewTable {
  const rows = chosen.map((edge, position) => ({
    cells: [
      `${names[graph.tail[edge]]} ${graph.directed ? "→" : "–"} ${names[graph.head[edge]]}`,
      ...edgeColumns.map(({ values }) => values[position] ?? ""),
      String(edge + 1),
    ],
    lights: { row: edge + 1 },
  }));
  return { title: "Chosen edges", header: ["Edge", ...edgeColumns.map(({ title }) => title), "Row"], rows };
}

/** What the page's script lights: one edge's line, or the route between two nodes, where −1 stands for the root. */
function target(scene: Scene, lights: NonNullable<ViewRow["lights"]>): Markup {
  const { graph, index } = scene;
  if ("from" in lights) {
    return markup`data-from="${index.find(lights.from)}" data-to="${lights.to === undefined ? -1 : index.find(lights.to)}"`;
  }
  const edge = lights.row - 1;
  return markup`data-row="${lights.row}" data-from="${graph.tail[edge]}" data-to="${graph.head[edge]}" data-line="${edgeLine(scene, edge)}"`;
}

/** The rows as text. A column's numbers share their decimals, which are enough for four digits of the largest. */
function cellTexts(rows: readonly ViewRow[]): string[][] {
  const formats = rows[0].cells.map((_, column) => {
    const numbers = rows.map(({ cells }) => cells[column]).filter((cell) => typeof cell === "number");
    const largest = Math.max(...numbers.map(Math.abs));
    const decimals = numbers.every(Number.isInteger) ? 0 : Math.max(0, 3 - Math.floor(Math.log10(largest)));
    if (largest < 1e-3 || !(largest < 1e15)) return figure;
    const { format } = new Intl.NumberFormat("en", {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    });
    return (value: number) => (value !== 0 && Math.abs(value) < 10 ** -decimals ? figure(value, 2) : format(value));
  });
  return rows.map(({ cells }) =>
    cells.map((cell, column) => (typeof cell === "number" ? (formats[column] ?? figure)(cell) : cell)),
  );
}

/** A long text may wrap. */
const drawCell = (text: string): Markup => markup`<td${text.length > 20 && markup` class="words"`}>${text}</td>`;

/** One stop for the Tab key; the arrow keys move between the rows. */
function drawRow(
  scene: Scene,
  { lights, broken }: ViewRow,
  [name, ...rest]: readonly string[],
  position: number,
): Markup {
  if (!lights) return markup`<tr><th scope="row">${name}</th>${rest.map(drawCell)}</tr>\n`;
  return markup`<tr ${target(scene, lights)}${broken && markup` class="broken"`}><th scope="row"><button type="button" tabindex="${position === 0 ? 0 : -1}">${name}${broken && " ⚠"}</button></th>${rest.map(drawCell)}</tr>\n`;
}

function drawTable(scene: Scene, { title, header, rows }: ViewTable): Markup {
  const hint = rows.some(({ lights }) => lights) && "Point at a row, or focus it and use ↑ ↓, to light it up.";
  const shown = rows.slice(0, MOST_ROWS);
  const texts = cellTexts(shown);
  // A table may scroll, so it must take the focus if none of its rows does.
  return markup`<h2>${title}</h2>
<p class="note">${hint}${rows.length > MOST_ROWS && ` These are the first ${figure(MOST_ROWS)} of ${figure(rows.length)}.`}</p>
<div class="rows"${!hint && markup` tabindex="0"`}><table><thead><tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${shown.map((row, position) => drawRow(scene, row, texts[position], position))}</tbody></table></div>`;
}

/** The tables beside the picture. */
export function drawListing(scene: Scene): Markup | false {
  const { tables = [], edgeColumns = [] } = scene.view;
  const shown = tables.filter(({ rows }) => rows.length > 0);
  if (scene.chosen.length > 0 && (!shown.some(({ rows }) => rows[0].lights) || edgeColumns.length > 0))
    shown.push(chosenEdges(scene));
  return (
    shown.length > 0 && markup`<section class="card listing">${shown.map((table) => drawTable(scene, table))}</section>`
  );
}
