import type * as z from "zod/mini";
import { parse } from "./parse.js";

const isId = (id: unknown): boolean => (typeof id === "string" ? id !== "" : Number.isFinite(id));

/** Whether it has two ends and a cost, and nothing else. */
function isPlainEdge(edge: { from?: unknown; to?: unknown; cost?: unknown } | null): boolean {
  if (typeof edge !== "object" || edge === null || Array.isArray(edge)) return false;
  let keys = 0;
  for (const _ in edge) keys++;
  return keys === 3 && isId(edge.from) && isId(edge.to) && Number.isFinite(edge.cost);
}

/**
 * `parse`, except that a list of plain edges is taken as it is. The schema would spend a microsecond and a copy on each,
 * and a complete graph has millions. Any other list goes through the schema, which names the fault.
 */
export function parseWithPlainEdges<Output extends { edges: unknown[] }>(
  schema: z.ZodMiniType<Output>,
  data: unknown,
): Output {
  const edges = (data as { edges?: unknown } | null)?.edges;
  if (!Array.isArray(edges)) return parse(schema, data);
  for (let e = 0; e < edges.length; e++) if (!isPlainEdge(edges[e])) return parse(schema, data);
  return { ...parse(schema, { ...(data as object), edges: [] }), edges };
}
