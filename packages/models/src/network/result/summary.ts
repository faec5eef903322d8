import type { Result } from "@tree-admm/core";
import { billLines } from "../../shared/bill.js";
import type { ResultUnits } from "../../shared/units.js";
import type { EdgeFlow, NetworkDetails, Route } from "./details.js";

const MOST_LISTED = 20;
const TERM_NAMES = new Map([
  ["cables", "larger cables"],
  ["flowCost", "flow cost"],
  ["routingCost", "routing cost"],
]);

const shown = (value: number): number => Number(value.toPrecision(7));

export const termName = (key: string): string => TERM_NAMES.get(key) ?? key;

function section<Item>(title: string, items: readonly Item[], line: (item: Item) => string): string[] {
  const lines = items.slice(0, MOST_LISTED).map((item) => `  ${line(item)}`);
  if (items.length > MOST_LISTED) lines.push(`  … and ${items.length - MOST_LISTED} more, all in the JSON result`);
  return items.length > 0 ? [title, ...lines] : [];
}

function routeLine({ from, to, hops, limit, nodes, demand }: Route): string {
  if (!nodes) return `${from} to ${to}: no route`;
  const taken = limit === null ? `${hops} ${hops === 1 ? "hop" : "hops"}` : `${hops} of ${limit} hops`;
  return `${nodes.join(" → ")}  (${taken}${demand === undefined ? "" : `, demand ${shown(demand)}`})`;
}

function flowLine({ from, to, flow, type, capacity, traffic }: EdgeFlow, unit?: string): string {
  const carried =
    flow === undefined
      ? undefined
      : `flow ${shown(flow)}${capacity === undefined ? "" : ` of ${capacity}`}${unit ? ` ${unit}` : ""}`;
  const parts = [carried, type, traffic === undefined ? undefined : `traffic ${shown(traffic)}`];
  return `${from} → ${to}  (${parts.filter((part) => part !== undefined).join(", ")})`;
}

/** The objective by term, the tree's shape, the bill of quantities, the edges' flows and the commodities' routes. */
export function summarizeNetwork({ details }: Result): string[] {
  if (!details.routes) return [];
  const { routes, diameter, maxDegree, flows = [], objectiveByTerm = {}, crossingEdges } = details as NetworkDetails;
  const { load } = (details.units ?? {}) as ResultUnits;
  const terms = Object.entries(objectiveByTerm).map(([key, value]) => `${termName(key)} ${shown(value)}`);
  const heaviest = flows.toSorted((a, b) => (b.flow ?? 0) - (a.flow ?? 0) || (b.traffic ?? 0) - (a.traffic ?? 0));
  return [
    ...(terms.length > 1 ? [`By term: ${terms.join(", ")}`] : []),
    `Diameter ${diameter}, largest degree ${maxDegree}`,
    ...(crossingEdges === undefined
      ? []
      : [crossingEdges > 0 ? `${crossingEdges} edges cross; --no-crossings keeps them apart` : "No edges cross"]),
    ...billLines({ details }),
    ...section("Flows, the heaviest first", heaviest, (flow) => flowLine(flow, load)),
    ...section("Routes", routes, routeLine),
  ];
}
