import type { NamedProgram, RowEntry } from "../../shared/milp/named-program.js";
import type { Direction } from "./directions.js";

export interface LevelLimit {
  readonly tag: string;
  readonly deepest: number;
  /** On level 0. Without any, each tree has a centre there: a node or, with `centreEdges`, an edge. */
  readonly roots: readonly number[];
  readonly centreEdges: boolean;
  readonly serves?: (edge: number, head: number, level: number) => boolean;
}

/**
 * Every node is on one level, unless it is left out, and hangs by an edge of z from a node on the level above. That
 * also makes z a tree.
 */
export function addLevels(
  program: NamedProgram,
  leftOut: Int32Array,
  arcs: readonly Direction[][],
  limit: LevelLimit,
): void {
  const { tag, roots, serves } = limit;
  const nodeCount = leftOut.length;
  const deepest = Math.min(limit.deepest, nodeCount - 1);
  const isRoot = new Set(roots);
  const centred = roots.length === 0;
  const definition = (v: number, level: number): number => program.balance(`${tag}_level_${v + 1}_${level}`);
  const on = Array.from({ length: nodeCount }, (_, v) => {
    if (isRoot.has(v)) return [];
    const placed = program.row(`${tag}_place_${v + 1}`, 1, 1);
    if (leftOut[v] >= 0) program.add(placed, leftOut[v], 1);
    return Array.from({ length: deepest + 1 }, (_, level) => {
      const column = program.column(`${tag}_on_${v + 1}_${level}`, { upper: 1, integer: true });
      program.add(placed, column, 1);
      program.add(definition(v, level), column, -1);
      if (centred && level === 0) program.add(definition(v, 0), program.column(`${tag}_centre_${v + 1}`), 1);
      return column;
    });
  });
  arcs.forEach((directions, column) => {
    const uses: RowEntry[] = [[column, -1]];
    if (limit.centreEdges && directions.length > 0) {
      const { from, to, edge } = directions[0];
      const centre = program.column(`${tag}_centre_edge_${edge + 1}`, { upper: 1, integer: true });
      for (const end of [from, to]) program.add(definition(end, 0), centre, 1);
      uses.push([centre, 1]);
    }
    for (const { from, to, edge, name } of directions.filter(({ to }) => !isRoot.has(to))) {
      const [first, last] = isRoot.has(from) ? [1, 1] : [centred ? 1 : 2, deepest];
      for (let level = first; level <= last; level++) {
        if (serves && !serves(edge, to, level)) continue;
        const hangs = program.column(`${tag}_x_${name}_${level}`);
        program.add(definition(to, level), hangs, 1);
        if (!isRoot.has(from))
          program.row(`${tag}_hang_${name}_${level}`, -Infinity, 0, [
            [hangs, 1],
            [on[from][level - 1], -1],
          ]);
        uses.push([hangs, 1]);
      }
    }
    program.row(`${tag}_use_${column + 1}`, 0, 0, uses);
  });
}
