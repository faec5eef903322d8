import { EdgeList } from "@tree-admm/core";
import { MinHeap, UnionFind } from "@tree-admm/projections";
import type { NetworkContext } from "../context.js";
import { fits } from "../flows/loads.js";
import { PARAMETERS } from "./parameters.js";

/**
 * Esau and Williams's savings rule. Each node starts as a component on its own edge from a root, its gate. The component
 * that saves the most by giving up its gate for an edge from another component does so, as long as the loads fit that
 * component's gate. A node without a gate saves the most of all, and joins first. The forest may leave
 * out nodes for which there was no room.
 */
export function* esauWilliams(
  { problem, lookups, minimumTree }: Pick<NetworkContext, "problem" | "lookups" | "minimumTree">,
  loads: Float64Array,
): Generator<void, EdgeList, void> {
  const candidates = yield* lookups.candidates();
  const { graph, costs, capacities, roots, forced } = problem;
  const { tail, head } = graph;
  const count = graph.nodeCount;
  const carries = (e: number, load: number): boolean => fits(load, capacities?.[e] ?? Infinity);
  const isRoot = new Uint8Array(count);
  for (const root of roots) isRoot[root] = 1;
  const sets = new UnionFind(count);
  // By a component's representative.
  const load = loads.slice();
  const gate = new Int32Array(count).fill(-1);
  const chosen: number[] = [];
  for (let e = 0; e < costs.length; e++) {
    const v = isRoot[tail[e]] ? head[e] : isRoot[head[e]] && !graph.directed ? tail[e] : -1;
    if (v >= 0 && !isRoot[v] && carries(e, loads[v]) && (gate[v] < 0 || costs[e] < costs[gate[v]])) gate[v] = e;
  }
  yield;
  const join = (e: number, lower: number, upper: number): void => {
    const [joined, kept] = [load[lower] + load[upper], gate[upper]];
    sets.union(lower, upper);
    load[sets.find(lower)] = joined;
    gate[sets.find(lower)] = kept;
    chosen.push(e);
  };
  // Savings are cut off far above any edge that is worth taking, so that a huge one does not swallow the costs' digits.
  const mostSaved = count * minimumTree.sorted().reduce((sum, e) => sum + Math.abs(costs[e]), 0) || 1;
  const gateCost = (component: number): number =>
    Math.min(mostSaved, gate[component] < 0 ? Infinity : costs[gate[component]]);
  for (const e of forced) {
    const [a, b] = [sets.find(tail[e]), sets.find(head[e])];
    if (isRoot[a] || isRoot[b] || a === b) continue;
    if (graph.directed || gateCost(a) <= gateCost(b)) join(e, b, a);
    else join(e, a, b);
  }

  /** The cheapest candidate edge by which node v's component can hang from another, or −1. */
  const bestEdge = (v: number): number => {
    const own = sets.find(v);
    let best = -1;
    for (const e of candidates.of(v)) {
      const other = sets.find(tail[e] + head[e] - v);
      if (other === own || gate[other] < 0 || (best >= 0 && costs[e] >= costs[best])) continue;
      if (carries(e, load[own]) && carries(gate[other], load[own] + load[other])) best = e;
    }
    return best;
  };
  // Keys are lower bounds on cost − saving: each is checked when it comes up.
  const heap = new MinHeap(count);
  const isBelow = new Uint8Array(count);
  for (let v = 0; v < count; v++) if (!isRoot[v]) heap.push(v, -Infinity);
  for (let steps = 0; heap.size > 0; ) {
    const key = heap.least;
    const v = heap.pop();
    const e = isBelow[v] ? -1 : bestEdge(v);
    const change = e < 0 ? 0 : costs[e] - gateCost(sets.find(v));
    if (change < 0 && change <= key) {
      // Nodes that had no component to hang from may now hang from this one.
      if (gate[sets.find(v)] < 0) {
        const { start, node } = lookups.leaving;
        for (const u of node.subarray(start[v], start[v + 1])) if (!isRoot[u]) heap.push(u, -Infinity);
      }
      join(e, sets.find(v), sets.find(tail[e] + head[e] - v));
      // An arc into any other node than the component's top would give that node two parents.
      isBelow[v] = Number(graph.directed);
    }
    if (change < 0) heap.push(v, change);
    steps += 4 * candidates.width;
    if (steps < PARAMETERS.stepsPerYield) continue;
    steps = 0;
    yield;
  }
  for (let v = 0; v < count; v++) if (sets.find(v) === v && gate[v] >= 0) chosen.push(gate[v]);
  return EdgeList.of(chosen);
}
