import { InputError } from "@tree-admm/core";
import * as z from "zod/mini";
import { edgeInRow, rowSchema } from "../../shared/fixed-edges.js";
import { rowLimit } from "../rows/row-limit.js";
import type { LimitModule } from "./contract.js";

const keys = { conflicts: z.optional(z.array(z.tuple([rowSchema, rowSchema]))) };

/** The tree holds at most one edge of each pair. */
export const conflicts: LimitModule<typeof keys> = {
  name: "conflicts",
  keys,
  publicKeys: ["conflicts"],
  prepare({ listedGraph: graph }, { conflicts: pairs = [] }) {
    const rows = pairs.map((pair, i) => {
      const place = `conflicts[${i}]`;
      if (pair[0] === pair[1]) throw new InputError(`names row ${pair[0]} twice; forbid that edge instead`, place);
      return { edges: pair.map((row, k) => edgeInRow(row, graph.edgeCount, `${place}[${k}]`)), upper: 1 };
    });
    return rows.length > 0 ? rowLimit(graph, rows) : null;
  },
};
