import { adjacency, type EdgeList, type Graph } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import { exactlySummable } from "../../../shared/graph/cycle-flows.js";
import { tolerated } from "../../flows/loads.js";
import type { NetworkProblem } from "../../problem.js";
import type { EdgeCosts } from "../edge-costs.js";
import type { OptionalNodes } from "../nodes.js";

/** A limit on the distance from a root, as the core sees it. */
export interface CoreReach {
  /** By edge. */
  readonly lengths: Float64Array;
  /** By node: the least that its distance can be, and the most, given the fixed edges below it. */
  readonly earliest: Float64Array;
  readonly latest: Float64Array;
}

/**
 * What is left to decide once the bridges are priced. A last node is added, with an edge to each root for its supply.
 * A bridge below which all loads are required is fixed: they move to its upper end, and its lower end becomes a source.
 * One that leads to nothing required, and to prizes that cannot pay for it, is dropped with all below it.
 */
export interface Core {
  /** Arcs 2e and 2e + 1 are the directions of edge e. One that no tree of the core takes is a self-loop. */
  readonly arcs: Graph;
  readonly fixed: Int32Array;
  /** What those cost, +∞ if there is no tree; and the prizes that are not sure to be collected. */
  readonly spent: number;
  readonly atStake: number;
  readonly isSource: Uint8Array;
  readonly required: Uint8Array;
  /** 0 at the required nodes. */
  readonly prizes: Float64Array;
  readonly loads: Float64Array;
  /** The nodes by their source, and then in the preorder of a good tree, so that neighbours tend to stand together. */
  readonly order: Int32Array;
  readonly place: Int32Array;
  /** The places of the nodes that a node can feed run from its `first` up to its `end`. */
  readonly first: Int32Array;
  readonly end: Int32Array;
  readonly reaches: readonly CoreReach[];
}

/** No cost may be negative. The order of the nodes follows `guide`, a tree of the problem. */
export function* coreOf(
  problem: NetworkProblem,
  optional: OptionalNodes,
  roots: readonly number[],
  costs: EdgeCosts,
  guide: EdgeList,
): Generator<void, Core, void> {
  const source = problem.graph.nodeCount;
  const perNode = (values: ArrayLike<number> | null): Float64Array => {
    const all = new Float64Array(source + 1);
    all.set(values ?? []);
    for (const root of roots) all[root] = 0;
    return all;
  };
  const loads = perNode(problem.loads && exactlySummable(problem.loads));
  const required = Uint8Array.from(perNode(optional.required));
  const prizes = perNode(optional.prizes);
  const arcs = arcsOf(problem, roots);
  const { tail, head } = arcs;
  const close = (a: number): void => {
    head[a] = tail[a];
  };
  const reaches = yield* reachesOf(problem, arcs);
  for (let a = 0; a < arcs.edgeCount; a++) {
    const isTooFar = reaches.some(
      ({ lengths, earliest, latest }) => earliest[tail[a]] + lengths[a >> 1] > latest[head[a]],
    );
    if (isTooFar || loads[head[a]] > costs.capacity[a >> 1]) close(a);
  }

  const held = guide.toMask(costs.base.length);
  const weights = Float64Array.from(tail, (_, a) => (held[a >> 1] ? 0 : costs.base[a >> 1]));
  const { preorder, before: parent, via, isBridge, isReached } = yield* spanningTree(arcs, weights);
  const isSource = new Uint8Array(source + 1).fill(1, source);
  const isKept = isReached.slice();
  const fixed: number[] = [];
  let spent = required.some((own, v) => own && !isReached[v]) ? Infinity : 0;
  // Sums over each node's subtree, but for what has been fixed or dropped.
  const [needed, sureLoad, openLoad, openPrize] = [0, 1, 2, 3].map(() => new Float64Array(source + 1));
  for (const v of preorder.subarray(1).toReversed()) {
    const [up, e] = [parent[v], via[v] >> 1];
    if (isBridge[v]) close(via[v] ^ 1);
    if (isBridge[v] && needed[v] + required[v] > 0) required[v] = required[up] = 1;
    (required[v] ? sureLoad : openLoad)[v] += loads[v];
    if (!required[v]) openPrize[v] += prizes[v];
    if (isBridge[v] && !required[v] && openPrize[v] <= costs.at(e, loads[v])) {
      isKept[v] = 0;
    } else if (isBridge[v] && required[v] && openLoad[v] === 0) {
      close(via[v]);
      isSource[v] = 1;
      if (e < problem.graph.edgeCount) fixed.push(e);
      spent += sureLoad[v] > costs.capacity[e] ? Infinity : costs.at(e, sureLoad[v]);
      loads[up] += sureLoad[v];
      for (const { lengths, latest } of reaches) latest[up] = Math.min(latest[up], latest[v] - lengths[e]);
    } else {
      for (const sums of [needed, sureLoad, openLoad, openPrize]) sums[up] += sums[v];
      needed[up] += required[v];
    }
  }
  yield;
  for (const v of preorder.subarray(1)) isKept[v] &= isKept[parent[v]];
  for (let a = 0; a < arcs.edgeCount; a++) if (!isKept[tail[a]] || !isKept[head[a]] || isSource[head[a]]) close(a);
  const open = prizes.map((prize, v) => (required[v] ? 0 : prize));
  return {
    arcs,
    fixed: Int32Array.from(fixed),
    spent,
    atStake: open.reduce((sum, prize) => sum + prize, 0),
    isSource,
    required,
    prizes: open,
    loads: loads.map((load, v) => (isSource[v] ? 0 : load)),
    reaches,
    ...orderedBySource(
      preorder.filter((v) => isKept[v]),
      parent,
      isSource,
      isBridge,
    ),
  };
}

/** Only its supply enters a root. */
function arcsOf({ graph }: NetworkProblem, roots: readonly number[]): Graph {
  const { nodeCount, edgeCount, directed } = graph;
  const count = 2 * (edgeCount + roots.length);
  const [tail, head] = [0, 1].map(() => new Int32Array(count).fill(nodeCount));
  const isRoot = new Set(roots);
  for (let e = 0; e < edgeCount; e++) {
    const [from, to] = [graph.tail[e], graph.head[e]];
    tail[2 * e] = from;
    head[2 * e] = isRoot.has(to) ? from : to;
    tail[2 * e + 1] = to;
    head[2 * e + 1] = directed || isRoot.has(from) ? to : from;
  }
  for (const [i, root] of roots.entries()) {
    const a = 2 * (edgeCount + i);
    head[a] = tail[a + 1] = head[a + 1] = root;
  }
  return { nodeCount: nodeCount + 1, edgeCount: count, tail, head, directed: true };
}

function* reachesOf({ graph, limits }: NetworkProblem, arcs: Graph): Generator<void, CoreReach[], void> {
  const reaches: CoreReach[] = [];
  for (const { reach } of limits) {
    if (!reach) continue;
    const lengths = new Float64Array(arcs.edgeCount / 2).fill(1, 0, graph.edgeCount);
    lengths.set(reach.lengths ?? []);
    const routes = new Dijkstra(arcs.nodeCount);
    const byArc = Float64Array.from(arcs.tail, (_, a) => lengths[a >> 1]);
    yield* routes.search(adjacency(arcs, "out"), byArc, [graph.nodeCount]);
    // The core adds lengths up in another order than the evaluation does.
    const latest = new Float64Array(arcs.nodeCount).fill(tolerated(tolerated(reach.limit)));
    reaches.push({ lengths, earliest: routes.distance, latest });
  }
  return reaches;
}

/** The tree of shortest routes from the last node. The edge above a node is a bridge if no other leaves its subtree. */
function* spanningTree(arcs: Graph, weights: Float64Array) {
  const { nodeCount, edgeCount, tail, head } = arcs;
  const routes = new Dijkstra(nodeCount);
  const leaving = adjacency(arcs, "out");
  yield* routes.search(leaving, weights, [nodeCount - 1]);
  const { before, via } = routes;
  const isReached = Uint8Array.from(routes.distance, (distance) => Number(distance < Infinity));
  const visited: number[] = [];
  const place = new Int32Array(nodeCount);
  for (const stack = [nodeCount - 1]; stack.length > 0; ) {
    const v = stack.pop() as number;
    place[v] = visited.push(v) - 1;
    for (let slot = leaving.start[v]; slot < leaving.start[v + 1]; slot++)
      if (via[leaving.node[slot]] === leaving.edge[slot]) stack.push(leaving.node[slot]);
  }
  const [lowest, highest, last] = [place.slice(), place.slice(), place.slice()];
  const touch = (v: number, low: number, high: number): void => {
    lowest[v] = Math.min(lowest[v], low);
    highest[v] = Math.max(highest[v], high);
  };
  for (let a = 0; a < edgeCount; a++) {
    const [from, to] = [tail[a], head[a]];
    if (!isReached[from] || from === to || via[to] === a || via[from] === (a ^ 1)) continue;
    touch(from, place[to], place[to]);
    touch(to, place[from], place[from]);
  }
  const isBridge = new Uint8Array(nodeCount);
  for (const v of visited.slice(1).reverse()) {
    isBridge[v] = Number(lowest[v] >= place[v] && highest[v] <= last[v]);
    touch(before[v], lowest[v], highest[v]);
    last[before[v]] = Math.max(last[before[v]], last[v]);
  }
  return { preorder: Int32Array.from(visited), before, via, isBridge, isReached };
}

function orderedBySource(
  preorder: Int32Array,
  parent: Int32Array,
  isSource: Uint8Array,
  isBridge: Uint8Array,
): Pick<Core, "order" | "place" | "first" | "end"> {
  const [size, place, first, end, next] = [0, 1, 2, 3, 4].map(() => new Int32Array(parent.length));
  for (const v of preorder.toReversed()) {
    size[v]++;
    if (!isSource[v]) size[parent[v]] += size[v];
  }
  const order = new Int32Array(preorder.length);
  let taken = 0;
  for (const v of preorder) {
    place[v] = isSource[v] ? taken : next[parent[v]];
    if (isSource[v]) taken += size[v];
    else next[parent[v]] += size[v];
    next[v] = place[v] + 1;
    order[place[v]] = v;
    const isTop = isSource[v] || isBridge[v];
    first[v] = isTop ? place[v] : first[parent[v]];
    end[v] = isTop ? place[v] + size[v] : end[parent[v]];
  }
  return { order, place, first, end };
}
