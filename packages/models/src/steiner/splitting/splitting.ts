import { EdgeList, growingPenalty, type Iterate, type Run, type Splitting, subgraph, type Work } from "@tree-admm/core";
import { binary, steinerTree } from "@tree-admm/projections";
import { type ArcProblem, direct } from "../bound/arcs.js";
import { Construction } from "../construction.js";
import { STEINER } from "../parameters.js";
import { expand, type Subproblem } from "../reductions/subproblem.js";
import { CutRelaxation } from "./relaxation.js";

/**
 * The variables are the two arcs of each edge, and a flag for each prize that is forgone. The convex step is the
 * directed cut relaxation, and the arcs are projected onto the Steiner arborescences from a random root.
 * Null if the subproblem has no tree.
 */
export function* steinerSplitting(problem: Subproblem, scale: number, run: Run): Work<Splitting | null> {
  const { iterations, penalty } = STEINER.admm;
  const construction = new Construction(problem, run);
  if ((yield* construction.translate(run.best.tree)) === Infinity) return null;
  const root = drawRoot(construction, run);
  const directed = direct(problem, { root });
  const arcs = new Int32Array(directed.firstForgoing).map((_, arc) => arc);
  const convex = new CutRelaxation(directed, run.random);
  yield* convex.seed();
  const { terminals, original, pathStart } = problem;
  const edgeOf = arcs.map((arc) => arc >> 1);
  const projected = new EdgeList(arcs.length);
  const expanded = new EdgeList(construction.expanded.edges.length);
  return {
    blocks: [steinerTree(subgraph(directed.graph, arcs), { root, terminals }), binary(directed.prized.length)],
    edges: edgeOf.map((e) => original[pathStart[e]]),
    decode(mask) {
      projected.assignMask(mask, edgeOf);
      expand(problem, projected, expanded);
      return expanded;
    },
    convex,
    penalty: growingPenalty(penalty.first * scale, penalty.last * scale, iterations),
    iterations,
    start: "random",
    repair: repairer(construction, directed),
  };
}

/** A terminal. Without any, a node drawn by its prize: mostly from the builder's tree, and at times from anywhere. */
function drawRoot({ problem, builder }: Construction, { random }: Run): number {
  const { terminals, prizes, lone } = problem;
  if (terminals.length > 0) return terminals[random.below(terminals.length)];
  const anywhere = random.next() < STEINER.admm.rootsAnywhere;
  let root = lone;
  for (let v = 0, total = 0; v < prizes.length; v++) {
    if (!anywhere && !builder.member[v]) continue;
    total += prizes[v];
    if (random.next() * total < prizes[v]) root = v;
  }
  return root;
}

/** Spans the nodes of the projected tree, and those of a tree grown along the edges that the relaxation uses. */
function repairer(
  construction: Construction,
  { graph, root, prized, firstForgoing }: ArcProblem,
): (iterate: Iterate) => void {
  const { builder } = construction;
  const { costs, required } = construction.problem;
  const discounted = new Float64Array(costs.length);
  const wanted = required.slice();
  let offered = Infinity;
  const settle = (): void => {
    const value = construction.span(root);
    if (value < offered) construction.offer();
    offered = Math.min(offered, value);
  };
  return ({ discrete, relaxed }) => {
    builder.member.fill(0);
    for (let arc = 0; arc < firstForgoing; arc++) if (discrete[arc]) builder.member[graph.head[arc]] = 1;
    settle();
    for (let e = 0; e < costs.length; e++) {
      discounted[e] = costs[e] * Math.max(0, 1 - relaxed[2 * e] - relaxed[2 * e + 1]);
    }
    for (let i = 0; i < prized.length; i++) wanted[prized[i]] = relaxed[firstForgoing + i] < 0.5 ? 1 : 0;
    builder.grow(discounted, root, wanted);
    settle();
  };
}
