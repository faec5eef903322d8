import { type EdgeList, type Graph, subgraph } from "@tree-admm/core";
import { HungTree } from "../hung-tree.js";
import type { Commodity, HopProblem } from "../problem.js";
import { gather, positionsWhere } from "../trees.js";

/** The edges that one commodity may use, as positions in the tree's edges, with the multipliers λ of y ≤ z. */
export interface Corridor {
  readonly commodity: Commodity;
  readonly positions: Int32Array;
  readonly prices: Float64Array;
}

/** A part of the graph: the edges that the tree may use, in rising order, and each commodity's corridor in them. */
export interface Corridors {
  readonly edges: Int32Array;
  readonly graph: Graph;
  readonly corridors: readonly Corridor[];
}

/** Marks over a `Corridors`: one for each of its edges, and one for each entry of each corridor. */
export interface Selection {
  readonly edges: Uint8Array;
  readonly entries: readonly Uint8Array[];
}

export function emptySelection({ edges, corridors }: Corridors): Selection {
  return {
    edges: new Uint8Array(edges.length),
    entries: corridors.map(({ positions }) => new Uint8Array(positions.length)),
  };
}

/** The place of `value` in a rising array, or −1. */
export function placeOf(sorted: Int32Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

/** Each commodity's route in a tree, as edges of the whole graph. */
export function routesIn(problem: HopProblem, commodities: readonly Commodity[], tree: EdgeList): number[][] {
  const hung = new HungTree(problem.graph, problem.roots);
  hung.hang(tree);
  return commodities.map(({ from, to }) => {
    const top = hung.meeting(from, to);
    return hung.route(from, to).flatMap((v) => (v === top ? [] : [hung.parentEdge[v]]));
  });
}

/** Marks those of the edges that are there, for the tree alone or in one corridor. */
export function select(whole: Corridors, selection: Selection, edges: Iterable<number>, corridor?: number): void {
  for (const edge of edges) {
    const position = placeOf(whole.edges, edge);
    if (position < 0) continue;
    selection.edges[position] = 1;
    if (corridor === undefined) continue;
    const entry = placeOf(whole.corridors[corridor].positions, position);
    if (entry >= 0) selection.entries[corridor][entry] = 1;
  }
}

/** The selected part. A selected entry brings its edge along. */
export function narrow(whole: Corridors, selection: Selection): Corridors {
  const entriesOf = selection.entries.map((marks) => positionsWhere(marks.length, (entry) => marks[entry] === 1));
  const keep = selection.edges.slice();
  whole.corridors.forEach(({ positions }, f) => {
    for (const entry of entriesOf[f]) keep[positions[entry]] = 1;
  });
  const kept = positionsWhere(keep.length, (position) => keep[position] === 1);
  const renumbered = new Int32Array(keep.length);
  for (let i = 0; i < kept.length; i++) renumbered[kept[i]] = i;
  return {
    edges: kept.map((position) => whole.edges[position]),
    graph: subgraph(whole.graph, kept),
    corridors: whole.corridors.map(({ commodity, positions, prices }, f) => ({
      commodity,
      positions: entriesOf[f].map((entry) => renumbered[positions[entry]]),
      prices: gather(prices, entriesOf[f]),
    })),
  };
}
