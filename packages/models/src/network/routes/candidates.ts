import { type EdgeList, type Graph, RootedTree, subgraph } from "@tree-admm/core";
import { HopRouteFinder } from "@tree-admm/projections";
import { gather, onesOf, pick } from "../graph/trees.js";
import type { Commodity, NetworkProblem } from "../problem.js";

/** The edges that one commodity may use, as positions in the tree's edges, with the multipliers λ of y ≤ z. */
export interface CandidateSubgraph {
  /** The commodity's place among the run's; the demands without a hop limit come after them. */
  readonly index: number;
  readonly positions: Int32Array;
  readonly multipliers: Float64Array;
  /** For a commodity that pays for its route: demand × length. */
  readonly routeCosts?: Float64Array | undefined;
  /** Those edges with only the nodes that they touch, and the commodity in that numbering. */
  readonly graph: Graph;
  readonly commodity: Commodity;
}

/** The listed edges of a graph, with their nodes numbered afresh so that work on them does not grow with the whole. */
export function compact(
  whole: Graph,
  edges: Int32Array,
  { from, to, hops }: Commodity,
): Pick<CandidateSubgraph, "graph" | "commodity"> {
  const numbers = new Int32Array(whole.nodeCount).fill(-1);
  const [tail, head] = [whole.tail, whole.head].map(() => new Int32Array(edges.length));
  let nodeCount = 2;
  numbers[from] = 0;
  numbers[to] = 1;
  for (let i = 0; i < edges.length; i++) {
    const a = whole.tail[edges[i]];
    const b = whole.head[edges[i]];
    if (numbers[a] < 0) numbers[a] = nodeCount++;
    if (numbers[b] < 0) numbers[b] = nodeCount++;
    tail[i] = numbers[a];
    head[i] = numbers[b];
  }
  return {
    graph: { nodeCount, edgeCount: edges.length, tail, head, directed: whole.directed },
    commodity: { from: 0, to: 1, hops },
  };
}

/** A part of the graph: the edges that the tree may use, in rising order, and each commodity's candidate subgraph. */
export interface RouteCandidates {
  readonly edges: Int32Array;
  readonly graph: Graph;
  readonly subgraphs: readonly CandidateSubgraph[];
}

/** The entries of all blocks. */
export const sizeOf = ({ edges, subgraphs }: RouteCandidates): number =>
  subgraphs.reduce((sum, { positions }) => sum + positions.length, edges.length);

/** Marks over a `Candidates`: one for each of its edges, and one for each entry of each subgraph. */
export interface Selection {
  readonly edges: Uint8Array;
  readonly entries: readonly Uint8Array[];
}

export function emptySelection({ edges, subgraphs }: RouteCandidates): Selection {
  return {
    edges: new Uint8Array(edges.length),
    entries: subgraphs.map(({ positions }) => new Uint8Array(positions.length)),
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
export function routesIn(problem: NetworkProblem, commodities: readonly Commodity[], tree: EdgeList): number[][] {
  const rooted = new RootedTree(problem.graph, problem.roots);
  rooted.assign(tree);
  return commodities.map(({ from, to }) => {
    const top = rooted.lowestCommonAncestor(from, to);
    return rooted.route(from, to).flatMap((v) => (v === top ? [] : [rooted.parentEdge[v]]));
  });
}

/** Marks those of the edges that are there, for the tree alone or for commodity f's route too. */
export function select(whole: RouteCandidates, selection: Selection, edges: Iterable<number>, f?: number): void {
  for (const edge of edges) {
    const position = placeOf(whole.edges, edge);
    if (position < 0) continue;
    selection.edges[position] = 1;
    if (f === undefined) continue;
    const entry = placeOf(whole.subgraphs[f].positions, position);
    if (entry >= 0) selection.entries[f][entry] = 1;
  }
}

/** The selected part. A selected entry brings its edge along. */
export function* narrow(whole: RouteCandidates, selection: Selection): Generator<void, RouteCandidates, void> {
  const keep = selection.edges.slice();
  const entriesOf = whole.subgraphs.map(({ positions }, f) => {
    const entries = onesOf(selection.entries[f]);
    for (let i = 0; i < entries.length; i++) keep[positions[entries[i]]] = 1;
    return entries;
  });
  const kept = onesOf(keep);
  const renumbered = new Int32Array(keep.length);
  for (let i = 0; i < kept.length; i++) renumbered[kept[i]] = i;
  const subgraphs: CandidateSubgraph[] = [];
  for (const [f, { index, graph, commodity, positions, multipliers, routeCosts }] of whole.subgraphs.entries()) {
    const entries = entriesOf[f];
    subgraphs.push({
      ...compact(graph, entries, commodity),
      positions: pick(renumbered, pick(positions, entries)),
      multipliers: gather(multipliers, entries),
      routeCosts: routeCosts && gather(routeCosts, entries),
      index,
    });
    yield;
  }
  return { edges: pick(whole.edges, kept), graph: subgraph(whole.graph, kept), subgraphs };
}

export function* routeFinders({ subgraphs }: RouteCandidates): Generator<void, HopRouteFinder[], void> {
  const finders: HopRouteFinder[] = [];
  for (const { graph, commodity } of subgraphs) {
    finders.push(new HopRouteFinder(graph, commodity.from, commodity.to, commodity.hops));
    yield;
  }
  return finders;
}
