import { growingPenalty, type Iterate, type Random, type Splitting, subgraph } from "@tree-admm/core";
import { binary, steinerTree } from "@tree-admm/projections";
import { type ArcProblem, direct } from "./arcs.js";
import type { Region } from "./region.js";
import { CutRelaxation } from "./relaxation.js";

const ITERATIONS = 50;
/** In units of the scale of the costs. */
const PENALTY = { first: 0.02, last: 0.3 };

/**
 * The variables are the two arcs of each edge, and a flag for each prize that is forgone. The convex step is the
 * directed cut relaxation, and the arcs are projected onto the Steiner arborescences from `root`.
 */
export function steinerSplitting(region: Region, root: number, scale: number, random: Random): Splitting {
  const { graph, terminals } = region.problem;
  const directed = direct(region.problem, Array.from(graph.tail.keys()), { root });
  const arcs = Int32Array.from({ length: directed.firstForgoing }, (_, arc) => arc);
  const convex = new CutRelaxation(directed, random);
  return {
    blocks: [steinerTree(subgraph(directed.graph, arcs), { root, terminals }), binary(directed.prized.length)],
    edges: arcs.map((arc) => region.edges[arc >> 1]),
    convex,
    penalty: growingPenalty(PENALTY.first * scale, PENALTY.last * scale, ITERATIONS),
    iterations: ITERATIONS,
    start: "random",
    initialize: () => Array.from(convex.seed()),
    repair: repairer(region, directed),
  };
}

/** Settles the nodes of the projected tree, and those of a tree grown along the edges that the relaxation uses. */
function repairer(region: Region, { graph, root, prized, firstForgoing }: ArcProblem): (iterate: Iterate) => void {
  const { builder } = region;
  const { costs, required } = region.problem;
  const discounted = new Float64Array(costs.length);
  const wanted = required.slice();
  return ({ discrete, relaxed }) => {
    builder.member.fill(0);
    for (let arc = 0; arc < firstForgoing; arc++) if (discrete[arc]) builder.member[graph.head[arc]] = 1;
    region.settle(root);
    for (let e = 0; e < costs.length; e++) {
      discounted[e] = costs[e] * Math.max(0, 1 - relaxed[2 * e] - relaxed[2 * e + 1]);
    }
    for (let i = 0; i < prized.length; i++) wanted[prized[i]] = relaxed[firstForgoing + i] < 0.5 ? 1 : 0;
    builder.grow(discounted, root, wanted);
    region.settle(root);
  };
}
