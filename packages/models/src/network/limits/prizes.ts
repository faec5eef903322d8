import { EdgeList, nodeId, type RootedTree } from "@tree-admm/core";
import * as z from "zod/mini";
import { nodeIdSchema } from "../../shared/parse.js";
import { sumOver } from "../../shared/rounding.js";
import { LARGEST_COST } from "../graph/lengths.js";
import { isLeftOut, nodesWhere } from "../optional/nodes.js";
import type { LimitModule } from "./contract.js";

const prize = z.number().check(z.minimum(0), z.maximum(LARGEST_COST));
const keys = { prizes: z.optional(z.array(z.strictObject({ node: nodeIdSchema, prize }))) };

/** Adds the prize of each node that the tree leaves out. */
export const prizes: LimitModule<typeof keys> = {
  name: "prizes",
  keys,
  prepare(network, instance) {
    const { graph, optional } = network;
    if (!optional || !instance.prizes) return null;
    const prized = nodesWhere(network, (v) => optional.prizes[v] > 0);
    const list = new EdgeList(prized.length);
    const leftOut = (tree: RootedTree): EdgeList => {
      list.length = 0;
      for (let i = 0; i < prized.length; i++) if (isLeftOut(tree, prized[i])) list.push(prized[i]);
      return list;
    };
    const evaluation = { objective: 0, violation: 0 };
    return {
      evaluate(tree) {
        evaluation.objective = sumOver(optional.prizes, leftOut(tree));
        return evaluation;
      },
      formulate({ program, leftOut: columns }) {
        for (const v of prized) if (columns[v] >= 0) program.setCost(columns[v], optional.prizes[v]);
      },
      details: (tree) => ({
        leftOut: Array.from(leftOut(tree).sorted(), (v) => nodeId(graph, v)),
        prizesCollected: sumOver(optional.prizes, EdgeList.of(tree.order)),
      }),
    };
  },
};
