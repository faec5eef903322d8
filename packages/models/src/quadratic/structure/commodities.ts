import type { QuadraticProblem } from "../problem.js";
import type { Separable } from "./separable.js";

/** Demands that cancel to this share of their size are balanced. */
const BALANCE = 1e-10;

/** Equations that conserve one flow at the nodes. On a tree they fix every edge's net flow: the demand beyond it. */
export interface ConservedFlow {
  readonly rows: readonly number[];
  /** Inflow less outflow. Where the rows leave out one node, it supplies the rest. */
  readonly demand: Map<number, number>;
  /** The variables, each with +1 if it flows from its edge's tail to the head, and −1 otherwise. */
  readonly direction: Map<number, number>;
}

/**
 * Finds the network rows among the constraints, however they are scaled and ordered: equations over switched variables
 * whose edges meet in one node, with each variable entering one such node and leaving another. `roots` are the roots
 * of a forest, which all count as one node.
 */
export function findCommodities(
  problem: QuadraticProblem,
  separable: Separable,
  roots: readonly number[],
): ConservedFlow[] {
  const { graph, rows } = problem;
  const { switchedBy, absorbedBy } = separable;
  const endsOf = (j: number): number[] => [graph.tail[switchedBy[j]], graph.head[switchedBy[j]]];
  /** The nodes that each candidate row may belong to. */
  const places = new Map<number, number[]>();
  const rowsOf = new Map<number, number[]>();
  for (const [i, { column, coefficient, lower, upper }] of rows.entries()) {
    if (lower !== upper || absorbedBy[i] >= 0 || column.length === 0 || column.some((j) => switchedBy[j] < 0)) continue;
    if (coefficient.some((value) => Math.abs(value) !== Math.abs(coefficient[0]))) continue;
    const common = endsOf(column[0]).filter((v) => column.every((j) => endsOf(j).includes(v)));
    if (common.length === 0) continue;
    places.set(
      i,
      common.sort((a, b) => Number(roots.includes(a)) - Number(roots.includes(b))),
    );
    for (const j of column) rowsOf.set(j, [...(rowsOf.get(j) ?? []), i]);
  }

  const visited = new Set<number>();
  /** Follows the variables from one row, choosing each row's node and sign. Null if they are no network. */
  const trace = (first: number): ConservedFlow | null => {
    const found = new Map([[first, { node: places.get(first)?.[0] ?? -1, sign: 1 }]]);
    const demand = new Map<number, number>();
    const direction = new Map<number, number>();
    const sources = new Set<number>();
    let isNetwork = true;
    for (const [i, { node, sign }] of found) {
      const { column, coefficient, lower } = rows[i];
      visited.add(i);
      isNetwork &&= !demand.has(node) && (places.get(i) ?? []).includes(node);
      demand.set(node, (sign * lower) / Math.abs(coefficient[0]));
      for (const [k, j] of column.entries()) {
        const [tail, head] = endsOf(j);
        const inflow = sign * Math.sign(coefficient[k]);
        const way = node === head ? inflow : -inflow;
        const others = (rowsOf.get(j) ?? []).filter((other) => other !== i);
        isNetwork &&= tail !== head && others.length < 2 && (direction.get(j) ?? way) === way;
        direction.set(j, way);
        if (others.length === 0) sources.add(tail + head - node);
        for (const other of others) {
          const there = Math.sign(rows[other].coefficient[rows[other].column.indexOf(j)]);
          if (!found.has(other)) found.set(other, { node: tail + head - node, sign: -inflow * there });
        }
      }
    }
    return isNetwork && balance(demand, sources, roots) ? { rows: [...found.keys()], demand, direction } : null;
  };

  const unambiguousFirst = [...places].sort(([, a], [, b]) => a.length - b.length);
  return unambiguousFirst.flatMap(([i]) => (visited.has(i) ? [] : (trace(i) ?? [])));
}

/** Lets the one node without a row supply the others. False unless a tree or forest then fixes the flows. */
function balance(demand: Map<number, number>, sources: Set<number>, roots: readonly number[]): boolean {
  const demands = [...demand.values()];
  const total = demands.reduce((sum, value) => sum + value, 0);
  const supplying = [...sources];
  if (supplying.some((v) => demand.has(v))) return false;
  if (roots.length > 1) return !roots.some((v) => demand.has(v)) && supplying.every((v) => roots.includes(v));
  if (supplying.length === 1) demand.set(supplying[0], -total);
  const size = demands.reduce((sum, value) => sum + Math.abs(value), 0);
  return supplying.length === 1 || (supplying.length === 0 && Math.abs(total) <= BALANCE * size);
}

/**
 * For each variable of the commodities, the one that runs the other way on its edge, or −1. Null if an edge has more,
 * or two that are not both at least 0.
 */
export function findOpposites(
  commodities: readonly ConservedFlow[],
  { switchedBy, lower }: Separable,
): Int32Array | null {
  const opposite = new Int32Array(switchedBy.length).fill(-1);
  for (const { direction } of commodities) {
    const firstOn = new Map<number, number>();
    for (const [j, way] of direction) {
      const i = firstOn.get(switchedBy[j]) ?? j;
      firstOn.set(switchedBy[j], i);
      if (i === j) continue;
      if (opposite[i] >= 0 || direction.get(i) === way || lower[i] !== 0 || lower[j] !== 0) return null;
      opposite[i] = j;
      opposite[j] = i;
    }
  }
  return opposite;
}

/** Those of the opposite pairs where lowering both together never costs and never breaks a row: one of them can be 0. */
export function findComplementary(
  { rows, program }: QuadraticProblem,
  separable: Separable,
  opposite: Int32Array,
): Int32Array {
  const { linear, curvature, squares, absorbedBy } = separable;
  const partner = opposite.map((i, j) =>
    i >= 0 && linear[i] + linear[j] >= 0 && Math.min(curvature[i], curvature[j]) >= 0 ? i : -1,
  );
  /** `allows` is told how the sum changes if both rise by 1. */
  const check = (column: Int32Array, coefficient: Float64Array, allows: (slope: number) => boolean): void => {
    const own = new Map(Array.from(column, (j, k) => [j, coefficient[k]]));
    for (const [j, value] of own) {
      if (opposite[j] >= 0 && !allows(value + (own.get(opposite[j]) ?? 0))) partner[j] = partner[opposite[j]] = -1;
    }
  };
  for (const [i, { column, coefficient, lower, upper }] of rows.entries()) {
    if (absorbedBy[i] < 0)
      check(column, coefficient, (slope) => slope === 0 || (slope > 0 ? -lower : upper) === Infinity);
  }
  for (const { column, coefficient, weight, constant } of squares) {
    const rising = weight > 0 && constant >= 0 && column.every((j, k) => coefficient[k] > 0 && program.lower[j] >= 0);
    if (!rising) check(column, coefficient, (slope) => slope === 0);
  }
  return partner;
}
