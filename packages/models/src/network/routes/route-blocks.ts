import {
  type Adjacency,
  adjacency,
  type EdgeList,
  hopDistances,
  type Random,
  RootedTree,
  subgraph,
} from "@tree-admm/core";
import { lightestRoutes } from "../../shared/graph/through-weights.js";
import type { NetworkContext } from "../context.js";
import { gather, positionsWhere } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import type { Commodity, Demand } from "../problem.js";
import { type CandidateSubgraph, compact, placeOf, type RouteCandidates, routesIn } from "./candidates.js";

/** A pair whose route has a limit, a price, or both. */
export type Pair = Commodity & Demand;

/** The run's commodities, each with its demand, and then the demands that have no limit. */
export function routedPairs({ problem, commodities }: NetworkContext): Pair[] {
  const { nodeCount } = problem.graph;
  const demands = new Map<number, number>();
  for (const { from, to, demand } of problem.demands)
    demands.set(from * nodeCount + to, demand + (demands.get(from * nodeCount + to) ?? 0));
  const limited = commodities.map(({ from, to, hops }) => {
    const demand = demands.get(from * nodeCount + to) ?? 0;
    demands.delete(from * nodeCount + to);
    return { from, to, hops: Math.min(hops, nodeCount - 1), demand };
  });
  const free = Array.from(demands, ([key, demand]) => {
    return { from: Math.floor(key / nodeCount), to: key % nodeCount, hops: nodeCount - 1, demand };
  });
  return [...limited, ...free];
}

/** Ranks the pairs by how much they have mattered in recent trees, since of many only few bind. */
export class BindingPairs {
  private readonly pairs: readonly Pair[];
  private readonly rooted: RootedTree;
  private readonly pressure: Float64Array;

  constructor({ problem }: NetworkContext, pairs: readonly Pair[]) {
    this.pairs = pairs;
    this.rooted = new RootedTree(problem.graph, problem.roots);
    this.pressure = new Float64Array(pairs.length);
  }

  /** A limit counts once if the tree meets it exactly, and more the further the tree breaks it. Older trees fade. */
  observe(tree: EdgeList): void {
    const { rooted, pressure } = this;
    if (!rooted.assign(tree)) return;
    this.pairs.forEach(({ from, to, hops }, f) => {
      const top = rooted.lowestCommonAncestor(from, to);
      const routed = rooted.graph.directed ? top === from : top >= 0;
      const taken = routed ? rooted.depth[from] + rooted.depth[to] - 2 * rooted.depth[top] : 2 * hops;
      pressure[f] = PARAMETERS.blocks.memory * pressure[f] + (taken >= hops ? taken / hops : 0);
    });
  }

  /** Most binding first; a mean demand counts like a limit met exactly. A limit counts less where a higher one ends. */
  ranked(random: Random): Int32Array {
    const { pairs, pressure } = this;
    const meanDemand = pairs.reduce((sum, { demand }) => sum + demand, 0) / pairs.length || 1;
    const score = pressure.map(
      (own, f) => (own + pairs[f].demand / meanDemand) * (1 + PARAMETERS.blocks.noise * random.next()),
    );
    const byScore = (f: number, g: number): number => score[g] - score[f] || f - g;
    const order = Int32Array.from(pairs.keys()).sort(byScore);
    const uses = new Int32Array(this.rooted.order.length);
    for (const f of order) if (pairs[f].demand === 0) score[f] /= 1 + uses[pairs[f].from]++ + uses[pairs[f].to]++;
    return order.sort(byScore);
  }
}

export interface BlockRequest {
  /** In rising order, with what each adds to the minimum tree. */
  readonly edges: Int32Array;
  readonly reduced: Float64Array;
  /** The pairs get blocks in this order, for as long as there are fewer entries than `mostEntries`. */
  readonly order: Int32Array;
  readonly mostEntries: number;
  /** About the most edges in a block. Without it, a block has every edge that its route can use. */
  readonly width?: number;
}

/** Hops from each node that is asked for, found once for all the pairs that end there. */
function sharedHops(around: Adjacency): (node: number) => Int32Array {
  const known = new Map<number, Int32Array>();
  const nodeCount = around.start.length - 1;
  return (node) => {
    const hops = known.get(node) ?? hopDistances(around, [node]).map((count) => (count < 0 ? nodeCount : count));
    known.set(node, hops);
    return hops;
  };
}

/**
 * A block for each of the first pairs that has a route among the edges, in the pairs' own order. The multipliers are
 * equal shares of each edge's reduced cost.
 */
export function* routeBlocks(
  context: NetworkContext,
  pairs: readonly Pair[],
  request: BlockRequest,
): Generator<void, RouteCandidates, void> {
  const { problem, run } = context;
  const { edges, reduced, order, mostEntries, width = Infinity } = request;
  const graph = subgraph(problem.graph, edges);
  if (order.length === 0) return { edges, graph, subgraphs: [] };
  const { tail, head, directed } = graph;
  const hopsFrom = sharedHops(adjacency(graph, "out"));
  const hopsTo = directed ? sharedHops(adjacency(graph, "in")) : hopsFrom;
  const known = width < edges.length && run.best.feasible ? routesIn(problem, pairs, run.best.tree) : [];
  const lengths = gather(problem.lengths, edges);
  const users = new Int32Array(edges.length);
  const chosen: { index: number; positions: Int32Array }[] = [];
  for (let rank = 0, entries = 0; rank < order.length && entries < mostEntries; rank++) {
    const index = order[rank];
    const { from, to, hops, demand } = pairs[index];
    const [before, after] = [hopsFrom(from), hopsTo(to)];
    const serves = (a: number, b: number): boolean => before[a] + after[b] < hops && a !== to && b !== from && a !== b;
    let positions = positionsWhere(
      edges.length,
      (e) => reduced[e] < Infinity && (serves(tail[e], head[e]) || (!directed && serves(head[e], tail[e]))),
    );
    if (positions.length > width) {
      const own = compact(graph, positions, pairs[index]);
      const weights = Float64Array.from(positions, (e) => reduced[e] + demand * lengths[e]);
      const kept = new Set(known[index]?.map((edge) => placeOf(edges, edge)));
      const near = lightestRoutes(own, weights, width);
      positions = positions.filter((e, i) => near[i] === 1 || kept.has(e));
    }
    for (let i = 0; i < positions.length; i++) users[positions[i]]++;
    if (positions.length > 0) chosen.push({ index, positions });
    entries += positions.length;
    yield;
  }
  const shares = reduced.map((cost, e) => (PARAMETERS.elimination.firstShare * cost) / users[e]);
  const subgraphs: CandidateSubgraph[] = [];
  for (const { index, positions } of chosen.sort((a, b) => a.index - b.index)) {
    const { demand } = pairs[index];
    const routeCosts = demand > 0 ? gather(lengths, positions).map((length) => demand * length) : undefined;
    subgraphs.push({
      ...compact(graph, positions, pairs[index]),
      index,
      positions,
      multipliers: gather(shares, positions),
      routeCosts,
    });
    yield;
  }
  return { edges, graph, subgraphs };
}
