import { InputError, type ModelDeclaration, type NodeId } from "@tree-admm/core";
import { billTables } from "../shared/bill.js";
import { fixedEdgeFlags } from "../shared/flags.js";
import { connectedSites, costFigures, quantityColumns } from "../shared/plan-view.js";
import type { SteinerDetails } from "./evaluator.js";
import type { SteinerInstance } from "./schema.js";

export const steinerDeclaration = {
  name: "steiner",
  description: "The cheapest tree that reaches the terminals, paying for the prizes that it leaves out",
  shape: "graph",
  options: { exact: true },
  flags: [
    {
      name: "root",
      type: "node",
      repeatable: true,
      description: "the node from which the tree grows, such as an exchange",
      action: "Make it the root",
      apply(instance, roots: string[]) {
        if (roots.length > 1) throw new InputError("a Steiner tree has one root; use --terminal", "--root");
        delete instance.roots;
        delete instance.commodities;
        instance.root = roots[0];
      },
    },
    {
      name: "terminal",
      key: "terminals",
      type: "node",
      repeatable: true,
      description: "a node that the tree must contain",
    },
    ...fixedEdgeFlags,
  ],
  view(instance, result) {
    const { details } = result;
    const { root } = instance as SteinerInstance;
    const { nodes, leftOut, terminals, steinerNodes = [], prizesForgone } = details as Partial<SteinerDetails>;
    const isSite = (node: NodeId): boolean => root === undefined || String(node) !== String(root);
    const [reached, missed] = [(nodes?.filter(isSite).length ?? 0) - steinerNodes.length, leftOut?.length ?? 0];
    return {
      nodes: { plain: nodes, forgone: leftOut, marked: terminals, root: root === undefined ? [] : [root] },
      legend: { marked: "terminal", forgone: "prize left out" },
      answer: nodes && [...costFigures(result, prizesForgone), connectedSites(reached + missed, missed)],
      tables: billTables({ details }),
      edgeColumns: quantityColumns(instance, result, result.edges),
    };
  },
} as const satisfies ModelDeclaration;
