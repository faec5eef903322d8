import { EdgeList, type Graph, type Projection, Random, warnOnce } from "@tree-admm/core";
import type { AgentSettings, LocalContext, ScreenedSearch } from "@tree-admm/core/consensus";

const MEMBERS = 3;

/** Writes w₀, the same at every agent: all ones if the options ask for that, else a mean of some random trees. */
export function writeStart(tree: Projection, { start, seed }: AgentSettings, restart: number, out: Float64Array): void {
  if (start === "ones" && restart === 0) {
    out.fill(1, 0, tree.size);
    return;
  }
  const random = new Random(seed, restart);
  const member = new Uint8Array(tree.size);
  for (let count = 0; count < MEMBERS; count++) {
    tree.project(
      Float64Array.from(member, () => random.next()),
      member,
    );
    for (let e = 0; e < tree.size; e++) out[e] += member[e] / MEMBERS;
  }
}

/** The projection's member of least weight. `edges` gives the model's edge for each entry, as in a splitting. */
export function lightestTree(tree: Projection, weights: Float64Array, edges?: Int32Array): EdgeList {
  const mask = new Uint8Array(tree.size);
  const list = new EdgeList(tree.size);
  tree.project(weights, mask);
  list.assignMask(mask, edges);
  return list;
}

/** For agents whose convex step has a closed form. */
export function warnOfBackend({ backend, warn = warnOnce }: LocalContext): void {
  if (backend) warn(`these agents take a convex step of their own, and ignore the backend ${backend.name}`);
}

const SCREENED = {
  /** The batches are so many times the cube of the nodes, with batches × nodes × agents below `work`, less for many agents. */
  batches: 0.5,
  work: 3.3e6,
  /** With this many agents, it gets half of a time limit. Each batch is work for all of them. */
  agents: 12,
  /** It tries edges outside the working set if it has this many batches for each. */
  batchesPerEdge: 0.5,
};

/** The effort of the exchange search for an objective that is a sum of edge costs. */
export function screenedSearch(
  graph: Graph,
  roots: readonly number[],
  workingSet: Int32Array,
  unit: number,
  agents: number,
): ScreenedSearch {
  const { nodeCount, edgeCount } = graph;
  const timeShare = SCREENED.agents / (SCREENED.agents + agents);
  const most =
    timeShare * Math.min(timeShare * SCREENED.batches * nodeCount ** 3, SCREENED.work / (nodeCount * agents));
  const edges = most >= SCREENED.batchesPerEdge * edgeCount ? Int32Array.from(graph.tail.keys()) : workingSet;
  return { graph, roots, edges, unit: unit || 1, batches: edgeCount < nodeCount ? 0 : most, timeShare };
}
