import { nodeId, nodeLabel } from "@tree-admm/core";
import * as z from "zod/mini";
import { nodeIdSchema } from "../../shared/parse.js";
import { addReach } from "../milp/reach.js";
import { isLeftOut, nodesWhere } from "../optional/nodes.js";
import type { LimitModule } from "./contract.js";

const keys = { terminals: z.optional(z.array(nodeIdSchema)) };

/** Where nodes are optional, the tree reaches the required ones. The violation counts those that it leaves out. */
export const terminals: LimitModule<typeof keys> = {
  name: "terminals",
  keys,
  prepare(network) {
    const { graph, optional } = network;
    if (!optional) return null;
    const required = nodesWhere(network, (v) => optional.required[v] === 1);
    const evaluation = { objective: 0, violation: 0 };
    return {
      onlyLimits: true,
      evaluate(tree) {
        evaluation.violation = 0;
        for (let i = 0; i < required.length; i++) if (isLeftOut(tree, required[i])) evaluation.violation++;
        return evaluation;
      },
      explain: (tree) =>
        Array.from(required).flatMap((v) =>
          isLeftOut(tree, v) ? `node ${nodeLabel(graph, v)} must be reached, but is left out` : [],
        ),
      formulate: (program) => addReach(program, optional),
      details: ({ order }) => ({ nodes: Array.from(order.toSorted(), (v) => nodeId(graph, v)) }),
    };
  },
};
