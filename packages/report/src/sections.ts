import type { Result, View } from "@tree-admm/core";
import { drawCharts } from "./chart.js";
import { modelChart, progressCharts } from "./charts.js";
import type { PageData } from "./client.js";
import type { ReportInput } from "./input.js";
import { WIDTH } from "./layout.js";
import { bendsOf } from "./map.js";
import { counted, figure, type Markup, markup, pixel, printable } from "./markup.js";
import { describeNetwork, drawNetwork, LABEL, legendSvg } from "./network.js";
import type { Scene } from "./scene.js";
import { shellCommand } from "./shell.js";

const MOST_VIOLATIONS = 50;

function definitions(kind: string, entries: readonly (readonly [string, string])[]): Markup {
  return markup`<dl class="${kind}">${entries.map(([term, value]) => markup`<div><dt>${term}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function headline(
  { status, objective, bound, gap, iterations, seconds, stop, distributed }: Result,
  { figures = {} }: View,
  searching: boolean,
): [string, string][] {
  const shown = (value: number | null): string => (value === null ? "none" : figure(value, 7));
  const entries: [string, string][] = [
    ["Status", searching ? "searching" : status],
    ["Objective", shown(objective)],
  ];
  for (const [title, value] of Object.entries(figures)) if (value !== undefined) entries.push([title, shown(value)]);
  if (stop === "evaluated") return entries;
  entries.push(["Lower bound", shown(bound)]);
  if (gap !== null) entries.push(["Gap", `${figure(100 * gap, 3)}%`]);
  if (distributed) {
    const { agents, rounds, messages } = distributed;
    entries.push(["Agents", figure(agents)], ["Rounds", figure(rounds)], ["Messages", figure(messages)]);
  } else entries.push(["Iterations", figure(iterations)]);
  entries.push(["Seconds", figure(seconds, 3)]);
  return searching ? entries : [...entries, ["Stopped on", stop]];
}

/** A long list scrolls, so it must take the focus. */
const lineList = (kind: string, lines: readonly string[]): Markup | false =>
  lines.length > 0 &&
  markup`<ul class="lines ${kind}" tabindex="0">${lines.map((line) => markup`<li>${line}</li>`)}</ul>`;

export function outcome({ view }: Scene, result: Result, searching: boolean): Markup {
  const { violations = [], reason, details } = result;
  const warnings = Array.isArray(details.warnings) ? details.warnings.map((line) => `Warning: ${line}`) : [];
  const faults = violations.slice(0, MOST_VIOLATIONS).map((line) => `⚠ ${line}`);
  if (violations.length > faults.length)
    faults.push(`and ${counted(violations.length - faults.length, "more violation")}`);
  return markup`<section class="card ${result.status}" aria-label="Result">${definitions("figures", headline(result, view, searching))}
${reason && markup`<p class="lines">${reason}</p>`}${lineList("broken", faults)}${lineList("warnings", warnings)}</section>`;
}

export function picture(scene: Scene): Markup {
  const { drawing, legend } = drawNetwork(scene);
  const description = describeNetwork(scene);
  return markup`<section class="card picture"><div class="tools"><h2>Network</h2>
<input id="search" type="search" placeholder="Find a node" aria-label="Find a node" autocomplete="off">
<button type="button" data-zoom="2" aria-label="Zoom in">+</button><button type="button" data-zoom="0.5" aria-label="Zoom out">−</button><button type="button" data-zoom="0">Fit</button></div>
<svg id="network" viewBox="0 0 ${WIDTH} ${scene.layout.height}" tabindex="0" role="img" aria-label="${description} Plus and minus zoom; the arrow keys move.">${drawing}</svg>
<p id="status" role="status"></p>${legendSvg(legend)}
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
  const charts = [(scene.view.charts ?? []).map(modelChart), progressCharts(trace, result)];
  return markup`${summary.length > 0 && markup`<section class="card"><h2>Summary</h2>${lineList("summary", summary)}</section>`}
${charts.map(drawCharts)}`;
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
  const { layout, forest, names, rooted } = scene;
  return {
    x: Array.from(layout.x, pixel),
    y: Array.from(layout.y, pixel),
    parent: Array.from(forest.parent),
    bends: bendsToParents(scene),
    junctions: [...scene.junctions],
    names: names.map(printable),
    notes: nodeNotes(scene).map(printable),
    rooted,
    width: WIDTH,
    height: layout.height,
    label: LABEL,
  };
}
