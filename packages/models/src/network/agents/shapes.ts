import { InfeasibleError, type Projection } from "@tree-admm/core";
import type { LocalData } from "./local-data.js";

/** A projection over the listed edges for each limit that no commodity stands for. */
export function localShapes({ known, routesDepth, onlyRoutes }: LocalData, edges: Int32Array): Projection[] {
  if (onlyRoutes) return [];
  try {
    return known.limits.flatMap(({ projection }) => projection?.(edges, routesDepth) ?? []);
  } catch (error) {
    // That a working set holds no such tree proves nothing.
    if (error instanceof InfeasibleError) return [];
    throw error;
  }
}
