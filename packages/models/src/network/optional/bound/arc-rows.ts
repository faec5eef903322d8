import { adjacency, type EdgeRow, type Random, type Work } from "@tree-admm/core";
import { RowMatrix } from "@tree-admm/local-search";
import { DualAscent, smallestFirst } from "../../../shared/dual-ascent.js";
import type { EdgeCosts } from "../edge-costs.js";
import { OPTIONAL } from "../parameters.js";
import type { Chain } from "./chains.js";
import type { Core } from "./core.js";

/** Rows a·x ≥ b, or a·x = b, over the core's arcs, each with a first multiplier. */
export class ArcRows {
  readonly start = [0];
  readonly arc: number[] = [];
  readonly value: number[] = [];
  readonly least: number[] = [];
  readonly isEquation: boolean[] = [];
  readonly multipliers: number[] = [];

  add(terms: Iterable<readonly [arc: number, value: number]>, least: number, multiplier = 0, isEquation = false): void {
    for (const [arc, value] of terms) {
      this.arc.push(arc);
      this.value.push(value);
    }
    this.start.push(this.arc.length);
    this.least.push(least);
    this.multipliers.push(multiplier);
    this.isEquation.push(isEquation);
  }
}

const times = (value: number, arcs: Iterable<number>): [number, number][] => Array.from(arcs, (a) => [a, value]);

/**
 * What ties the chains together, besides the flows: one arc at most enters a junction, and none leaves one that is not
 * entered; an arc enters each set that dual ascent meets; and the limits' rows. The multipliers start at that ascent's.
 */
export function* arcRowsOf(
  core: Core,
  chains: readonly Chain[],
  costs: EdgeCosts,
  limits: readonly EdgeRow[],
  random: Random,
): Generator<void, ArcRows, void> {
  const { arcs, isSource, required } = core;
  const rows = new ArcRows();
  const { start, edge } = adjacency(arcs, "in");
  const into = (v: number): Int32Array => edge.subarray(start[v], start[v + 1]);
  const unpaid = core.prizes.slice();
  yield* addCuts(rows, core, chains, costs, into, unpaid, random);
  const ways = chains.flatMap((chain) => chain.ways);
  for (const v of new Set(ways.map(({ nodes }) => nodes[0]))) {
    if (!isSource[v] && (required[v] || into(v).length > 1))
      rows.add(times(-1, into(v)), -1, unpaid[v], required[v] === 1);
  }
  for (const {
    nodes,
    arcs: [a],
  } of ways) {
    const others = into(nodes[0]).filter((other) => other !== (a ^ 1));
    if (!isSource[nodes[0]] && !required[nodes[0]] && arcs.head[a] !== nodes[0])
      rows.add([[a, -1], ...times(1, others)], 0);
  }
  addLimits(rows, core, limits);
  return rows;
}

/** As in the `steiner` model, a prize is a terminal that its node reaches for free, and the source at the prize's cost. */
function* addCuts(
  rows: ArcRows,
  { arcs, isSource, required, prizes, order }: Core,
  chains: readonly Chain[],
  costs: EdgeCosts,
  into: (v: number) => Int32Array,
  unpaid: Float64Array,
  random: Random,
): Work {
  const { nodeCount, edgeCount } = arcs;
  const root = nodeCount - 1;
  const prized = order.filter((v) => prizes[v] > 0);
  const spare = prized.map((_, i) => nodeCount + i);
  const joined = (...parts: ArrayLike<number>[]): Int32Array =>
    Int32Array.from(parts.flatMap((part) => Array.from(part)));
  const tail = joined(
    arcs.tail.map((v, a) => (isSource[v] && arcs.head[a] !== v ? root : v)),
    prized.map(() => root),
    prized,
  );
  const head = joined(arcs.head, spare, spare);
  const graph = { nodeCount: nodeCount + prized.length, edgeCount: tail.length, tail, head, directed: true };
  const terminals = joined(
    order.filter((v) => required[v] && !isSource[v]),
    spare,
  );
  const weights = Float64Array.from({ length: edgeCount + prized.length }, (_, a) =>
    a < edgeCount ? costs.base[a >> 1] : prizes[prized[a - edgeCount]],
  );
  const chainOf = new Int32Array(tail.length).fill(-1);
  for (const [c, { ways }] of chains.entries()) for (const way of ways) for (const a of way.arcs) chainOf[a] = c;
  const { ascents, mostAscentSteps } = OPTIONAL.bound;
  const known = new Map<string, number>();
  const addCut = (cut: Int32Array, size: number, price: number): void => {
    const own = cut.slice(0, size).sort();
    // A chain's states keep the cuts that lie within it.
    if (size === 2 && chainOf[own[0]] >= 0 && chainOf[own[0]] === chainOf[own[1]]) return;
    const forgone = own[size - 1] >= edgeCount ? prized[own[size - 1] - edgeCount] : -1;
    if (forgone >= 0) unpaid[forgone] = Math.max(0, unpaid[forgone] - price / ascents);
    const terms = new Map(times(1, forgone < 0 ? own : own.subarray(0, -1)));
    for (const a of forgone < 0 ? [] : into(forgone)) if (!terms.delete(a)) terms.set(a, -1);
    if (terms.size === 0 && forgone >= 0) {
      unpaid[forgone] += price / ascents;
      return;
    }
    const key = own.join();
    if (!known.has(key)) {
      known.set(key, rows.least.length);
      rows.add(terms, forgone < 0 ? 1 : 0);
    }
    rows.multipliers[known.get(key) as number] += price / ascents;
  };
  const reach = { graph, entering: adjacency(graph, "in"), root, terminals };
  for (let i = 0; i < ascents; i++)
    yield* new DualAscent(reach, weights, addCut).ascend(smallestFirst(random), mostAscentSteps);
}

/** Each edge stands for its two arcs, and the fixed ones for their share of the limit. */
function addLimits(rows: ArcRows, { arcs: { edgeCount, tail, head }, fixed }: Core, limits: readonly EdgeRow[]): void {
  const { count, limit, byRow } = new RowMatrix(edgeCount / 2, limits);
  const isFixed = new Set(fixed);
  for (let r = 0; r < count; r++) {
    const terms: [number, number][] = [];
    let [room, most] = [limit[r], 0];
    for (let k = byRow.start[r]; k < byRow.start[r + 1]; k++) {
      const [e, value] = [byRow.index[k], byRow.value[k]];
      const open = [2 * e, 2 * e + 1].filter((a) => tail[a] !== head[a]);
      if (isFixed.has(e)) room -= value;
      if (open.length > 0) most += Math.max(0, value);
      terms.push(...times(-value, open));
    }
    if (most > room) rows.add(terms, -room);
  }
}
