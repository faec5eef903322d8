import { EdgeList, type Projection, RootedTree, type Work } from "@tree-admm/core";
import type { RowMatrix } from "@tree-admm/local-search";
import { SubgradientAscent } from "@tree-admm/projections";
import type { NetworkContext } from "../context.js";
import { positionsWhere, treeProjection } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import { matrixOn } from "../rows/row-pool.js";

/**
 * The bound from limits whose sets have an exact projection Pₖ, by Lagrangian decomposition. With π ≥ 0 on the rows
 * Az ≤ b of the other limits and any λₖ, no feasible tree costs less than P₀(c + Aᵀπ − Σ λₖ) + Σ Pₖ(λₖ) − πᵀb, where
 * P(w) is the least weight of a member. The trees themselves are one more set, unless P₀ finds a tree of its own accord.
 */
export class SetBound {
  private readonly context: NetworkContext;
  private readonly sets: Projection[];
  private readonly rows: RowMatrix;
  /** π, and then each λₖ. */
  private readonly multipliers: Float64Array;
  private readonly weights: Float64Array;
  private readonly members: Uint8Array[];
  private readonly first: EdgeList;
  private readonly excess: Float64Array;
  private readonly ascent: SubgradientAscent;
  private magnitude = 0;

  /** Null without such a limit. */
  static of(context: NetworkContext): SetBound | null {
    const sets = context.problem.limits.flatMap(({ exactSet }) => exactSet ?? []);
    return sets.length > 0 ? new SetBound(context, sets) : null;
  }

  private constructor(context: NetworkContext, sets: readonly Projection[]) {
    const { problem, cutoff } = context;
    const { graph, roots, costs } = problem;
    const all = positionsWhere(graph.edgeCount, () => true);
    const cheapest = new Uint8Array(graph.edgeCount);
    sets[0].project(costs, cheapest);
    this.first = new EdgeList(graph.edgeCount);
    this.first.assignMask(cheapest);
    const findsTrees = new RootedTree(graph, roots).assign(this.first) && graph === problem.listedGraph;
    this.context = context;
    this.sets = findsTrees && problem.forced.length === 0 ? [...sets] : [...sets, treeProjection(problem)];
    this.rows = matrixOn(problem, all, context.rows.all(all));
    this.multipliers = new Float64Array(this.rows.count + (this.sets.length - 1) * graph.edgeCount);
    this.weights = new Float64Array(graph.edgeCount);
    this.members = this.sets.map(() => new Uint8Array(graph.edgeCount));
    this.excess = new Float64Array(this.rows.count);
    this.ascent = new SubgradientAscent(
      {
        multipliers: this.multipliers,
        sign: this.multipliers.map((_, i) => Number(i < this.rows.count)),
        evaluate: () => this.evaluate(),
        addSubgradient: (ascent) => this.addSubgradient(ascent),
        improved: (value) => cutoff.raise(value, this.magnitude),
      },
      PARAMETERS.setBound.step,
    );
  }

  *improve(steps: number = PARAMETERS.setBound.steps): Work {
    const { ascent } = this;
    const { run, problem } = this.context;
    const extra = Number.isFinite(problem.leastExtraCost) ? problem.leastExtraCost : 0;
    const target = () => (run.best.feasible ? run.best.objective - extra : ascent.value + Math.abs(ascent.value) / 10);
    yield* ascent.run(steps, target);
  }

  private lambda(k: number): Float64Array {
    const { length } = this.weights;
    return this.multipliers.subarray(this.rows.count + (k - 1) * length, this.rows.count + k * length);
  }

  private evaluate(): number {
    const { sets, rows, multipliers, weights, members } = this;
    let value = 0;
    let magnitude = 0;
    const addLightest = (k: number, own: Float64Array): void => {
      sets[k].project(own, members[k]);
      for (let e = 0; e < own.length; e++) {
        if (!members[k][e]) continue;
        value += own[e];
        magnitude += Math.abs(own[e]);
      }
    };
    weights.set(this.context.problem.costs);
    rows.addPrices(multipliers, weights);
    for (let r = 0; r < rows.count; r++) {
      value -= multipliers[r] * rows.limit[r];
      magnitude += multipliers[r] * Math.abs(rows.limit[r]);
      for (let i = rows.byRow.start[r]; i < rows.byRow.start[r + 1]; i++)
        magnitude += multipliers[r] * Math.abs(rows.byRow.value[i]);
    }
    for (let k = 1; k < sets.length; k++) {
      const lambda = this.lambda(k);
      for (let e = 0; e < weights.length; e++) {
        weights[e] -= lambda[e];
        magnitude += Math.abs(lambda[e]);
      }
      addLightest(k, lambda);
    }
    addLightest(0, weights);
    this.first.assignMask(members[0]);
    this.context.run.offer(this.first);
    this.magnitude = magnitude;
    return value;
  }

  private addSubgradient(ascent: SubgradientAscent): void {
    const { rows, members, first, excess } = this;
    rows.measure(first.edges, first.length, excess);
    for (let r = 0; r < rows.count; r++) ascent.add(r, excess[r]);
    for (let k = 1, i = rows.count; k < members.length; k++)
      for (let e = 0; e < members[k].length; e++, i++)
        if (members[k][e] !== members[0][e]) ascent.add(i, members[k][e] - members[0][e]);
  }
}
