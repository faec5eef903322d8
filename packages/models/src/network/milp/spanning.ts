import type { Graph } from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import { Bottlenecks } from "../../shared/graph/bottlenecks.js";
import type { NamedProgram, RowEntry } from "../../shared/milp/named-program.js";
import { byCost } from "../graph/trees.js";
import type { Direction } from "./directions.js";

/** A direction that can point away from the roots, with its column x. */
export interface OrientedArc extends Direction {
  readonly arc: number;
}

/**
 * Makes z a tree: its edges point away from the roots, one enters each other node, and a flow over them delivers a
 * unit to each, unless it is left out. Without roots, the root is a variable.
 */
export function addSpanning(
  program: NamedProgram,
  leftOut: Int32Array,
  arcs: readonly Direction[][],
  roots: readonly number[],
): OrientedArc[] {
  const all: OrientedArc[] = [];
  const nodeCount = leftOut.length;
  const isRoot = new Set(roots);
  const nodes = Array.from({ length: nodeCount }, (_, v) => v);
  const [entering, delivered] = ["enter", "deliver"].map((tag) =>
    nodes.map((v) =>
      isRoot.has(v) ? -1 : program.row(`${tag}_${v + 1}`, 1, 1, leftOut[v] < 0 ? [] : [[leftOut[v], 1]]),
    ),
  );
  const supply = (name: string, to: number): { arc: number; flow: number } => {
    const arc = program.column(`x_${name}`, { upper: 1, integer: true });
    const flow = program.column(`g_${name}`, { upper: nodeCount });
    program.add(entering[to], arc, 1);
    program.add(delivered[to], flow, 1);
    program.row(`carry_${name}`, -Infinity, 0, [
      [flow, 1],
      [arc, -nodeCount],
    ]);
    return { arc, flow };
  };
  arcs.forEach((directions, column) => {
    const oriented: RowEntry[] = [[column, -1]];
    for (const direction of directions.filter(({ to }) => !isRoot.has(to))) {
      const { from, to, name } = direction;
      const { arc, flow } = supply(name, to);
      if (!isRoot.has(from)) program.add(delivered[from], flow, -1);
      oriented.push([arc, 1]);
      all.push({ ...direction, arc });
    }
    program.row(`orient_${column + 1}`, 0, 0, oriented);
  });
  if (roots.length === 0) for (const v of nodes) supply(`root${v + 1}`, v);
  return all;
}

/**
 * The subtour cuts z(E(S)) ≤ |S| − 1 for the sets that Kruskal's method forms under these weights. They are all that
 * the tree polytope needs in that direction, so with the bound's weights the LP is at least as strong as the bound.
 * Each set's count is its two parts' plus the edges between them, which keeps the rows short.
 */
export function addKruskalCuts(program: NamedProgram, graph: Graph, weights: Float64Array, tag: string): void {
  const { nodeCount, tail, head } = graph;
  const merges = new Bottlenecks(nodeCount);
  const sets = new UnionFind(nodeCount);
  const count = new Int32Array(nodeCount).fill(-1);
  const size = new Int32Array(nodeCount).fill(1);
  const rows: number[] = [];
  for (const e of byCost(Int32Array.from(weights.keys()), weights)) {
    const parts = [sets.find(tail[e]), sets.find(head[e])];
    if (sets.union(tail[e], head[e])) {
      const whole = sets.find(tail[e]);
      const name = `${tag}_${rows.length + 1}`;
      size[whole] = size[parts[0]] + size[parts[1]];
      const inside = program.column(`inside_${name}`, { upper: size[whole] - 1 });
      const terms = parts.filter((part) => count[part] >= 0).map((part): RowEntry => [count[part], 1]);
      merges.join(tail[e], head[e], rows.length);
      rows.push(program.row(`subtour_${name}`, 0, 0, [[inside, -1], ...terms]));
      count[whole] = inside;
    }
    if (tail[e] !== head[e]) program.add(rows[merges.between(tail[e], head[e])], e, 1);
  }
}
