import { adjacency, type Graph, type Random, type Work } from "@tree-admm/core";
import { lightestRoutes } from "../../shared/graph/through-weights.js";
import type { LagrangianBound } from "../bound/lagrangian-bound.js";
import { PARAMETERS } from "../parameters.js";
import { emptySelection, type Selection } from "../routes/candidates.js";

const { farEdges, tieBreak } = PARAMETERS.shortlist;
const SLOTS_PER_YIELD = 20_000;

export interface RouteWish {
  /** About how many edges each commodity gets. */
  readonly width: number;
  /** Weights vary at random by this share, so that restarts differ. */
  readonly noise: number;
  readonly unit: number;
  readonly random: Random;
}

/**
 * Marks each commodity's most promising routes. An edge's weight is what is left of its cost once the other
 * commodities have paid what it is worth to them.
 */
export function* selectRoutes({ part, reduced }: LagrangianBound, wish: RouteWish): Generator<void, Selection, void> {
  const { width, noise, unit, random } = wish;
  const selection = emptySelection(part);
  for (const [f, own] of part.subgraphs.entries()) {
    const { positions, multipliers } = own;
    if (positions.length <= width) {
      selection.entries[f].fill(1);
      continue;
    }
    const weights = new Float64Array(positions.length);
    for (let i = 0; i < weights.length; i++) {
      const unpaid = reduced.edges[positions[i]] + Math.max(0, multipliers[i] - reduced.detours[f][i]);
      const draw = random.next();
      weights[i] = unpaid * (1 - noise * draw) + tieBreak * unit * draw;
    }
    selection.entries[f].set(lightestRoutes(own, weights, width));
    yield;
  }
  return selection;
}

/** Marks each node's `near` lightest edges, and a few whose rank is spread over all scales, since shallow trees need long edges. */
export function* selectAroundNodes(
  graph: Graph,
  weights: Float64Array,
  near: Int32Array,
  marks: Uint8Array,
  random: Random,
): Work {
  const { start, edge } = adjacency(graph, "in");
  for (let v = 0, pause = SLOTS_PER_YIELD; v < graph.nodeCount; v++) {
    const own = edge.subarray(start[v], start[v + 1]);
    const ranked = new Float64Array(own.length);
    for (let i = 0; i < own.length; i++) ranked[i] = weights[own[i]];
    ranked.sort();
    const count = Math.min(own.length, near[v]);
    // Ties are taken in turn from a random place.
    const first = random.below(own.length || 1);
    const take = (weight: number, most: number): void => {
      for (let i = 0, left = most; i < own.length && left > 0; i++) {
        const e = own[(first + i) % own.length];
        if (weights[e] !== weight) continue;
        marks[e] = 1;
        left--;
      }
    };
    const last = ranked[count - 1];
    for (let i = 0; i < own.length; i++) if (weights[own[i]] < last) marks[own[i]] = 1;
    take(last, count - ranked.indexOf(last));
    for (let draw = 0; draw < farEdges && count < own.length; draw++)
      take(ranked[Math.floor(count * (own.length / count) ** random.next())], 1);
    if (start[v] < pause) continue;
    pause = start[v] + SLOTS_PER_YIELD;
    yield;
  }
}
