import { EdgeList, type Iterate, type Projection, type Splitting } from "@tree-admm/core";
import { type HopPathProjection, hopPath } from "@tree-admm/projections";
import type { PricedRows } from "../../shared/splitting/row-step.js";
import type { NetworkContext } from "../context.js";
import { gather, lightestTree, treeProjection } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import type { RouteCandidates } from "../routes/candidates.js";
import { containmentSplitting, type RhoSchedule } from "./blocks.js";
import type { GreedyRepair } from "./greedy-repair.js";
import { loadFlow } from "./load-flow.js";

/**
 * The path formulation on a part of the graph. Block z is a tree, each of `shapes` is a tree within one further limit,
 * and each commodity's block yᶠ is a route. The convex step ties the trees to w and keeps the routes inside it.
 * The repair notes a recent iterate in `last`.
 */
export function pathSplitting(
  { problem, run }: NetworkContext,
  part: RouteCandidates,
  shapes: readonly Projection[],
  schedule: RhoSchedule & { readonly unit: number },
  greedy: GreedyRepair,
  rows: PricedRows | null,
  last: { readonly tree: EdgeList; iteration: number },
): Splitting {
  const { edges, subgraphs } = part;
  const tree = treeProjection(problem, edges);
  const costs = gather(problem.costs, edges);
  const blocks = subgraphs.map((own) => ({ ...own, projection: hopPath(own.graph, own.commodity) }));
  const aroundRoutes = treeAroundRoutes(
    part,
    blocks.map(({ projection }) => projection),
    tree,
    costs,
  );
  const member = new EdgeList(edges.length);
  const offer = (pattern: EdgeList, rebuilds: boolean): void => {
    const rebuilt = run.offer(pattern).violation > 0 && rebuilds && greedy.rebuild(pattern);
    if (rebuilt) run.offer(rebuilt);
  };
  return {
    ...containmentSplitting(
      [tree, ...shapes],
      costs,
      blocks,
      schedule,
      run.settings,
      loadFlow(problem, edges, schedule.unit),
      rows,
    ),
    edges,
    repair({ discrete, iteration }: Iterate) {
      last.iteration = iteration;
      const rebuilds = iteration % PARAMETERS.path.repairPeriod === 0;
      for (let block = rebuilds ? 0 : 1; block <= shapes.length; block++) {
        member.assignMask(discrete.subarray(block * edges.length, (block + 1) * edges.length), edges);
        offer(member, rebuilds || block > 0);
        if (block === 0) last.tree.assign(member);
      }
      const around = aroundRoutes();
      if (around) offer(around, rebuilds);
    },
  };
}

/** The cheapest tree among those that hold the most of the present routes; null while those have not changed. */
function treeAroundRoutes(
  part: RouteCandidates,
  paths: readonly HopPathProjection[],
  onto: Projection,
  costs: Float64Array,
): () => EdgeList | null {
  const weights = costs.slice();
  const lightest = lightestTree(onto, part.edges);
  const spread = costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
  const bonus = 2 * spread * part.graph.nodeCount;
  let offered = 0;
  return () => {
    let fingerprint = 0;
    weights.set(costs);
    for (let f = 0; f < paths.length; f++) {
      const { route } = paths[f];
      for (let i = 0; i < route.length; i++) {
        fingerprint = (Math.imul(fingerprint, 0x01000193) + route.edges[i] + 1) | 0;
        weights[part.subgraphs[f].positions[route.edges[i]]] -= bonus;
      }
    }
    if (fingerprint === offered) return null;
    offered = fingerprint;
    return lightest(weights);
  };
}
