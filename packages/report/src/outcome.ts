// The card that leads a report: the answer, how good it is, and the search's own figures as details.
import type { Result, View, ViewFigure } from "@tree-admm/core";
import { amount, counted, figure, type Markup, markup } from "./markup.js";

const MOST_VIOLATIONS = 50;

export function definitions(kind: string, entries: readonly (readonly [string, string | Markup])[]): Markup {
  return markup`<dl class="${kind}">${entries.map(([term, value]) => markup`<div><dt>${term}</dt><dd>${value}</dd></div>`)}</dl>`;
}

/** A long list scrolls, so it must take the focus. */
export const lineList = (kind: string, lines: readonly string[]): Markup | false =>
  lines.length > 0 &&
  markup`<ul class="lines ${kind}" tabindex="0">${lines.map((line) => markup`<li>${line}</li>`)}</ul>`;

const unitOf = ({ details }: Result): string | undefined => {
  const unit: unknown = Object(details.units).objective;
  return typeof unit === "string" ? unit : undefined;
};

/** The view's answer, or else the objective; and then the view's further figures. */
export function answerOf(result: Result, { answer = [], figures = {} }: View): ViewFigure[] {
  const { objective } = result;
  if (objective === null) return [];
  return [
    ...(answer.length > 0 ? answer : [{ title: "Objective", value: objective, unit: unitOf(result) }]),
    ...Object.entries(figures).flatMap(([title, value]) => (value === undefined ? [] : { title, value })),
  ];
}

/** Upwards, since the gap is a guarantee. */
function percent(gap: number): string {
  const step = 10 ** (Math.floor(Math.log10(100 * gap)) - 1);
  return `${figure(Math.ceil((100 * gap) / step) * step, 2)}%`;
}

function verdict({ status, stop, gap, edges, details }: Result, searching: boolean): string {
  if (status === "infeasible") return "No plan can meet these limits; that is proven.";
  if (status === "optimal")
    return `This is the best possible plan${details.limits === "ignored" ? " if the limits are ignored" : ""}; that is proven.`;
  if (status === "feasible") {
    const quality = gap && gap < 1 ? `No plan is more than ${percent(gap)} better.` : "A better one may exist.";
    const standing = details.limits === "ignored" ? "pays no heed to the limits, as asked" : "meets every limit";
    return `${searching ? "The best plan so far" : "This plan"} ${standing}. ${quality}`;
  }
  if (searching) return "No plan within the limits has been found yet.";
  if (stop === "evaluated") return "This plan does not meet the limits.";
  return `No plan within the limits was found.${edges.length > 0 ? " The one drawn comes closest." : ""}`;
}

function searchFigures(result: Result, searching: boolean): [string, string][] {
  const { status, objective, bound, gap, iterations, seconds, stop, distributed } = result;
  const shown = (value: number | null): string =>
    value === null ? "none" : `${figure(value, 7)} ${unitOf(result) ?? ""}`.trim();
  const entries: [string, string][] = [
    ["Status", searching ? "searching" : status],
    ["Objective", shown(objective)],
  ];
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

export function outcome(view: View, result: Result, searching: boolean): Markup {
  const { violations = [], reason, details } = result;
  const warnings = Array.isArray(details.warnings) ? details.warnings.map((line) => `Warning: ${line}`) : [];
  const faults = violations.slice(0, MOST_VIOLATIONS).map((line) => `⚠ ${line}`);
  if (violations.length > faults.length)
    faults.push(`and ${counted(violations.length - faults.length, "more violation")}`);
  const answer = answerOf(result, view).map(
    ({ title, value, unit }) => [title, markup`${amount(value)}${unit && markup` <small>${unit}</small>`}`] as const,
  );
  return markup`<section class="card outcome ${result.status}" aria-label="Result">${answer.length > 0 && definitions("figures", answer)}
<p class="verdict">${verdict(result, searching)}</p>
${reason && markup`<p class="lines">${reason}</p>`}${lineList("broken", faults)}${lineList("warnings", warnings)}
<details><summary class="note">Details of the search</summary>${definitions("settings", searchFigures(result, searching))}</details></section>`;
}
