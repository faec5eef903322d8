import type { CandidateEdges } from "../candidate-edges.js";
import type { EdgeFinder } from "../edge-finder.js";
import type { ExchangeSearch } from "../exchange-search.js";
import type { Move } from "./move.js";

/** One in so many entering edges is any edge at all, so that every tree stays within reach. */
const ANY_EDGE = 16;

/** Brings in a candidate edge. */
export function candidateExchange(search: ExchangeSearch, candidates: CandidateEdges): Move {
  const { random, graph } = search;
  return {
    attempt(temperature) {
      const any = random.below(ANY_EDGE) === 0 && graph.edgeCount > 0;
      const edge = any ? random.below(graph.edgeCount) : candidates.draw(random.below(graph.nodeCount), random);
      return edge >= 0 && search.tryEdge(edge, temperature);
    },
  };
}

/** Brings in any edge, for terms that outweigh the costs by which candidates are ranked. */
export function randomExchange(search: Pick<ExchangeSearch, "random" | "graph" | "tryEdge">): Move {
  const { random, graph } = search;
  return {
    attempt: (temperature) => graph.edgeCount > 0 && search.tryEdge(random.below(graph.edgeCount), temperature),
  };
}

/**
 * Joins a node to a tree neighbour of a node that is near it, in the tree or by a candidate edge. Shallow trees need
 * long edges to their hubs, which no list of the lightest edges holds.
 */
export function shortcutExchange(search: ExchangeSearch, candidates: CandidateEdges, finder: EdgeFinder): Move {
  const { random, graph, tree } = search;
  const neighbourOf = (v: number): number => tree.neighbour(v, random.below(tree.degree[v]));
  return {
    attempt(temperature) {
      const v = random.below(graph.nodeCount);
      const candidate = random.below(2) === 0 ? candidates.draw(v, random) : -1;
      const near = candidate < 0 ? neighbourOf(v) : graph.tail[candidate] + graph.head[candidate] - v;
      const far = near < 0 ? -1 : neighbourOf(near);
      const edge = far < 0 ? -1 : finder.between(far, v);
      return edge >= 0 && search.tryEdge(edge, temperature);
    },
  };
}
