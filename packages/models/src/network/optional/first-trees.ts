import { EdgeList, type Graph, type Projection, projectInSteps, type Run, type Work } from "@tree-admm/core";
import { steinerTree } from "@tree-admm/projections";
import { primDijkstra } from "../../shared/graph/prim-dijkstra.js";
import type { Lookups } from "../graph/lookups.js";
import { positionsWhere } from "../graph/trees.js";
import type { NetworkProblem } from "../problem.js";
import { isLeftOut, nodesWhere, type OptionalNodes } from "./nodes.js";
import { OPTIONAL } from "./parameters.js";
import { PartialTree } from "./partial-tree.js";

/** The graph in which the first root has the edges of all, so that its trees are the forests with one root in each. */
export function withOneRoot({ graph, roots }: NetworkProblem): Graph {
  if (roots.length < 2) return graph;
  const isRoot = new Set(roots);
  const [tail, head] = [graph.tail, graph.head].map((ends) => ends.map((v) => (isRoot.has(v) ? roots[0] : v)));
  return { ...graph, tail, head };
}

/** The projection onto the trees that reach the required nodes. Throws `InfeasibleError` if there is none. */
export function subtreeProjection(
  problem: NetworkProblem,
  { required }: OptionalNodes,
  prizes?: Float64Array,
): Projection {
  return steinerTree(withOneRoot(problem), {
    root: problem.roots[0],
    terminals: Array.from(nodesWhere(problem, (v) => required[v] === 1)),
    forced: Array.from(problem.forced),
    prizes,
  });
}

/** Constructs trees that reach the required nodes. */
export class FirstTrees {
  /** With the prizes and, if there are any, without: a tree that only does what it must is likelier to keep the limits. */
  private readonly projections: Projection[];
  private readonly roots: readonly number[];
  private readonly required: Int32Array;
  private readonly rooted: PartialTree;
  private readonly mask: Uint8Array;

  constructor(
    private readonly problem: NetworkProblem,
    private readonly optional: OptionalNodes,
    private readonly lookups: Lookups,
    private readonly run: Run,
  ) {
    const { prizes, required, lone } = optional;
    const choices = prizes.some((prize) => prize > 0) ? [prizes, undefined] : [undefined];
    this.projections = choices.map((own) => subtreeProjection(problem, optional, own));
    this.roots = problem.roots.length > 0 ? problem.roots : [lone];
    this.required = nodesWhere(problem, (v) => required[v] === 1);
    this.rooted = new PartialTree(problem.graph, problem.roots, lone);
    this.mask = new Uint8Array(problem.graph.edgeCount);
  }

  *offerAll(): Work {
    const { problem, lookups, roots, run } = this;
    const { limits, loads, demands, costs } = problem;
    for (const projection of this.projections) run.offer(yield* this.project(projection, costs));
    const reaches = limits.flatMap(({ reach }) => (reach ? [reach.lengths ?? costs.map(() => 1)] : []));
    const forests: EdgeList[] = [];
    for (const lengths of [...reaches, ...(loads || demands.length > 0 ? [costs] : [])]) {
      for (const share of OPTIONAL.routeShares)
        forests.push(yield* primDijkstra(lookups.leaving, lengths, roots, share));
    }
    for (const { construct, reach } of limits)
      if (construct && !reach) yield* construct(lookups, (forest) => forests.push(EdgeList.of(forest.sorted())));
    for (const forest of forests) {
      run.offer(forest);
      for (const projection of this.projections) run.offer(yield* this.project(projection, this.along(forest)));
    }
  }

  /** The tree itself if it reaches the required nodes, and else one that does, along its edges where it can. */
  *completed(tree: EdgeList): Generator<void, EdgeList, void> {
    const { rooted } = this;
    if (rooted.assign(tree) && !this.required.some((v) => isLeftOut(rooted, v))) return tree;
    return yield* this.project(this.projections[0], this.along(tree));
  }

  /** A random tree: along the edges of high `usage` if that is given, and else from some of the roots. */
  *drawn(usage: Float64Array | null): Generator<void, EdgeList, void> {
    const { problem, projections, run } = this;
    const { random } = run;
    const { noise, usedShare, mostRouteShare } = OPTIONAL.polish;
    const discount = (e: number): number => (usage ? 1 - (1 - usedShare) * usage[e] : 1);
    const weights = problem.costs.map((cost, e) => cost * discount(e) * (1 + noise * random.next()));
    const projection = projections[random.below(projections.length)];
    const some = this.roots.filter(() => !usage && random.next() < 0.5);
    const roots = some.length > 0 ? some : this.roots;
    const forest = yield* primDijkstra(this.lookups.leaving, weights, roots, mostRouteShare * random.next());
    return yield* this.project(projection, this.along(forest));
  }

  /** Weights at which no other edge is taken unless it must be. */
  private along(tree: EdgeList): Float64Array {
    const { costs } = this.problem;
    const sizeOf = (values: Float64Array): number => values.reduce((sum, value) => sum + Math.abs(value), 0);
    const surcharge = sizeOf(costs) + sizeOf(this.optional.prizes) || 1;
    const held = tree.toMask(costs.length);
    return costs.map((cost, e) => (held[e] ? cost : cost + surcharge));
  }

  private *project(projection: Projection, weights: Float64Array): Generator<void, EdgeList, void> {
    const { mask } = this;
    yield* projectInSteps(projection, weights, mask);
    yield;
    return EdgeList.of(positionsWhere(mask.length, (e) => mask[e] === 1));
  }
}
