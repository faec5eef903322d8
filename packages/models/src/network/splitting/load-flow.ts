import { type Graph, type ProgramBuilder, subgraph } from "@tree-admm/core";
import { FlowCurve } from "../flows/flow-curve.js";
import { meanLoad } from "../flows/loads.js";
import { gather } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import type { NetworkProblem } from "../problem.js";

const { flowStep: tuning } = PARAMETERS;

/** The loads' part of the convex step, on a shortlist of edges. */
export interface LoadFlow {
  readonly graph: Graph;
  readonly roots: readonly number[];
  readonly loads: Float64Array;
  readonly meanLoad: number;
  readonly curve: FlowCurve;
  readonly costs: Float64Array;
  readonly cableCosts: Float64Array;
  /** All above 0, which makes the step's flows unique. */
  readonly resistances: Float64Array;
  /** All finite. */
  readonly capacities: Float64Array;
  /** What the limits and flows add to the cost of a node. */
  readonly unit: number;
}

/** Null if no term reads the flows. */
export function loadFlow(problem: NetworkProblem, edges: Int32Array, unit: number): LoadFlow | null {
  const { loads, roots, totalLoad } = problem;
  if (!loads) return null;
  const mean = meanLoad(loads);
  const capacities = Float64Array.from(edges, (e) => Math.min(problem.capacities?.[e] ?? Infinity, totalLoad));
  const resistances = capacities.map(
    (most, i) => (problem.resistances?.[edges[i]] ?? 0) + (tuning.smoothing * unit) / Math.max(most, mean) ** 2,
  );
  const curve = new FlowCurve(problem.cables, totalLoad);
  const graph = subgraph(problem.graph, edges);
  return {
    graph,
    roots,
    loads,
    meanLoad: mean,
    curve,
    costs: gather(problem.costs, edges),
    cableCosts: gather(problem.cableCosts, edges),
    resistances,
    capacities,
    unit,
  };
}

/**
 * Adds the flows to a program whose first columns are w, with the perspective form by its tangents. Flows are in mean
 * loads. Load may go unserved at a high cost, since a shortlist that cannot carry it proves nothing.
 */
export function addLoadFlow(builder: ProgramBuilder, flows: LoadFlow): void {
  const { graph, roots, loads, meanLoad, curve, cableCosts: costs, resistances, capacities, unit } = flows;
  const balance = Array.from(loads, (load, v) =>
    roots.includes(v) ? -1 : builder.row(load / meanLoad, load / meanLoad),
  );
  for (const row of balance) if (row >= 0) builder.entry(row, builder.column({ cost: tuning.unservedCost * unit }), 1);
  for (let e = 0; e < graph.edgeCount; e++) {
    const ends = [balance[graph.tail[e]], balance[graph.head[e]]];
    const directions = (graph.directed ? [ends] : [ends, ends.toReversed()]).map(([from, to]) => {
      const flow = builder.column();
      if (from >= 0) builder.entry(from, flow, -1);
      if (to >= 0) builder.entry(to, flow, 1);
      return flow;
    });
    // perFlow · f + perEdge · w ≤ 0
    const limit = (perFlow: number, perEdge: number): number => {
      const row = builder.row(-Infinity, 0);
      for (const flow of directions) builder.entry(row, flow, perFlow);
      builder.entry(row, e, perEdge);
      return row;
    };
    limit(1, -capacities[e] / meanLoad);
    const added = builder.column({ cost: unit });
    const touched = curve.kinks.filter((flow) => flow < capacities[e]);
    const ratio = Math.max(
      tuning.tangentRatio,
      (capacities[e] / (tuning.firstTangent * meanLoad)) ** (1 / tuning.mostTangents),
    );
    for (let flow = tuning.firstTangent * meanLoad; flow < capacities[e]; flow *= ratio) touched.push(flow);
    for (const flow of touched) {
      const price = curve.marginalCost(costs[e], resistances[e], flow);
      const net = curve.netCost(costs[e], resistances[e], price, 0, capacities[e]);
      builder.entry(limit((price * meanLoad) / unit, net / unit), added, -1);
    }
  }
}
