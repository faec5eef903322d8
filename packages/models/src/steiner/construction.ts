import { adjacency, EdgeList, type Run, type Work } from "@tree-admm/core";
import { SteinerBuilder } from "@tree-admm/projections";
import { STEINER } from "./parameters.js";
import { expand, restrict, type Subproblem } from "./reductions/subproblem.js";
import { Voronoi } from "./voronoi.js";

/** Builds trees of one subproblem, in `builder`, and offers them as the instance's. Values include the offset. */
export class Construction {
  readonly problem: Subproblem;
  readonly builder: SteinerBuilder;
  /** The instance's edges of the tree that was last offered. */
  readonly expanded: EdgeList;
  /** 1 at the terminals and prizes. */
  readonly wanted: Uint8Array;
  private readonly run: Run;
  private readonly voronoi: Voronoi;

  constructor(problem: Subproblem, run: Run) {
    const { graph, required, prizes } = problem;
    this.problem = problem;
    this.run = run;
    this.builder = new SteinerBuilder(graph, required, prizes);
    this.expanded = new EdgeList(problem.fixed.length + problem.original.length);
    this.wanted = required.map((terminal, v) => (terminal || prizes[v] > 0 ? 1 : 0));
    this.voronoi = new Voronoi(graph, adjacency(graph));
  }

  /** The best subtree of the minimum tree on the builder's nodes; +∞ if it misses a terminal. */
  span(root = this.problem.terminals.at(0) ?? Math.max(0, this.builder.member.indexOf(1))): number {
    const { builder, problem } = this;
    builder.span(problem.costs, root);
    return problem.offset + builder.prune(problem.costs);
  }

  /** Joins the wanted nodes by a minimum tree of their shortest paths under the weights, and spans its nodes. */
  *connect(weights: Float64Array, wanted = this.wanted): Work<number> {
    const { voronoi, builder } = this;
    yield* voronoi.assign(weights, wanted);
    const links = yield* voronoi.minimumForest(weights);
    builder.member.set(wanted);
    for (const e of links) voronoi.markPath(e, builder.member);
    return this.span();
  }

  /** The same on costs that are raised at random: for each edge, and for the random Voronoi region of each end. */
  *connectPerturbed(): Work<number> {
    const { voronoi, wanted } = this;
    const { graph, costs } = this.problem;
    const { random } = this.run;
    const { noise, regions } = STEINER.polish;
    const density = (regions * wanted.reduce((count, one) => count + one, 0)) / graph.nodeCount;
    yield* voronoi.assign(
      costs,
      wanted.map(() => Number(random.next() < density)),
    );
    const ofBase = new Float64Array(graph.nodeCount).map(() => random.next());
    const at = (v: number): number => ofBase[Math.max(0, voronoi.base[v])];
    return yield* this.connect(
      costs.map((cost, e) => cost * (1 + (noise * (random.next() + at(graph.tail[e]) + at(graph.head[e]))) / 3)),
    );
  }

  /** A tree of the instance, mended where the subproblem lacks its edges. */
  *translate(tree: EdgeList): Work<number> {
    const { problem } = this;
    const has = restrict(problem, tree.toMask(this.run.best.tree.edges.length));
    const wanted = problem.required.slice();
    wanted[problem.lone] ||= Number(!has.includes(1));
    for (let e = 0; e < has.length; e++) {
      if (!has[e]) continue;
      wanted[problem.graph.tail[e]] = 1;
      wanted[problem.graph.head[e]] = 1;
    }
    return yield* this.connect(
      problem.costs.map((cost, e) => (has[e] ? 0 : cost)),
      wanted,
    );
  }

  /** Returns the objective, or +∞ if the tree is none. */
  offer(tree = this.builder.tree): number {
    expand(this.problem, tree, this.expanded);
    const { objective, violation } = this.run.offer(this.expanded);
    return violation > 0 ? Infinity : objective;
  }
}
