import type { EdgeList, EdgeRow, RootedTree, Term } from "@tree-admm/core";
import { RowMatrix, rowTerm } from "@tree-admm/local-search";
import { rootedTreeOf } from "../optional/partial-tree.js";
import { PARAMETERS } from "../parameters.js";
import type { NetworkProblem } from "../problem.js";

/** The rows over a part of the graph, whose edges they name by position. */
export function matrixOn({ graph }: NetworkProblem, edges: Int32Array, rows: readonly EdgeRow[]): RowMatrix {
  const position = new Int32Array(rows.length > 0 ? graph.edgeCount : 0).fill(-1);
  if (rows.length > 0) for (let i = 0; i < edges.length; i++) position[edges[i]] = i;
  return new RowMatrix(edges.length, rows, (edge) => position[edge]);
}

/** The limits' rows for one search: those that they list, and those that have been separated so far. */
export class RowPool {
  readonly separated: EdgeRow[] = [];
  /** Whether any limit can add to those. */
  readonly separates: boolean;
  private readonly known = new Set<string>();
  private readonly rooted: RootedTree;

  constructor(private readonly problem: NetworkProblem) {
    this.separates = problem.limits.some(({ separate }) => separate);
    this.rooted = rootedTreeOf(problem);
  }

  /** For the bound. The list only ever grows at its end, and ends with `forConvexStep`. */
  all(edges: Int32Array): EdgeRow[] {
    const projected = this.problem.limits.flatMap(({ rows, projection }) => (projection && rows?.(edges)) ?? []);
    return [...projected, ...this.forConvexStep(edges)];
  }

  /** Without the rows of the limits that are blocks of the ADMM. */
  forConvexStep(edges: Int32Array): EdgeRow[] {
    const listed = this.problem.limits.flatMap(({ rows, projection }) => (projection ? [] : (rows?.(edges) ?? [])));
    return [...listed, ...this.separated];
  }

  /** A fast path for the limits that have nothing but `separate`, by which a search avoids the rows met so far. */
  searchTerms(): Term[] {
    const { graph, limits } = this.problem;
    const helps = this.separated.length > 0 && limits.some(({ separate, track }) => separate && !track);
    return helps ? [rowTerm(graph, this.separated)] : [];
  }

  /** Adds the rows that this tree breaks, until there are `most`. Returns whether any was new. */
  separate(tree: EdgeList, most: number = PARAMETERS.rows.mostSeparated): boolean {
    const { rooted, separated, known } = this;
    const before = separated.length;
    if (!this.separates || before >= most || !rooted.assign(tree)) return false;
    for (const row of this.problem.limits.flatMap(({ separate }) => separate?.(rooted) ?? [])) {
      const { edges, coefficients, lower, upper } = row;
      const terms = coefficients ? Array.from(edges, (e, i) => `${e}*${coefficients[i]}`) : Int32Array.from(edges);
      const key = `${lower} ${upper} ${terms.sort().join()}`;
      if (known.size < known.add(key).size) separated.push(row);
    }
    return separated.length > before;
  }
}
