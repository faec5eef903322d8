import { type Adjacency, adjacency, type Graph, type Work } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import type { SteinerProblem } from "../problem.js";

/** A directed Steiner problem: the cheapest arcs that lead from the root to every terminal. */
export interface ArcProblem {
  /** Arcs 2i and 2i + 1 are the two directions of the i-th edge. */
  readonly graph: Graph;
  readonly entering: Adjacency;
  /** The arcs past its end are free, and count as taken. */
  readonly costs: Float64Array;
  readonly root: number;
  /** Without the root. */
  readonly terminals: Int32Array;
  /** The i-th of these nodes has the terminal `firstPrize` + i, and the arc `firstForgoing` + i forgoes its prize. */
  readonly prized: readonly number[];
  readonly firstPrize: number;
  readonly firstForgoing: number;
  /** What every solution costs more than its tree. */
  readonly surcharge: number;
}

/** Any surcharge gives a valid bound, and one of at least the optimum gives the best. */
type Rooting = { readonly root: number } | { readonly surcharge: number };

/**
 * The problem as a directed one. A prize becomes a new terminal, reached for free from its node or
 * at the prize's cost from the root. Where no node is the root, a new one is: it enters the graph at any prize for the
 * surcharge, so at most once, and a last terminal behind all prizes makes sure that it does.
 */
export function direct(problem: SteinerProblem, rooting: Rooting): ArcProblem {
  const { graph, prizes, required } = problem;
  const rooted = "root" in rooting;
  const prized = Array.from(prizes.keys()).filter((v) => prizes[v] > 0 && !required[v]);
  const spare = graph.nodeCount + prized.length;
  const [root, surcharge] = rooted ? [rooting.root, 0] : [spare, rooting.surcharge];
  const edgeCount = 2 * graph.edgeCount + (rooted ? 2 : 4) * prized.length;
  const [tail, head, costs] = [new Int32Array(edgeCount), new Int32Array(edgeCount), new Float64Array(edgeCount)];
  let count = 0;
  const add = (from: number, to: number, cost: number): void => {
    tail[count] = from;
    head[count] = to;
    costs[count++] = cost;
  };
  for (let e = 0; e < graph.edgeCount; e++) {
    add(graph.tail[e], graph.head[e], problem.costs[e]);
    add(graph.head[e], graph.tail[e], problem.costs[e]);
  }
  for (const [i, v] of prized.entries()) add(root, graph.nodeCount + i, prizes[v]);
  if (!rooted) for (const v of prized) add(root, v, surcharge);
  const paid = costs.subarray(0, count);
  for (const [i, v] of prized.entries()) add(v, graph.nodeCount + i, 0);
  if (!rooted) for (const v of prized) add(v, spare + 1, 0);
  const terminals = Int32Array.from([
    ...problem.terminals.filter((v) => v !== root),
    ...prized.map((_, i) => graph.nodeCount + i),
    ...(rooted ? [] : [spare + 1]),
  ]);
  const arcs = { nodeCount: spare + 2, edgeCount, tail, head, directed: true };
  return {
    graph: arcs,
    entering: adjacency(arcs, "in"),
    costs: paid,
    root,
    terminals,
    prized,
    firstPrize: graph.nodeCount,
    firstForgoing: 2 * graph.edgeCount,
    surcharge,
  };
}

/** Each node's least cost from the root, or to its nearest terminal. */
export function* distances(
  problem: ArcProblem,
  costs: Float64Array,
  way: "fromRoot" | "toTerminals",
): Work<Float64Array> {
  const { graph, root, terminals, entering } = problem;
  const paths = new Dijkstra(graph.nodeCount);
  if (way === "fromRoot") yield* paths.search(adjacency(graph, "out"), costs, [root]);
  else yield* paths.search(entering, costs, terminals);
  return paths.distance;
}
