import type { Run, Work } from "@tree-admm/core";
import { Construction } from "../construction.js";
import { STEINER } from "../parameters.js";
import { shrink } from "../reductions/shrink.js";
import { Decisions, restrict, type Subproblem } from "../reductions/subproblem.js";

/** How many edges the ADMM loop works on, at most. */
export function candidateCount(open: Subproblem, { best }: Run): number {
  const { leastEdges, edgesPerTreeEdge } = STEINER.admm;
  return Math.min(
    open.graph.edgeCount,
    Math.max(leastEdges, edgesPerTreeEdge * (best.tree.length - open.fixed.length)),
  );
}

/** The candidate subgraph: the best tree, and the edges of least `excess`, which is given for the instance's edges. */
export function* candidateSubgraph(open: Subproblem, excess: Float64Array, run: Run): Work<Subproblem> {
  const { random } = run;
  const share = candidateCount(open, run) / open.graph.edgeCount;
  if (!(share < 1)) return open;
  const construction = new Construction(open, run);
  yield* construction.translate(run.best.tree);
  const ranks = restrict(open, excess);
  const sample = new Float64Array(STEINER.admm.samples).map(() => ranks[random.below(ranks.length)]).sort();
  const highest = sample[Math.floor(share * STEINER.admm.samples)];
  const tied = sample.indexOf(highest);
  const tiesKept = (share * STEINER.admm.samples - tied) / (sample.lastIndexOf(highest) + 1 - tied);
  const decisions = new Decisions(open);
  for (let e = 0; e < ranks.length; e++) {
    decisions.deleted[e] = ranks[e] > highest || (ranks[e] === highest && random.next() > tiesKept) ? 1 : 0;
  }
  const { tree } = construction.builder;
  for (let i = 0; i < tree.length; i++) decisions.deleted[tree.edges[i]] = 0;
  return yield* shrink(open, decisions);
}
