import { edgeLabel, type Graph, type RootedTree, type Term } from "@tree-admm/core";
import type { LimitModule } from "./contract.js";

/** The tree's projection holds these edges, a search never removes one, and the program fixes their variables. */
export const forced: LimitModule = {
  name: "forced",
  publicKeys: ["forced"],
  prepare: ({ graph, forced: edges }) =>
    edges.length > 0
      ? {
          ...forcedEdges(graph, edges),
          searchTerms: () => [],
          formulate: (program) => program.addRows(Array.from(edges, (edge) => ({ edges: [edge], lower: 1 }))),
        }
      : null,
};

/** The tree holds these edges. The violation counts those that it lacks. */
function forcedEdges(graph: Graph, forced: Int32Array): Term {
  const lacks = ({ parentEdge }: RootedTree, e: number): boolean =>
    parentEdge[graph.tail[e]] !== e && parentEdge[graph.head[e]] !== e;
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate(tree) {
      evaluation.violation = 0;
      for (let i = 0; i < forced.length; i++) if (lacks(tree, forced[i])) evaluation.violation++;
      return evaluation;
    },
    explain: (tree) =>
      Array.from(forced).flatMap((e) => (lacks(tree, e) ? `the forced ${edgeLabel(graph, e)} is missing` : [])),
  };
}
