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
    if (rows.length === 0) return null;
    return {
      ...rowLimit(graph, rows),
      conflictsAmong(edges) {
        const positions = new Map(Array.from(edges, (edge, position) => [edge, position]));
        const rivals = Array.from(edges, (): number[] => []);
        for (const [a, b] of rows.map((row) => row.edges.map((edge) => positions.get(edge)))) {
          if (a === undefined || b === undefined) continue;
          rivals[a].push(b);
          rivals[b].push(a);
        }
        return (position) => Int32Array.from(rivals[position]);
      },
    };
  },
};
