import type { NodeId, Result } from "@tree-admm/core";

interface Route {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly hops: number | null;
  readonly limit: number;
  readonly nodes: readonly NodeId[] | null;
}

const MOST_EDGES = 60;
const MOST_ROUTES = 20;
const LINE_WIDTH = 96;

function wrapped(items: readonly string[]): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const text = i + 1 < items.length ? `${item},` : item;
    if (lines.length > 0 && lines[lines.length - 1].length + text.length < LINE_WIDTH)
      lines[lines.length - 1] += ` ${text}`;
    else lines.push(`  ${text}`);
  });
  return lines;
}

function rest(count: number, shown: number): string[] {
  return count > shown ? [`  … and ${count - shown} more, all in the JSON result`] : [];
}

/** The tree and each commodity's route. */
export function summarizeHop({ edges, details }: Result): string[] {
  if (edges.length === 0) return [];
  const routes = (details.routes ?? []) as readonly Route[];
  const link = details.directed ? "→" : "–";
  const routeLines = routes.slice(0, MOST_ROUTES).map(({ from, to, hops, limit, nodes }) => {
    return nodes ? `  ${nodes.join(" → ")}  (${hops} of ${limit} hops)` : `  ${from} to ${to}: no route`;
  });
  const shape =
    details.diameter === undefined ? "" : `, longest route ${details.diameter}, largest degree ${details.maxDegree}`;
  return [
    `Tree (${edges.length} ${edges.length === 1 ? "edge" : "edges"}${shape})`,
    ...wrapped(edges.slice(0, MOST_EDGES).map(({ from, to }) => `${from} ${link} ${to}`)),
    ...rest(edges.length, MOST_EDGES),
    ...(routes.length > 0 ? ["Routes", ...routeLines, ...rest(routes.length, MOST_ROUTES)] : []),
  ];
}
