import {
  adjacency,
  type Graph,
  indexNodes,
  type Result,
  type ResultEdge,
  type View,
  type ViewFigure,
} from "@tree-admm/core";
import { amount, figure } from "@tree-admm/report/parts";
import type { Answer, Change } from "../protocol.js";

const MOST_LISTED = 6;
const MOST_MARKED = 12;

/** The edges of an earlier tree that this graph still has. A limit such as a radio's range renumbers the rows. */
export function carryOver(graph: Graph, edges: readonly ResultEdge[]): ResultEdge[] {
  const index = indexNodes(graph);
  let leaving: ReturnType<typeof adjacency> | undefined;
  const rowOf = ({ row, from, to }: ResultEdge): number => {
    const [tail, head] = [index.find(from), index.find(to)];
    if (graph.tail[row - 1] === tail && graph.head[row - 1] === head) return row;
    if (tail < 0) return 0;
    leaving ??= adjacency(graph);
    const slot = leaving.node.subarray(leaving.start[tail], leaving.start[tail + 1]).indexOf(head);
    return slot < 0 ? 0 : leaving.edge[leaving.start[tail] + slot] + 1;
  };
  return edges.map((edge) => ({ ...edge, row: rowOf(edge) })).filter(({ row }) => row > 0);
}

function listed(verb: string, edges: readonly ResultEdge[]): string[] {
  const names = edges.slice(0, MOST_LISTED).map(({ from, to }) => `${from} – ${to}`);
  const more = edges.length > MOST_LISTED ? `; and ${figure(edges.length - MOST_LISTED)} more` : "";
  return edges.length > 0 ? [`${verb}: ${names.join("; ")}${more}`] : [];
}

const withUnit = (value: number, { unit }: ViewFigure): string => `${amount(value)}${unit ? ` ${unit}` : ""}`;

/** How the leading figure moves, if the earlier answer has it too. */
function headline(was: readonly ViewFigure[], [now]: readonly ViewFigure[]): string | undefined {
  const from = was.find(({ title, unit }) => title === now.title && unit === now.unit)?.value;
  if (from === undefined) return undefined;
  const step = now.value - from;
  if (Math.abs(step) <= 1e-9 * Math.abs(from)) return `${now.title} stays at ${withUnit(from, now)}.`;
  const share = from === 0 ? "" : ` (${figure((100 * Math.abs(step)) / Math.abs(from), 2)}%)`;
  return `${now.title} ${step > 0 ? "rises" : "falls"} by ${withUnit(Math.abs(step), now)}${share}, from ${withUnit(from, now)}.`;
}

function movedEdges(graph: Graph, before: Result, result: Result): string[] {
  const carried = carryOver(graph, before.edges);
  const [was, now] = [carried, result.edges].map((edges) => new Set(edges.map(({ row }) => row)));
  const kept = new Set(carried.filter(({ row }) => now.has(row)).map(({ from, to }) => JSON.stringify([from, to])));
  const added = result.edges.filter(({ row }) => !was.has(row));
  const removed = before.edges.filter(({ from, to }) => !kept.has(JSON.stringify([from, to])));
  const lines = [...listed("Added", added), ...listed("Removed", removed)];
  return lines.length > 0 ? lines : ["The edges are the same."];
}

/** What differs from the plan before, and what that costs. A model that lists its own switching needs no edges. */
export function describeChange(graph: Graph, earlier: Answer, later: Answer, withEdges: boolean): Change | undefined {
  const text = later.answer.length > 0 ? headline(earlier.answer, later.answer) : undefined;
  return text ? { headline: text, lines: withEdges ? movedEdges(graph, earlier.result, later.result) : [] } : undefined;
}

/** The model's view with the changes marked, unless it marks changes of its own, or they are too many to tell anything. */
export function markChanges(view: View, graph: Graph, before: Result, result: Result): View {
  if (view.present) return view;
  const present = Array<boolean>(graph.edgeCount).fill(false);
  for (const { row } of carryOver(graph, before.edges)) present[row - 1] = true;
  if (result.edges.filter(({ row }) => !present[row - 1]).length > MOST_MARKED) return view;
  return { ...view, present, legend: { ...view.legend, closed: "added", opened: "removed" } };
}
