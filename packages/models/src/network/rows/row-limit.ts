import type { EdgeRow, Graph, RootedTree } from "@tree-admm/core";
import { rowTerm } from "@tree-admm/local-search";
import type { Limit } from "../limits/contract.js";

/** The limit that these rows state, with all that follows from them. */
export function rowLimit(graph: Graph, rows: readonly EdgeRow[]): Limit {
  return { ...rowTerm(graph, rows), rows: () => rows, formulate: (program) => program.addRows(rows) };
}

/** Those of the rows that the tree does break, by more than rounding. */
function brokenBy({ graph, parentEdge }: RootedTree, rows: readonly EdgeRow[]): EdgeRow[] {
  return rows.filter(({ edges, coefficients, lower = -Infinity, upper = Infinity }) => {
    let sum = 0;
    let size = 0;
    for (let i = 0; i < edges.length; i++) {
      if (parentEdge[graph.tail[edges[i]]] !== edges[i] && parentEdge[graph.head[edges[i]]] !== edges[i]) continue;
      sum += coefficients?.[i] ?? 1;
      size += Math.abs(coefficients?.[i] ?? 1);
    }
    return Math.max(sum - upper, lower - sum) > (Number.isInteger(size) ? 0 : 1e-12 * size);
  });
}

/** The limit whose rows come from a function of the tree. The violation counts the broken ones that it returns. */
export function separatedLimit(graph: Graph, find: (tree: RootedTree) => readonly EdgeRow[]): Limit {
  const separate = (tree: RootedTree): EdgeRow[] => brokenBy(tree, find(tree));
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    separate,
    evaluate(tree) {
      evaluation.violation = separate(tree).length;
      return evaluation;
    },
    explain: (tree) => rowTerm(graph, separate(tree)).explain?.(tree) ?? [],
  };
}
