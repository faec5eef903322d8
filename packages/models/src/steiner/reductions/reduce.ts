import type { Work } from "@tree-admm/core";
import { STEINER } from "../parameters.js";
import { type SortedArcs, sortArcs } from "../sorted-arcs.js";
import { Voronoi } from "../voronoi.js";
import { deleteByDetours, deleteByTerminalTree } from "./bottleneck.js";
import { contractNearest, promoteNeighbours } from "./nearest-vertex.js";
import { shrink } from "./shrink.js";
import { Decisions, type Subproblem } from "./subproblem.js";

/**
 * Applies the tests that keep a best tree, for as long as they shrink the graph. Deletions and contractions take turns,
 * since with ties each could rely on the other's edge.
 */
export function* reduce(start: Subproblem): Work<Subproblem> {
  let problem = start;
  for (let before = Infinity; problem.graph.edgeCount < STEINER.reductions.progress * before; ) {
    before = problem.graph.edgeCount;
    problem = yield* contractEdges(yield* deleteEdges(problem));
  }
  return problem;
}

export function* deleteEdges(problem: Subproblem): Work<Subproblem> {
  const { arcs, voronoi, decisions } = yield* survey(problem);
  yield* deleteByTerminalTree(problem, voronoi, decisions);
  yield* deleteByDetours(problem, arcs, decisions);
  return yield* shrink(problem, decisions);
}

export function* contractEdges(problem: Subproblem): Work<Subproblem> {
  if (problem.terminals.length === 0) return problem;
  const { arcs, voronoi, decisions } = yield* survey(problem);
  yield* contractNearest(problem, arcs, voronoi, decisions);
  promoteNeighbours(problem, arcs, decisions);
  return decisions.contracted.length + decisions.promoted.length > 0 ? yield* shrink(problem, decisions) : problem;
}

function* survey(problem: Subproblem): Work<{ arcs: SortedArcs; voronoi: Voronoi; decisions: Decisions }> {
  const arcs = yield* sortArcs(problem);
  const voronoi = new Voronoi(problem.graph, arcs);
  yield* voronoi.assign(problem.costs, problem.required);
  return { arcs, voronoi, decisions: new Decisions(problem) };
}
