import type { FlowLevels } from "../../flows/flow-levels.js";
import { fits } from "../../flows/loads.js";
import { gather, pick, positionsWhere } from "../../graph/trees.js";
import { PARAMETERS } from "../../parameters.js";
import type { NetworkProblem } from "../../problem.js";

/** Each direction of an edge, once for each flow that it can carry. Loads and flows count in the loads' common unit. */
export interface LoadedArcs {
  /** By node: at least 1, and 0 at a root. */
  readonly loads: Int32Array;
  readonly mostFlow: number;
  /** Those of flow q stand from `start[q]` up to `start[q + 1]`. */
  readonly start: Int32Array;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly edge: Int32Array;
  /** With its cable and its flow cost. */
  readonly cost: Float64Array;
}

/** The loads in their common unit. Null unless every node but the roots draws some, and flows have few levels. */
export function wholeLoads({ loads, levels, roots }: NetworkProblem): Int32Array | null {
  if (!loads || !levels || levels.most > PARAMETERS.loadIndexed.mostLevels) return null;
  const whole = Int32Array.from(loads, (load) => Math.round(load / levels.unit));
  return whole.every((load, v) => load > 0 || roots.includes(v)) ? whole : null;
}

export function* loadedArcs(
  problem: NetworkProblem,
  loads: Int32Array,
  levels: FlowLevels,
): Generator<void, LoadedArcs, void> {
  const { graph, costs, cableCosts, capacities, prices, resistances } = problem;
  const { edgeCount } = graph;
  const supplied = new Float64Array(graph.nodeCount).fill(Infinity);
  for (const { root, capacity } of problem.supplies) supplied[root] = capacity;
  const room = 2 * edgeCount * levels.most;
  const start = new Int32Array(levels.most + 2);
  const [tail, head, edge] = [0, 1, 2].map(() => new Int32Array(room));
  const cost = new Float64Array(room);
  let count = 0;
  for (let q = 1; q <= levels.most; q++) {
    const flow = q * levels.unit;
    const extra = prices.factorAt(flow) - 1;
    for (let i = 0; i < (graph.directed ? 1 : 2) * edgeCount; i++) {
      const e = i % edgeCount;
      const from = i < edgeCount ? graph.tail[e] : graph.head[e];
      const to = graph.tail[e] + graph.head[e] - from;
      if (from === to || loads[to] === 0 || q < loads[to] || q + loads[from] > levels.most) continue;
      if (!fits(flow, supplied[from]) || (capacities && !fits(flow, capacities[e]))) continue;
      tail[count] = from;
      head[count] = to;
      edge[count] = e;
      cost[count++] = costs[e] + cableCosts[e] * extra + (resistances ? resistances[e] * flow * flow : 0);
    }
    start[q + 1] = count;
    yield;
  }
  return { loads, mostFlow: levels.most, start, tail, head, edge: edge.subarray(0, count), cost };
}

export function keepArcs(arcs: LoadedArcs, holds: (arc: number) => boolean): LoadedArcs {
  const kept = positionsWhere(arcs.edge.length, holds);
  let place = 0;
  const start = arcs.start.map((first) => {
    while (kept[place] < first) place++;
    return place;
  });
  const [tail, head, edge] = [arcs.tail, arcs.head, arcs.edge].map((values) => pick(values, kept));
  return { ...arcs, start, tail, head, edge, cost: gather(arcs.cost, kept) };
}
