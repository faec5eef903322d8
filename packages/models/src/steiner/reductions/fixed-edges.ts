import { edgeLabel, InfeasibleError, nodeLabel, type Work } from "@tree-admm/core";
import { UnionFind } from "@tree-admm/projections";
import type { WholeProblem } from "../problem.js";
import { shrink } from "./shrink.js";
import { asSubproblem, Decisions, type Subproblem } from "./subproblem.js";

/** Contracts the forced edges and deletes the forbidden. Throws `InfeasibleError` unless a tree is left. */
export function* applyFixedEdges(problem: WholeProblem): Work<Subproblem> {
  const { graph, forced, forbidden, terminals } = problem;
  const { tail, head } = graph;
  const decisions = new Decisions(problem);
  const sets = new UnionFind(graph.nodeCount);
  for (const e of forbidden) decisions.deleted[e] = 1;
  for (const e of forced) {
    const fault = tail[e] === head[e] ? "is a self-loop" : "closes a cycle of forced edges";
    if (!sets.union(tail[e], head[e])) throw new InfeasibleError(`the forced ${edgeLabel(graph, e)} ${fault}`);
    decisions.contracted.push(e);
  }
  for (let e = 0; e < graph.edgeCount; e++) if (!decisions.deleted[e]) sets.union(tail[e], head[e]);
  const [first, ...others] = [...terminals, ...Array.from(forced, (e) => tail[e])];
  const stranded = others.find((v) => sets.find(v) !== sets.find(first));
  if (stranded !== undefined) {
    const reason = `node ${nodeLabel(graph, stranded)} cannot be reached from node ${nodeLabel(graph, first)}`;
    throw new InfeasibleError(forbidden.length > 0 ? `${reason} without the forbidden edges` : reason);
  }
  yield;
  return yield* shrink(asSubproblem(problem), decisions);
}
