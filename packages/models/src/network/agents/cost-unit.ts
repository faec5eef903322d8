import type { LocalData } from "./local-data.js";
import type { HeldEdge } from "./share.js";

const costOf = ({ cost }: HeldEdge): number => cost;

/** For each of the agent's nodes, the edges that can attach it, the cheapest by `measure` first. */
export function incomingEdges({ graph, nodes, data }: LocalData, measure = costOf): HeldEdge[][] {
  const incoming = new Map(nodes.map((node): [number, HeldEdge[]] => [node, []]));
  for (const held of data.edges.toSorted((a, b) => measure(a) - measure(b))) {
    const [tail, head] = [graph.tail[held.edge], graph.head[held.edge]];
    if (tail === head) continue;
    incoming.get(head)?.push(held);
    if (!graph.directed) incoming.get(tail)?.push(held);
  }
  return [...incoming.values()];
}

/**
 * This agent's part of the unit in which ρ is set: the mean, over all nodes, of the second cheapest incoming edge, or for costs
 * that are mostly 0 the cheapest that is not.
 */
export function costUnitPart(local: LocalData, measure = costOf): number {
  const typical = (incoming: HeldEdge[]): number =>
    Math.abs(incoming.map(measure).find((cost, rank) => cost !== 0 && rank >= Math.min(1, incoming.length - 1)) ?? 0);
  return incomingEdges(local, measure).reduce((sum, incoming) => sum + typical(incoming), 0) / local.graph.nodeCount;
}
