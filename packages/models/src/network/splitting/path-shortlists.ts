import { RootedTree, type Work } from "@tree-admm/core";
import type { LagrangianBound } from "../bound/lagrangian-bound.js";
import { doubled, type NetworkContext, routesDecide } from "../context.js";
import { gather, onesOf, pick } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import { emptySelection, narrow, type RouteCandidates, type Selection } from "../routes/candidates.js";
import { type Pair, routeBlocks } from "../routes/route-blocks.js";
import { selectAroundNodes, selectRoutes } from "./shortlist.js";

const { shortlist: sizes, blocks } = PARAMETERS;

/** While nothing is feasible, the shortlist may be what stands in the way. */
const wideningOf = ({ run, problem }: NetworkContext, round: number): number =>
  run.best.feasible ? 1 : Math.min(doubled(round), problem.graph.nodeCount);

/** Adds the edges that are light at some node. A hub of the best tree gets more of them. */
function* selectEdges(
  context: NetworkContext,
  { part }: LagrangianBound,
  selection: Selection,
  weights: Float64Array,
  round: number,
): Work {
  const { problem, run, minimumTree } = context;
  const rooted = new RootedTree(problem.graph, problem.roots);
  rooted.assign(run.best.feasible ? run.best.tree : minimumTree);
  const widening = wideningOf(context, round);
  const near = rooted.degree.map((degree) => widening * Math.max(sizes.nearEdges, sizes.nearPerDegree * degree));
  // A projection of the user's may need any edge.
  if (problem.limits.some(({ kind }) => kind === "within")) selection.edges.fill(1);
  else yield* selectAroundNodes(part.graph, weights, near, selection.edges, run.random);
}

/** Each commodity gets the routes that its multipliers favour. */
export function* ownShortlists(
  context: NetworkContext,
  lagrangian: LagrangianBound,
  round: number,
  unit: number,
): Generator<void, RouteCandidates, void> {
  const { random } = context.run;
  const width = Math.round(
    sizes.edgesPerCommodity * wideningOf(context, round) * (round === 0 ? 1 : 0.5 + random.next()),
  );
  const selection = yield* selectRoutes(lagrangian, { width, noise: round === 0 ? 0 : sizes.noise, unit, random });
  lagrangian.selectKnownTrees(selection);
  if (!routesDecide(context.problem))
    yield* selectEdges(context, lagrangian, selection, lagrangian.relaxation.weights, round);
  return yield* narrow(lagrangian.part, selection);
}

/**
 * The first pairs in `order` get blocks on edges that do not depend on the multipliers. With `wide`, each gets all of
 * them that fit, so that it can follow the tree that the others make. `added` is what each edge adds to the minimum tree.
 */
export function* sharedShortlist(
  context: NetworkContext,
  lagrangian: LagrangianBound,
  round: number,
  { pairs, order, added, wide }: { pairs: readonly Pair[]; order: Int32Array; added: Float64Array; wide: boolean },
): Generator<void, RouteCandidates, void> {
  const selection = emptySelection(lagrangian.part);
  lagrangian.selectKnownTrees(selection);
  yield* selectEdges(context, lagrangian, selection, lagrangian.relaxation.costs, round);
  const edges = pick(lagrangian.part.edges, onesOf(selection.edges));
  const mostEntries = wide && context.run.settings.polish ? blocks.admmEntriesBesidePolish : blocks.admmEntries;
  const width = wide ? Math.max(blocks.leastWidth, Math.floor(mostEntries / pairs.length)) : sizes.edgesPerCommodity;
  return yield* routeBlocks(context, pairs, { edges, reduced: gather(added, edges), order, mostEntries, width });
}
