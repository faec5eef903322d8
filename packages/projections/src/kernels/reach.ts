import { adjacency, type Graph, hopDistances, InfeasibleError, nodeLabel, subgraph } from "@tree-admm/core";
import { UnionFind } from "./union-find.js";

/** The subgraph of a 0/1 vector's ones. */
export function chosenSubgraph(graph: Graph, point: Uint8Array): Graph {
  const chosen: number[] = [];
  for (let e = 0; e < graph.edgeCount; e++) if (point[e] === 1) chosen.push(e);
  return subgraph(graph, Int32Array.from(chosen));
}

export function isBinary(point: Uint8Array, size: number): boolean {
  return point.length === size && point.every((value) => value <= 1);
}

/** Throws unless the graph, with direction ignored, is in one piece. */
export function requireConnected(graph: Graph): void {
  const sets = new UnionFind(graph.nodeCount);
  let pieces = graph.nodeCount;
  for (let e = 0; e < graph.edgeCount && pieces > 1; e++) if (sets.union(graph.tail[e], graph.head[e])) pieces--;
  if (pieces <= 1) return;
  let stranded = 1;
  while (sets.find(stranded) === sets.find(0)) stranded++;
  const ends = `node ${nodeLabel(graph, stranded)} cannot be reached from node ${nodeLabel(graph, 0)}`;
  throw new InfeasibleError(`the graph is in ${pieces} separate pieces: ${ends}`);
}

/** A node that `root` cannot reach, or −1. */
export function unreachedFrom(graph: Graph, root: number): number {
  return hopDistances(adjacency(graph), [root]).indexOf(-1);
}

/** If any node reaches all others, this one does: the last from which a search had to start anew. */
export function likeliestRoot(graph: Graph): number {
  const { start, node } = adjacency(graph);
  const seen = new Uint8Array(graph.nodeCount);
  let root = 0;
  for (let v = 0; v < graph.nodeCount; v++) {
    if (seen[v]) continue;
    root = v;
    seen[v] = 1;
    for (const stack = [v]; stack.length > 0; ) {
      const from = stack.pop() as number;
      for (let slot = start[from]; slot < start[from + 1]; slot++) {
        if (!seen[node[slot]]) stack.push(node[slot]);
        seen[node[slot]] = 1;
      }
    }
  }
  return root;
}
