import { EdgeList, InfeasibleError, type Projection, type Work } from "@tree-admm/core";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { FlowBound } from "../bound/flow-bound.js";
import { LagrangianBound } from "../bound/lagrangian-bound.js";
import { treeReducedCosts } from "../bound/reduced-costs.js";
import {
  doubled,
  effortOf,
  type Formulation,
  type NetworkContext,
  routesDecide,
  shapeDecides,
  unseenTerms,
} from "../context.js";
import { SEARCH } from "../moves/parameters.js";
import { PARAMETERS } from "../parameters.js";
import { routedCommodities } from "../problem.js";
import type { RouteCandidates } from "../routes/candidates.js";
import { BindingPairs, routedPairs } from "../routes/route-blocks.js";
import { GreedyRepair } from "./greedy-repair.js";
import { pathSplitting } from "./path.js";
import { ownShortlists, sharedShortlist } from "./path-shortlists.js";

const { path: tuning, blocks } = PARAMETERS;

/** The default for listed commodities: ADMM on a shortlist of edges and pairs that is chosen anew each round. */
export function* pathFormulation(context: NetworkContext): Generator<void, Formulation, void> {
  const { problem, commodities, minimumTree, run, floor } = context;
  const { graph } = problem;
  const { random, settings } = run;
  const { polish } = settings;
  const unseen = unseenTerms(problem);
  if (unseen.length > 0 && (!polish || settings.backend)) {
    const names = unseen.map(({ name }) => name).join(", ");
    settings.warn(`the ADMM's convex step has no part for a plugin's terms (${names}): they only judge its trees`);
  }
  const routesToEveryNode = commodities.length > routedCommodities(problem, false).length;
  const pairs = routedPairs(context);
  const hops = pairs.reduce((sum, pair) => sum + pair.hops, 0);
  const routesOverlap = hops >= blocks.overlappingHopsPerNode * graph.nodeCount;
  const binding = new BindingPairs(context, pairs);
  binding.observe(minimumTree);
  const added = treeReducedCosts(mergeRoots(graph, problem.roots).graph, problem.costs, minimumTree.sorted());
  yield;
  const reroutes = routesDecide(problem) && hops <= SEARCH.rerouting.mostCrowding * graph.nodeCount;
  const { pairs: enough, leastEntries, mostEntries } = blocks.boundOnManyRoutes;
  const few = Math.min(mostEntries, Math.max(leastEntries, enough * graph.edgeCount));
  const wish = {
    order: binding.ranked(random),
    mostEntries:
      (routesOverlap && !reroutes) || pairs.length * graph.edgeCount > blocks.mostForAll ? few : blocks.boundEntries,
    smooths: routesOverlap,
  };
  const lagrangian = yield* LagrangianBound.create(context, pairs, added, wish);
  const flowBound = problem.loads && new FlowBound(context, problem.loads);
  const shared = routesOverlap || !lagrangian.complete;
  const base = Math.max(floor, lagrangian.firstValue + lagrangian.constant);
  const smallCost = smallestAdded(added, graph.nodeCount) || Math.abs(floor) || 1;
  // How many edges the limits have a say in, and what they add to the cost of each. That sets ρ.
  const routeEdges = routesDecide(problem) ? Math.min(hops, graph.nodeCount) : graph.nodeCount;
  const unit = (): number => (run.best.feasible && Math.max(0, run.best.objective - base) / routeEdges) || smallCost;
  const last = { tree: new EdgeList(graph.nodeCount), iteration: Infinity };
  let rhoShare = 1;
  let part: RouteCandidates = lagrangian.part;
  let guided = part;
  // How many shortlists came before this one, whether it has served its restart, and the bound's turns so far.
  let round = -1;
  let isStale = true;
  let turns = 0;

  function* choosePart(): Work {
    if (!isStale) return;
    isStale = false;
    if (++round > 0) for (const tree of [last.tree, run.best.tree]) binding.observe(tree);
    const around = (wide: boolean) =>
      sharedShortlist(context, lagrangian, round, { pairs, order: binding.ranked(random), added, wide });
    const narrow = () => (lagrangian.complete ? ownShortlists(context, lagrangian, round, unit()) : around(false));
    part = yield* routesOverlap ? around(true) : narrow();
    guided = routesOverlap && polish && reroutes ? yield* narrow() : part;
  }

  function shapes(): Projection[] {
    try {
      return problem.limits.flatMap(({ projection }) => projection?.(part.edges, routesToEveryNode) ?? []);
    } catch (error) {
      // That a shortlist holds no such tree proves nothing.
      if (!(error instanceof InfeasibleError) || part === lagrangian.part) throw error;
      part = lagrangian.part;
      return shapes();
    }
  }

  if (flowBound) yield* flowBound.improve(lagrangian, unit() * routeEdges);
  yield* lagrangian.prepareSharedBranching(() => unit() * routeEdges);
  yield* choosePart();
  return {
    prepareSplit: choosePart,
    split(restart) {
      // A poor first tree overstates what the limits add, and with it ρ.
      const known = flowBound ? (run.bound - base) / routeEdges : shared && routesDecide(problem) ? smallCost : 0;
      const likely = known > 0 ? Math.min(unit(), tuning.mostFirstUnit * known * doubled(round)) : unit();
      // A loop that settles at once had too high a ρ to leave its start.
      const stalled = last.iteration <= tuning.stalledIterations && rhoShare > tuning.leastRhoShare;
      rhoShare = stalled ? rhoShare * tuning.rhoCut : 1;
      const firstRho = tuning.firstRho[restart % tuning.firstRho.length] * likely * rhoShare;
      const trees = shapes();
      const least = trees.length > 0 ? tuning.iterationsWithShapes : tuning.iterations;
      const iterations = polish && (shared || !reroutes) ? least : least * effortOf(round);
      const spare = lagrangian.part.edges.length <= tuning.mostRepairEdges ? lagrangian.part : part;
      const greedy = new GreedyRepair(problem, spare.edges);
      const rows = lagrangian.pricedRows(part.edges, likely);
      return pathSplitting(context, part, trees, { ...tuning, iterations, firstRho, unit: likely }, greedy, rows, last);
    },
    *guide() {
      yield* choosePart();
      isStale = true;
      return { part: guided, unit: (unit() * routeEdges) / Math.max(routeEdges, hops) };
    },
    *bound() {
      const share = shared && !polish ? blocks.boundShareAlone : 1;
      yield* lagrangian.improve(turns, () => unit() * routeEdges * doubled(turns), share);
      if (flowBound) yield* flowBound.improve(lagrangian, unit() * routeEdges);
      turns++;
      context.rows.separate(last.tree);
      isStale = true;
    },
    prove: () => lagrangian.branching.prove(),
    scope() {
      const { edges, subgraphs } = lagrangian.part;
      const routed = lagrangian.complete && shapeDecides(problem);
      return {
        edges,
        weights: lagrangian.relaxation.weights,
        ...(routed && { routes: subgraphs.map(({ positions }) => positions) }),
      };
    },
  };
}

/** The mean of about the `count` smallest positive values, from a sample where there are many. */
function smallestAdded(added: Float64Array, count: number): number {
  const stride = Math.ceil(added.length / (100 * count));
  const drawn = new Float64Array(Math.ceil(added.length / stride)).map((_, i) => added[i * stride]);
  const sample = drawn.filter((cost) => cost > 0 && cost < Infinity).sort();
  const smallest = sample.subarray(0, Math.ceil(count / stride));
  return smallest.reduce((sum, cost) => sum + cost, 0) / smallest.length;
}
