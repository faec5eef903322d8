import { Random } from "@tree-admm/core";
import { type LocalData, ownLoads } from "./local-data.js";
import type { HeldEdge } from "./share.js";

/** Flows that each cost Σ r·f²/w in the convex step, with one resistance r for each edge. */
export interface FlowKind {
  readonly count: number;
  /** Flow k's load at node v is entry v·count + k. */
  readonly loads: Float64Array;
  /** The nodes that supply whatever the others draw. */
  readonly sources: readonly number[];
  readonly oneWay: boolean;
  resistanceOf(edge: HeldEdge): number;
}

/** An edge without a resistance gets this share of the mean. */
const LEAST_RESISTANCE = 1e-3;
/** How many flows stand for all demands. An edge's traffic is then known to about √(2 / count) of itself. */
const TRAFFIC_FLOWS = 32;

/**
 * An edge's r for the loads. A capacity u adds cost/u², at which the cheapest w is f/u, as under the limit f ≤ u·w. With
 * cables it is the type that is cheapest for each unit of flow.
 */
function loadResistance(
  { data: { common } }: LocalData,
  { cost, resistance = 0, capacity = common?.capacity ?? Infinity }: HeldEdge,
): number {
  const cables = common?.cables ?? [{ capacity: Infinity, factor: 1 }];
  const least = Math.min(...cables.map(({ factor }) => factor));
  const perFlow = Math.min(...cables.map((cable) => cable.factor / Math.min(capacity, cable.capacity)));
  return resistance + (perFlow < Infinity ? (Math.max(0, cost) * perFlow ** 2) / least : 0);
}

export const lengthOf = ({ cost, length = cost }: HeldEdge): number => Math.max(0, length);

/** This agent's part of the mean over all edges. */
const meanPart = ({ data, graph }: LocalData, of: (edge: HeldEdge) => number): number =>
  data.edges.reduce((sum, edge) => sum + of(edge), 0) / graph.edgeCount;

/** This agent's part of the sum from which `loadFlow` starts: the mean resistance. */
export function loadCensus(local: LocalData): number[] {
  return local.data.hasFlows ? [meanPart(local, (edge) => loadResistance(local, edge))] : [];
}

/** The flow from the roots to the loads, unless nothing resists it. */
export function loadFlow(local: LocalData, [mean = 0]: Float64Array): FlowKind[] {
  const { graph, known } = local;
  if (mean === 0) return [];
  const resistanceOf = (edge: HeldEdge): number => loadResistance(local, edge) + LEAST_RESISTANCE * mean;
  return [{ count: 1, loads: ownLoads(local), sources: known.roots, oneWay: graph.directed, resistanceOf }];
}

/**
 * This agent's part of the sum from which `trafficFlows` starts: the mean length, and each flow's loads.
 * A demand d costs d times the effective resistance between its ends, where an edge conducts w / length. That is convex
 * in w, and on a tree it is the route's length. In each of a few flows the demand sends ±√(d / count) at random, so that
 * the products of two demands cancel in the mean, and the flows' losses add up to the routing cost.
 */
export function trafficCensus(local: LocalData, seed: number): Float64Array {
  const { data, graph, agent } = local;
  if (!data.hasTraffic) return new Float64Array(0);
  const census = new Float64Array(1 + graph.nodeCount * TRAFFIC_FLOWS);
  const loads = census.subarray(1);
  const random = new Random(seed, agent);
  census[0] = meanPart(local, lengthOf);
  for (const { from, to, demand = 0 } of data.commodities) {
    for (let k = 0; k < TRAFFIC_FLOWS; k++) {
      const amount = (random.next() < 0.5 ? -1 : 1) * Math.sqrt(demand / TRAFFIC_FLOWS);
      loads[from * TRAFFIC_FLOWS + k] -= amount;
      loads[to * TRAFFIC_FLOWS + k] += amount;
    }
  }
  return census;
}

/** The flows that stand for the demands, if any has a cost. */
export function trafficFlows(census: Float64Array): FlowKind[] {
  const [mean = 0] = census;
  const loads = census.subarray(1);
  if (mean === 0 || loads.every((load) => load === 0)) return [];
  const resistanceOf = (edge: HeldEdge): number => lengthOf(edge) + LEAST_RESISTANCE * mean;
  return [{ count: TRAFFIC_FLOWS, loads, sources: [], oneWay: false, resistanceOf }];
}

/** The demand that starts or ends at a node, in the mean. */
export function trafficPerNode({ loads, count }: FlowKind): number {
  return (loads.reduce((sum, load) => sum + load * load, 0) * count) / loads.length;
}
