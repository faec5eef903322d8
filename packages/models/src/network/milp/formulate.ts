import { type EdgeList, type EdgeRow, InputError, type MixedIntegerProgram, subgraph } from "@tree-admm/core";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { NamedProgram } from "../../shared/milp/named-program.js";
import { withinSolverRange } from "../../shared/milp/row-range.js";
import { gather, positionsWhere } from "../graph/trees.js";
import { mustReach } from "../optional/nodes.js";
import type { Commodity, NetworkProblem } from "../problem.js";
import { matrixOn } from "../rows/row-pool.js";
import { type Direction, directionsOf } from "./directions.js";
import { addLoadLevels, type LoadLevels } from "./load-levels.js";
import { type ArcFlows, addLoads } from "./loads.js";
import { addKruskalCuts, addSpanning, type OrientedArc } from "./spanning.js";
import { Tangents } from "./tangents.js";

/** The part of a problem that a program covers; all of it where a field is missing. */
export interface Scope {
  /** In rising order. */
  readonly edges?: Int32Array;
  /** For each commodity, the positions in `edges` that it may use. */
  readonly routes?: readonly Int32Array[];
  /** Whether an edge may carry its end `head` on this level below a root. */
  readonly serves?: (edge: number, head: number, level: number) => boolean;
  /** The edges' weights in the Lagrangian bound, from which cuts are derived. */
  readonly weights?: Float64Array;
  /** The share by which flows may pass their limits. */
  readonly slack?: number;
  /** With these, flows are stated by level. */
  readonly flowLevels?: LoadLevels;
  /** Rows that every feasible tree keeps. */
  readonly cuts?: readonly EdgeRow[];
  /** Trees to leave out, by their edges. */
  readonly excluded?: readonly EdgeList[];
  /** The rows that have been separated so far. With these, a limit may leave out what it can separate. */
  readonly separated?: readonly EdgeRow[];
}

/** A program under construction, to which each limit adds its own. Its first columns are the edges' z. */
export interface TreeProgram {
  readonly program: NamedProgram;
  readonly problem: NetworkProblem;
  readonly commodities: readonly Commodity[];
  readonly scope: Scope;
  readonly edges: Int32Array;
  /** For each of the edges, its directions. */
  readonly arcs: readonly Direction[][];
  /** Each optional node's column, which is 1 if the tree leaves it out; −1 for the others. */
  readonly leftOut: Int32Array;
  /** The roots or, without any, a node that can serve as one. None if the root is a variable. */
  readonly sources: readonly number[];
  /** The directions away from those, with their columns x. Made on first use. */
  oriented(): readonly OrientedArc[];
  /** Adds the loads' flows, with their capacities and costs, unless they are there. */
  flows(): ArcFlows;
  /** Edges outside the scope count as not in the tree. */
  addRows(rows: readonly EdgeRow[]): void;
}

/**
 * Throws for the limits that a program cannot state: without them it would state another problem. A proof solves one
 * program after another, and so can take a limit by its rows alone and cut off each tree that breaks it.
 */
export function requireRows({ limits }: NetworkProblem, use: "exact" | "export"): void {
  const withRows = new Set(limits.filter(({ rows, separate }) => rows || separate).map(({ name }) => name));
  const unstated = limits.filter(
    ({ name, formulate, onlyLimits }) => !formulate && !(use === "exact" && onlyLimits && withRows.has(name)),
  );
  if (unstated.length === 0) return;
  const names = [...new Set(unstated.map(({ name }) => name))].join(", ");
  const needs = use === "exact" ? "limits with rows" : "limits whose rows are all listed";
  throw new InputError(
    `a mixed-integer program cannot state ${names}: of your own parts it takes only ${needs}`,
    use === "exact" ? use : undefined,
  );
}

export function formulateNetwork(
  problem: NetworkProblem,
  commodities: readonly Commodity[],
  scope: Scope = {},
  tangents = new Tangents(problem.loads),
): MixedIntegerProgram {
  const { graph, costs, roots, optional } = problem;
  const { nodeCount, directed } = graph;
  const edges = scope.edges ?? positionsWhere(graph.edgeCount, () => true);
  const arcs = directionsOf(graph, edges, directed);
  const program = new NamedProgram();
  const treeEdges = nodeCount - Math.max(1, roots.length);
  const size = program.row("size", treeEdges, treeEdges);
  for (const edge of edges)
    program.add(size, program.column(`z_${edge + 1}`, { cost: costs[edge], upper: 1, integer: true }), 1);
  const leftOut = new Int32Array(nodeCount).map((_, v) =>
    mustReach(problem, v) ? -1 : program.column(`out_${v + 1}`, { upper: 1, integer: true }),
  );
  for (const column of leftOut) if (column >= 0) program.add(size, column, 1);
  const anchor = commodities[0]?.from ?? optional?.lone ?? 0;
  const sources = roots.length > 0 || directed || !mustReach(problem, anchor) ? roots : [anchor];

  let spanning: OrientedArc[] | undefined;
  let flows: ArcFlows | undefined;
  let rowCount = 0;
  const tree: TreeProgram = {
    ...{ program, problem, commodities, scope, edges, arcs, leftOut, sources },
    oriented() {
      spanning ??= addSpanning(program, leftOut, arcs, sources);
      return spanning;
    },
    flows() {
      flows ??= scope.flowLevels ? addLoadLevels(tree, scope.flowLevels) : addLoads(tree, tangents);
      return flows;
    },
    addRows(rows) {
      const { count, limit, byRow } = matrixOn(problem, edges, rows);
      for (let r = 0; r < count; r++) {
        const own = byRow.value.subarray(byRow.start[r], byRow.start[r + 1]);
        const { coefficients, upper } = withinSolverRange(own, limit[r]);
        const row = program.row(`limit_${++rowCount}`, -Infinity, upper);
        for (const [i, value] of coefficients.entries()) program.add(row, byRow.index[byRow.start[r] + i], value);
      }
    },
  };
  // The levels of a depth make a tree of their own accord.
  if (problem.depth === Infinity) tree.oriented();
  for (const { formulate } of problem.limits) formulate?.(tree);
  tree.addRows([...(scope.separated ?? []), ...(scope.cuts ?? [])]);
  if (scope.weights) {
    const merged = mergeRoots(subgraph(graph, edges), roots).graph;
    addKruskalCuts(program, merged, scope.weights, "lagrangian");
    addKruskalCuts(program, merged, gather(costs, edges), "cost");
  }
  scope.excluded?.forEach((tree, k) => {
    const row = program.row(`exclude_${k + 1}`, -Infinity, tree.length - 1);
    const chosen = new Set(tree.sorted());
    // Among optional nodes a larger tree can hold this one.
    for (const [column, edge] of edges.entries())
      if (chosen.has(edge) || optional) program.add(row, column, chosen.has(edge) ? 1 : -1);
  });
  return program.build();
}
