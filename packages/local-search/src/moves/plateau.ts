import type { Adjacency } from "@tree-admm/core";
import type { ExchangeSearch } from "../exchange-search.js";
import { PLATEAU } from "../parameters.js";
import type { Move } from "./move.js";
import { randomExchange } from "./single-exchange.js";

type TryEdge = ExchangeSearch["tryEdge"];

/**
 * Moves for a flat objective, such as a count of hubs or labels, each with its share of the work. There a gain takes
 * many exchanges that change nothing, and a random walk seldom makes them all at one node. Each is still judged alone.
 */
export function plateauMoves(search: ExchangeSearch, incident: Adjacency): [Move, number][] {
  const { shares } = PLATEAU;
  const tryEdge = sparingRefusedEdges(search);
  return [
    [randomExchange({ random: search.random, graph: search.graph, tryEdge }), shares.exchange],
    [shedEdges(search, incident, tryEdge), shares.shed],
    [gatherEdges(search, incident, tryEdge), shares.gather],
  ];
}

/** On a plateau the same edges stay refused for long, so one that was evaluated and refused is tried less often. */
function sparingRefusedEdges(search: ExchangeSearch): TryEdge {
  const refusals = new Uint8Array(search.graph.edgeCount);
  return (edge, temperature, at) => {
    if (refusals[edge] > 0 && search.random.below(refusals[edge] + 1) > 0) return false;
    const before = search.evaluations;
    const taken = search.tryEdge(edge, temperature, at);
    if (taken) refusals[edge] = 0;
    else if (search.evaluations > before && refusals[edge] < PLATEAU.mostRefusals) refusals[edge]++;
    return taken;
  };
}

/** Goes once round a node's edges, from a random one. */
class EdgeRound {
  left = 0;
  private readonly incident: Adjacency;
  private node = 0;
  private offset = 0;

  constructor(incident: Adjacency) {
    this.incident = incident;
  }

  begin(node: number, { random }: ExchangeSearch): void {
    const { start } = this.incident;
    this.node = node;
    this.left = start[node + 1] - start[node];
    this.offset = random.below(this.left);
  }

  next(): number {
    const { start, edge } = this.incident;
    const first = start[this.node];
    return edge[first + ((this.offset + --this.left) % (start[this.node + 1] - first))];
  }
}

/** Successive attempts hang one node's neighbours elsewhere, until it is a leaf or they will not go. */
function shedEdges(search: ExchangeSearch, incident: Adjacency, tryEdge: TryEdge): Move {
  const { random, graph, tree } = search;
  const round = new EdgeRound(incident);
  let node = 0;
  let failures = 0;
  return {
    attempt(temperature) {
      if (round.left === 0) {
        if (tree.degree[node] < 2 || failures >= PLATEAU.mostFailures) {
          node = random.below(graph.nodeCount);
          failures = 0;
        }
        if (tree.degree[node] < 2) return false;
        round.begin(tree.neighbour(node, random.below(tree.degree[node])), search);
      }
      const taken = tryEdge(round.next(), temperature, node);
      if (taken) round.left = 0;
      else if (round.left === 0) failures++;
      return taken;
    },
  };
}

/** Successive attempts bring in all edges of one node. */
function gatherEdges(search: ExchangeSearch, incident: Adjacency, tryEdge: TryEdge): Move {
  const round = new EdgeRound(incident);
  return {
    attempt(temperature) {
      if (round.left === 0) round.begin(search.random.below(search.graph.nodeCount), search);
      return round.left > 0 && tryEdge(round.next(), temperature);
    },
  };
}
