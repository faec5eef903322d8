import { drawCharts } from "./chart.js";
import { modelChart, progressCharts } from "./charts.js";
import type { PageData } from "./client.js";
import type { ReportInput } from "./input.js";
import { WIDTH } from "./layout.js";
import { bendsOf } from "./map.js";
import { type Markup, markup, pixel, printable } from "./markup.js";
import { describeNetwork, drawNetwork, labelRules, nameOrder, unusedEdges } from "./network.js";
import { definitions, lineList } from "./outcome.js";
import type { Scene } from "./scene.js";
import { shellCommand } from "./shell.js";

export function picture(scene: Scene): Markup {
  const { drawing, legend } = drawNetwork(scene, true);
  const description = describeNetwork(scene, true);
  const request =
    unusedEdges(scene) === "on request" && markup`<label><input type="checkbox" id="unused">Show unused edges</label>`;
  return markup`<section class="card picture"><div class="tools"><h2>Network</h2>
<input id="search" type="search" placeholder="Find a node" aria-label="Find a node" autocomplete="off">
<button type="button" data-zoom="2" aria-label="Zoom in">+</button><button type="button" data-zoom="0.5" aria-label="Zoom out">−</button><button type="button" data-zoom="0">Fit</button></div>
<svg id="network" viewBox="0 0 ${WIDTH} ${scene.layout.height}" tabindex="0" role="img" aria-label="${description} Plus and minus zoom; the arrow keys move.">${drawing}</svg>
<p id="status" role="status"></p><div class="key-row">${legend.list()}${request}</div>
<p class="note" id="description">${description} Zoom with a double click or + and −; move by dragging or with the arrow keys.</p></section>`;
}

/** A backend or plugin is shown by its name. */
function settingText(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  return "name" in value ? String(value.name) : JSON.stringify(value);
}

export function reproduction({ command, settings = {}, result }: ReportInput): Markup | null {
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined && typeof value !== "function");
  if (!command && entries.length === 0) return null;
  const timed = result.stop === "time-limit" || result.stop === "interrupted";
  return markup`<section class="card"><h2>To reproduce</h2>
${command && markup`<pre><code>${shellCommand(command)}</code></pre>`}
${
  entries.length > 0 &&
  definitions(
    "settings",
    entries.map(([key, value]) => [key, settingText(value)]),
  )
}
${timed && markup`<p class="note">This run did not end on a count, so another may get more or less far.</p>`}</section>`;
}

function nodeNotes({ names, view, index }: Scene): string[] {
  const notes = names.map(() => "");
  for (const [node, text] of view.notes ?? []) notes[index.get(node, "view.notes")] = text;
  return notes;
}

export function summaryAndCharts(scene: Scene, { result, trace = [], summary = [] }: ReportInput): Markup {
  const progress = drawCharts(progressCharts(trace, result));
  return markup`${summary.length > 0 && markup`<section class="card"><h2>Summary</h2>${lineList("summary", summary)}</section>`}
${drawCharts((scene.view.charts ?? []).map(modelChart))}
${progress && markup`<details class="progress"><summary class="note">How the search went</summary>${progress}</details>`}`;
}

/** For each node whose edge to its parent is bent, the bends on the way there. */
function bendsToParents(scene: Scene): PageData["bends"] {
  const { graph, chosen, forest } = scene;
  const entries = chosen.flatMap((edge) => {
    const bends = bendsOf(scene, edge).map((point) => point.join(" "));
    const [tail, head] = [graph.tail[edge], graph.head[edge]];
    if (bends.length === 0) return [];
    return [forest.parent[tail] === head ? [tail, bends] : [head, bends.reverse()]];
  });
  return Object.fromEntries(entries);
}

export function pageData(scene: Scene): PageData {
  const { layout, forest, names, rooted, nodeKinds } = scene;
  return {
    x: Array.from(layout.x, pixel),
    y: Array.from(layout.y, pixel),
    parent: Array.from(forest.parent),
    bends: bendsToParents(scene),
    nameOrder: nameOrder(scene),
    names: names.map(printable),
    notes: nodeNotes(scene).map(printable),
    rooted,
    roots: [...nodeKinds.keys()].filter((v) => nodeKinds[v] === "root"),
    width: WIDTH,
    height: layout.height,
    label: labelRules(scene),
  };
}
