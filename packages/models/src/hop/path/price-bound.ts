import { adjacency, hopDistances, type Work } from "@tree-admm/core";
import { type HopContext, routesDecide } from "../context.js";
import type { Commodity, HopProblem } from "../problem.js";
import { positionsWhere } from "../trees.js";
import { Ascent } from "./ascent.js";
import { type Corridors, narrow, routesIn, type Selection, select } from "./corridors.js";
import { type ReducedCosts, reducedCosts, withinReach } from "./pricing.js";
import { Relaxation } from "./relaxation.js";

const ENTRIES_PER_YIELD = 50_000;
/** The first prices share out this much of each surcharge. All of it would make every edge tie for the tree. */
const SHARED = 0.95;

/** Gives each commodity the edges that lie on some route within its limit, priced at an equal share of their surcharge. */
function* wholeCorridors(
  problem: HopProblem,
  commodities: readonly Commodity[],
  added: Float64Array,
): Generator<void, Corridors, void> {
  const { graph } = problem;
  const { tail, head, directed, edgeCount } = graph;
  const leaving = adjacency(graph, "out");
  const entering = directed ? adjacency(graph, "in") : leaving;
  const users = new Int32Array(edgeCount);
  const usable: Int32Array[] = [];
  for (const { from, to, hops } of commodities) {
    const before = hopDistances(leaving, [from]);
    const after = hopDistances(entering, [to]);
    const fits = (a: number, b: number): boolean =>
      a !== b && a !== to && b !== from && before[a] >= 0 && after[b] >= 0 && before[a] + 1 + after[b] <= hops;
    const positions = positionsWhere(edgeCount, (e) => fits(tail[e], head[e]) || (!directed && fits(head[e], tail[e])));
    for (let i = 0; i < positions.length; i++) users[positions[i]]++;
    usable.push(positions);
    yield;
  }
  const corridors = usable.map((positions, f) => {
    const prices = new Float64Array(positions.length);
    for (let i = 0; i < prices.length; i++) prices[i] = (SHARED * added[positions[i]]) / users[positions[i]];
    return { commodity: commodities[f], positions, prices };
  });
  return { edges: positionsWhere(edgeCount, () => true), graph, corridors };
}

/** The Lagrangian bound on the whole graph, which shrinks as reduced costs rule out edges against the best tree. */
export class PriceBound {
  relaxation: Relaxation;
  /** The bound and the reduced costs at the relaxation's prices. */
  value = -Infinity;
  reduced: ReducedCosts = { edges: new Float64Array(0), detours: [] };
  private readonly context: HopContext;

  private constructor(context: HopContext, part: Corridors) {
    this.context = context;
    this.relaxation = new Relaxation(context.problem, part);
  }

  static *create(context: HopContext, added: Float64Array): Generator<void, PriceBound, void> {
    const bound = new PriceBound(context, yield* wholeCorridors(context.problem, context.commodities, added));
    yield;
    yield* bound.price();
    return bound;
  }

  get part(): Corridors {
    return this.relaxation.part;
  }

  /** Subgradient steps whose length falls from `first` to `last`; `reach` is how far to aim while no tree is feasible. */
  *ascend(steps: number, first: number, last: number, reach: number): Work {
    const { run, proof } = this.context;
    const ascent = new Ascent(this.relaxation);
    const stride = Math.ceil(ENTRIES_PER_YIELD / (this.relaxation.prices.length + 10 * this.part.edges.length));
    for (let step = 0; step < steps; step++) {
      const target = run.best.feasible ? run.best.objective : Math.max(ascent.value, this.value) + reach;
      ascent.step(target, first * (last / first) ** (step / steps));
      if (step % stride > 0) continue;
      proof.raise(ascent.value);
      yield;
    }
    ascent.settle();
    yield* this.price();
  }

  /** Drops what no tree better than the best one can use, if that is enough to repay the rebuilding. */
  *shrink(): Work {
    const { problem, proof } = this.context;
    const { part, relaxation } = this;
    if (proof.cutoff === Infinity) return;
    const selection = withinReach(part, this.reduced, proof.cutoff - this.value);
    if (routesDecide(problem)) selection.edges.fill(0);
    relaxation.routes.forEach(({ edges, length }, f) => {
      for (let i = 0; i < length; i++) selection.entries[f][edges[i]] = 1;
    });
    this.selectKnownTrees(selection);
    const smaller = narrow(part, selection);
    const size = ({ edges, corridors }: Corridors): number =>
      corridors.reduce((sum, { positions }) => sum + positions.length, edges.length);
    if (size(smaller) > 0.9 * size(part)) return;
    yield;
    this.relaxation = new Relaxation(problem, smaller, relaxation.degreePrices);
    yield* this.price();
  }

  /** Adds the minimum tree, and the best tree with its routes. */
  selectKnownTrees(selection: Selection): void {
    const { problem, commodities, run, minimumTree } = this.context;
    select(this.part, selection, minimumTree.sorted());
    if (!run.best.feasible) return;
    select(this.part, selection, run.best.tree.sorted());
    routesIn(problem, commodities, run.best.tree).forEach((route, f) => {
      select(this.part, selection, route, f);
    });
  }

  private *price(): Work {
    const { problem, proof } = this.context;
    this.value = this.relaxation.evaluate();
    proof.raise(this.value);
    this.reduced = yield* reducedCosts(problem, this.relaxation);
  }
}
