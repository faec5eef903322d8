import { InputError, type ModelDeclaration } from "@tree-admm/core";
import { billTables } from "../shared/bill.js";
import { fixedEdgeFlags } from "../shared/flags.js";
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
      description: "the root",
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
  view(instance, { details }) {
    const { root } = instance as SteinerInstance;
    const { nodes, leftOut, terminals } = details as Partial<SteinerDetails>;
    return {
      nodes: { plain: nodes, forgone: leftOut, marked: terminals, root: root === undefined ? [] : [root] },
      legend: { marked: "terminal", forgone: "prize left out" },
      tables: billTables({ details }),
    };
  },
} as const satisfies ModelDeclaration;
